//! The surfaceless and device platforms, which have pbuffers only.

use super::{Drawable, DrawableKind, NativeDrawable, Visuals, WindowSystem};
use crate::error::{Result, fail};
use std::sync::Arc;

pub struct Headless;

impl WindowSystem for Headless {
    fn visuals(&self) -> Visuals {
        Visuals::default()
    }

    fn check_has(&self, kind: DrawableKind) -> Result<()> {
        refuse(kind)
    }

    fn open(self: Arc<Self>, kind: DrawableKind, _: NativeDrawable) -> Result<Box<dyn Drawable>> {
        refuse(kind)
    }
}

fn refuse<T>(kind: DrawableKind) -> Result<T> {
    fail(kind.error_code(), "a headless display has no windows or pixmaps")
}
