//! The surfaceless and device platforms, which have pbuffers only.

use super::{Drawable, DrawableKind, NativeDrawable, Visuals, WindowSystem};
use crate::error::{Result, fail};
use std::sync::Arc;

pub struct Headless;

impl WindowSystem for Headless {
    fn visuals(&self) -> Visuals {
        Visuals::default()
    }

    fn open(self: Arc<Self>, kind: DrawableKind, _: NativeDrawable) -> Result<Box<dyn Drawable>> {
        fail(kind.error_code(), "a headless display has no windows or pixmaps")
    }
}
