//! Wayland, through shared-memory buffers.

mod client;
mod native_window;
mod protocol;
mod window;

pub use client::is_display;

use super::{Drawable, DrawableKind, NativeDrawable, Visual, Visuals, WindowSystem};
use crate::egl;
use crate::error::{Error, Result, require};
use client::Connection;
use std::sync::Arc;

pub struct Compositor(Arc<Connection>);

impl Compositor {
    pub fn connect(display: usize) -> Result<Self> {
        let unreachable = Error::new(egl::NOT_INITIALIZED, "cannot connect to the compositor");
        Connection::new(display).map(Arc::new).map(Self).ok_or(unreachable)
    }
}

impl WindowSystem for Compositor {
    fn visuals(&self) -> Visuals {
        Visuals {
            opaque: Some(Visual { id: 0, class: egl::NONE, has_pixmaps: false }),
            translucent: None,
        }
    }

    fn open(
        self: Arc<Self>,
        kind: DrawableKind,
        native: NativeDrawable,
    ) -> Result<Box<dyn Drawable>> {
        require(kind == DrawableKind::Window, egl::BAD_PARAMETER, "Wayland has no pixmaps")?;
        let (NativeDrawable::Value(pointer) | NativeDrawable::Pointer(pointer)) = native;
        Ok(Box::new(window::Window::open(Arc::clone(&self.0), pointer)?))
    }
}
