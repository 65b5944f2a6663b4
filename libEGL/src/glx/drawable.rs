//! Windows, pixmaps and pbuffers (sections 3.3.4 to 3.3.6).
//!
//! A program makes a drawable before it says which API is to draw there. So each is only a record at
//! first, and gets a surface of ours, or a twin at the system's vendor, when a context needs one.

use super::config::FbConfig;
use super::connection::Connection;
use super::error::*;
use super::{Address, Attributes, Xid, XlibDisplay, context, enums as glx, system, visual};
use crate::api::pointer::Output;
use crate::claim::Exclusive;
use crate::current;
use crate::egl::{self, Int};
use crate::platform::x11::xlib::VisualInfo;
use crate::platform::{DrawableKind, NativeDrawable, WindowSystem};
use crate::surface::{self, Kind, Surface};
use std::collections::BTreeMap;
use std::sync::Arc;

const NOT_OURS: Error = Error::new(GLX_BAD_DRAWABLE, "the id names no GLX drawable").foreign();

/// A connection's drawables. A `GLXWindow` has the id of its X window.
#[derive(Default)]
pub struct Drawables {
    by_id: BTreeMap<Xid, Drawable>,
    /// How many there were after the last search for those whose windows have gone.
    count_at_sweep: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// An X window that was used without `glXCreateWindow`. It takes its config from the context.
    PlainWindow,
    Window,
    Pixmap(Xid),
    Pbuffer {
        width: Int,
        height: Int,
        is_largest: bool,
    },
}

struct Drawable {
    origin: Origin,
    config: Option<&'static FbConfig>,
    surface: Option<Arc<Surface>>,
    twin: Option<Xid>,
    swap_interval: Int,
    event_mask: Xid,
}

impl Drawable {
    fn new(origin: Origin, config: Option<&'static FbConfig>) -> Self {
        Self { origin, config, surface: None, twin: None, swap_interval: 1, event_mask: 0 }
    }
}

impl Drop for Drawable {
    fn drop(&mut self) {
        // A thread that still has the surface current must not touch the connection again.
        self.surface.iter().for_each(|surface| surface.detach());
    }
}

impl Drawables {
    pub fn detach_all(&mut self) {
        self.by_id.clear();
    }
}

impl Connection {
    fn exists(&self, id: Xid) -> bool {
        u32::try_from(id).is_ok_and(|id| self.server.size_of(id).is_some())
    }

    /// Acts on a drawable, which may be a plain window that GLX has not seen before.
    fn with_drawable<T>(
        &self,
        id: Xid,
        action: impl FnOnce(&mut Drawable) -> Result<T>,
    ) -> Result<T> {
        let Drawables { by_id, count_at_sweep } = &mut *self.drawables.lock();
        if !by_id.contains_key(&id) {
            if !self.exists(id) {
                return Err(NOT_OURS.about(id));
            }
            // No call tells us that a plain window has gone, so we look whenever their number doubles.
            if by_id.len() >= *count_at_sweep * 2 {
                by_id.retain(|&id, it| it.origin != Origin::PlainWindow || self.exists(id));
                *count_at_sweep = by_id.len();
            }
        }
        action(by_id.entry(id).or_insert_with(|| Drawable::new(Origin::PlainWindow, None)))
    }

    /// The surface to which one of our contexts, of `context_config`, renders for a drawable.
    pub fn surface(&self, id: Xid, context_config: &'static FbConfig) -> Result<Arc<Surface>> {
        let find = |drawable: &mut Drawable| {
            let is_free = drawable.surface.as_ref().is_none_or(|surface| !surface.is_current());
            let is_other = drawable.config.is_none_or(|config| config.id != context_config.id);
            if drawable.origin == Origin::PlainWindow && is_free && is_other {
                (drawable.config, drawable.surface) = (Some(context_config), None);
            }
            self.surface_of(id, drawable)
        };
        self.with_drawable(id, find).map_err(|error| Error { is_foreign: false, ..error.about(id) })
    }

    fn surface_of(&self, id: Xid, drawable: &mut Drawable) -> Result<Arc<Surface>> {
        if let Some(surface) = &drawable.surface {
            return Ok(Arc::clone(surface));
        }
        let config = drawable.config.ok_or(NOT_OURS)?;
        let buffers = config.buffers;
        let attributes = |kind, more: &[(Int, Int)]| {
            let srgb = config.is_srgb.then_some((egl::GL_COLORSPACE, egl::GL_COLORSPACE_SRGB));
            surface::Attributes::parse(kind, &buffers, &[srgb.as_slice(), more].concat())
        };
        let native = |kind, native_kind, id: Xid| {
            let native = NativeDrawable::Value(id as usize);
            let native = Arc::clone(&self.server).open(native_kind, native)?;
            Surface::native(kind, buffers, attributes(kind, &[])?, native)
        };
        let mut surface = match drawable.origin {
            Origin::PlainWindow | Origin::Window => native(Kind::Window, DrawableKind::Window, id)?,
            Origin::Pixmap(pixmap) => native(Kind::Pixmap, DrawableKind::Pixmap, pixmap)?,
            Origin::Pbuffer { width, height, is_largest } => {
                let largest = (egl::LARGEST_PBUFFER, is_largest.into());
                let size = [(egl::WIDTH, width), (egl::HEIGHT, height), largest];
                Surface::pbuffer(buffers, attributes(Kind::Pbuffer, &size)?)?
            }
        };
        surface.is_single_buffered = surface.kind == Kind::Window && !config.is_double_buffered;
        Ok(Arc::clone(drawable.surface.insert(Arc::new(surface))))
    }

    /// The id by which the system's vendor knows a drawable.
    pub fn system_twin(&self, id: Xid, vendor: &system::Vendor) -> Result<Xid> {
        let mut drawables = self.drawables.lock();
        let Some(drawable) = drawables.by_id.get_mut(&id) else { return Ok(id) };
        if let (None, Some(config)) = (drawable.twin, drawable.config) {
            drawable.twin = vendor.create_drawable(self.display, config, drawable.origin)?;
        }
        Ok(drawable.twin.unwrap_or(id))
    }

    fn add(&self, id: Option<Xid>, origin: Origin, config: &'static FbConfig) -> Result<Xid> {
        let id = id.or_else(|| self.server.new_id().map(Xid::from));
        let id = id.ok_or(Error::new(BAD_ALLOC, "the connection has no more ids"))?;
        let mut drawable = Drawable::new(origin, Some(config));
        if matches!(origin, Origin::Pbuffer { .. }) {
            // A lack of memory has to show now, and the size may be queried.
            self.surface_of(id, &mut drawable)?;
        }
        let by_id = &mut self.drawables.lock().by_id;
        let is_free = by_id.get(&id).is_none_or(|other| other.origin == Origin::PlainWindow);
        require(is_free, BAD_ALLOC, "the window already has a GLXWindow")?;
        by_id.insert(id, drawable);
        Ok(id)
    }

    fn remove(&self, id: Xid, is_of_kind: fn(Origin) -> bool, code: Code) -> Result<()> {
        let by_id = &mut self.drawables.lock().by_id;
        let missing = Error::new(code, "the id names no drawable of this kind").about(id);
        let created = by_id.get(&id).filter(|drawable| drawable.origin != Origin::PlainWindow);
        let origin = created.ok_or(missing.foreign())?.origin;
        if !is_of_kind(origin) {
            return Err(missing);
        }
        let twin = by_id.remove(&id).and_then(|drawable| drawable.twin);
        if let Some((twin, vendor)) = twin.zip(system::loaded()) {
            vendor.destroy_drawable(self.display, twin, origin);
        }
        Ok(())
    }
}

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
        None => surface.swap(None, false),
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
    Ok(attribute.map_or((), |attribute| value.set_if_given(attribute)))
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
