//! Everything about a texture and its sampler that is decided once a render pass.

use super::texels::Family;
use crate::format::FormatInfo;
use crate::{
    Bytes, Dimension, Filter, Image, ImageReader, MAX_ANISOTROPY, Sampler, Swizzle, Texture,
    TextureBinding,
};
use std::sync::Arc;

/// A texture and its sampler, holding the texels as they were when it was made.
#[derive(Debug)]
pub struct BoundTexture {
    /// `None` for an incomplete texture.
    pub(super) storage: Option<Storage>,
    pub(super) sources: [Source; 4],
}

/// Where a component of the result comes from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Source {
    Channel(usize),
    Constant(u32),
}

#[derive(Debug)]
pub(super) struct Storage {
    pub dimension: Dimension,
    pub levels: Vec<Level>,
    /// With its channels in the order that [`Source::Channel`] counts them.
    pub format: FormatInfo,
    pub family: Family,
    /// Without the settings that can have no effect.
    pub sampler: Sampler,
}

#[derive(Debug)]
pub(super) struct Level {
    image: ImageReader,
    /// Width, height, and depth or layers.
    pub size: [u32; 3],
    /// The reciprocals of `size`.
    pub texel_size: [f32; 3],
    pub row_bytes: u32,
    pub layer_bytes: u32,
}

impl BoundTexture {
    pub fn new(binding: &TextureBinding) -> Self {
        match binding {
            TextureBinding::Complete { texture, sampler } => Self::complete(texture, sampler),
            TextureBinding::Incomplete { integer } => {
                Self { storage: None, sources: [0, 0, 0, one(*integer)].map(Source::Constant) }
            }
        }
    }

    fn complete(texture: &Texture, sampler: &Sampler) -> Self {
        let stored = texture.levels[0].layout().format;
        let mut format = *stored.info();
        let family = Family::of(&format);
        let is_unorm8 = family == Family::Unorm8;
        let sources = texture.swizzle.map(|swizzle| match swizzle {
            Swizzle::Zero => Source::Constant(0),
            Swizzle::One => Source::Constant(one(stored.is_integer())),
            color => match format.channels[color as usize] {
                channel if channel.bits == 0 && color == Swizzle::Alpha => {
                    Source::Constant(one(stored.is_integer()))
                }
                channel if channel.bits == 0 => Source::Constant(0),
                channel if is_unorm8 => Source::Channel(usize::from(channel.offset / 8)),
                _ => Source::Channel(color as usize),
            },
        });
        if is_unorm8 {
            format.channels.sort_by_key(|channel| (channel.bits == 0, channel.offset));
        }
        let storage = Storage {
            dimension: texture.dimension,
            levels: texture.levels.iter().map(Level::new).collect(),
            format,
            family,
            sampler: simplify(sampler, &format, texture.levels.len()),
        };
        Self { storage: Some(storage), sources }
    }

    /// Width (0), height (1), or depth or layers (2); zero for a level that does not exist.
    pub fn size(&self, level: i32, component: u8) -> u32 {
        let level = self.levels().get(level as usize);
        level.map_or(0, |level| level.size[usize::from(component.min(2))])
    }

    /// The storage that this keeps alive.
    pub fn allocations(&self) -> impl Iterator<Item = &Arc<Bytes>> {
        self.levels().iter().map(|level| level.image.allocation())
    }

    fn levels(&self) -> &[Level] {
        self.storage.as_ref().map_or(&[], |storage| &storage.levels)
    }
}

fn one(integer: bool) -> u32 {
    if integer { 1 } else { 1.0_f32.to_bits() }
}

fn simplify(sampler: &Sampler, format: &FormatInfo, level_count: usize) -> Sampler {
    let blends = sampler.minify == Filter::Linear || sampler.mipmap == Some(Filter::Linear);
    let max_anisotropy = match sampler.max_anisotropy {
        ratio if blends && ratio >= 2.0 => ratio.min(MAX_ANISOTROPY).floor(),
        _ => 1.0,
    };
    Sampler {
        mipmap: sampler.mipmap.filter(|_| level_count > 1),
        compare: sampler.compare.filter(|_| format.is_depth),
        max_anisotropy,
        ..*sampler
    }
}

impl Level {
    fn new(image: &Image) -> Self {
        let layout = image.layout();
        let size = [layout.width, layout.height, layout.layers];
        Self {
            image: image.read(),
            size,
            texel_size: size.map(|texels| 1.0 / texels as f32),
            row_bytes: layout.row_bytes() as u32,
            layer_bytes: layout.plane_offset(1, 0) as u32,
        }
    }

    /// With padding, so that a wide load may start at any texel.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        self.image.bytes().padded()
    }
}
