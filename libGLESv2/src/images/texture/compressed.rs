//! `glCompressedTexImage*` and `glCompressedTexSubImage*`.

use super::define::Initialization;
use super::{ImageTarget, Region};
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::gl::Name;
use crate::images::format::{Compression, InternalFormat, compressed};
use crate::images::pixel_store::UnpackSource;
use crate::images::storage::Storage;
use tegula_raster::compressed::PaletteFormat;

/// Compressed data whose size has been checked against a region.
struct CompressedUpload<'a> {
    format: InternalFormat,
    source: Option<UnpackSource<'a>>,
}

impl CompressedUpload<'_> {
    fn write(&self, storage: &Storage, region: &Region) -> Result {
        let Some(source) = &self.source else { return Ok(()) };
        source.read_staged(|blocks| storage.write_blocks(region.origin, region.extent, blocks))
    }
}

impl Context {
    fn compressed_upload<'a>(
        &self,
        region: &Region,
        name: u32,
        size: usize,
        data: &'a Input<u8>,
    ) -> Result<CompressedUpload<'a>> {
        let Some(format) = compressed::find(name) else {
            bail!(InvalidEnum, "{} is not a compressed format", Name(name));
        };
        let Some(compression) = format.block_format() else {
            bail!(InvalidOperation, "{} defines only whole 2D textures", Name(name));
        };
        region.ty.check_format(&format)?;
        ensure!(
            compression.data_bytes(region.extent) == Some(size),
            InvalidValue,
            "{size} bytes are not the size of {:?} texels of {}",
            region.extent,
            Name(name)
        );
        Ok(CompressedUpload { format, source: self.unpack_bytes(data, size, 1)? })
    }

    fn compressed_tex_image(
        &mut self,
        region: Region,
        format: u32,
        border: i32,
        size: usize,
        data: Input<u8>,
    ) -> Result {
        region.check_new_image(border)?;
        let blocks = self.compressed_upload(&region, format, size, &data)?;
        self.check_bound_texture_can_change(region.ty, Some(region.level))?;
        let mut texture = self.images.units.bound(region.ty).lock();
        let initialization = Initialization::full_if(blocks.source.is_some());
        texture.define(&mut self.renderer, &region, blocks.format, initialization, |_, storage| {
            blocks.write(storage, &region)
        })
    }

    fn compressed_tex_sub_image(
        &mut self,
        region: Region,
        format: u32,
        size: usize,
        data: Input<u8>,
    ) -> Result {
        let is_plain = InternalFormat::uncompressed(format).is_some();
        ensure!(!is_plain, InvalidOperation, "{} is not a compressed format", Name(format));
        let blocks = self.compressed_upload(&region, format, size, &data)?;
        let texture = self.images.units.bound(region.ty).lock();
        let storage = texture.image_containing(&region)?;
        let actual = storage.format.name;
        ensure!(actual == format, InvalidOperation, "the image's format is {}", Name(actual));
        blocks.write(storage, &region)
    }

    /// Defines the levels from 0 to `last.level`. `last.extent` is the extent of level 0.
    fn paletted_tex_image(
        &mut self,
        last: Region,
        format: InternalFormat,
        palette: PaletteFormat,
        size: usize,
        data: Input<u8>,
    ) -> Result {
        let most = if last.extent.contains(&0) { 0 } else { last.ty.mipmap_steps(last.extent) };
        ensure!(last.level <= most, InvalidValue, "{:?} has no level {}", last.extent, last.level);
        let levels = (0..=last.level).map(|level| {
            let extent = if level == 0 { last.extent } else { last.ty.minify(last.extent, level) };
            (Region { level, extent, ..last }, palette.level_bytes(extent[0], extent[1]))
        });
        let expected = palette.palette_bytes() + levels.clone().map(|level| level.1).sum::<usize>();
        ensure!(size == expected, InvalidValue, "the data has {size} bytes, not {expected}");
        let source = self.unpack_bytes(&data, size, 1)?;
        self.check_bound_texture_can_change(last.ty, None)?;
        let mut texture = self.images.units.bound(last.ty).lock();
        let initialization = Initialization::full_if(source.is_some());
        texture.redefine(&mut self.renderer, |texture, renderer| {
            // Every step that can fail comes before the first level is replaced.
            let mut images = Vec::new();
            for (region, _) in levels.clone() {
                let storage =
                    texture.storage_for_image(renderer, &region, format, initialization)?;
                storage.image.write()?;
                images.push(storage);
            }
            let mut start = palette.palette_bytes();
            for ((region, len), storage) in levels.zip(images) {
                if let Some(source) = &source {
                    let mut writer = storage.image.write()?;
                    let target = writer.plane(storage.layers.start, 0);
                    source.read(|bytes| palette.decode(bytes, &bytes[start..], target));
                }
                texture.set_image(region.face, region.level, storage);
                start += len;
            }
            Ok(())
        })
    }

    pub fn compressed_tex_image_2d(
        &mut self,
        target: ImageTarget,
        level: i32,
        format: u32,
        width: u32,
        height: u32,
        border: i32,
        size: usize,
        data: Input<u8>,
    ) -> Result {
        let region = Region::of_2d(target, level.unsigned_abs(), [0; 2], [width, height])?;
        if let Some(format) = compressed::find(format)
            && let Some(Compression::Palette(palette)) = format.compression
        {
            ensure!(level <= 0, InvalidValue, "a paletted texture cannot start at level {level}");
            ensure!(border == 0, InvalidOperation, "border is {border}, not 0");
            region.ty.check_extent(0, region.extent)?;
            return self.paletted_tex_image(region, format, palette, size, data);
        }
        ensure!(level >= 0, InvalidValue, "level is negative ({level})");
        self.compressed_tex_image(region, format, border, size, data)
    }

    pub fn compressed_tex_image_3d(
        &mut self,
        target: ImageTarget,
        level: u32,
        format: u32,
        width: u32,
        height: u32,
        depth: u32,
        border: i32,
        size: usize,
        data: Input<u8>,
    ) -> Result {
        let region = Region::of_3d(target, level, [0; 3], [width, height, depth])?;
        self.compressed_tex_image(region, format, border, size, data)
    }

    pub fn compressed_tex_sub_image_2d(
        &mut self,
        target: ImageTarget,
        level: u32,
        x: u32,
        y: u32,
        width: u32,
        height: u32,
        format: u32,
        size: usize,
        data: Input<u8>,
    ) -> Result {
        let region = Region::of_2d(target, level, [x, y], [width, height])?;
        self.compressed_tex_sub_image(region, format, size, data)
    }

    pub fn compressed_tex_sub_image_3d(
        &mut self,
        target: ImageTarget,
        level: u32,
        x: u32,
        y: u32,
        z: u32,
        width: u32,
        height: u32,
        depth: u32,
        format: u32,
        size: usize,
        data: Input<u8>,
    ) -> Result {
        let region = Region::of_3d(target, level, [x, y, z], [width, height, depth])?;
        self.compressed_tex_sub_image(region, format, size, data)
    }
}
