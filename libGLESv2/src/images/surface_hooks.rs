//! The moments at which GL calls back into EGL.

use super::framebuffer::FramebufferTarget;
use crate::context::{Context, Surface};
use tegula_host::Once;

/// They act on the surfaces of the calling thread, and run inside a command.
pub trait SurfaceHooks: Sync {
    /// Returns the draw and read buffers if the window turns out to have been resized. It calls
    /// `finish` before it copies from the old ones.
    fn viewport_set(&self, size: [u32; 2], finish: &mut dyn FnMut()) -> Option<[Surface; 2]>;

    /// All rendering has reached the buffers.
    fn finished(&self);

    fn draws_to_window(&self) -> bool;
}

static HOOKS: Once<&dyn SurfaceHooks> = Once::new();

pub fn set_surface_hooks(hooks: &'static dyn SurfaceHooks) {
    HOOKS.get_or_init(|| hooks);
}

impl Context {
    /// A program that has seen its window change sets the viewport and draws, perhaps only once.
    /// Waiting for the next swap to notice would leave that frame cropped.
    pub fn follow_viewport(&mut self, size: [u32; 2]) {
        let is_default = self.images.framebuffers.bound(FramebufferTarget::Draw).name() == 0;
        let Some(hooks) = HOOKS.get().filter(|_| is_default) else { return };
        if let Some([draw, read]) = hooks.viewport_set(size, &mut || _ = self.renderer.finish()) {
            self.set_surfaces(Some(draw), Some(read));
        }
    }

    pub fn draws_to_window(&self) -> bool {
        HOOKS.get().is_some_and(|hooks| hooks.draws_to_window())
    }

    pub fn finish_surfaces(&self) {
        if let Some(hooks) = HOOKS.get() {
            hooks.finished();
        }
    }
}
