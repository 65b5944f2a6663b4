//! X11, for Xlib and xcb programs. Both go through libxcb, which is opened at run time.
//!
//! Requests travel on the program's own connection, so they stay in order with its drawing. Each is
//! checked or has its error discarded: Xlib's default error handler would end the process.

mod back_pixmap;
mod changed_tiles;
mod display;
mod drawable;
mod gate;
mod helper_connection;
mod pixels;
mod resizes;
mod segment;
mod sigpipe;
pub mod xlib;

pub use display::XDisplay;

use super::{Drawable, DrawableKind, NativeDrawable, Size, Visual, Visuals, WindowSystem};
use crate::egl::{self, Int};
use crate::error::{Error, Result};
use helper_connection::SharedHelper;
use sigpipe::IgnoreSigpipe;
use std::sync::{Arc, OnceLock};
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::glx;
use x11rb::protocol::xproto::{ConnectionExt, Screen, Setup};
use x11rb::x11_utils::ExtensionInformation;
use x11rb::xcb_ffi::XCBConnection;

pub struct Server {
    display: XDisplay,
    connection: XCBConnection,
    visuals: Visuals,
    has_shared_memory: bool,
    /// The helper connection is made for the first swap that could use it.
    helper: OnceLock<Option<SharedHelper>>,
}

impl Server {
    pub fn connect(display: XDisplay) -> Result<Self> {
        let _guard = IgnoreSigpipe::new();
        let (connection, screen) = display.connect()?;
        let visuals = visuals(connection.setup(), screen);
        let visuals =
            visuals.ok_or(Error::new(egl::NOT_INITIALIZED, "there is no such X screen"))?;
        let has_shared_memory = segment::is_supported(&connection);
        Ok(Self { display, connection, visuals, has_shared_memory, helper: OnceLock::new() })
    }

    /// Returns the visuals of any screen, where [`WindowSystem::visuals`] has those of the chosen
    /// one.
    pub fn visuals_of(&self, screen: usize) -> Option<Visuals> {
        visuals(self.connection.setup(), screen)
    }

    /// The size of a window or pixmap, if the server has one of that id.
    pub fn size_of(&self, drawable: u32) -> Option<Size> {
        let _guard = IgnoreSigpipe::new();
        let geometry = self.connection.get_geometry(drawable).ok()?.reply().ok()?;
        Some([geometry.width.into(), geometry.height.into()])
    }

    /// A resource id that nothing else on this connection will get.
    pub fn new_id(&self) -> Option<u32> {
        let _guard = IgnoreSigpipe::new();
        self.connection.generate_id().ok()
    }

    /// The numbers that the server has given its GLX extension.
    pub fn glx_codes(&self) -> Option<ExtensionInformation> {
        let _guard = IgnoreSigpipe::new();
        self.connection.extension_information(glx::X11_EXTENSION_NAME).ok()?
    }

    /// The GLX vendors that the server suggests for a screen, best first (`GLX_EXT_libglvnd`).
    pub fn glx_vendors(&self, screen: usize) -> Vec<String> {
        const VENDOR_NAMES: u32 = 0x20F6;
        let _guard = IgnoreSigpipe::new();
        let request = glx::query_server_string(&self.connection, screen as u32, VENDOR_NAMES);
        let names = request.ok().and_then(|it| it.reply().ok()).map(|reply| reply.string);
        let names = String::from_utf8(names.unwrap_or_default()).unwrap_or_default();
        names.trim_end_matches('\0').split_whitespace().map(String::from).collect()
    }
}

fn visuals(setup: &Setup, screen: usize) -> Option<Visuals> {
    let screen = setup.roots.get(screen)?;
    // No config has more than 8 bits a channel, so a deeper screen's 24-bit visual fits best.
    let opaque_depths = [screen.root_depth.min(24), 24, screen.root_depth];
    Some(Visuals {
        opaque: opaque_depths.into_iter().find_map(|depth| best_visual(setup, screen, depth)),
        translucent: best_visual(setup, screen, 32),
    })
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
        let id = self.display.resource_id(native);
        Ok(Box::new(drawable::XDrawable::open(self, kind, id)?))
    }
}
