//! The moments at which a phone may lose what is in its tile memory, for `TEGULA_POISON`.

use crate::context::Context;
use crate::error::Result;
use crate::settings;
use tegula_raster::Image;

impl Context {
    /// For a command that flushes (`EXT_shader_pixel_local_storage`, section 4.4.3).
    pub fn lose_tile_memory(&mut self) -> Result {
        self.lose_samples()?;
        self.lose_local_storage_if(|_| true)
    }

    /// For a command that updates an image, which may be attached to the draw framebuffer.
    pub fn lose_tile_memory_over(&mut self, updated: &Image) -> Result {
        self.lose_samples_over(updated)?;
        self.lose_local_storage_if(|attached| attached == updated)
    }

    fn lose_local_storage_if(&mut self, is_flushed: impl Fn(&Image) -> bool) -> Result {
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
