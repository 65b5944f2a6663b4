//! Context loss (ES 3.2, section 2.3.2), which affects the whole share group.

use crate::context::{Context, ShareGroup};
use crate::error::{Error, Result};
use crate::gl;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU32, Ordering};
use tegula_host::warn;
use tegula_raster::{Fault, OutOfMemory};

/// The reset status of a share group's contexts, other than the guilty one. It is `GL_NO_ERROR`
/// until the group is lost.
#[derive(Default)]
pub struct GroupResetStatus(AtomicU32);

/// Whether a context caused the reset, and whether it has reported the reset.
#[derive(Default)]
pub struct ResetState {
    is_guilty: bool,
    was_reported: bool,
}

impl ShareGroup {
    #[inline]
    pub fn is_lost(&self) -> bool {
        self.status.0.load(Ordering::Relaxed) != gl::NO_ERROR
    }
}

/// Returns the message for a caught panic.
pub(crate) fn describe_panic(cause: &(dyn Any + Send)) -> String {
    let text = cause.downcast_ref::<String>().map(String::as_str);
    let text = text.or(cause.downcast_ref::<&str>().copied()).unwrap_or("unknown");
    format!("a fault in the driver: {text}")
}

impl Context {
    #[inline]
    pub fn check_not_lost(&self) -> Result {
        ensure!(!self.shared.is_lost(), ContextLost, "the context has been lost");
        Ok(())
    }

    /// Turns a panic in `work`, or a fault of the pipeline, into an error.
    #[inline]
    pub fn catch_faults<R>(&mut self, work: impl FnOnce(&mut Self) -> Result<R>) -> Result<R> {
        catch_unwind(AssertUnwindSafe(|| work(self)))
            .unwrap_or_else(|cause| Err(self.handle_fault(cause)))
    }

    /// Drops the pending work after an unwind. A lack of memory is only an error, and any other
    /// cause loses the share group.
    #[cold]
    pub(crate) fn handle_fault(&mut self, cause: Box<dyn Any + Send>) -> Error {
        self.renderer.abandon();
        self.draw_resources.clear();
        match cause.downcast_ref() {
            Some(Fault::OutOfMemory) => OutOfMemory.into(),
            Some(Fault::EndlessShader(limit)) => {
                self.reset.is_guilty = true;
                let why = format!("a shader ran for more than {limit:?} (TEGULA_SHADER_TIMEOUT)");
                self.lose_share_group(gl::INNOCENT_CONTEXT_RESET, &why)
            }
            None => self.lose_share_group(gl::UNKNOWN_CONTEXT_RESET, &describe_panic(&*cause)),
        }
    }

    fn lose_share_group(&mut self, status_of_others: u32, why: &str) -> Error {
        self.shared.status.0.store(status_of_others, Ordering::Relaxed);
        let error = error!(ContextLost, "the context is lost: {why}");
        // Few programs ask for the reset status, and the others would silently stop drawing.
        // `TEGULA_LOG` prints every error anyway.
        if !crate::settings().log {
            warn(error.message());
        }
        error
    }

    /// Returns whether the application has asked for reset notification, and has not yet received
    /// one.
    pub fn has_reset_to_report(&self) -> bool {
        self.attributes.lose_context_on_reset && !self.reset.was_reported
    }

    /// Reports a reset once. `GL_NO_ERROR` after that means that a new context can be created.
    pub fn get_graphics_reset_status(&mut self) -> u32 {
        if let Err(error) =
            self.catch_faults(|context| Ok(context.renderer.poll_background_pass()?))
        {
            self.record_error("glGetGraphicsResetStatus", error);
        }
        if !self.shared.is_lost() || !self.has_reset_to_report() {
            return gl::NO_ERROR;
        }
        self.reset.was_reported = true;
        let of_group = self.shared.status.0.load(Ordering::Relaxed);
        if self.reset.is_guilty { gl::GUILTY_CONTEXT_RESET } else { of_group }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::current::{Command, dispatch};
    use crate::{ContextAttributes, ContextHandle, release_current};
    use tegula_raster::workers;

    fn call(runs_when_lost: bool, method: impl FnOnce(&mut Context) -> u32) -> Option<u32> {
        dispatch(&Command { name: "test", runs_when_lost }, None, |context| {
            Ok(Some(method(context)))
        })
    }

    fn assert_loses_only_its_share_group(faulty: impl FnOnce(&mut Context) -> u32) {
        let attributes = ContextAttributes { lose_context_on_reset: true, ..Default::default() };
        let [lost, unrelated] = [(); 2].map(|()| ContextHandle::new(attributes, None));
        let sharing = ContextHandle::new(attributes, Some(&lost));
        lost.make_current().unwrap();
        call(false, |context| {
            context.debug.is_enabled = true;
            0
        });
        assert_eq!(call(false, faulty), None);
        let logged = |context: &mut Context| context.debug.logged_texts().concat();
        call(true, |context| {
            assert!(logged(context).contains("a fault in the driver: on purpose"));
            0
        })
        .expect("a message");

        for context in [lost, sharing] {
            context.make_current().unwrap();
            assert_eq!(call(false, |context| context.create_program().unwrap()), None);
            assert_eq!(call(true, Context::get_error), Some(gl::CONTEXT_LOST));
            let statuses = [(); 2].map(|()| call(true, Context::get_graphics_reset_status));
            assert_eq!(statuses, [Some(gl::UNKNOWN_CONTEXT_RESET), Some(gl::NO_ERROR)]);
        }
        unrelated.make_current().unwrap();
        assert_eq!(call(false, |context| context.create_program().unwrap()), Some(1));
        release_current();
    }

    #[test]
    fn a_panic_in_a_command_that_holds_a_lock_is_contained() {
        assert_loses_only_its_share_group(|context| {
            let _held = context.vertex_arrays.bound.lock();
            panic!("on purpose")
        });
    }

    #[test]
    fn a_panic_on_every_worker_is_contained() {
        assert_loses_only_its_share_group(|_| {
            workers::for_each(0..64, |_| {
                std::thread::sleep(std::time::Duration::from_millis(20));
                panic!("on purpose")
            });
            0
        });
    }
}
