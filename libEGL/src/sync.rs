//! Sync objects (section 3.8.1, and `EGL_KHR_reusable_sync`).

use crate::egl::{self, Int};
use crate::error::{Result, fail};
use std::sync::{Condvar, PoisonError};
use std::time::Duration;
use tegula_raster::Completion;
use tegula_raster::sync::Mutex;

pub struct SyncObject {
    /// `EGL_SYNC_FENCE` or `EGL_SYNC_REUSABLE_KHR`.
    pub kind: Int,
    /// The rendering that a fence waits for.
    pub rendering: Completion,
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    is_signaled: bool,
    /// The count of signals lets a waiter see one that was taken back before it woke.
    signals: u64,
}

impl SyncObject {
    pub fn new(kind: Int, rendering: Completion) -> Self {
        let state = State { is_signaled: false, signals: 0 };
        Self { kind, rendering, state: Mutex::new(state), changed: Condvar::new() }
    }

    pub fn set_signaled(&self, is_signaled: bool) {
        let mut state = self.state.lock();
        state.is_signaled = is_signaled;
        state.signals += u64::from(is_signaled);
        self.changed.notify_all();
    }

    /// Whether the object was signaled within `timeout`.
    pub fn wait(&self, timeout: Duration) -> bool {
        if self.kind == egl::SYNC_FENCE {
            return self.rendering.wait_for(timeout);
        }
        let state = self.state.lock();
        let signals = state.signals;
        let is_pending = |state: &mut State| !state.is_signaled && state.signals == signals;
        let waited = self.changed.wait_timeout_while(state, timeout, is_pending);
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }

    pub fn attribute(&self, name: Int) -> Result<Int> {
        Ok(match name {
            egl::SYNC_TYPE => self.kind,
            egl::SYNC_STATUS if self.wait(Duration::ZERO) => egl::SIGNALED,
            egl::SYNC_STATUS => egl::UNSIGNALED,
            egl::SYNC_CONDITION if self.kind == egl::SYNC_FENCE => {
                egl::SYNC_PRIOR_COMMANDS_COMPLETE
            }
            _ => return fail(egl::BAD_ATTRIBUTE, "not an attribute of this kind of sync object"),
        })
    }
}
