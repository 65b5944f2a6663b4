//! The application's debug callback.

use super::argument::Argument;
use crate::debug::Message;
use crate::error::Result;
use crate::typed_enum::GlEnum;
use std::ptr;
use tegula_raster::FloatMode;

type Function = unsafe extern "C" fn(u32, u32, u32, u32, i32, *const u8, *const u8);

/// A `GLDEBUGPROC`, which may be null.
#[derive(Clone, Copy, Debug, Default)]
pub struct DebugCallback(Option<Function>);

impl Argument<*mut u8> for DebugCallback {
    unsafe fn decode(raw: *mut u8, _: &'static str) -> Result<Self> {
        // SAFETY: the application passed a `GLDEBUGPROC` or null.
        Ok(Self(unsafe { std::mem::transmute::<*mut u8, Option<Function>>(raw) }))
    }
}

impl DebugCallback {
    /// Returns the function's address, for `glGetPointerv`.
    pub fn address(self) -> *mut u8 {
        self.0.map_or(ptr::null_mut(), |function| function as *mut u8)
    }

    /// Calls the application with `message`, and returns `false` if no callback is set.
    pub fn call(self, message: &Message, user_data: usize) -> bool {
        let Some(function) = self.0 else { return false };
        let (source, ty) = (message.source.to_gl(), message.kind.to_gl());
        let (id, severity) = (message.id, message.severity.to_gl());
        let length = message.text.len() as i32;
        let terminated = [&message.text[..], &[0]].concat();
        let user_data = ptr::with_exposed_provenance(user_data);
        let _mode = FloatMode::of_host();
        // SAFETY: the application keeps its callback callable, and the text is terminated.
        unsafe { function(source, ty, id, severity, length, terminated.as_ptr(), user_data) };
        true
    }
}
