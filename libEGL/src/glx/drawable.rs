//! The functions on windows, pixmaps and pbuffers (sections 3.3.4 to 3.3.6).

use super::config::FbConfig;
use super::connection::Connection;
use super::drawable_table::{Drawable, NOT_OURS, Origin};
use super::error::*;
use super::{Address, Attributes, Xid, XlibDisplay, context, enums as glx, system, visual};
use crate::boundary::Output;
use crate::current;
use crate::egl::{self, Int};
use crate::platform::x11::xlib::VisualInfo;
use crate::surface::Rendering;

pub fn create_window(
    display: XlibDisplay,
    config: Address,
    window: Xid,
    _: Attributes,
) -> Result<Xid> {
    let (connection, config) = (Connection::of(display)?, FbConfig::find(config)?);
    require(connection.exists(window), BAD_WINDOW, "there is no such window")?;
    connection.add(Some(window), Origin::Window, config)
}

pub fn create_pixmap(
    display: XlibDisplay,
    config: Address,
    pixmap: Xid,
    _: Attributes,
) -> Result<Xid> {
    add_pixmap(display, FbConfig::find(config)?, pixmap)
}

pub fn create_pixmap_for_visual(
    display: XlibDisplay,
    visual: Option<&VisualInfo>,
    pixmap: Xid,
) -> Result<Xid> {
    add_pixmap(display, visual::config_of(display, visual)?, pixmap)
}

fn add_pixmap(display: XlibDisplay, config: &'static FbConfig, pixmap: Xid) -> Result<Xid> {
    let connection = Connection::of(display)?;
    let has_pixmaps = config.buffers.surface_types() & egl::PIXMAP_BIT != 0;
    require(has_pixmaps, BAD_MATCH, "the config has no pixmaps")?;
    require(connection.exists(pixmap), BAD_PIXMAP, "there is no such pixmap")?;
    connection.add(None, Origin::Pixmap(pixmap), config)
}

pub fn create_pbuffer(display: XlibDisplay, config: Address, list: Attributes) -> Result<Xid> {
    let (config, attributes) = (FbConfig::find(config)?, list.read_until(0, |_| false));
    let value = |name| attributes.iter().rfind(|it| it.0 == name).map_or(0, |it| it.1);
    let [width, height] = [glx::PBUFFER_WIDTH, glx::PBUFFER_HEIGHT].map(value);
    let origin = Origin::Pbuffer { width, height, is_largest: value(glx::LARGEST_PBUFFER) != 0 };
    Connection::of(display)?.add(None, origin, config)
}

pub fn destroy_window(display: XlibDisplay, id: Xid) -> Result<()> {
    Connection::of(display)?.remove(id, |origin| origin == Origin::Window, GLX_BAD_WINDOW)
}

pub fn destroy_pixmap(display: XlibDisplay, id: Xid) -> Result<()> {
    Connection::of(display)?.remove(id, |it| matches!(it, Origin::Pixmap(_)), GLX_BAD_PIXMAP)
}

pub fn destroy_pbuffer(display: XlibDisplay, id: Xid) -> Result<()> {
    Connection::of(display)?.remove(id, |it| matches!(it, Origin::Pbuffer { .. }), GLX_BAD_PBUFFER)
}

/// Windows have the same id at the system's vendor, which gets the calls about those that it draws.
fn is_drawn_by_system(drawable: &Drawable) -> bool {
    let is_window = matches!(drawable.origin, Origin::PlainWindow | Origin::Window);
    is_window && (system::current().is_some() || drawable.surface.is_none() && system::is_in_use())
}

pub fn swap(display: XlibDisplay, id: Xid) -> Result<()> {
    let surface = Connection::of(display)?.with_drawable(id, |drawable| {
        if is_drawn_by_system(drawable) { Err(NOT_OURS) } else { Ok(drawable.surface.clone()) }
    })?;
    let Some(surface) = surface else { return Ok(()) };
    let is_drawn_to =
        |it: &current::Binding| it.draw().is_some_and(|it| it.handle == surface.handle);
    let outcome = match context::binding().filter(is_drawn_to) {
        Some(binding) => binding.swap(None),
        None => surface.swap(None, Rendering::Done),
    };
    // Programs swap a window that has just been closed, and Mesa has no error for that.
    outcome.map_err(|error| Error::quiet(error.cause))
}

pub fn query(display: XlibDisplay, id: Xid, name: Int, value: Output<Int>) -> Result<()> {
    let connection = Connection::of(display)?;
    let attribute = connection.with_drawable(id, |drawable| {
        if is_drawn_by_system(drawable) {
            return Err(NOT_OURS);
        }
        let is_window = matches!(drawable.origin, Origin::PlainWindow | Origin::Window);
        Ok(match (name, &drawable.surface) {
            (glx::WIDTH | glx::HEIGHT, Some(surface)) if !is_window => {
                surface.attribute(if name == glx::WIDTH { egl::WIDTH } else { egl::HEIGHT })?
            }
            (glx::WIDTH | glx::HEIGHT, _) => {
                let native = if let Origin::Pixmap(pixmap) = drawable.origin { pixmap } else { id };
                let size = connection.server.size_of(native as u32).ok_or(NOT_OURS.about(id))?;
                Some(size[usize::from(name == glx::HEIGHT)] as Int)
            }
            (glx::BACK_BUFFER_AGE_EXT, Some(surface)) => {
                current::follow_window_of(surface).ok();
                Some(surface.age())
            }
            (glx::BACK_BUFFER_AGE_EXT, None) => Some(0),
            (glx::FBCONFIG_ID | glx::SCREEN, _) => {
                drawable.config.and_then(|it| it.attribute(name))
            }
            (glx::LARGEST_PBUFFER, _) => {
                Some(matches!(drawable.origin, Origin::Pbuffer { is_largest: true, .. }).into())
            }
            (glx::SWAP_INTERVAL_EXT, _) => Some(drawable.swap_interval),
            (glx::PRESERVED_CONTENTS | glx::MAX_SWAP_INTERVAL_EXT, _) => Some(1),
            _ => None,
        })
    })?;
    attribute.into_iter().for_each(|attribute| value.set_if_given(attribute));
    Ok(())
}

/// The only event is for buffers that are lost, which ours never are.
pub fn select_events(display: XlibDisplay, id: Xid, mask: Xid) -> Result<()> {
    Connection::of(display)?.with_drawable(id, |drawable| {
        drawable.event_mask = mask;
        Ok(())
    })
}

pub fn selected_events(display: XlibDisplay, id: Xid, mask: Output<Xid>) -> Result<()> {
    Connection::of(display)?
        .with_drawable(id, |it| Ok(it.event_mask))
        .map(|it| mask.set_if_given(it))
}

/// The interval is clamped to 1, and only reported: an X11 swap never waits for a retrace.
pub fn set_swap_interval(display: XlibDisplay, id: Xid, interval: Int) -> Result<()> {
    require(interval >= 0, BAD_VALUE, "the swap interval is negative")?;
    Connection::of(display)?.with_drawable(id, |drawable| {
        drawable.swap_interval = interval.min(1);
        if is_drawn_by_system(drawable) { Err(NOT_OURS) } else { Ok(()) }
    })
}

/// `glXSwapIntervalMESA` and `glXSwapIntervalSGI`, which return a status.
pub fn set_current_swap_interval(interval: Int) -> Result<Int> {
    let (display, id) = context::current_drawable()?;
    if interval < 0 {
        return Ok(glx::BAD_VALUE);
    }
    Ok(set_swap_interval(display, id, interval).map_or(glx::BAD_CONTEXT, |()| 0))
}

pub fn current_swap_interval() -> Result<Int> {
    let (display, id) = context::current_drawable()?;
    Ok(Connection::of(display)?.with_drawable(id, |it| Ok(it.swap_interval)).unwrap_or(0))
}
