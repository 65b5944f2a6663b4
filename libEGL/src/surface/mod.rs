//! Drawing surfaces (section 3.5).
//!
//! A surface has one back buffer, which a swap copies to the window. So its contents are always
//! preserved, and its age is 1 from the first swap on. Only `TEGULA_POISON` destroys them.
//!
//! The buffers follow their window's size between frames, and never within one.

mod attributes;
mod buffers;
mod pixmap;
mod texture;

pub use attributes::Attributes;

use crate::claim::Exclusive;
use crate::config::Config;
use crate::egl::{self, Int};
use crate::error::{Error, Result, require};
use crate::handle::Handle;
use crate::platform::{Drawable, Presentation, Size};
use buffers::Buffers;
use std::sync::atomic::AtomicBool;
use tegula_gles::BoundSurface;
use tegula_raster::sync::Mutex;
use tegula_raster::{ImageReader, MAX_EXTENT, Rect};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SurfaceKind {
    Window,
    Pixmap,
    Pbuffer,
}

/// How far a frame's rendering has come when it is swapped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rendering {
    Running,
    Done,
}

pub struct Surface {
    pub handle: Handle,
    pub kind: SurfaceKind,
    pub config: Config,
    /// Whether it is a window that shows its rendering at every flush. Only GLX has those.
    pub is_single_buffered: bool,
    /// The [`Drawable::id`] of its window or pixmap.
    pub native_id: Option<usize>,
    state: Mutex<State>,
    is_claimed: AtomicBool,
}

struct State {
    attributes: Attributes,
    buffers: Buffers,
    /// `None` for a pbuffer, and after [`Surface::detach`].
    drawable: Option<Box<dyn Drawable>>,
    frame: FrameState,
    /// The contents that a pixmap was last known to have.
    in_pixmap: Option<ImageReader>,
    texture: Option<BoundSurface>,
}

/// The state of the frame that began with the last swap.
#[derive(Default)]
struct FrameState {
    age: Int,
    /// The program has drawn, or has chosen what to draw by the buffer's age.
    has_begun: bool,
    was_age_queried: bool,
    has_damage_region: bool,
}

impl Surface {
    pub fn native(
        kind: SurfaceKind,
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
        match Self::new(SurfaceKind::Pbuffer, config, attributes, size, None) {
            Err(_) if attributes.is_largest && size != [0, 0] => {
                Self::pbuffer(config, Attributes { size: size.map(|it| it / 2), ..attributes })
            }
            outcome => outcome,
        }
    }

    fn new(
        kind: SurfaceKind,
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
            is_single_buffered: false,
            native_id: drawable.as_ref().map(|drawable| drawable.id()),
            state: Mutex::new(State {
                attributes,
                buffers,
                drawable,
                frame: FrameState::default(),
                in_pixmap: None,
                texture: None,
            }),
            is_claimed: AtomicBool::new(false),
        })
    }

    pub fn buffers(&self) -> tegula_gles::Surface {
        self.state.lock().buffers.for_rendering()
    }

    /// Gives the buffers the size of the window unless a frame has begun, and returns whether that
    /// made new ones. If so, it first calls `finish`, which must complete all rendering to the old.
    pub fn follow_window(&self, finish: &mut dyn FnMut()) -> Result<bool> {
        let State { buffers, drawable, frame, .. } = &mut *self.state.lock();
        let may_resize = self.kind == SurfaceKind::Window && !frame.has_begun;
        let Some(window) = drawable.as_mut().filter(|_| may_resize) else { return Ok(false) };
        let size = within_limits(window.size()?);
        let is_resized = size != buffers.size();
        if is_resized {
            finish();
            *buffers = buffers.resized(&self.config, size)?;
            frame.age = 0;
        }
        Ok(is_resized)
    }

    /// Follows the window's size for the last time before the next swap.
    pub fn begin_frame(&self, finish: &mut dyn FnMut()) -> Result<bool> {
        let is_resized = self.follow_window(finish)?;
        self.state.lock().frame.has_begun = true;
        Ok(is_resized)
    }

    /// Waits until the window system has the frames that were swapped.
    pub fn wait_for_window(&self) -> Result<()> {
        self.state.lock().drawable.as_mut().map_or(Ok(()), |drawable| drawable.wait())
    }

    /// Lets go of the window or pixmap, so that the program may close its native display while the
    /// surface is still current. The buffers go on taking draws.
    pub fn detach(&self) {
        self.state.lock().drawable = None;
    }

    /// Whether the window can be sent a frame that is still being rendered.
    pub fn can_swap_early(&self) -> bool {
        let State { drawable, frame, .. } = &mut *self.state.lock();
        frame.age > 0
            && !self.is_single_buffered
            && !tegula_gles::settings().poison
            && drawable.as_mut().is_some_and(|drawable| drawable.can_present_early())
    }

    /// Shows the frame. If its rendering is still running, the thread that finishes it does that.
    pub fn swap(&self, damage: Option<&[Rect]>, rendering: Rendering) -> Result<()> {
        const DETACHED: Error = Error::new(egl::BAD_SURFACE, "the surface has been destroyed");
        let State { attributes, buffers, drawable, frame, .. } = &mut *self.state.lock();
        if self.kind == SurfaceKind::Window {
            let window = &mut **drawable.as_mut().ok_or(DETACHED)?;
            let how = attributes.presentation;
            if !(rendering == Rendering::Running && buffers.present_early(window, how)?) {
                // The program's damage is relative to a last frame, which a new buffer lacks.
                buffers.present(window, damage.filter(|_| frame.age > 0), how)?;
            }
            let is_lost =
                tegula_gles::settings().poison && attributes.swap_behavior == egl::BUFFER_DESTROYED;
            *frame = FrameState { age: (!is_lost).into(), ..FrameState::default() };
            if is_lost {
                buffers.poison_color()?;
            }
            buffers.poison_depth_stencil()?;
        }
        Ok(())
    }

    /// Hands finished rendering to the window system, if the surface needs no swap for that.
    pub fn show_front_buffer(&self) -> Result<()> {
        let has_new_frame = self.is_single_buffered && self.state.lock().frame.has_begun;
        if has_new_frame { self.swap(None, Rendering::Done) } else { self.write_pixmap() }
    }

    pub fn copy_to(&self, pixmap: &mut dyn Drawable) -> Result<()> {
        let buffers = &mut self.state.lock().buffers;
        require(pixmap.size()? == buffers.size(), egl::BAD_MATCH, "the pixmap's size differs")?;
        buffers.present(pixmap, None, Presentation::default())?;
        pixmap.wait()
    }

    /// The query begins the frame, since a later resize would make the answer wrong.
    pub fn age(&self) -> Int {
        let frame = &mut self.state.lock().frame;
        (frame.has_begun, frame.was_age_queried) = (true, true);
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
