//! `glCopyTexImage2D` and `glCopyTexSubImage*`.

use super::define::Initialization;
use super::upload::write_layers;
use super::{ImageTarget, Region};
use crate::context::Context;
use crate::error::Result;
use crate::gl::Name;
use crate::images::format::InternalFormat;
use crate::images::framebuffer::ColorReadback;
use crate::images::storage::Storage;
use tegula_raster::Renderer;

/// Writes a read-back into `target`. Texels whose pixels lie outside the framebuffer are unchanged.
fn copy(
    renderer: &mut Renderer,
    readback: Option<ColorReadback>,
    target: &Storage,
    [x, y, z]: [u32; 3],
) -> Result {
    let Some(readback) = readback else { return Ok(()) };
    let origin = target.locate([x + readback.offset[0], y + readback.offset[1], z]);
    let swizzle = target.format.storing_swizzle();
    renderer.flush_image(&target.image)?;
    write_layers(&target.image, origin, [readback.pixels()], swizzle)
}

impl Context {
    pub fn copy_tex_image_2d(
        &mut self,
        target: ImageTarget,
        level: u32,
        format: u32,
        source_x: i32,
        source_y: i32,
        width: u32,
        height: u32,
        border: i32,
    ) -> Result {
        let region = Region::of_2d(target, level, [0; 2], [width, height])?;
        region.check_new_image(border)?;
        let Some(requested) = InternalFormat::uncompressed(format) else {
            bail!(InvalidEnum, "{} is not an uncompressed internal format", Name(format));
        };
        let source = self.read_source()?;
        let format = requested.for_copy_of(&source.format)?;
        self.check_bound_texture_can_change(region.ty, Some(region.level))?;
        self.poison_samples_if_attached(&source.image)?;
        let mut texture = self.images.units.bound(region.ty).lock();
        let (corner, size) = ([source_x, source_y], [width, height]);
        let readback = ColorReadback::take(&mut self.renderer, &source, corner, size)?;
        let inside = readback.as_ref().map(ColorReadback::pixels).map(|it| [it.width, it.height]);
        let initialization = Initialization::full_if(inside == Some(size));
        texture.define(&mut self.renderer, &region, format, initialization, |renderer, storage| {
            copy(renderer, readback, storage, region.origin)
        })
    }

    fn copy_tex_sub_image(&mut self, region: Region, corner: [i32; 2]) -> Result {
        let source = self.read_source()?;
        let texture = self.images.units.bound(region.ty).lock();
        let storage = texture.image_containing(&region)?;
        storage.format.check_copy_from(&source.format)?;
        let [width, height, _] = region.extent;
        let readback = ColorReadback::take(&mut self.renderer, &source, corner, [width, height])?;
        copy(&mut self.renderer, readback, storage, region.origin)?;
        let updated = storage.image.clone();
        drop(texture);
        self.poison_samples_if_attached(&source.image)?;
        self.poison_tile_memory_if_attached(&updated)
    }

    pub fn copy_tex_sub_image_2d(
        &mut self,
        target: ImageTarget,
        level: u32,
        x: u32,
        y: u32,
        source_x: i32,
        source_y: i32,
        width: u32,
        height: u32,
    ) -> Result {
        let region = Region::of_2d(target, level, [x, y], [width, height])?;
        self.copy_tex_sub_image(region, [source_x, source_y])
    }

    pub fn copy_tex_sub_image_3d(
        &mut self,
        target: ImageTarget,
        level: u32,
        x: u32,
        y: u32,
        z: u32,
        source_x: i32,
        source_y: i32,
        width: u32,
        height: u32,
    ) -> Result {
        let region = Region::of_3d(target, level, [x, y, z], [width, height, 1])?;
        self.copy_tex_sub_image(region, [source_x, source_y])
    }
}
