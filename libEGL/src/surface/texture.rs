//! Pbuffers that serve as textures (section 3.6).

use super::{State, Surface, SurfaceKind};
use crate::egl::{self, Int};
use crate::error::{Result, require};
use tegula_gles::BoundSurface;
use tegula_raster::sync::MutexGuard;

impl Surface {
    /// Does nothing without a current context.
    pub fn bind_to_texture(&self, buffer: Int) -> Result<()> {
        let color = {
            let state = self.lock_as_texture(buffer)?;
            let is_bound = state.texture.as_ref().is_some_and(BoundSurface::is_bound);
            require(!is_bound, egl::BAD_ACCESS, "the pbuffer is bound to a texture already")?;
            state.buffers.color().clone()
        };
        tegula_gles::finish();
        let texture = BoundSurface::bind(color);
        self.state.lock().texture = texture;
        Ok(())
    }

    pub fn release_from_texture(&self, buffer: Int) -> Result<()> {
        if let Some(texture) = self.lock_as_texture(buffer)?.texture.take() {
            texture.release();
        }
        Ok(())
    }

    fn lock_as_texture(&self, buffer: Int) -> Result<MutexGuard<'_, State>> {
        require(buffer == egl::BACK_BUFFER, egl::BAD_PARAMETER, "not the back buffer")?;
        require(
            self.kind == SurfaceKind::Pbuffer,
            egl::BAD_SURFACE,
            "the surface is not a pbuffer",
        )?;
        let state = self.state.lock();
        let has_format = state.attributes.texture_format != egl::NO_TEXTURE;
        require(has_format, egl::BAD_MATCH, "the pbuffer has no texture format")?;
        Ok(state)
    }
}
