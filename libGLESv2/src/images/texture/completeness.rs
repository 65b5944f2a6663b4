//! Texture completeness (ES 3.2, sections 8.14.3 and 8.17), and the binding that a draw samples.

use super::{DepthStencilMode, Texture, TextureType};
use crate::error::Result;
use crate::images::sampler::SamplerState;
use crate::images::storage::Storage;
use std::ops::RangeInclusive;
use std::sync::Arc;
use tegula_raster::{Filter, Sampler, Swizzle, TextureBinding};
use tegula_shader::reflection::{SamplerType, Scalar};

/// The cached form in which draws sample a texture whose base level is complete.
#[derive(Debug)]
pub struct SampledTexture {
    /// The levels to sample, which are only the base level unless the mipmaps are complete.
    texture: Arc<tegula_raster::Texture>,
    has_complete_mipmaps: bool,
    filtering: Filtering,
    is_depth: bool,
    /// Where the border colour's components go among the stored channels.
    border_swizzle: Option<[Swizzle; 4]>,
}

/// When a format allows filters other than the nearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Filtering {
    Always,
    WhenComparing,
    Never,
}

impl SampledTexture {
    #[inline]
    fn is_complete_with(&self, sampler: &Sampler) -> bool {
        let filters = [Some(sampler.magnify), Some(sampler.minify), sampler.mipmap];
        let can_filter = match self.filtering {
            Filtering::Always => true,
            Filtering::WhenComparing => sampler.compare.is_some(),
            Filtering::Never => false,
        };
        (self.has_complete_mipmaps || sampler.mipmap.is_none())
            && (can_filter || !filters.contains(&Some(Filter::Linear)))
    }
}

impl Texture {
    /// Returns the effective base and maximum levels, which immutable storage clamps to its levels.
    fn level_limits(&self) -> (u32, u32) {
        let Some(view) = self.immutable else { return (self.base_level, self.max_level) };
        let last = view.levels.saturating_sub(1);
        let base = self.base_level.min(last);
        (base, self.max_level.clamp(base, last))
    }

    /// Returns the first face of the base level, if it is not empty and all faces match it.
    pub(super) fn complete_base(&self) -> Option<&Storage> {
        let level = self.level_limits().0;
        let first = self.image(0, level).filter(|first| !first.is_empty())?;
        self.level_matches(level, first, first.extent()).then_some(first)
    }

    pub(super) fn level_matches(&self, level: u32, base: &Storage, extent: [u32; 3]) -> bool {
        self.faces(level).all(|face| {
            face.is_some_and(|face| {
                face.format.sized == base.format.sized && face.extent() == extent
            })
        })
    }

    /// Returns the levels of a full mipmap chain whose base level has this extent. The range is
    /// empty if the base level is above the maximum level.
    pub(super) fn mipmap_levels(&self, base_extent: [u32; 3]) -> RangeInclusive<u32> {
        let (base, max) = self.level_limits();
        base..=max.min(base + self.ty.mipmap_steps(base_extent))
    }

    /// Returns the levels of the mipmap chain, if the texture is mipmap complete.
    pub(super) fn complete_mipmap(&self) -> Option<RangeInclusive<u32>> {
        let base = self.complete_base()?;
        let levels = self.mipmap_levels(base.extent());
        let all_match = levels.clone().zip(0..).all(|(level, steps)| {
            self.level_matches(level, base, self.ty.minify(base.extent(), steps))
        });
        (all_match && !levels.is_empty()).then_some(levels)
    }

    /// Whether a framebuffer can be complete with this level attached (section 9.4.1).
    pub fn can_render_to(&self, level: u32) -> bool {
        self.immutable.is_some() || level == self.base_level || self.has_usable_level(level)
    }

    /// Returns whether the texture is complete, judged by its images and its own minification
    /// filter.
    pub fn is_complete(&self) -> bool {
        match self.sampler.to_raster().mipmap {
            Some(_) => self.complete_mipmap().is_some(),
            None => self.complete_base().is_some(),
        }
    }

    /// Whether an image unit can use this level (section 8.23).
    pub fn has_usable_level(&self, level: u32) -> bool {
        self.complete_mipmap().is_some_and(|levels| levels.contains(&level))
    }

    pub fn has_only_level_zero(&self) -> bool {
        let others = self.images.iter().skip(self.ty.faces() as usize);
        self.faces(0).all(|face| face.is_some()) && others.flatten().all(Storage::is_empty)
    }

    fn prepare(&self, ty: SamplerType) -> Option<SampledTexture> {
        let base = self.complete_base()?;
        let mipmap = self.complete_mipmap();
        let has_complete_mipmaps = mipmap.is_some();
        let levels = match mipmap {
            Some(levels) => levels.map(|level| Some(self.image(0, level)?.image.clone())).collect(),
            None => Some(vec![base.image.clone()]),
        }?;
        let format = base.format;
        let stored = format.sampling_swizzle();
        let swizzle = self.swizzle.map(|choice| select_component(choice, stored).unwrap_or(choice));
        let reads_stencil = format.has_stencil()
            && (!format.has_depth() || self.depth_stencil_mode == DepthStencilMode::Stencil);
        let is_depth = format.has_depth() && !reads_stencil;
        let filtering = if self.ty.is_multisampled() {
            Filtering::Always
        } else if format.texels.is_integer() || reads_stencil || format.lacks_float_filter() {
            Filtering::Never
        } else if is_depth && format.is_sized() {
            Filtering::WhenComparing
        } else {
            Filtering::Always
        };
        let texture = Arc::new(tegula_raster::Texture {
            dimension: ty.dimension,
            levels,
            layers: base.layers.clone(),
            swizzle,
            reads_stencil,
        });
        let border_swizzle = Some(format.storing_swizzle()).filter(|&to| to != Swizzle::IDENTITY);
        Some(SampledTexture { texture, has_complete_mipmaps, filtering, is_depth, border_swizzle })
    }

    /// Returns what a sampler of type `ty` reads. `state` is that of the unit's sampler object, if
    /// one is bound.
    #[inline]
    pub(super) fn binding(
        &mut self,
        ty: SamplerType,
        state: Option<SamplerState>,
    ) -> Result<TextureBinding> {
        if let Some(buffer) = &self.buffer.buffer {
            let buffer = buffer.lock();
            let view = buffer.snapshot(self.buffer.bytes_in(buffer.size()))?;
            return Ok(TextureBinding::Buffer { view, format: self.buffer.texels });
        }
        if self.sampled.is_none() {
            self.sampled = Some(self.prepare(ty));
        }
        let state = state.unwrap_or(self.sampler);
        let is_suited = self.ty != TextureType::External || state.suits_external_texture();
        let mut sampler = state.to_raster();
        Ok(match &self.sampled {
            Some(Some(sampled)) if is_suited && sampled.is_complete_with(&sampler) => {
                sampler.compare = sampler.compare.filter(|_| sampled.is_depth && ty.shadow);
                if let Some(swizzle) = sampled.border_swizzle {
                    sampler.border =
                        swizzle.map(|from| select_component(from, sampler.border).unwrap_or(0));
                }
                TextureBinding::Complete { texture: Arc::clone(&sampled.texture), sampler }
            }
            _ => TextureBinding::Incomplete { integer: ty.result != Scalar::Float },
        })
    }
}

/// Returns the component that a swizzle selects, or `None` if the swizzle is a constant.
pub fn select_component<T: Copy>(choice: Swizzle, components: [T; 4]) -> Option<T> {
    Some(components[Swizzle::IDENTITY.iter().position(|&channel| channel == choice)?])
}
