//! Multisample textures (ES 3.2, section 8.8).

use super::{TextureType, ViewRange};
use crate::context::Context;
use crate::error::Result;
use crate::gl::Name;
use crate::images::format::InternalFormat;
use crate::images::storage::{Storage, choose_samples};

impl Context {
    fn tex_storage_multisample(
        &self,
        ty: TextureType,
        samples: u32,
        format: u32,
        extent: [u32; 3],
        is_fixed: bool,
    ) -> Result {
        ensure!(samples != 0, InvalidValue, "samples is 0");
        let Some(format) = InternalFormat::sized(format).filter(|found| found.is_renderable())
        else {
            bail!(InvalidEnum, "{} is not a sized renderable format", Name(format));
        };
        let mut texture = self.texture_for_storage(ty, extent)?;
        let storage = Storage::new(format, extent, choose_samples(samples)?)?;
        texture.set_level(0, &storage);
        texture.immutable = Some(ViewRange::whole(ty, 1, extent[2]));
        texture.has_fixed_sample_locations = is_fixed;
        Ok(())
    }

    pub fn tex_storage_2d_multisample(
        &mut self,
        ty: TextureType,
        samples: u32,
        format: u32,
        width: u32,
        height: u32,
        is_fixed: bool,
    ) -> Result {
        ty.check_accepted(ty == TextureType::D2Multisample)?;
        self.tex_storage_multisample(ty, samples, format, [width, height, 1], is_fixed)
    }

    pub fn tex_storage_3d_multisample(
        &mut self,
        ty: TextureType,
        samples: u32,
        format: u32,
        width: u32,
        height: u32,
        depth: u32,
        is_fixed: bool,
    ) -> Result {
        ty.check_accepted(ty == TextureType::D2MultisampleArray)?;
        self.tex_storage_multisample(ty, samples, format, [width, height, depth], is_fixed)
    }
}
