//! Posting the colour buffer, and waiting for either side (sections 3.8 and 3.10).

use crate::boundary::Input;
use crate::current::{self, Binding};
use crate::display::Display;
use crate::egl::{self, Int};
use crate::error::{Error, Result, require};
use crate::handle::Handle;
use crate::platform::{DrawableKind, NativeDrawable};
use crate::surface::{Surface, SurfaceKind};
use std::sync::Arc;
use tegula_raster::Rect;

/// Returns this thread's binding, and fails unless it draws to `surface`.
pub fn current_on(surface: &Surface) -> Result<Binding> {
    current::binding()
        .filter(|binding| binding.draw().is_some_and(|draw| draw.handle == surface.handle))
        .ok_or(Error::new(egl::BAD_SURFACE, "the surface is not this thread's draw surface"))
}

pub fn whole(display: Handle, surface: Handle) -> Result<()> {
    let surface = Display::lock(display)?.surface(surface)?;
    current_on(&surface)?.swap(None)
}

pub fn with_damage(
    display: Handle,
    surface: Handle,
    rects: Input<[Int; 4]>,
    count: Int,
) -> Result<()> {
    let surface = Display::lock(display)?.surface(surface)?;
    let rect = |[x, y, width, height]: [Int; 4]| {
        Rect::sized(x, y, width.max(0) as u32, height.max(0) as u32)
    };
    let damage: Vec<Rect> = rects.read(count)?.into_iter().map(rect).collect();
    current_on(&surface)?.swap((count > 0).then_some(&damage))
}

pub fn set_damage_region(
    display: Handle,
    surface: Handle,
    rects: Input<[Int; 4]>,
    count: Int,
) -> Result<()> {
    let surface = Display::lock(display)?.surface(surface)?;
    require(surface.kind == SurfaceKind::Window, egl::BAD_MATCH, "the surface is not a window")?;
    current_on(&surface).map_err(|error| Error { code: egl::BAD_MATCH, ..error })?;
    rects.read(count)?;
    surface.declare_damage_region()
}

pub fn set_interval(display: Handle, interval: Int) -> Result<()> {
    Display::check(display)?;
    let binding = current::binding_on(display);
    let binding = binding.ok_or(Error::new(egl::BAD_CONTEXT, "no context is current"))?;
    let no_surface = Error::new(egl::BAD_SURFACE, "the current context has no surface");
    binding.draw().ok_or(no_surface).map(|surface| surface.set_swap_interval(interval))
}

pub fn copy(display: Handle, surface: Handle, pixmap: usize) -> Result<()> {
    let (surface, window_system) = {
        let display = Display::lock(display)?;
        (display.surface(surface)?, Arc::clone(&display.window_system))
    };
    let mut pixmap = window_system.open(DrawableKind::Pixmap, NativeDrawable::Value(pixmap))?;
    tegula_gles::finish();
    current::binding().map(|binding| binding.context.check_not_lost()).transpose()?;
    surface.copy_to(&mut *pixmap)
}

pub fn wait_client() -> Result<()> {
    current::egl_binding()
        .map_or(Ok(()), |binding| binding.wait_client())
        .map_err(bad_current_surface)
}

pub fn wait_native(engine: Int) -> Result<()> {
    require(engine == egl::CORE_NATIVE_ENGINE, egl::BAD_PARAMETER, "not a native engine")?;
    current::egl_binding()
        .map_or(Ok(()), |binding| binding.wait_native())
        .map_err(bad_current_surface)
}

fn bad_current_surface(error: Error) -> Error {
    Error { code: egl::BAD_CURRENT_SURFACE, ..error }
}
