//! GL's formats, and the raster-core formats that store them.
//!
//! `table.rs` and `compressed.rs` list the internal formats, and `client.rs` the formats and types
//! of the application's pixels. `copy.rs` has the conversions that `glCopyTex*` allows, and
//! `reinterpret.rs` the rules for reading the same bits as another format.

mod client;
pub mod compressed;
mod copy;
mod reinterpret;
mod table;

pub use client::ClientFormat;
pub use compressed::Compression;

use crate::error::Result;
use crate::gl::{self, Name};
use table::{SIZED, UNSIZED};
use tegula_raster::compressed::CompressedFormat;
use tegula_raster::format::Encoding;
use tegula_raster::{Format, Swizzle};

/// One row of the format tables: an internal format and what it can be used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InternalFormat {
    /// The internal format as the application gave it, sized or not.
    pub name: u32,
    /// The effective internal format.
    pub sized: u32,
    /// The base internal format, such as `GL_RGB`.
    pub base: u32,
    /// The format in which a new image is stored. Compressed textures are decoded, and alpha and
    /// luminance take the channels from red on. The images of EGL surfaces may order their channels
    /// differently.
    pub texels: Format,
    pub compression: Option<Compression>,
    /// The types of pixels that can be uploaded. The first needs no conversion.
    pub types: &'static [u32],
    /// Whether the format can be attached. [`Self::is_renderable`] also applies the device profile.
    pub renderable: bool,
}

impl InternalFormat {
    /// Looks up an uncompressed sized format.
    pub fn sized(name: u32) -> Option<Self> {
        SIZED.iter().find(|format| format.name == name).copied()
    }

    /// Returns every effective format of an unsized format, with the pixel type that selects it.
    fn effective_formats(name: u32) -> impl Iterator<Item = (u32, Self)> {
        let rows = UNSIZED.iter().filter(move |&&(unsized_name, ..)| unsized_name == name);
        rows.filter_map(move |&(_, ty, sized)| {
            let format = Self::sized(sized)?;
            // The extensions that allow these without a size do not allow rendering to them.
            let renderable = format.renderable && !matches!(sized, gl::RGBA32F | gl::RGB10_A2);
            Some((ty, Self { name, renderable, ..format }))
        })
    }

    fn unsized_for(name: u32, ty: u32) -> Option<Self> {
        Self::effective_formats(name)
            .find_map(|(row_type, format)| (row_type == ty).then_some(format))
    }

    /// Looks up a sized or unsized format. An unsized one gets the effective format of
    /// `GL_UNSIGNED_BYTE` pixels, or else its first.
    pub fn uncompressed(name: u32) -> Option<Self> {
        Self::sized(name)
            .or_else(|| Self::unsized_for(name, gl::UNSIGNED_BYTE))
            .or_else(|| Self::effective_formats(name).next().map(|(_, format)| format))
    }

    /// Looks up a format that `glTexStorage*` accepts.
    pub fn for_storage(name: u32) -> Result<Self> {
        Self::sized(name)
            .or_else(|| compressed::find(name).filter(|format| format.block_format().is_some()))
            .ok_or_else(|| error!(InvalidEnum, "{} is not a sized texture format", Name(name)))
    }

    pub fn for_renderbuffer(name: u32) -> Result<Self> {
        Self::uncompressed(name)
            .filter(|format| format.is_renderable() && (format.is_sized() || name == gl::BGRA_EXT))
            .ok_or_else(|| error!(InvalidEnum, "{} is not a sized renderable format", Name(name)))
    }

    /// Returns the format that `glTexImage*` gives an image.
    pub fn for_upload(name: u32, pixels: ClientFormat) -> Result<Self> {
        let encoded = || compressed::encoded().find(|format| format.name == name);
        let Some(known) = Self::uncompressed(name).or_else(encoded) else {
            // OES_compressed_paletted_texture has an error of its own.
            let is_paletted =
                compressed::find(name).is_some_and(|found| found.block_format().is_none());
            ensure!(!is_paletted, InvalidOperation, "{} is paletted", Name(name));
            bail!(InvalidValue, "{} is not an uncompressed internal format", Name(name));
        };
        let format = match known.is_sized() {
            true => Some(known).filter(|format| format.is_defined_by(pixels)),
            false => Self::unsized_for(name, pixels.ty).filter(|_| name == pixels.format),
        };
        format.ok_or_else(|| error!(InvalidOperation, "{} cannot be made of {pixels}", Name(name)))
    }

    /// Returns the format with the same components as an image that EGL made.
    pub fn of_surface(texels: Format) -> Option<Self> {
        let describe = |format: Format| {
            let info = format.info();
            (info.encoding, info.is_depth, info.channels.map(|c| c.bits), info.stencil.bits)
        };
        let format = SIZED.iter().find(|format| describe(format.texels) == describe(texels))?;
        Some(Self { renderable: true, ..*format })
    }

    pub fn block_format(&self) -> Option<CompressedFormat> {
        match self.compression? {
            Compression::Blocks(format) => Some(format),
            Compression::Palette(_) => None,
        }
    }

    pub fn is_renderable(&self) -> bool {
        let is_signed = self.texels.info().encoding == Encoding::Snorm;
        self.renderable
            && (!is_signed || crate::active_profile().has_extension("GL_EXT_render_snorm"))
    }

    /// Returns whether this is a 32-bit float colour format that the device profile cannot filter.
    pub fn lacks_float_filter(&self) -> bool {
        let info = self.texels.info();
        (info.encoding, info.channels[0].bits, info.is_depth) == (Encoding::Float, 32, false)
            && !crate::active_profile().has_extension("GL_OES_texture_float_linear")
    }

    pub fn is_sized(&self) -> bool {
        self.name == self.sized
    }

    fn is_defined_by(&self, pixels: ClientFormat) -> bool {
        match self.block_format() {
            Some(CompressedFormat::S3tc { .. }) => matches!(pixels.format, gl::RGB | gl::RGBA),
            _ => pixels.format == self.client_format() && self.types.contains(&pixels.ty),
        }
    }

    /// Returns whether `glTexSubImage*` accepts `pixels` for an image of this format.
    pub fn accepts(&self, pixels: ClientFormat) -> bool {
        let chosen = Self::unsized_for(pixels.format, pixels.ty);
        self.is_defined_by(pixels)
            || chosen.is_some_and(|other| other.name == self.name || other.sized == self.sized)
    }

    fn client_format(&self) -> u32 {
        match (self.base, self.texels.is_integer()) {
            (gl::RED, true) => gl::RED_INTEGER,
            (gl::RG, true) => gl::RG_INTEGER,
            (gl::RGB, true) => gl::RGB_INTEGER,
            (gl::RGBA, true) => gl::RGBA_INTEGER,
            _ if self.sized == gl::BGRA8_EXT => gl::BGRA_EXT,
            (base, _) => base,
        }
    }

    /// Returns `GL_IMPLEMENTATION_COLOR_READ_FORMAT` and `GL_IMPLEMENTATION_COLOR_READ_TYPE`.
    pub fn preferred_read(&self) -> ClientFormat {
        let ty = match self.types.first() {
            Some(&gl::HALF_FLOAT) if !self.is_sized() => gl::HALF_FLOAT_OES,
            ty => ty.copied().unwrap_or(gl::UNSIGNED_BYTE),
        };
        ClientFormat { format: self.client_format(), ty }
    }

    /// Returns whether `glReadPixels` can produce `pixels` from this format (ES 3.2, section
    /// 16.1.2).
    pub fn can_be_read_as(&self, pixels: ClientFormat) -> bool {
        let is_wide = self.color_bits()[0] == 16;
        let always: &[(u32, u32)] = match self.component_type() {
            gl::INT => &[(gl::RGBA_INTEGER, gl::INT)],
            gl::UNSIGNED_INT => &[(gl::RGBA_INTEGER, gl::UNSIGNED_INT)],
            gl::FLOAT => &[(gl::RGBA, gl::FLOAT)],
            gl::SIGNED_NORMALIZED if is_wide => &[(gl::RGBA, gl::SHORT)],
            gl::SIGNED_NORMALIZED => &[(gl::RGBA, gl::BYTE)],
            _ if is_wide => &[(gl::RGBA, gl::UNSIGNED_BYTE), (gl::RGBA, gl::UNSIGNED_SHORT)],
            _ => &[(gl::RGBA, gl::UNSIGNED_BYTE), (gl::BGRA_EXT, gl::UNSIGNED_BYTE)],
        };
        always.contains(&(pixels.format, pixels.ty)) || pixels == self.preferred_read()
    }

    pub fn has_depth(&self) -> bool {
        self.texels.depth_bits() != 0
    }

    pub fn has_stencil(&self) -> bool {
        self.texels.stencil_bits() != 0
    }

    pub fn is_color(&self) -> bool {
        !self.has_depth() && !self.has_stencil()
    }

    pub fn is_srgb(&self) -> bool {
        self.texels.info().encoding == Encoding::Srgb
    }

    /// The sizes of red (or luminance), green, blue and alpha.
    pub fn color_bits(&self) -> [u8; 4] {
        let stored = self.texels.info().channels.map(|channel| channel.bits);
        match self.base {
            gl::ALPHA => [0, 0, 0, stored[0]],
            gl::LUMINANCE_ALPHA => [stored[0], 0, 0, stored[1]],
            _ if self.is_color() => stored,
            _ => [0; 4],
        }
    }

    /// The sizes of red, green, blue, alpha, depth and stencil.
    pub fn bits(&self) -> [u8; 6] {
        let [red, green, blue, alpha] = self.color_bits();
        [red, green, blue, alpha, self.texels.depth_bits(), self.texels.stencil_bits()]
    }

    /// Returns the type of the colour or depth components, as queries name it.
    pub fn component_type(&self) -> u32 {
        match self.texels.info().encoding {
            Encoding::Unorm | Encoding::Srgb => gl::UNSIGNED_NORMALIZED,
            Encoding::Snorm => gl::SIGNED_NORMALIZED,
            Encoding::Uint => gl::UNSIGNED_INT,
            Encoding::Sint => gl::INT,
            Encoding::Float | Encoding::SharedExponent => gl::FLOAT,
        }
    }

    /// Returns the swizzle from the stored channels to the RGBA of the base format.
    pub fn sampling_swizzle(&self) -> [Swizzle; 4] {
        use Swizzle::*;
        match self.base {
            gl::ALPHA => [Zero, Zero, Zero, Red],
            gl::LUMINANCE => [Red, Red, Red, One],
            gl::LUMINANCE_ALPHA => [Red, Red, Red, Green],
            // The formats of OES_depth_texture read as luminance.
            _ if self.has_depth() && !self.is_sized() => [Red, Red, Red, One],
            _ => Swizzle::IDENTITY,
        }
    }

    /// Returns the swizzle from RGBA to the stored channels.
    pub fn storing_swizzle(&self) -> [Swizzle; 4] {
        use Swizzle::*;
        match self.base {
            gl::ALPHA => [Alpha, Zero, Zero, One],
            gl::LUMINANCE_ALPHA => [Red, Alpha, Zero, One],
            _ => Swizzle::IDENTITY,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_upload_has_a_client_layout_of_the_same_kind() {
        for format in SIZED {
            assert!(format.texels.texel_bytes().is_power_of_two());
            for &ty in format.types {
                let pixels = ClientFormat::parse(format.client_format(), ty).unwrap();
                assert_eq!(InternalFormat::for_upload(format.name, pixels).unwrap(), *format);
                let texels = pixels.texels().unwrap();
                assert_eq!(texels.is_integer(), format.texels.is_integer(), "{pixels}");
                assert_eq!(texels.info().is_depth, format.has_depth(), "{pixels}");
            }
        }
    }

    #[test]
    fn an_unsized_format_keeps_the_components_of_its_pixels() {
        for &(name, ty, sized) in UNSIZED {
            let pixels = ClientFormat::parse(name, ty).unwrap();
            let format = InternalFormat::for_upload(name, pixels).unwrap();
            assert_eq!((format.name, format.sized), (name, sized));
            assert!(format.accepts(pixels));
            let present = |format: Format| format.info().channels.map(|channel| channel.bits != 0);
            assert_eq!(present(pixels.texels().unwrap()), present(format.texels), "{pixels}");
        }
    }

    #[test]
    fn surfaces_have_the_usual_names() {
        let name = |texels| InternalFormat::of_surface(texels).unwrap().name;
        assert_eq!(name(Format::Bgra8Unorm), gl::RGBA8);
        assert_eq!(name(Format::Bgrx8Unorm), gl::RGB8);
        assert_eq!(name(Format::Depth24Stencil8), gl::DEPTH24_STENCIL8);
        assert_eq!(name(Format::Stencil8), gl::STENCIL_INDEX8);
    }
}
