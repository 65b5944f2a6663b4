//! A connection's GLX drawables.
//!
//! A program makes a drawable before it says which API is to draw there. So each is only a record at
//! first, and gets a surface of ours, or a twin at the system's vendor, when a context needs one.

use super::config::FbConfig;
use super::connection::Connection;
use super::error::*;
use super::{Xid, system};
use crate::claim::Exclusive;
use crate::egl::{self, Int};
use crate::platform::{DrawableKind, NativeDrawable, WindowSystem};
use crate::surface::{self, Surface, SurfaceKind};
use std::collections::BTreeMap;
use std::sync::Arc;

pub const NOT_OURS: Error = Error::new(GLX_BAD_DRAWABLE, "the id names no GLX drawable").foreign();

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

pub struct Drawable {
    pub origin: Origin,
    pub config: Option<&'static FbConfig>,
    pub surface: Option<Arc<Surface>>,
    twin: Option<Xid>,
    pub swap_interval: Int,
    pub event_mask: Xid,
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
    pub fn exists(&self, id: Xid) -> bool {
        u32::try_from(id).is_ok_and(|id| self.server.size_of(id).is_some())
    }

    /// Acts on a drawable, which may be a plain window that GLX has not seen before.
    pub fn with_drawable<T>(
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
            Origin::PlainWindow | Origin::Window => {
                native(SurfaceKind::Window, DrawableKind::Window, id)?
            }
            Origin::Pixmap(pixmap) => native(SurfaceKind::Pixmap, DrawableKind::Pixmap, pixmap)?,
            Origin::Pbuffer { width, height, is_largest } => {
                let largest = (egl::LARGEST_PBUFFER, is_largest.into());
                let size = [(egl::WIDTH, width), (egl::HEIGHT, height), largest];
                Surface::pbuffer(buffers, attributes(SurfaceKind::Pbuffer, &size)?)?
            }
        };
        surface.is_single_buffered =
            surface.kind == SurfaceKind::Window && !config.is_double_buffered;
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

    pub fn add(&self, id: Option<Xid>, origin: Origin, config: &'static FbConfig) -> Result<Xid> {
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

    pub fn remove(&self, id: Xid, is_of_kind: fn(Origin) -> bool, code: Code) -> Result<()> {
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
