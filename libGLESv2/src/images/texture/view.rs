//! OES_texture_view: textures that share the images of another.

use super::{Texture, TextureType};
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::images::format::InternalFormat;
use crate::typed_enum::GlEnum;

/// The levels or the layers that `glTextureView` asks for.
#[derive(Clone, Copy)]
struct Span {
    first: u32,
    count: u32,
}

/// Which part of its storage an immutable texture has. Its images are already cut to that part, so
/// only the number of levels matters beyond queries.
#[derive(Clone, Copy, Debug, Default)]
pub struct ViewRange {
    pub levels: u32,
    min_level: u32,
    /// Cube faces count as layers, and the slices of a 3D texture do not.
    layers: u32,
    min_layer: u32,
    stored_levels: u32,
}

impl ViewRange {
    /// Returns the range that covers all of a new storage, whose base level has `depth`.
    pub fn whole(ty: TextureType, levels: u32, depth: u32) -> Self {
        let layers = if ty == TextureType::D3 { 1 } else { depth * ty.faces() };
        Self { levels, min_level: 0, layers, min_layer: 0, stored_levels: levels }
    }

    pub fn parameter(&self, name: u32) -> Option<u32> {
        Some(match name {
            gl::TEXTURE_IMMUTABLE_LEVELS => self.stored_levels,
            gl::TEXTURE_VIEW_MIN_LEVEL_OES => self.min_level,
            gl::TEXTURE_VIEW_NUM_LEVELS_OES => self.levels,
            gl::TEXTURE_VIEW_MIN_LAYER_OES => self.min_layer,
            gl::TEXTURE_VIEW_NUM_LAYERS_OES => self.layers,
            _ => return None,
        })
    }

    /// Returns a part of this range. Each span's first member must exist, and its count is clamped.
    fn narrow(self, levels: Span, layers: Span) -> Result<Self> {
        let (level, layer) = (levels.first, layers.first);
        ensure!(level < self.levels, InvalidValue, "the texture has no level {level}");
        ensure!(layer < self.layers, InvalidValue, "the texture has no layer {layer}");
        Ok(Self {
            levels: levels.count.min(self.levels - level),
            min_level: self.min_level + level,
            layers: layers.count.min(self.layers - layer),
            min_layer: self.min_layer + layer,
            ..self
        })
    }
}

impl TextureType {
    /// Applies table 8.X.1 of OES_texture_view.
    fn can_be_viewed_as(self, other: Self) -> bool {
        use TextureType::*;
        match self {
            D2 => matches!(other, D2 | D2Array),
            D2Array | Cube | CubeArray => matches!(other, D2 | D2Array | Cube | CubeArray),
            D3 => other == D3,
            D2Multisample | D2MultisampleArray => other.is_multisampled(),
            Buffer | External => false,
        }
    }

    fn check_view_layers(self, requested: u32, clamped: u32) -> Result {
        let (count, is_valid) = match self {
            Self::Cube => (clamped, clamped == 6),
            Self::CubeArray => (clamped, clamped.is_multiple_of(6)),
            Self::D2Array | Self::D2MultisampleArray => (clamped, true),
            _ => (requested, requested == 1),
        };
        ensure!(is_valid, InvalidValue, "a {} cannot have {count} layers", Name(self.to_gl()));
        Ok(())
    }
}

impl Texture {
    fn make_view(&self, target: u32, format: u32, levels: Span, layers: Span) -> Result<Self> {
        let Some(original) = self.immutable else {
            bail!(InvalidOperation, "the original texture is not immutable");
        };
        let Some(ty) = TextureType::from_gl(target).filter(|&ty| self.ty.can_be_viewed_as(ty))
        else {
            let (from, to) = (Name(self.ty.to_gl()), Name(target));
            bail!(InvalidOperation, "a {from} cannot be viewed as a {to}");
        };
        let view = original.narrow(levels, layers)?;
        let level = |index: u32| {
            let whole = self.whole_level(levels.first + index)?;
            if ty == TextureType::D3 { Some(whole) } else { whole.slice(layers.first, view.layers) }
        };
        let missing = || error!(InvalidValue, "the texture has no level {}", levels.first);
        let first = level(0).ok_or_else(missing)?;
        let found = InternalFormat::for_storage(format).ok();
        let Some(format) = found.filter(|found| first.format.can_be_viewed_as(found)) else {
            let (from, to) = (Name(first.format.name), Name(format));
            bail!(InvalidOperation, "{from} cannot be viewed as {to}");
        };
        ty.check_view_layers(layers.count, view.layers)?;
        let [width, height, _] = first.extent();
        let fits = width.max(height) <= ty.max_size() && (width == height || !ty.is_cube());
        ensure!(fits, InvalidOperation, "a {} cannot be {width}x{height}", Name(target));

        let has_fixed_sample_locations = self.has_fixed_sample_locations;
        let mut texture =
            Self { immutable: Some(view), has_fixed_sample_locations, ..Self::new(ty) };
        for index in 0..view.levels {
            texture.set_level(index, &level(index).ok_or_else(missing)?.reinterpreted(format)?);
        }
        Ok(texture)
    }
}

impl Context {
    pub fn texture_view(
        &mut self,
        name: u32,
        target: u32,
        original: u32,
        format: u32,
        min_level: u32,
        levels: u32,
        min_layer: u32,
        layers: u32,
    ) -> Result {
        ensure!(name != 0, InvalidValue, "texture is 0");
        let textures = &self.shared.images.textures;
        let Some(original) = textures.get(original) else {
            bail!(InvalidValue, "{original} is not the name of a texture");
        };
        let levels = Span { first: min_level, count: levels };
        let layers = Span { first: min_layer, count: layers };
        let view = original.lock().make_view(target, format, levels, layers)?;
        let is_new = textures.fill_generated(name, view)?;
        ensure!(is_new, InvalidOperation, "{name} was not generated, or is a texture already");
        Ok(())
    }
}
