//! EXT_texture_compression_astc_decode_mode.

use super::Texture;
use crate::error::Result;
use crate::images::format::InternalFormat;
use crate::images::storage::Storage;
use tegula_raster::Format;
use tegula_raster::compressed::CompressedFormat;

gl_enum! {
    pub enum DecodeMode { Half = RGBA16F, Byte = RGBA8, SharedExponent = RGB9_E5 }
}

impl DecodeMode {
    /// Returns `format` with the texel format that this mode decodes to. Only linear ASTC changes.
    pub fn apply(self, format: InternalFormat) -> InternalFormat {
        let Some(CompressedFormat::Astc { srgb: false, .. }) = format.block_format() else {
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

impl Texture {
    pub(super) fn set_decode_mode(&mut self, mode: DecodeMode) -> Result {
        let decode = |storage: &Storage| match mode.apply(storage.format) {
            format if format == storage.format => Ok(storage.clone()),
            format => storage.reinterpreted(format),
        };
        let images = self.images.iter().map(|image| image.as_ref().map(decode).transpose());
        let images: Vec<_> = images.collect::<Result<_>>()?;
        self.decode_mode = mode;
        if images != self.images {
            self.images = images;
            self.mark_changed();
        }
        Ok(())
    }
}
