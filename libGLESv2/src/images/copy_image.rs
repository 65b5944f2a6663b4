//! `glCopyImageSubData` (ES 3.2, section 16.2.2).

use super::compressed_image::{CompressedImage, count_blocks};
use super::storage::Storage;
use super::texture::TextureType;
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::typed_enum::GlEnum;
use tegula_raster::transfer::{Pixels, PixelsMut, convert};
use tegula_raster::{Bytes, ImageReader, ImageRegion, Rect, Renderer, Swizzle};

/// The source or the destination of a copy.
///
/// A copy moves texel blocks, as in Vulkan. The texel block of an uncompressed image is one texel.
struct CopySide {
    storage: Storage,
    /// The corner of the region, in texels.
    origin: [u32; 3],
}

impl CopySide {
    fn block_extent(&self) -> [u32; 3] {
        self.storage.format.block_format().map_or([1; 3], |blocks| blocks.block_extent())
    }

    fn block_counts(&self, texels: [u32; 3]) -> [u32; 3] {
        self.storage.format.block_format().map_or(texels, |blocks| count_blocks(blocks, texels))
    }

    /// Returns the extent in texels of `counts` blocks, of which the last may overhang the image.
    fn covered_by(&self, counts: [u32; 3]) -> [u32; 3] {
        let (block, image) = (self.block_extent(), self.storage.extent());
        std::array::from_fn(|axis| {
            let texels = counts[axis].saturating_mul(block[axis]);
            let remaining = image[axis].saturating_sub(self.origin[axis]);
            if counts[axis] == remaining.div_ceil(block[axis]) { remaining } else { texels }
        })
    }

    fn check_region(&self, extent: [u32; 3]) -> Result {
        let (origin, block, image) = (self.origin, self.block_extent(), self.storage.extent());
        for axis in 0..3 {
            let end = origin[axis].saturating_add(extent[axis]);
            ensure!(
                end <= image[axis],
                InvalidValue,
                "{extent:?} at {origin:?} overruns {image:?}"
            );
            let is_aligned = origin[axis].is_multiple_of(block[axis])
                && (end.is_multiple_of(block[axis]) || end == image[axis]);
            ensure!(
                is_aligned,
                InvalidValue,
                "{extent:?} at {origin:?} splits blocks of {block:?}"
            );
        }
        Ok(())
    }

    /// Returns the rectangle and the first layer of the copied region, in blocks.
    fn locate_blocks(&self, [width, height, _]: [u32; 3]) -> (Rect, u32) {
        let [x, y, layer] = self.block_counts(self.storage.locate(self.origin));
        (Rect::sized(x as i32, y as i32, width, height), layer)
    }

    fn read(&self) -> ImageReader {
        self.storage.blocks.as_ref().map_or(&self.storage.image, CompressedImage::image).read()
    }
}

fn copy_bits(source: Pixels, target: PixelsMut) {
    convert(Pixels { format: target.format, ..source }, target, Swizzle::IDENTITY);
}

fn copy_texel_blocks(
    renderer: &mut Renderer,
    source: &CopySide,
    target: &CopySide,
    counts: [u32; 3],
) -> Result {
    renderer.flush_image(&source.storage.image)?;
    renderer.flush_image(&target.storage.image)?;
    let (reader, (rect, first)) = (source.read(), source.locate_blocks(counts));
    let layer = |index, sample| reader.plane(first + index, sample).crop(rect);
    if target.storage.blocks.is_some() {
        let layer_bytes = layer(0, 0).row_bytes() * counts[1] as usize;
        let mut data = Bytes::zeroed(layer_bytes * counts[2] as usize)?;
        for (bytes, index) in data.chunks_mut(layer_bytes).zip(0..) {
            let packed = PixelsMut::packed(bytes, reader.layout.format, counts[0], counts[1]);
            copy_bits(layer(index, 0), packed);
        }
        return target.storage.write_blocks(target.origin, target.covered_by(counts), &data);
    }
    let (rect, first) = target.locate_blocks(counts);
    let mut writer =
        target.storage.image.write_within(ImageRegion::new(rect, first..first + counts[2]))?;
    for index in 0..counts[2] {
        for sample in 0..reader.layout.samples {
            copy_bits(layer(index, sample), writer.plane(first + index, sample).crop(rect));
        }
    }
    Ok(())
}

impl Context {
    fn copied_level(&self, name: u32, target: u32, level: u32) -> Result<Storage> {
        let unknown = || error!(InvalidValue, "{name} is not the name of a {}", Name(target));
        let storage = if target == gl::RENDERBUFFER {
            let renderbuffer = self.shared.images.renderbuffers.get(name).ok_or_else(unknown)?;
            renderbuffer.lock().storage.clone().filter(|_| level == 0)
        } else {
            let ty = TextureType::parse(target, "target")?;
            ty.check_accepted(ty.has_mipmaps() || ty.is_multisampled())?;
            let texture = self.shared.images.textures.get(name).ok_or_else(unknown)?;
            let texture = texture.lock();
            ensure!(texture.ty == ty, InvalidEnum, "texture {name} is not a {}", Name(target));
            ensure!(texture.is_complete(), InvalidOperation, "texture {name} is incomplete");
            texture.whole_level(level)
        };
        storage.ok_or_else(|| error!(InvalidValue, "{} {name} has no level {level}", Name(target)))
    }

    pub fn copy_image_sub_data(
        &mut self,
        source_name: u32,
        source_target: u32,
        source_level: u32,
        source_x: u32,
        source_y: u32,
        source_z: u32,
        name: u32,
        target: u32,
        level: u32,
        x: u32,
        y: u32,
        z: u32,
        width: u32,
        height: u32,
        depth: u32,
    ) -> Result {
        let storage = self.copied_level(source_name, source_target, source_level)?;
        let source = CopySide { storage, origin: [source_x, source_y, source_z] };
        let target =
            CopySide { storage: self.copied_level(name, target, level)?, origin: [x, y, z] };
        let (from, to) = (&source.storage, &target.storage);
        let (from_name, to_name) = (Name(from.format.sized), Name(to.format.sized));
        let is_compatible = from.format.is_copy_compatible(&to.format);
        ensure!(is_compatible, InvalidOperation, "{from_name} cannot be copied to {to_name}");
        ensure!(from.samples() == to.samples(), InvalidOperation, "the numbers of samples differ");
        source.check_region([width, height, depth])?;
        let counts = source.block_counts([width, height, depth]);
        target.check_region(target.covered_by(counts))?;
        if counts.contains(&0) {
            Ok(())
        } else {
            copy_texel_blocks(&mut self.renderer, &source, &target, counts)
        }
    }
}
