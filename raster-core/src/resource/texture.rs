//! What a shader samples, and how.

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
    pub dimension: Dimension,
    /// From the base level on; at least one, none empty, all of one format. A cube array
    /// has six layers a cube.
    pub levels: Vec<Image>,
    /// Those of the base level that are sampled. The other levels of a 3D texture end sooner.
    pub layers: Range<u32>,
    /// Applied last, to the format's RGBA (missing components are 0, 0, 0, 1). Depth, and the
    /// result of a comparison, are red.
    pub swizzle: [Swizzle; 4],
    /// Red is the stencil of a depth and stencil format. A format without depth needs no flag.
    pub reads_stencil: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Swizzle {
    Red,
    Green,
    Blue,
    Alpha,
    Zero,
    One,
}

impl Swizzle {
    pub const IDENTITY: [Self; 4] = [Self::Red, Self::Green, Self::Blue, Self::Alpha];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filter {
    Nearest,
    Linear,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wrap {
    Repeat,
    MirroredRepeat,
    ClampToEdge,
    ClampToBorder,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampler {
    pub magnify: Filter,
    pub minify: Filter,
    pub mipmap: Option<Filter>,
    pub wrap: [Wrap; 3],
    pub min_lod: f32,
    pub max_lod: f32,
    pub max_anisotropy: f32,
    pub compare: Option<Compare>,
    /// Floats or integers for the format's channels, before the swizzle and not yet clamped.
    pub border: [u32; 4],
    /// Has no effect on `texelFetch` (EXT_texture_sRGB_decode).
    pub skips_srgb_decode: bool,
}

#[derive(Clone, Debug)]
pub enum TextureBinding {
    Complete {
        texture: Arc<Texture>,
        sampler: Sampler,
    },
    /// The whole texels of `view`. Their size need not be a power of two.
    Buffer {
        view: BufferView,
        format: Format,
    },
    /// Reads as (0, 0, 0, 1), with a one of the given kind.
    Incomplete {
        integer: bool,
    },
}
