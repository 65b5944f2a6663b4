//! The types of textures, the targets that name their images, and the limits of each.

use crate::error::Result;
use crate::gl::{self, Name};
use crate::images::format::{Compression, InternalFormat};
use crate::typed_enum::GlEnum;
use tegula_raster::compressed::CompressedFormat;
use tegula_raster::{Dimension, MAX_EXTENT};

pub const MAX_ARRAY_LAYERS: u32 = 2048;
const MAX_3D_SIZE: u32 = 2048;
/// The six faces of a level share one allocation.
const MAX_CUBE_SIZE: u32 = 8192;

gl_enum! {
    pub enum TextureType {
        D2 = TEXTURE_2D,
        D2Array = TEXTURE_2D_ARRAY,
        D3 = TEXTURE_3D,
        Cube = TEXTURE_CUBE_MAP,
    }
}

impl TextureType {
    pub const ALL: [Self; 4] = [Self::D2, Self::D2Array, Self::D3, Self::Cube];

    #[inline]
    pub fn sampled_as(dimension: Dimension) -> Self {
        match dimension {
            Dimension::D2 => Self::D2,
            Dimension::D2Array => Self::D2Array,
            Dimension::D3 => Self::D3,
            Dimension::Cube => Self::Cube,
            _ => unreachable!("no shader has a sampler of {dimension:?}"),
        }
    }

    pub fn binding_name(self) -> u32 {
        match self {
            Self::D2 => gl::TEXTURE_BINDING_2D,
            Self::D2Array => gl::TEXTURE_BINDING_2D_ARRAY,
            Self::D3 => gl::TEXTURE_BINDING_3D,
            Self::Cube => gl::TEXTURE_BINDING_CUBE_MAP,
        }
    }

    pub fn faces(self) -> u32 {
        if self == Self::Cube { 6 } else { 1 }
    }

    /// Whether the commands that end in `3D` specify its images.
    pub fn has_layers(self) -> bool {
        matches!(self, Self::D2Array | Self::D3)
    }

    pub fn max_size(self) -> u32 {
        match self {
            Self::D2 | Self::D2Array => MAX_EXTENT,
            Self::D3 => MAX_3D_SIZE,
            Self::Cube => MAX_CUBE_SIZE,
        }
    }

    pub fn max_layers(self) -> u32 {
        match self {
            Self::D2 | Self::Cube => 1,
            Self::D2Array => MAX_ARRAY_LAYERS,
            Self::D3 => MAX_3D_SIZE,
        }
    }

    pub fn max_level(self) -> u32 {
        self.max_size().ilog2()
    }

    /// The extent of the level that is `steps` below one of `extent`.
    pub fn shrink(self, [width, height, layers]: [u32; 3], steps: u32) -> [u32; 3] {
        let halve = |size: u32| (size >> steps).max(1);
        [halve(width), halve(height), if self == Self::D3 { halve(layers) } else { layers }]
    }

    /// How many levels can follow one of `extent`.
    pub fn mipmap_steps(self, [width, height, layers]: [u32; 3]) -> u32 {
        width.max(height).max(if self == Self::D3 { layers } else { 1 }).ilog2()
    }

    /// Checks that a command for layered images, or one for flat images, takes this type.
    pub fn check_layered(self, is_layered: bool) -> Result {
        let (name, dimensions) = (Name(self.to_gl()), if is_layered { 3 } else { 2 });
        ensure!(
            self.has_layers() == is_layered,
            InvalidEnum,
            "{name} is not a {dimensions}D target"
        );
        Ok(())
    }

    pub fn check_level(self, level: u32) -> Result {
        let max = self.max_level();
        ensure!(level <= max, InvalidValue, "level {level} is above the highest, {max}");
        Ok(())
    }

    pub fn check_extent(self, level: u32, [width, height, layers]: [u32; 3]) -> Result {
        self.check_level(level)?;
        let [max, _, max_layers] =
            self.shrink([self.max_size(), self.max_size(), self.max_layers()], level);
        ensure!(
            width.max(height) <= max && layers <= max_layers,
            InvalidValue,
            "{width}x{height}x{layers} exceeds {max}x{max}x{max_layers}, the limit of level {level}"
        );
        let is_misshapen = self == Self::Cube && width != height;
        ensure!(!is_misshapen, InvalidValue, "a cube face of {width}x{height} is not square");
        Ok(())
    }

    pub fn check_format(self, format: &InternalFormat) -> Result {
        let is_allowed = match format.compression {
            None => format.is_color() || self != Self::D3,
            Some(Compression::Blocks(CompressedFormat::Astc { block: [.., depth], .. })) => {
                depth == 1 || self == Self::D3
            }
            Some(Compression::Blocks(_)) if format.name != gl::ETC1_RGB8_OES => self != Self::D3,
            Some(_) => !self.has_layers(),
        };
        let (ty, format) = (Name(self.to_gl()), Name(format.name));
        ensure!(is_allowed, InvalidOperation, "{ty} cannot have the format {format}");
        Ok(())
    }
}

/// Any type of texture but a cube map, or one face of that.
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

/// The texels that a command writes.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    pub ty: TextureType,
    pub face: u32,
    pub level: u32,
    pub origin: [u32; 3],
    pub extent: [u32; 3],
}

impl Region {
    /// From the arguments of a command that ends in `2D`.
    pub fn flat(target: ImageTarget, level: u32, [x, y]: [u32; 2], size: [u32; 2]) -> Result<Self> {
        Self::new(target, false, level, [x, y, 0], [size[0], size[1], 1])
    }

    /// From the arguments of a command that ends in `3D`.
    pub fn layered(
        target: ImageTarget,
        level: u32,
        origin: [u32; 3],
        extent: [u32; 3],
    ) -> Result<Self> {
        Self::new(target, true, level, origin, extent)
    }

    fn new(
        ImageTarget { ty, face }: ImageTarget,
        is_layered: bool,
        level: u32,
        origin: [u32; 3],
        extent: [u32; 3],
    ) -> Result<Self> {
        ty.check_layered(is_layered)?;
        ty.check_level(level)?;
        Ok(Self { ty, face, level, origin, extent })
    }

    /// Checks that the region can be a whole new image.
    pub fn check_new_image(&self, border: i32) -> Result {
        ensure!(border == 0, InvalidValue, "border is {border}, not 0");
        self.ty.check_extent(self.level, self.extent)
    }

    pub fn check_inside(&self, image: [u32; 3]) -> Result {
        let Self { origin, extent, .. } = self;
        let fits = (0..3).all(|axis| origin[axis].saturating_add(extent[axis]) <= image[axis]);
        ensure!(
            fits,
            InvalidValue,
            "{extent:?} texels at {origin:?} overrun an image of {image:?}"
        );
        Ok(())
    }
}
