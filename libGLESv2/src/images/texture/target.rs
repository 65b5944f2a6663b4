//! The types of textures, the targets that name their images, and the limits of each.

use crate::error::Result;
use crate::gl::{self, Name};
use crate::images::format::{Compression, InternalFormat};
use crate::typed_enum::GlEnum;
use tegula_raster::compressed::CompressedFormat;
use tegula_raster::{Dimension, MAX_EXTENT};
use tegula_shader::reflection::SamplerType;

pub const MAX_ARRAY_LAYERS: u32 = 2048;
const MAX_3D_SIZE: u32 = 2048;
/// Cube maps have a lower limit, since the six faces of a level share one allocation.
const MAX_CUBE_SIZE: u32 = 8192;

gl_enum! {
    pub enum TextureType {
        D2 = TEXTURE_2D,
        D2Array = TEXTURE_2D_ARRAY,
        D3 = TEXTURE_3D,
        Cube = TEXTURE_CUBE_MAP,
        CubeArray = TEXTURE_CUBE_MAP_ARRAY,
        D2Multisample = TEXTURE_2D_MULTISAMPLE,
        D2MultisampleArray = TEXTURE_2D_MULTISAMPLE_ARRAY,
        Buffer = TEXTURE_BUFFER,
        External = TEXTURE_EXTERNAL_OES,
    }
}

impl TextureType {
    /// Every type in the order of declaration, with the `glGet*` name of its binding.
    pub const ALL: [(Self, u32); 9] = [
        (Self::D2, gl::TEXTURE_BINDING_2D),
        (Self::D2Array, gl::TEXTURE_BINDING_2D_ARRAY),
        (Self::D3, gl::TEXTURE_BINDING_3D),
        (Self::Cube, gl::TEXTURE_BINDING_CUBE_MAP),
        (Self::CubeArray, gl::TEXTURE_BINDING_CUBE_MAP_ARRAY),
        (Self::D2Multisample, gl::TEXTURE_BINDING_2D_MULTISAMPLE),
        (Self::D2MultisampleArray, gl::TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY),
        (Self::Buffer, gl::TEXTURE_BINDING_BUFFER),
        (Self::External, gl::TEXTURE_BINDING_EXTERNAL_OES),
    ];

    /// Returns the type of texture that a shader's sampler reads.
    #[inline]
    pub fn sampled_as(sampler: SamplerType) -> Self {
        match sampler.dimension {
            Dimension::D2 if sampler.external => Self::External,
            Dimension::D2 => Self::D2,
            Dimension::D2Array => Self::D2Array,
            Dimension::D3 => Self::D3,
            Dimension::Cube => Self::Cube,
            Dimension::CubeArray => Self::CubeArray,
            Dimension::D2Multisample => Self::D2Multisample,
            Dimension::D2MultisampleArray => Self::D2MultisampleArray,
            Dimension::Buffer => Self::Buffer,
        }
    }

    /// Returns the number of faces that are specified separately. A cube map array's faces are
    /// layers.
    pub fn faces(self) -> u32 {
        if self == Self::Cube { 6 } else { 1 }
    }

    /// Whether the commands that end in `3D` specify its images.
    pub fn has_layers(self) -> bool {
        matches!(self, Self::D2Array | Self::D3 | Self::CubeArray | Self::D2MultisampleArray)
    }

    /// Returns whether the type can have mipmaps. Exactly these types accept uploads.
    pub fn has_mipmaps(self) -> bool {
        matches!(self, Self::D2 | Self::D2Array | Self::D3 | Self::Cube | Self::CubeArray)
    }

    pub fn is_multisampled(self) -> bool {
        matches!(self, Self::D2Multisample | Self::D2MultisampleArray)
    }

    pub fn is_cube(self) -> bool {
        matches!(self, Self::Cube | Self::CubeArray)
    }

    pub fn max_size(self) -> u32 {
        match self {
            Self::D3 => MAX_3D_SIZE,
            Self::Cube | Self::CubeArray => MAX_CUBE_SIZE,
            _ => MAX_EXTENT,
        }
    }

    pub fn max_layers(self) -> u32 {
        match self {
            Self::D3 => MAX_3D_SIZE,
            _ if self.has_layers() => MAX_ARRAY_LAYERS,
            _ => 1,
        }
    }

    pub fn max_level(self) -> u32 {
        if self.has_mipmaps() { self.max_size().ilog2() } else { 0 }
    }

    /// Returns the extent of the mipmap level that is `steps` levels smaller than `extent`.
    pub fn minify(self, [width, height, layers]: [u32; 3], steps: u32) -> [u32; 3] {
        let halve = |size: u32| (size >> steps).max(1);
        [halve(width), halve(height), if self == Self::D3 { halve(layers) } else { layers }]
    }

    /// Returns how many mipmap levels can follow a level of `extent`, which must not be empty.
    pub fn mipmap_steps(self, [width, height, layers]: [u32; 3]) -> u32 {
        let largest = width.max(height).max(if self == Self::D3 { layers } else { 1 });
        largest.ilog2().min(self.max_level())
    }

    /// Fails with `GL_INVALID_ENUM` for this type unless `is_accepted`.
    pub fn check_accepted(self, is_accepted: bool) -> Result {
        ensure!(is_accepted, InvalidEnum, "the command does not take {}", Name(self.to_gl()));
        Ok(())
    }

    /// Checks that the commands that end in `2D` can upload to this type.
    pub fn check_2d_command(self) -> Result {
        self.check_accepted(self.has_mipmaps() && !self.has_layers())
    }

    /// Checks that the commands that end in `3D` can upload to this type.
    pub fn check_3d_command(self) -> Result {
        self.check_accepted(self.has_mipmaps() && self.has_layers())
    }

    pub fn check_level(self, level: u32) -> Result {
        let max = self.max_level();
        ensure!(level <= max, InvalidValue, "level {level} is above the highest, {max}");
        Ok(())
    }

    pub fn check_extent(self, level: u32, [width, height, layers]: [u32; 3]) -> Result {
        self.check_level(level)?;
        let [max, _, max_layers] =
            self.minify([self.max_size(), self.max_size(), self.max_layers()], level);
        ensure!(
            width.max(height) <= max && layers <= max_layers,
            InvalidValue,
            "{width}x{height}x{layers} exceeds {max}x{max}x{max_layers}, the limit of level {level}"
        );
        let is_misshapen = self.is_cube() && width != height;
        ensure!(!is_misshapen, InvalidValue, "a cube face of {width}x{height} is not square");
        let is_partial = self == Self::CubeArray && !layers.is_multiple_of(6);
        ensure!(!is_partial, InvalidValue, "{layers} faces are not whole cubes");
        Ok(())
    }

    pub fn check_format(self, format: &InternalFormat) -> Result {
        use CompressedFormat::{Astc, BptcFloat, BptcUnorm, RgtcR, RgtcRg};
        let is_allowed = match format.compression {
            None => format.is_color() || self != Self::D3,
            Some(Compression::Blocks(Astc { block: [.., depth], .. })) => {
                depth == 1 || self == Self::D3
            }
            Some(Compression::Blocks(BptcUnorm { .. } | BptcFloat { .. })) => true,
            Some(Compression::Blocks(RgtcR { .. } | RgtcRg { .. })) => {
                !matches!(self, Self::D3 | Self::CubeArray)
            }
            Some(Compression::Blocks(_)) if format.name != gl::ETC1_RGB8_OES => self != Self::D3,
            Some(_) => !self.has_layers(),
        };
        let (ty, format) = (Name(self.to_gl()), Name(format.name));
        ensure!(is_allowed, InvalidOperation, "{ty} cannot have the format {format}");
        Ok(())
    }
}

/// A target that names one image of each level: a face of a cube map, or any other type of texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageTarget {
    pub ty: TextureType,
    pub face: u32,
}

impl GlEnum for ImageTarget {
    fn from_gl(value: u32) -> Option<Self> {
        match value {
            gl::TEXTURE_CUBE_MAP => None,
            gl::TEXTURE_CUBE_MAP_POSITIVE_X..=gl::TEXTURE_CUBE_MAP_NEGATIVE_Z => {
                Some(Self { ty: TextureType::Cube, face: value - gl::TEXTURE_CUBE_MAP_POSITIVE_X })
            }
            _ => Some(Self { ty: TextureType::from_gl(value)?, face: 0 }),
        }
    }

    fn to_gl(self) -> u32 {
        match self.ty {
            TextureType::Cube => gl::TEXTURE_CUBE_MAP_POSITIVE_X + self.face,
            ty => ty.to_gl(),
        }
    }
}
