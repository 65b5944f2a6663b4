//! The moments at which GL calls back into EGL.

use super::framebuffer::FramebufferTarget;
use crate::context::{Context, Surface};
use crate::error::Result;
use tegula_host::Once;

/// They act on the surfaces of the calling thread, and run inside a command.
pub trait SurfaceHooks: Sync {
    /// The frame's first clear or draw is coming. Returns the draw and read buffers if the window
    /// has been resized, and calls `finish` before it copies from the old ones.
    fn begin_frame(&self, finish: &mut dyn FnMut()) -> Option<[Surface; 2]>;

    /// All rendering has reached the buffers.
    fn finished(&self);

    fn draws_to_window(&self) -> bool;

    /// Whether the draw surface is a window that shows rendering without a swap.
    fn is_single_buffered(&self) -> bool;
}

static HOOKS: Once<&dyn SurfaceHooks> = Once::new();

pub fn set_surface_hooks(hooks: &'static dyn SurfaceHooks) {
    HOOKS.get_or_init(|| hooks);
}

impl Context {
    /// Fixes the size of a window's frame when the default framebuffer is first drawn to.
    #[inline]
    pub fn begin_frame_if_first_draw(&mut self) {
        if !self.has_begun_frame
            && self.images.framebuffers.bound(FramebufferTarget::Draw).name() == 0
        {
            self.begin_frame();
        }
    }

    #[cold]
    fn begin_frame(&mut self) {
        let finish = &mut || _ = self.renderer.finish();
        if let Some([draw, read]) = HOOKS.get().and_then(|hooks| hooks.begin_frame(finish)) {
            self.set_surfaces(Some(draw), Some(read));
        }
        self.has_begun_frame = true;
    }

    /// The draw surface is about to be swapped.
    pub fn end_frame(&mut self) -> Result {
        self.has_begun_frame = false;
        self.inspect_swap()
    }

    pub fn draws_to_window(&self) -> bool {
        HOOKS.get().is_some_and(|hooks| hooks.draws_to_window())
    }

    pub fn is_single_buffered(&self) -> bool {
        HOOKS.get().is_some_and(|hooks| hooks.is_single_buffered())
    }

    pub fn finish_surfaces(&mut self) {
        // This ends the frame of a single-buffered window.
        self.has_begun_frame = false;
        if let Some(hooks) = HOOKS.get() {
            hooks.finished();
        }
    }
}
