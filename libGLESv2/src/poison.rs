//! Under `TEGULA_POISON`, destroys tile memory at the points where a mobile GPU may lose it.

use crate::context::Context;
use crate::error::Result;
use crate::settings;
use tegula_raster::Image;

impl Context {
    /// Poisons implicit samples and pixel local storage. Commands that flush call this
    /// (`EXT_shader_pixel_local_storage`, section 4.4.3).
    pub fn poison_tile_memory(&mut self) -> Result {
        self.poison_samples()?;
        self.poison_local_storage_if(|_| true)
    }

    /// Poisons tile memory if `updated` is attached to the draw framebuffer. Commands that update
    /// an image call this.
    pub fn poison_tile_memory_if_attached(&mut self, updated: &Image) -> Result {
        self.poison_samples_if_attached(updated)?;
        self.poison_local_storage_if(|attached| attached == updated)
    }

    fn poison_local_storage_if(&mut self, is_flushed: impl Fn(&Image) -> bool) -> Result {
        if self.state.uses_local_storage()
            && settings().poison
            && let Ok(target) = self.draw_target()
        {
            let attachments = target.colors.iter().chain([&target.depth, &target.stencil]);
            if attachments.flatten().any(|attachment| is_flushed(&attachment.image)) {
                self.renderer.poison_local_storage(&target, None)?;
            }
        }
        Ok(())
    }
}
