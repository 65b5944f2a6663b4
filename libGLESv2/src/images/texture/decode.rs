//! Keeps the texels of compressed images equal to what their blocks decode to.

use super::Texture;
use super::upload::write_layers;
use crate::error::Result;
use crate::images::format::InternalFormat;
use crate::images::storage::{Storage, block_texels, count_blocks};
use tegula_raster::compressed::{CompressedFormat, decode};
use tegula_raster::transfer::Pixels;
use tegula_raster::{Format, Renderer, Swizzle};

gl_enum! {
    /// EXT_texture_compression_astc_decode_mode.
    pub enum DecodeMode { Half = RGBA16F, Byte = RGBA8, SharedExponent = RGB9_E5 }
}

impl DecodeMode {
    pub fn apply(self, format: InternalFormat) -> InternalFormat {
        let Some(CompressedFormat::Astc { srgb: false, .. }) = format.blocks() else {
            return format;
        };
        let texels = match self {
            Self::Half => Format::Rgba16Float,
            Self::Byte => Format::Rgba8Unorm,
            Self::SharedExponent => Format::Rgb9E5Float,
        };
        InternalFormat { texels, ..format }
    }
}

/// Stores and decodes the blocks of a compressed image that cover `extent`, from `origin` on.
pub fn write_blocks(
    renderer: &mut Renderer,
    storage: &Storage,
    origin: [u32; 3],
    extent: [u32; 3],
    data: &[u8],
) -> Result {
    let (Some(compression), Some(blocks)) = (storage.format.blocks(), &storage.blocks) else {
        return Ok(());
    };
    if data.is_empty() {
        return Ok(());
    }
    let mut writer = storage.image.write()?;
    let (format, [width, height, depth]) =
        (block_texels(compression), count_blocks(compression, extent));
    let layers = data.chunks(data.len() / depth as usize);
    let layers = layers.map(|layer| Pixels::packed(layer, format, width, height));
    let origin = storage.locate(origin);
    write_layers(renderer, blocks, count_blocks(compression, origin), layers, Swizzle::IDENTITY)?;
    decode(compression, data, origin, extent, &mut writer);
    Ok(())
}

impl Texture {
    pub(super) fn set_decode_mode(&mut self, renderer: &mut Renderer, mode: DecodeMode) -> Result {
        let changes = |storage: &Storage| mode.apply(storage.format) != storage.format;
        if !self.images.iter().flatten().any(changes) {
            self.decode_mode = mode;
            return Ok(());
        }
        self.rebuild(mode, |old, new| match &old.blocks {
            Some(blocks) => {
                let reader = blocks.read();
                let [start, end] = [old.layers.start, old.layers.end.min(reader.layout.layers)]
                    .map(|layer| reader.layout.plane_offset(layer, 0));
                write_blocks(renderer, new, [0; 3], old.extent(), &reader.bytes()[start..end])
            }
            None => {
                renderer.settle(&old.image)?;
                new.copy_from(old)
            }
        })
    }
}
