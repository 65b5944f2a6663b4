//! A context or surface is current to at most one thread (section 3.7.3).

use crate::egl;
use crate::error::{Result, require};
use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub trait Exclusive {
    fn is_claimed(&self) -> &AtomicBool;

    fn is_current(&self) -> bool {
        self.is_claimed().load(Ordering::Acquire)
    }
}

/// A thread's hold on an object. Dropping it frees the object for other threads.
pub struct Claim<T: Exclusive>(Arc<T>);

impl<T: Exclusive> Claim<T> {
    /// Shares the claim among `held` that is on `object`, or else makes a new one.
    pub fn acquire<'a>(
        object: Arc<T>,
        held: impl IntoIterator<Item = &'a Arc<Self>>,
    ) -> Result<Arc<Self>>
    where
        T: 'a,
    {
        if let Some(claim) = held.into_iter().find(|claim| Arc::ptr_eq(&claim.0, &object)) {
            return Ok(Arc::clone(claim));
        }
        let was_claimed = object.is_claimed().swap(true, Ordering::Acquire);
        require(
            !was_claimed,
            egl::BAD_ACCESS,
            "the context or surface is in another thread's use",
        )?;
        Ok(Arc::new(Self(object)))
    }
}

impl<T: Exclusive> Deref for Claim<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Exclusive> Drop for Claim<T> {
    fn drop(&mut self) {
        self.0.is_claimed().store(false, Ordering::Release);
    }
}
