//! The callbacks through which GL reaches EGL's surfaces.

use super::framebuffer::FramebufferTarget;
use crate::context::{Context, Surface};
use crate::error::Result;
use tegula_host::Once;

/// EGL's callbacks. They act on the surfaces of the calling thread, and run inside a GL command.
pub trait SurfaceHooks: Sync {
    /// Is called before a frame's first clear or draw. If the window has been resized, it returns
    /// the new draw and read buffers, and calls `finish` before it copies from the old ones.
    fn begin_frame(&self, finish: &mut dyn FnMut()) -> Option<[Surface; 2]>;

    /// Is called when `glFinish` has brought all rendering into the buffers.
    fn finished(&self);

    /// Returns whether the draw surface is a window.
    fn draws_to_window(&self) -> bool;

    /// Whether the draw surface is a window that shows rendering without a swap.
    fn is_single_buffered(&self) -> bool;
}

static HOOKS: Once<&dyn SurfaceHooks> = Once::new();

/// Registers EGL's callbacks. Only the first call in a process has an effect.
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

    /// Ends the frame, because the draw surface is about to be swapped.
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
