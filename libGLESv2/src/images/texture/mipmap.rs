//! The commands that make all levels at once: `glTexStorage*` and `glGenerateMipmap`.

use super::{Texture, TextureType, ViewRange};
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::images::format::InternalFormat;
use crate::images::storage::Storage;
use tegula_raster::Renderer;
use tegula_raster::sync::MutexGuard;
use tegula_raster::transfer::downsample;

fn can_generate_mipmaps(format: &InternalFormat) -> bool {
    let is_legacy = !format.is_sized()
        || matches!(format.base, gl::ALPHA | gl::LUMINANCE | gl::LUMINANCE_ALPHA);
    // EXT_sRGB excludes its own formats.
    !matches!(format.name, gl::SRGB_EXT | gl::SRGB_ALPHA_EXT)
        && (format.is_renderable() || is_legacy)
        && format.is_color()
        && !format.texels.is_integer()
        && !format.lacks_float_filter()
}

impl Texture {
    fn allocate(&mut self, levels: u32, format: InternalFormat, extent: [u32; 3]) -> Result {
        // The texture's current memory is not reused, since EGL images might share it.
        let blank = self.empty_like();
        let level = |level| blank.storage_for_level(level, format, self.ty.minify(extent, level));
        let images = (0..levels).map(level).collect::<Result<Vec<_>>>()?;
        self.set_egl_image(None)?;
        images.iter().zip(0..).for_each(|(whole, level)| self.set_level(level, whole));
        self.immutable = Some(ViewRange::whole(self.ty, levels, extent[2]));
        Ok(())
    }

    fn generate_mipmap(&mut self, renderer: &mut Renderer) -> Result {
        let Some(base) = self.complete_base().or(self.image(0, self.base_level)) else {
            bail!(InvalidOperation, "the base level is not defined");
        };
        let (format, extent) = (base.format, base.extent());
        let name = Name(format.name);
        ensure!(can_generate_mipmaps(&format), InvalidOperation, "{name} cannot be mipmapped");
        if self.complete_base().is_none() {
            let is_cube = self.ty.is_cube();
            ensure!(!is_cube, InvalidOperation, "the cube map's faces are empty or unlike");
            return Ok(());
        }
        if self.complete_mipmap().is_some() {
            self.fill_mipmap(renderer, format, extent)
        } else {
            self.redefine(renderer, |texture, renderer| {
                texture.fill_mipmap(renderer, format, extent)
            })
        }
    }

    fn fill_mipmap(
        &mut self,
        renderer: &mut Renderer,
        format: InternalFormat,
        extent: [u32; 3],
    ) -> Result {
        let mut chain: Vec<(u32, Storage)> = Vec::new();
        for (level, steps) in self.mipmap_levels(extent).zip(0..) {
            let storage = match self.whole_level(level) {
                Some(whole) if steps == 0 || self.immutable.is_some() => whole,
                _ => self.storage_for_level(level, format, self.ty.minify(extent, steps))?,
            };
            renderer.flush_image(&storage.image)?;
            if steps > 0 {
                // A copy on write may fail, so all are made before any level changes.
                storage.image.write()?;
            }
            chain.push((level, storage));
        }
        for [(_, source), (level, target)] in chain.array_windows() {
            downsample(&source.image, &target.image, target.layers.clone())?;
            self.set_level(*level, target);
        }
        Ok(())
    }
}

impl Context {
    pub fn generate_mipmap(&mut self, ty: TextureType) -> Result {
        ty.check_accepted(ty.has_mipmaps())?;
        let mut texture = self.images.units.bound(ty).lock();
        texture.generate_mipmap(&mut self.renderer)?;
        let base = texture.image(0, texture.base_level).map(|base| base.image.clone());
        drop(texture);
        base.map_or(Ok(()), |base| self.poison_samples_if_attached(&base))
    }

    /// Returns the bound texture, if it may be given immutable storage of this extent.
    pub(super) fn texture_for_storage(
        &self,
        ty: TextureType,
        extent: [u32; 3],
    ) -> Result<MutexGuard<'_, Texture>> {
        ensure!(!extent.contains(&0), InvalidValue, "an image of {extent:?} is empty");
        ty.check_extent(0, extent)?;
        let texture = self.images.units.bound(ty);
        ensure!(texture.name() != 0, InvalidOperation, "the default texture is bound");
        self.check_texture_can_change(texture, None)?;
        let texture = texture.lock();
        texture.check_mutable()?;
        Ok(texture)
    }

    fn tex_storage(&self, ty: TextureType, levels: u32, format: u32, extent: [u32; 3]) -> Result {
        let format = InternalFormat::for_storage(format)?;
        ensure!(levels != 0, InvalidValue, "levels is 0");
        let mut texture = self.texture_for_storage(ty, extent)?;
        ty.check_format(&format)?;
        let most = ty.mipmap_steps(extent) + 1;
        ensure!(levels <= most, InvalidOperation, "{extent:?} has {most} levels, not {levels}");
        texture.allocate(levels, format, extent)
    }

    pub fn tex_storage_2d(
        &mut self,
        ty: TextureType,
        levels: u32,
        format: u32,
        width: u32,
        height: u32,
    ) -> Result {
        ty.check_2d_command()?;
        self.tex_storage(ty, levels, format, [width, height, 1])
    }

    pub fn tex_storage_3d(
        &mut self,
        ty: TextureType,
        levels: u32,
        format: u32,
        width: u32,
        height: u32,
        depth: u32,
    ) -> Result {
        ty.check_3d_command()?;
        self.tex_storage(ty, levels, format, [width, height, depth])
    }
}
