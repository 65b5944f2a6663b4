//! Rendering surfaces (sections 3.5 and 3.6).

use super::swap::current_on;
use crate::boundary::{AttributeList, Output, Word};
use crate::current;
use crate::display::Display;
use crate::egl::{self, Int};
use crate::error::{Result, fail, require};
use crate::handle::Handle;
use crate::platform::{DrawableKind, NativeDrawable};
use crate::surface::{Attributes, Surface, SurfaceKind};
use std::sync::Arc;

/// The four functions differ only in what they take for a native drawable.
macro_rules! creators {
    ($($name:ident: $kind:ident by $passing:ident;)*) => {$(
        pub fn $name(
            display: Handle,
            config: Handle,
            native: usize,
            list: AttributeList<impl Word>,
        ) -> Result<Handle> {
            let native = NativeDrawable::$passing(native);
            create_native(display, config, DrawableKind::$kind, native, list)
        }
    )*};
}

creators! {
    create_window: Window by Value;
    create_platform_window: Window by Pointer;
    create_pixmap: Pixmap by Value;
    create_platform_pixmap: Pixmap by Pointer;
}

fn create_native(
    display: Handle,
    config: Handle,
    kind: DrawableKind,
    native: NativeDrawable,
    list: AttributeList<impl Word>,
) -> Result<Handle> {
    let mut display = Display::lock(display)?;
    display.window_system.check_has(kind)?;
    let config = display.config(config)?;
    let drawable = Arc::clone(&display.window_system).open(kind, native)?;
    let (kind, bit) = match kind {
        DrawableKind::Window => (SurfaceKind::Window, egl::WINDOW_BIT),
        DrawableKind::Pixmap => (SurfaceKind::Pixmap, egl::PIXMAP_BIT),
    };
    require(
        config.surface_types() & bit != 0,
        egl::BAD_MATCH,
        "the config lacks this surface type",
    )?;
    let attributes = Attributes::parse(kind, &config, &list.read())?;
    let is_free = display.surfaces.values().all(|other| other.native_id != Some(drawable.id()));
    require(is_free, egl::BAD_ALLOC, "the window or pixmap already has a surface")?;
    let surface = Surface::native(kind, config, attributes, drawable)?;
    display.add_surface(surface)
}

pub fn create_pbuffer(display: Handle, config: Handle, list: AttributeList<Int>) -> Result<Handle> {
    let mut display = Display::lock(display)?;
    let config = display.config(config)?;
    let surface =
        Surface::pbuffer(config, Attributes::parse(SurfaceKind::Pbuffer, &config, &list.read())?)?;
    display.add_surface(surface)
}

pub fn create_from_client_buffer(
    display: Handle,
    _kind: Int,
    _buffer: usize,
    config: Handle,
    _: AttributeList<Int>,
) -> Result<Handle> {
    Display::lock(display)?.config(config)?;
    fail(egl::BAD_PARAMETER, "only OpenVG has client buffers, and it is not supported")
}

pub fn destroy(display: Handle, surface: Handle) -> Result<()> {
    Display::destroy_surface(display, surface)
}

pub fn set_attribute(display: Handle, surface: Handle, name: Int, value: Int) -> Result<()> {
    let surface = Display::lock(display)?.surface(surface)?;
    surface.set_attribute(name, value)
}

pub fn query(display: Handle, surface: Handle, name: Int, value: Output<Int>) -> Result<()> {
    let surface = Display::lock(display)?.surface(surface)?;
    if name == egl::BUFFER_AGE_KHR {
        current_on(&surface)?.follow_windows()?;
        return value.set(surface.age());
    }
    if matches!(name, egl::WIDTH | egl::HEIGHT) && surface.kind == SurfaceKind::Window {
        // A window that has gone keeps its last size.
        current::follow_window_of(&surface).ok();
    }
    surface.attribute(name)?.map_or(Ok(()), |attribute| value.set(attribute))
}

pub fn bind_to_texture(display: Handle, surface: Handle, buffer: Int) -> Result<()> {
    let surface = Display::lock(display)?.surface(surface)?;
    surface.bind_to_texture(buffer)
}

pub fn release_from_texture(display: Handle, surface: Handle, buffer: Int) -> Result<()> {
    let surface = Display::lock(display)?.surface(surface)?;
    surface.release_from_texture(buffer)
}
