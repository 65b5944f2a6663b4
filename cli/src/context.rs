//! A headless context.

use crate::driver::Handle;
use crate::{ContextBuilder, Driver, Error, PassReport};
use glow::HasContext;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

/// An OpenGL ES context, which dereferences to its [`glow::Context`]. As always in GL, commands go
/// to the thread's current context: the one last made, or last [made current](Self::make_current).
#[derive(Debug)]
pub struct Context {
    // Dropped first, since glow may still call GL then.
    gl: glow::Context,
    handles: Handles,
    size: [u32; 2],
    stays_on_its_thread: PhantomData<*const ()>,
}

/// Names a context's shared objects to [`ContextBuilder::share`], on any thread, while it lives.
#[derive(Clone, Copy, Debug)]
pub struct ShareGroup(pub(crate) Handle);

/// Owns the EGL objects.
#[derive(Debug)]
pub(crate) struct Handles {
    pub driver: Driver,
    pub display: Handle,
    pub surface: Handle,
    pub context: Handle,
}

impl Context {
    /// A current context with an RGBA8, depth and stencil default framebuffer of this size.
    pub fn new(width: u32, height: u32) -> Result<Self, Error> {
        Self::builder().size(width, height).build()
    }

    /// Starts to describe any other kind of context.
    pub fn builder() -> ContextBuilder {
        ContextBuilder::default()
    }

    pub(crate) fn start(handles: Handles, size: [u32; 2]) -> Result<Self, Error> {
        handles.make_current()?;
        // SAFETY: the context is current, and the addresses are its driver's.
        let gl = unsafe {
            glow::Context::from_loader_function(|name| handles.driver.proc_address(name))
        };
        Ok(Self { gl, handles, size, stays_on_its_thread: PhantomData })
    }

    /// Sends this thread's commands to this context again.
    pub fn make_current(&self) -> Result<(), Error> {
        self.handles.make_current()
    }

    /// Returns the driver, which has the functions that glow lacks.
    pub fn driver(&self) -> Driver {
        self.handles.driver
    }

    /// The width and height of the default framebuffer; zero if there is none.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Returns a report of each render pass that has finished since the last call, oldest first.
    /// The context must be current. This ends no pass: call `finish` first to include the pending
    /// one.
    pub fn take_pass_reports(&self) -> Vec<PassReport> {
        self.handles.driver.take_pass_reports()
    }

    /// The default framebuffer's RGBA pixels, with the top row first as image files have it. The
    /// context must be current; its state is left as it was.
    pub fn pixels(&self) -> Vec<[u8; 4]> {
        let [width, height] = self.size;
        let mut pixels = vec![[0; 4]; width as usize * height as usize];
        let tight = [
            (glow::PACK_ALIGNMENT, 4),
            (glow::PACK_ROW_LENGTH, 0),
            (glow::PACK_SKIP_PIXELS, 0),
            (glow::PACK_SKIP_ROWS, 0),
        ];
        // SAFETY: with tight packing and no pack buffer, the read fills `pixels` exactly.
        unsafe {
            let framebuffer = self.get_parameter_framebuffer(glow::READ_FRAMEBUFFER_BINDING);
            let buffer = self.get_parameter_buffer(glow::PIXEL_PACK_BUFFER_BINDING);
            let packing = tight.map(|(name, _)| (name, self.get_parameter_i32(name)));
            let set_state = |framebuffer, buffer, packing: [(u32, i32); 4]| {
                self.bind_framebuffer(glow::READ_FRAMEBUFFER, framebuffer);
                self.bind_buffer(glow::PIXEL_PACK_BUFFER, buffer);
                packing.into_iter().for_each(|(name, value)| self.pixel_store_i32(name, value));
            };
            set_state(None, None, tight);
            let target = glow::PixelPackData::Slice(Some(pixels.as_flattened_mut()));
            let (format, ty) = (glow::RGBA, glow::UNSIGNED_BYTE);
            self.read_pixels(0, 0, width as i32, height as i32, format, ty, target);
            set_state(framebuffer, buffer, packing);
        }
        pixels.rchunks(width.max(1) as usize).flatten().copied().collect()
    }
}

impl Deref for Context {
    type Target = glow::Context;

    fn deref(&self) -> &glow::Context {
        &self.gl
    }
}

impl DerefMut for Context {
    fn deref_mut(&mut self) -> &mut glow::Context {
        &mut self.gl
    }
}

impl From<&Context> for ShareGroup {
    fn from(context: &Context) -> Self {
        Self(context.handles.context)
    }
}

impl Handles {
    fn make_current(&self) -> Result<(), Error> {
        self.driver.make_current(self.display, self.surface, self.context)
    }
}

impl Drop for Handles {
    fn drop(&mut self) {
        self.driver.destroy(self.display, self.surface, self.context);
    }
}
