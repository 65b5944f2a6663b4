//! Everything about a texture and its sampler that is decided once a render pass.

use super::buffer;
use super::decoding::{self, ComponentSource, Decoding};
use crate::base::MAX_ANISOTROPY;
use crate::resource::{
    BufferView, Bytes, Dimension, Filter, Image, ImageReader, Sampler, Swizzle, Texture,
    TextureBinding, Wrap,
};
use std::ops::Range;
use std::sync::Arc;
use tegula_shader::ir::Lod;

/// A texture and its sampler. It keeps the texels as they were when it was bound.
#[derive(Debug)]
pub struct BoundTexture {
    pub(super) contents: Contents,
    /// Where each of the four components of a result comes from.
    pub(super) sources: [ComponentSource; 4],
    /// Whether every filtered lookup is one step, in a 2D image whose channels show at most once
    /// each.
    pub(super) is_plain: bool,
}

#[derive(Debug)]
pub(super) enum Contents {
    Incomplete,
    Images(SampledImage),
    Buffer(BufferView, Decoding),
}

/// What a lookup finds past the side of a plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EdgeMode {
    /// The plane's own texels.
    Wrapped,
    /// The texels of a cube's neighbouring face.
    Seamless,
    /// The border colour, along at least one axis.
    Bordered,
}

/// The mip levels of a complete texture, and how they are sampled.
#[derive(Debug)]
pub(super) struct SampledImage {
    pub dimension: Dimension,
    pub levels: Vec<MipLevel>,
    /// The decoding for filtered lookups, which the sampler may tell to skip sRGB.
    pub filtered: Decoding,
    /// The decoding for `texelFetch`.
    pub fetched: Decoding,
    pub edges: EdgeMode,
    /// The border colour by channel, clamped to what the format holds.
    pub border: [u32; 4],
    /// The sampler, without the settings that can have no effect.
    pub sampler: Sampler,
}

#[derive(Debug)]
pub(super) struct MipLevel {
    image: ImageReader,
    /// The byte offset of the first layer in the image.
    offset: usize,
    /// Width, height, and depth or layers.
    pub size: [u32; 3],
    /// The reciprocals of `size`.
    pub texel_size: [f32; 3],
    pub row_bytes: u32,
    pub samples: u32,
    /// The distance in bytes from one sample of a layer to the next.
    pub plane_bytes: u32,
}

impl BoundTexture {
    /// Takes a snapshot of a binding's texels, and works out how to sample them.
    pub fn new(binding: &TextureBinding) -> Self {
        match binding {
            TextureBinding::Complete { texture, sampler } => Self::complete(texture, sampler),
            TextureBinding::Buffer { view, format } => {
                let (decoding, sources) = Decoding::new(*format.info(), Swizzle::IDENTITY);
                Self {
                    contents: Contents::Buffer(view.clone(), decoding),
                    sources,
                    is_plain: false,
                }
            }
            TextureBinding::Incomplete { integer } => {
                let one = if *integer { 1 } else { 1.0_f32.to_bits() };
                Self {
                    contents: Contents::Incomplete,
                    sources: [0, 0, 0, one].map(ComponentSource::Constant),
                    is_plain: false,
                }
            }
        }
    }

    fn complete(texture: &Texture, sampler: &Sampler) -> Self {
        let format =
            decoding::sampled_aspect(texture.levels[0].layout().format, texture.reads_stencil);
        let (fetched, sources) = Decoding::new(format, texture.swizzle);
        let axes = if texture.dimension == Dimension::D3 { 3 } else { 2 };
        let edges = match texture.dimension {
            Dimension::Cube | Dimension::CubeArray => EdgeMode::Seamless,
            _ if sampler.wrap[..axes].contains(&Wrap::ClampToBorder) => EdgeMode::Bordered,
            _ => EdgeMode::Wrapped,
        };
        let sampled = SampledImage {
            dimension: texture.dimension,
            levels: texture
                .levels
                .iter()
                .map(|image| MipLevel::new(image, &texture.layers))
                .collect(),
            filtered: if sampler.skips_srgb_decode { fetched.without_srgb() } else { fetched },
            fetched,
            edges,
            border: fetched.clamp_border(&format, sampler.border),
            sampler: simplify(sampler, format.is_depth, texture.levels.len()),
        };
        let shows = |channel| {
            sources.iter().filter(|&&source| source == ComponentSource::Channel(channel)).count()
        };
        let is_plain = sampled.dimension == Dimension::D2
            && sampled.sampler.max_anisotropy == 1.0
            && sampled.sampler.mipmap.is_none()
            && sampled.sampler.magnify == sampled.sampler.minify
            && (0..4).all(|channel| shows(channel) <= 1);
        Self { contents: Contents::Images(sampled), sources, is_plain }
    }

    /// Returns a level's width (component 0), height (1), or depth or layers (2). The result is
    /// zero for a level that does not exist.
    pub fn size(&self, level: i32, component: u8) -> u32 {
        match &self.contents {
            Contents::Incomplete => 0,
            Contents::Buffer(view, decoding) => buffer::texel_count(view, decoding),
            Contents::Images(sampled) => {
                let Some(level) = sampled.levels.get(level as usize) else { return 0 };
                match (component, sampled.dimension) {
                    (0 | 1, _) => level.size[usize::from(component)],
                    (_, Dimension::CubeArray) => level.size[2] / 6,
                    _ => level.size[2],
                }
            }
        }
    }

    /// Returns the size of the texels that one lookup's filters name when it minifies, anisotropy
    /// aside.
    #[inline(always)]
    pub fn bytes_per_lookup<T>(&self, lod: &Lod<T>) -> u64 {
        let sampled = match &self.contents {
            Contents::Incomplete => return 0,
            Contents::Buffer(_, decoding) => return decoding.format.bytes.into(),
            Contents::Images(sampled) => sampled,
        };
        let along = |filter: Option<Filter>| if filter == Some(Filter::Linear) { 2 } else { 1 };
        let axes = if sampled.dimension == Dimension::D3 { 3 } else { 2 };
        let texels: u64 = match lod {
            Lod::Fetch(_) => 1,
            Lod::Gather { .. } => 4,
            _ => {
                u64::pow(along(Some(sampled.sampler.minify)), axes) * along(sampled.sampler.mipmap)
            }
        };
        texels * u64::from(sampled.fetched.format.bytes)
    }

    /// Returns the allocations that this texture keeps alive.
    pub fn allocations(&self) -> impl Iterator<Item = &Arc<Bytes>> {
        let (levels, buffer) = match &self.contents {
            Contents::Incomplete => (&[][..], None),
            Contents::Images(sampled) => (&sampled.levels[..], None),
            Contents::Buffer(view, _) => (&[][..], Some(view.allocation())),
        };
        levels.iter().map(|level| level.image.allocation()).chain(buffer)
    }
}

fn simplify(sampler: &Sampler, is_depth: bool, level_count: usize) -> Sampler {
    let blends = sampler.minify == Filter::Linear || sampler.mipmap == Some(Filter::Linear);
    let max_anisotropy = match sampler.max_anisotropy {
        ratio if blends && ratio >= 2.0 => ratio.min(MAX_ANISOTROPY).floor(),
        _ => 1.0,
    };
    Sampler {
        mipmap: sampler.mipmap.filter(|_| level_count > 1),
        compare: sampler.compare.filter(|_| is_depth),
        max_anisotropy,
        ..*sampler
    }
}

impl MipLevel {
    fn new(image: &Image, layers: &Range<u32>) -> Self {
        let layout = image.layout();
        let size = [layout.width, layout.height, layout.layers.min(layers.end) - layers.start];
        Self {
            image: image.read(),
            offset: layout.plane_offset(layers.start, 0),
            size,
            texel_size: size.map(|texels| 1.0 / texels as f32),
            row_bytes: layout.row_bytes() as u32,
            samples: layout.samples,
            plane_bytes: layout.plane_bytes() as u32,
        }
    }

    /// Returns the level's bytes and their padding, so that a wide load may start at any texel.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.image.bytes().padded()[self.offset..]
    }
}
