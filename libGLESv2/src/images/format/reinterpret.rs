//! The rules by which buffer textures, image units, copies and views reinterpret a format's bits.

use super::{ClientFormat, InternalFormat};
use crate::error::Result;
use crate::gl::{self, Name};
use tegula_raster::Format;
use tegula_raster::compressed::CompressedFormat::{self, *};
use tegula_raster::format::Encoding;

/// Formats of one class are copied to each other bit for bit (ES 3.2, table 16.4).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ViewClass {
    Bits(u32),
    Blocks(CompressedFormat),
}

impl InternalFormat {
    /// Returns whether the channels are stored as themselves, in the order red, green, blue, alpha.
    fn is_rgba(&self) -> bool {
        matches!(self.base, gl::RED | gl::RG | gl::RGB | gl::RGBA) && self.sized != gl::BGRA8_EXT
    }

    /// Returns the size of each component, if all have the same size and no padding lies between.
    fn plain_component_bits(&self) -> Option<u8> {
        let [red, others @ ..] = self.color_bits();
        let is_plain =
            red >= 8 && red.is_power_of_two() && others.iter().all(|&b| b == red || b == 0);
        (is_plain && self.is_rgba()).then_some(red)
    }

    /// Looks up a format of buffer textures (ES 3.2, table 8.18), with its texels' layout in the
    /// buffer.
    pub fn for_buffer(name: u32) -> Result<(Self, Format)> {
        let is_listed = |format: &Self| {
            !matches!(format.texels.info().encoding, Encoding::Snorm | Encoding::Srgb)
                && format
                    .plain_component_bits()
                    .is_some_and(|bits| bits == 32 || format.base != gl::RGB)
        };
        let Some(format) = Self::sized(name).filter(is_listed) else {
            bail!(InvalidEnum, "{} is not a format of buffer textures", Name(name));
        };
        Ok((format, ClientFormat::texels(format.preferred_read())?))
    }

    /// Looks up a format of image units (ES 3.2, table 8.26).
    pub fn for_image_unit(name: u32) -> Result<Self> {
        use gl::*;
        let is_listed = matches!(name, RGBA32F | RGBA16F | R32F | RGBA8 | RGBA8_SNORM)
            || matches!(name, RGBA32UI | RGBA16UI | RGBA8UI | R32UI)
            || matches!(name, RGBA32I | RGBA16I | RGBA8I | R32I);
        Self::sized(name)
            .filter(|_| is_listed)
            .ok_or_else(|| error!(InvalidValue, "{} is not a format of image units", Name(name)))
    }

    fn view_class(&self) -> Option<ViewClass> {
        if self.compression.is_some() {
            return Some(ViewClass::Blocks(match self.block_format()? {
                EacR { .. } => EacR { signed: false },
                EacRg { .. } => EacRg { signed: false },
                RgtcR { .. } => RgtcR { signed: false },
                RgtcRg { .. } => RgtcRg { signed: false },
                BptcFloat { .. } => BptcFloat { signed: false },
                Astc { block, .. } => Astc { block, srgb: false },
                other => other.without_srgb(),
            }));
        }
        let is_packed_word =
            self.is_rgba() && self.texels.texel_bytes() == 4 && self.sized != gl::RGB10_EXT;
        match self.plain_component_bits() {
            Some(_) => Some(ViewClass::Bits(self.color_bits().map(u32::from).iter().sum())),
            None => is_packed_word.then_some(ViewClass::Bits(32)),
        }
    }

    /// Applies table 8.X.2 of OES_texture_view, whose classes are those of copies, without ETC1.
    pub fn can_be_viewed_as(&self, other: &Self) -> bool {
        let class = |of: &Self| of.view_class().filter(|_| of.name != gl::ETC1_RGB8_OES);
        self.name == other.name || class(self).is_some() && class(self) == class(other)
    }

    /// Whether `glCopyImageSubData` copies between the formats.
    pub fn is_copy_compatible(&self, other: &Self) -> bool {
        use ViewClass::{Bits, Blocks};
        match (self.view_class(), other.view_class()) {
            (Some(Bits(bits)), Some(Blocks(blocks))) | (Some(Blocks(blocks)), Some(Bits(bits))) => {
                bits as usize == blocks.block_bytes() * 8
            }
            (Some(class), Some(other)) => class == other,
            _ => self.sized == other.sized && self.compression.is_none(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::*;

    #[test]
    fn copies_need_texels_or_blocks_of_one_size() {
        let compatible = |names: [u32; 2]| {
            let [first, second] = names.map(|name| InternalFormat::for_storage(name).unwrap());
            first.is_copy_compatible(&second)
        };
        assert!(compatible([RGB9_E5, RG16I]) && compatible([SRGB8, RGB8I]));
        assert!(compatible([RGBA4, RGBA4]) && compatible([RG32F, COMPRESSED_R11_EAC]));
        assert!(!compatible([RGB8, RGBA8]) && !compatible([RGB565, RG8]));
        assert!(!compatible([R32F, DEPTH_COMPONENT32F]));
        assert!(!compatible([RGB32F, COMPRESSED_RG11_EAC]));
        assert!(!compatible([COMPRESSED_RGB8_ETC2, COMPRESSED_R11_EAC]));
    }

    #[test]
    fn each_desktop_class_of_blocks_has_two_formats() {
        use crate::images::format::compressed::{all, encoded};
        for format in encoded() {
            let class: Vec<_> = all().filter(|other| format.is_copy_compatible(other)).collect();
            assert_eq!(class.len(), 2, "{}", Name(format.name));
            assert!(class.iter().all(|other| other.base == format.base));
        }
    }

    #[test]
    fn a_view_keeps_the_size_of_texels_and_blocks() {
        let formats = || super::super::SIZED.iter().copied().chain(super::super::compressed::all());
        for (from, to) in formats().flat_map(|from| formats().map(move |to| (from, to))) {
            let cell = |format: InternalFormat| match format.block_format() {
                Some(blocks) => (blocks.block_bytes(), blocks.block_extent()),
                None => (format.texels.texel_bytes(), [1; 3]),
            };
            assert!(!from.can_be_viewed_as(&to) || cell(from) == cell(to), "{from:?} as {to:?}");
        }
    }

    #[test]
    fn buffer_textures_have_three_components_only_of_32_bits() {
        assert_eq!(InternalFormat::for_buffer(RGB32I).unwrap().1, Format::Rgb32Sint);
        assert_eq!(InternalFormat::for_buffer(RG16F).unwrap().1, Format::Rg16Float);
        for name in [RGB8, RGB16F, RGBA8_SNORM, SRGB8_ALPHA8, RGB10_A2, ALPHA8_EXT, RGBA] {
            assert!(InternalFormat::for_buffer(name).is_err());
        }
    }
}
