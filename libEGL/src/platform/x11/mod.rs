//! X11, for Xlib and xcb programs. Both go through libxcb, which is opened at run time.
//!
//! Requests travel on the program's own connection, so they stay in order with its drawing. Each is
//! checked or has its error discarded: Xlib's default error handler would end the process.

mod address;
mod changes;
mod drawable;
mod gate;
mod keeper;
mod mirror;
mod pixels;
mod resizes;
mod segment;
mod sigpipe;
pub mod xlib;

pub use address::Address;

use super::{Drawable, DrawableKind, NativeDrawable, Visual, Visuals, WindowSystem};
use crate::egl::{self, Int};
use crate::error::{Error, Result};
use keeper::SharedKeeper;
use sigpipe::IgnoreSigpipe;
use std::sync::{Arc, OnceLock};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{Screen, Setup};
use x11rb::xcb_ffi::XCBConnection;

pub struct Server {
    address: Address,
    connection: XCBConnection,
    visuals: Visuals,
    has_shared_memory: bool,
    /// Made for the first swap that could use it.
    keeper: OnceLock<Option<SharedKeeper>>,
}

impl Server {
    pub fn connect(address: Address) -> Result<Self> {
        let _guard = IgnoreSigpipe::new();
        let (connection, screen) = address.connect()?;
        let setup = connection.setup();
        let screen = setup.roots.get(screen);
        let screen = screen.ok_or(Error::new(egl::NOT_INITIALIZED, "there is no such X screen"))?;
        // No config has more than 8 bits a channel, so a deeper screen's 24-bit visual fits best.
        let opaque_depths = [screen.root_depth.min(24), 24, screen.root_depth];
        let visuals = Visuals {
            opaque: opaque_depths.into_iter().find_map(|depth| best_visual(setup, screen, depth)),
            translucent: best_visual(setup, screen, 32),
        };
        let has_shared_memory = segment::is_supported(&connection);
        Ok(Self { address, connection, visuals, has_shared_memory, keeper: OnceLock::new() })
    }
}

/// A visual that we can draw to. The root window's is preferred, since a program's windows inherit it.
fn best_visual(setup: &Setup, screen: &Screen, depth: u8) -> Option<Visual> {
    pixels::true_color_visuals(screen, depth)
        .filter(|visual| pixels::format(setup, depth, Some(visual.visual_id)).is_some())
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
