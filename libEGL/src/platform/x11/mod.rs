//! X11, for Xlib and xcb programs. Both go through libxcb, which is opened at run time.
//!
//! Requests travel on the program's own connection, so they stay in order with its drawing. Each is
//! checked or has its error discarded: Xlib's default error handler would end the process.

mod address;
mod drawable;
mod gate;
mod mirror;
mod pixels;
mod segment;
mod sigpipe;

pub use address::Address;

use super::{Drawable, DrawableKind, NativeDrawable, Visual, Visuals, WindowSystem};
use crate::egl::{self, Int};
use crate::error::{Error, Result};
use sigpipe::IgnoreSigpipe;
use std::sync::Arc;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{Screen, VisualClass};
use x11rb::xcb_ffi::XCBConnection;

pub struct Server {
    address: Address,
    connection: XCBConnection,
    visuals: Visuals,
    has_shared_memory: bool,
}

impl Server {
    pub fn connect(address: Address) -> Result<Self> {
        let _guard = IgnoreSigpipe::new();
        let (connection, screen) = address.connect()?;
        let screen = connection.setup().roots.get(screen);
        let screen = screen.ok_or(Error::new(egl::NOT_INITIALIZED, "there is no such X screen"))?;
        let visuals = Visuals {
            opaque: true_color(screen, screen.root_depth).or_else(|| true_color(screen, 24)),
            translucent: true_color(screen, 32),
        };
        let has_shared_memory = segment::is_supported(&connection);
        Ok(Self { address, connection, visuals, has_shared_memory })
    }
}

/// Prefers the root window's visual, which a program's windows inherit.
fn true_color(screen: &Screen, depth: u8) -> Option<Visual> {
    let depths = screen.allowed_depths.iter().filter(|allowed| allowed.depth == depth);
    depths
        .flat_map(|allowed| &allowed.visuals)
        .filter(|visual| visual.class == VisualClass::TRUE_COLOR)
        .min_by_key(|visual| visual.visual_id != screen.root_visual)
        .map(|visual| Visual {
            id: visual.visual_id as Int,
            class: u8::from(visual.class).into(),
            has_pixmaps: true,
        })
}

impl WindowSystem for Server {
    fn visuals(&self) -> Visuals {
        self.visuals
    }

    fn open(
        self: Arc<Self>,
        kind: DrawableKind,
        native: NativeDrawable,
    ) -> Result<Box<dyn Drawable>> {
        let id = self.address.resource_id(native);
        Ok(Box::new(drawable::XDrawable::open(self, kind, id)?))
    }
}
