//! Drawing surfaces (section 3.5).
//!
//! A surface has one back buffer, which a swap copies to the window. So its contents are always
//! preserved, and its age is 1 from the first swap on. Only `TEGULA_POISON` destroys them.

mod attributes;
mod buffers;
mod pixmap;
mod texture;

pub use attributes::Attributes;

use crate::claim::Exclusive;
use crate::config::Config;
use crate::egl::{self, Int};
use crate::error::{Result, require};
use crate::handle::Handle;
use crate::platform::{Drawable, Presentation, Size};
use buffers::Buffers;
use std::sync::atomic::AtomicBool;
use tegula_gles::BoundSurface;
use tegula_raster::sync::Mutex;
use tegula_raster::{ImageReader, MAX_EXTENT, Rect};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Window,
    Pixmap,
    Pbuffer,
}

pub struct Surface {
    pub handle: Handle,
    pub kind: Kind,
    pub config: Config,
    /// The [`Drawable::id`] of its window or pixmap.
    pub native_id: Option<usize>,
    state: Mutex<State>,
    is_claimed: AtomicBool,
}

struct State {
    attributes: Attributes,
    buffers: Buffers,
    drawable: Option<Box<dyn Drawable>>,
    frame: Frame,
    /// The contents that a pixmap was last known to have.
    in_pixmap: Option<ImageReader>,
    texture: Option<BoundSurface>,
}

/// What has happened since the last swap or resize.
#[derive(Default)]
struct Frame {
    age: Int,
    was_size_suspected: bool,
    was_age_queried: bool,
    has_damage_region: bool,
}

impl Surface {
    pub fn native(
        kind: Kind,
        config: Config,
        attributes: Attributes,
        mut drawable: Box<dyn Drawable>,
    ) -> Result<Self> {
        let size = within_limits(drawable.size()?);
        let surface = Self::new(kind, config, attributes, size, Some(drawable))?;
        surface.read_pixmap()?;
        Ok(surface)
    }

    pub fn pbuffer(config: Config, attributes: Attributes) -> Result<Self> {
        let size = attributes.size;
        let size = if attributes.is_largest { within_limits(size) } else { size };
        require(size == within_limits(size), egl::BAD_ALLOC, "the pbuffer is too large")?;
        match Self::new(Kind::Pbuffer, config, attributes, size, None) {
            Err(_) if attributes.is_largest && size != [0, 0] => {
                Self::pbuffer(config, Attributes { size: size.map(|it| it / 2), ..attributes })
            }
            outcome => outcome,
        }
    }

    fn new(
        kind: Kind,
        config: Config,
        attributes: Attributes,
        size: Size,
        drawable: Option<Box<dyn Drawable>>,
    ) -> Result<Self> {
        let buffers = Buffers::new(&config, attributes.color_format(&config)?, size)?;
        Ok(Self {
            handle: Handle::unique(),
            kind,
            config,
            native_id: drawable.as_ref().map(|drawable| drawable.id()),
            state: Mutex::new(State {
                attributes,
                buffers,
                drawable,
                frame: Frame::default(),
                in_pixmap: None,
                texture: None,
            }),
            is_claimed: AtomicBool::new(false),
        })
    }

    pub fn buffers(&self) -> tegula_gles::Surface {
        self.state.lock().buffers.for_rendering()
    }

    /// Gives the buffers the size of the window, and returns whether that made new ones. If so,
    /// it first calls `finish`, which must complete all rendering to the old ones.
    pub fn follow_window(&self, finish: &mut dyn FnMut()) -> Result<bool> {
        let mut state = self.state.lock();
        let Some(drawable) = state.drawable.as_mut().filter(|_| self.kind == Kind::Window) else {
            return Ok(false);
        };
        let size = within_limits(drawable.size()?);
        let is_resized = size != state.buffers.size();
        if is_resized {
            finish();
            state.buffers = state.buffers.resized(&self.config, size)?;
            state.frame.age = 0;
        }
        Ok(is_resized)
    }

    /// Whether a viewport of this size is a reason to ask for the window's size. That costs a round
    /// trip, so the answer is yes at most once a frame.
    pub fn suspects_resize(&self, viewport: Size) -> bool {
        let State { buffers, frame, .. } = &mut *self.state.lock();
        viewport != buffers.size() && !std::mem::replace(&mut frame.was_size_suspected, true)
    }

    /// Whether the window can be sent a frame that is still being rendered.
    pub fn can_swap_early(&self) -> bool {
        let State { drawable, frame, .. } = &mut *self.state.lock();
        frame.age > 0
            && !tegula_gles::settings().poison
            && drawable.as_mut().is_some_and(|drawable| drawable.can_promise())
    }

    /// Shows the parts of the frame that changed, or all of it. If it `is_running` still, the
    /// rendering thread does that when it is done.
    pub fn swap(&self, damage: Option<&[Rect]>, is_running: bool) -> Result<()> {
        let State { attributes, buffers, drawable, frame, .. } = &mut *self.state.lock();
        if let (Kind::Window, Some(drawable)) = (self.kind, drawable) {
            // A new buffer's window shows nothing of it yet.
            let damage = damage.filter(|_| frame.age > 0);
            if is_running && frame.age > 0 {
                buffers.present_later(&mut **drawable, damage, attributes.presentation)?;
            } else {
                buffers.present(&mut **drawable, damage, attributes.presentation)?;
            }
            let is_lost =
                tegula_gles::settings().poison && attributes.swap_behavior == egl::BUFFER_DESTROYED;
            *frame = Frame { age: (!is_lost).into(), ..Frame::default() };
            buffers.poison(is_lost)?;
        }
        Ok(())
    }

    pub fn copy_to(&self, pixmap: &mut dyn Drawable) -> Result<()> {
        let buffers = &mut self.state.lock().buffers;
        require(pixmap.size()? == buffers.size(), egl::BAD_MATCH, "the pixmap's size differs")?;
        buffers.present(pixmap, None, Presentation::default())?;
        pixmap.size().map(drop)
    }

    pub fn age(&self) -> Int {
        let frame = &mut self.state.lock().frame;
        frame.was_age_queried = true;
        frame.age
    }

    /// `eglSetDamageRegionKHR`. The region itself is of no use: only tiles drawn to are touched.
    pub fn declare_damage_region(&self) -> Result<()> {
        let State { attributes, frame, .. } = &mut *self.state.lock();
        let is_destroyed = attributes.swap_behavior == egl::BUFFER_DESTROYED;
        require(is_destroyed, egl::BAD_MATCH, "the surface's swap behavior is to preserve")?;
        require(!frame.has_damage_region, egl::BAD_ACCESS, "this frame has a damage region")?;
        require(frame.was_age_queried, egl::BAD_ACCESS, "the buffer age has not been queried")?;
        frame.has_damage_region = true;
        Ok(())
    }
}

fn within_limits(size: Size) -> Size {
    size.map(|extent| extent.min(MAX_EXTENT))
}

impl Exclusive for Surface {
    fn is_claimed(&self) -> &AtomicBool {
        &self.is_claimed
    }
}
