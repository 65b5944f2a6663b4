//! `glCopyTexImage2D` and `glCopyTexSubImage*`.

use super::define::Coverage;
use super::upload::write_layers;
use super::{ImageTarget, Region};
use crate::context::Context;
use crate::error::Result;
use crate::gl::Name;
use crate::images::format::InternalFormat;
use crate::images::framebuffer::Snapshot;
use crate::images::storage::Storage;
use tegula_raster::Renderer;

/// Texels whose pixels lie outside the framebuffer stay as they are.
fn copy(
    renderer: &mut Renderer,
    snapshot: Option<Snapshot>,
    target: &Storage,
    [x, y, z]: [u32; 3],
) -> Result {
    let Some(snapshot) = snapshot else { return Ok(()) };
    let origin = target.locate([x + snapshot.offset[0], y + snapshot.offset[1], z]);
    let swizzle = target.format.storing_swizzle();
    renderer.flush_image(&target.image)?;
    write_layers(&target.image, origin, [snapshot.pixels()], swizzle)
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
        let region = Region::flat(target, level, [0; 2], [width, height])?;
        region.check_new_image(border)?;
        let Some(requested) = InternalFormat::uncompressed(format) else {
            bail!(InvalidEnum, "{} is not an uncompressed internal format", Name(format));
        };
        let source = self.read_source()?;
        let format = requested.for_copy_of(&source.format)?;
        self.check_bound_texture_not_pinned(region.ty, Some(region.level))?;
        self.lose_samples_over(&source.image)?;
        let mut texture = self.images.units.bound(region.ty).lock();
        let (corner, size) = ([source_x, source_y], [width, height]);
        let snapshot = Snapshot::take(&mut self.renderer, &source, corner, size)?;
        let inside = snapshot.as_ref().map(Snapshot::pixels).map(|it| [it.width, it.height]);
        let coverage = Coverage::all_if(inside == Some(size));
        texture.define(&mut self.renderer, &region, format, coverage, |renderer, storage| {
            copy(renderer, snapshot, storage, region.origin)
        })
    }

    fn copy_tex_sub_image(&mut self, region: Region, corner: [i32; 2]) -> Result {
        let source = self.read_source()?;
        let texture = self.images.units.bound(region.ty).lock();
        let storage = texture.image_around(&region)?;
        storage.format.check_copy_from(&source.format)?;
        let [width, height, _] = region.extent;
        let snapshot = Snapshot::take(&mut self.renderer, &source, corner, [width, height])?;
        copy(&mut self.renderer, snapshot, storage, region.origin)?;
        let updated = storage.image.clone();
        drop(texture);
        self.lose_samples_over(&source.image)?;
        self.lose_tile_memory_over(&updated)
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
        let region = Region::flat(target, level, [x, y], [width, height])?;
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
        let region = Region::layered(target, level, [x, y, z], [width, height, 1])?;
        self.copy_tex_sub_image(region, [source_x, source_y])
    }
}
