//! Losing a context (ES 3.2, section 2.3.2).

use crate::context::Context;
use crate::error::{Error, Result};
use crate::gl;
use std::any::Any;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Health {
    #[default]
    Working,
    /// With the status that the application has yet to be told.
    Lost(u32),
}

impl Context {
    #[inline]
    pub fn check_not_lost(&self) -> Result {
        ensure!(self.health == Health::Working, ContextLost, "the context has been lost");
        Ok(())
    }

    #[cold]
    pub fn lose_by_panic(&mut self, panic: Box<dyn Any + Send>) -> Error {
        self.health = Health::Lost(gl::UNKNOWN_CONTEXT_RESET);
        let cause = panic.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown");
        error!(ContextLost, "the context is lost by a fault in the driver: {cause}")
    }

    /// Tells of a reset once. `GL_NO_ERROR` after that says that a new context can be made.
    pub fn get_graphics_reset_status(&mut self) -> u32 {
        match &mut self.health {
            Health::Lost(status) if self.attributes.lose_context_on_reset => {
                std::mem::replace(status, gl::NO_ERROR)
            }
            _ => gl::NO_ERROR,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::current::{Command, dispatch};
    use crate::{ContextAttributes, ContextHandle, release_current};

    fn call(survives_loss: bool, method: impl FnOnce(&mut Context) -> u32) -> Option<u32> {
        dispatch(&Command { name: "test", survives_loss }, None, |context| {
            Ok(Some(method(context)))
        })
    }

    #[test]
    fn a_panic_loses_only_its_context() {
        let attributes = ContextAttributes { lose_context_on_reset: true, ..Default::default() };
        let lost = ContextHandle::new(attributes, None);
        lost.make_current().unwrap();
        assert_eq!(call(false, |_| panic!("a fault")), None);
        assert_eq!(call(false, Context::create_program), None);
        assert_eq!(call(true, Context::get_error), Some(gl::CONTEXT_LOST));
        let statuses = [(); 2].map(|()| call(true, Context::get_graphics_reset_status));
        assert_eq!(statuses, [Some(gl::UNKNOWN_CONTEXT_RESET), Some(gl::NO_ERROR)]);

        ContextHandle::new(attributes, Some(&lost)).make_current().unwrap();
        assert_eq!(call(false, Context::create_program), Some(1));
        release_current();
    }
}
