//! Textures and samplers, as a draw binds them.

use super::buffer::BufferView;
use super::compare::Compare;
use super::image::Image;
use crate::format::Format;
use std::ops::Range;
use std::sync::Arc;

pub use tegula_shader::ir::Dimension;

/// The sampled levels of a complete texture. Keep the `Arc` while the texture's shape is unchanged:
/// a pass prepares each texture once.
#[derive(Debug)]
pub struct Texture {
    /// The kind of coordinates that the texture takes.
    pub dimension: Dimension,
    /// The levels from the base level on. There is at least one, none is empty, and all have one
    /// format. A cube array has six layers for each cube.
    pub levels: Vec<Image>,
    /// The layers of the base level that are sampled. The other levels of a 3D texture end sooner.
    pub layers: Range<u32>,
    /// The swizzle, which is applied last, to the format's RGBA (missing components are 0, 0, 0,
    /// 1). Depth, and the result of a comparison, are red.
    pub swizzle: [Swizzle; 4],
    /// Whether red is the stencil of a depth and stencil format. A format without depth needs no
    /// flag.
    pub reads_stencil: bool,
}

/// The source of one component of a swizzled colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Swizzle {
    /// The first component.
    Red,
    /// The second component.
    Green,
    /// The third component.
    Blue,
    /// The fourth component.
    Alpha,
    /// The constant zero.
    Zero,
    /// The constant one, as a float or as an integer to suit the format.
    One,
}

impl Swizzle {
    /// The swizzle that leaves each component in its place.
    pub const IDENTITY: [Self; 4] = [Self::Red, Self::Green, Self::Blue, Self::Alpha];
}

/// A way to choose among neighbouring texels, or among mipmap levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filter {
    /// The nearest one is taken.
    Nearest,
    /// The neighbours are weighted by their distance.
    Linear,
}

/// The treatment of a texture coordinate outside the range from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wrap {
    /// The texture repeats.
    Repeat,
    /// The texture repeats, and every other copy is mirrored.
    MirroredRepeat,
    /// The texels of the edge go on.
    ClampToEdge,
    /// Texels outside the texture have the sampler's border colour.
    ClampToBorder,
}

/// The sampling state of a texture or a sampler object.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampler {
    /// The filter within a level when the texture is magnified.
    pub magnify: Filter,
    /// The filter within a level when the texture is minified.
    pub minify: Filter,
    /// The filter between levels, or `None` to sample the base level alone.
    pub mipmap: Option<Filter>,
    /// The wrap modes of the s, t and r coordinates.
    pub wrap: [Wrap; 3],
    /// The lower clamp of the level of detail.
    pub min_lod: f32,
    /// The upper clamp of the level of detail.
    pub max_lod: f32,
    /// The highest degree of anisotropy. One turns anisotropic filtering off.
    pub max_anisotropy: f32,
    /// The comparison of a shadow lookup's reference with each depth, if there is one.
    pub compare: Option<Compare>,
    /// The border colour, as the bits of floats or integers for the format's channels. It comes
    /// before the swizzle, and is not yet clamped.
    pub border: [u32; 4],
    /// Whether sRGB texels are read as stored (EXT_texture_sRGB_decode). `texelFetch` ignores this.
    pub skips_srgb_decode: bool,
}

/// The contents of one of a program's texture slots.
#[derive(Clone, Debug)]
pub enum TextureBinding {
    /// A texture that is complete for its sampler.
    Complete {
        /// The levels that are sampled.
        texture: Arc<Texture>,
        /// The state with which they are sampled.
        sampler: Sampler,
    },
    /// A buffer texture.
    Buffer {
        /// The bound range, of which only whole texels count.
        view: BufferView,
        /// The format of the texels, whose size need not be a power of two.
        format: Format,
    },
    /// An incomplete texture, which reads as (0, 0, 0, 1).
    Incomplete {
        /// Whether the one is an integer, rather than a float.
        integer: bool,
    },
}
