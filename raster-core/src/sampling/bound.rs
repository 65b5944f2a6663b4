//! Everything about a texture and its sampler that is decided once a render pass.

use super::buffer;
use super::decoding::{self, Decoding, Source};
use crate::base::MAX_ANISOTROPY;
use crate::resource::Dimension;
use crate::resource::{BufferView, Bytes};
use crate::resource::{
    Filter, Image, ImageReader, Sampler, Swizzle, Texture, TextureBinding, Wrap,
};
use std::ops::Range;
use std::sync::Arc;
use tegula_shader::ir::Lod;

/// A texture and its sampler, holding the texels as they were when it was made.
#[derive(Debug)]
pub struct BoundTexture {
    pub(super) contents: Contents,
    pub(super) sources: [Source; 4],
    /// Every filtered lookup is one pass, in a 2D image whose channels show at most once each.
    pub(super) is_plain: bool,
}

#[derive(Debug)]
pub(super) enum Contents {
    Incomplete,
    Images(Storage),
    Buffer(BufferView, Decoding),
}

/// What a lookup finds past the side of a plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edges {
    /// The plane's own texels.
    Wrapped,
    Seamless,
    /// The border colour, along at least one axis.
    Bordered,
}

#[derive(Debug)]
pub(super) struct Storage {
    pub dimension: Dimension,
    pub levels: Vec<Level>,
    pub filtered: Decoding,
    pub fetched: Decoding,
    pub edges: Edges,
    /// By channel, clamped to what the format holds.
    pub border: [u32; 4],
    /// Without the settings that can have no effect.
    pub sampler: Sampler,
}

#[derive(Debug)]
pub(super) struct Level {
    image: ImageReader,
    /// Of the first layer.
    offset: usize,
    /// Width, height, and depth or layers.
    pub size: [u32; 3],
    /// The reciprocals of `size`.
    pub texel_size: [f32; 3],
    pub row_bytes: u32,
    pub samples: u32,
    /// From one sample of a layer to the next.
    pub plane_bytes: u32,
}

impl BoundTexture {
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
                    sources: [0, 0, 0, one].map(Source::Constant),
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
            Dimension::Cube | Dimension::CubeArray => Edges::Seamless,
            _ if sampler.wrap[..axes].contains(&Wrap::ClampToBorder) => Edges::Bordered,
            _ => Edges::Wrapped,
        };
        let storage = Storage {
            dimension: texture.dimension,
            levels: texture.levels.iter().map(|image| Level::new(image, &texture.layers)).collect(),
            filtered: if sampler.skips_srgb_decode { fetched.without_srgb() } else { fetched },
            fetched,
            edges,
            border: fetched.clamp_border(&format, sampler.border),
            sampler: simplify(sampler, format.is_depth, texture.levels.len()),
        };
        let shows =
            |channel| sources.iter().filter(|&&source| source == Source::Channel(channel)).count();
        let is_plain = storage.dimension == Dimension::D2
            && storage.sampler.max_anisotropy == 1.0
            && storage.sampler.mipmap.is_none()
            && storage.sampler.magnify == storage.sampler.minify
            && (0..4).all(|channel| shows(channel) <= 1);
        Self { contents: Contents::Images(storage), sources, is_plain }
    }

    /// Width (0), height (1), or depth or layers (2); zero for a level that does not exist.
    pub fn size(&self, level: i32, component: u8) -> u32 {
        match &self.contents {
            Contents::Incomplete => 0,
            Contents::Buffer(view, decoding) => buffer::texel_count(view, decoding),
            Contents::Images(storage) => {
                let Some(level) = storage.levels.get(level as usize) else { return 0 };
                match (component, storage.dimension) {
                    (0 | 1, _) => level.size[usize::from(component)],
                    (_, Dimension::CubeArray) => level.size[2] / 6,
                    _ => level.size[2],
                }
            }
        }
    }

    /// The size of the texels that one lookup's filters name when it minifies, anisotropy aside.
    #[inline(always)]
    pub fn bytes_per_lookup<T>(&self, lod: &Lod<T>) -> u64 {
        let storage = match &self.contents {
            Contents::Incomplete => return 0,
            Contents::Buffer(_, decoding) => return decoding.format.bytes.into(),
            Contents::Images(storage) => storage,
        };
        let along = |filter: Option<Filter>| if filter == Some(Filter::Linear) { 2 } else { 1 };
        let axes = if storage.dimension == Dimension::D3 { 3 } else { 2 };
        let texels: u64 = match lod {
            Lod::Fetch(_) => 1,
            Lod::Gather { .. } => 4,
            _ => {
                u64::pow(along(Some(storage.sampler.minify)), axes) * along(storage.sampler.mipmap)
            }
        };
        texels * u64::from(storage.fetched.format.bytes)
    }

    /// The storage that this keeps alive.
    pub fn allocations(&self) -> impl Iterator<Item = &Arc<Bytes>> {
        let (levels, buffer) = match &self.contents {
            Contents::Incomplete => (&[][..], None),
            Contents::Images(storage) => (&storage.levels[..], None),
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

impl Level {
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

    /// With padding, so that a wide load may start at any texel.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.image.bytes().padded()[self.offset..]
    }
}
