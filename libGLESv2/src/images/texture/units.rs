//! Texture names, and the units that textures are bound to.

use super::{Texture, TextureType};
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::images::sampler::SamplerState;
use crate::object::Handle;
use crate::typed_enum::GlEnum;
use tegula_raster::{Image, TextureBinding};
use tegula_shader::limits::MAX_COMBINED_TEXTURES;
use tegula_shader::reflection::SamplerType;

type PerType = [Handle<Texture>; TextureType::ALL.len()];

#[derive(Clone)]
pub struct TextureUnit {
    textures: PerType,
    pub sampler: Option<Handle<SamplerState>>,
}

pub struct TextureUnits {
    pub all: Vec<TextureUnit>,
    pub active: usize,
    /// The textures named zero.
    defaults: PerType,
}

impl Default for TextureUnits {
    fn default() -> Self {
        let defaults = TextureType::ALL.map(|(ty, _)| Handle::new(0, Texture::new(ty)));
        let unit = TextureUnit { textures: defaults.clone(), sampler: None };
        Self { all: vec![unit; MAX_COMBINED_TEXTURES as usize], active: 0, defaults }
    }
}

impl TextureUnits {
    pub fn active(&self) -> &TextureUnit {
        &self.all[self.active]
    }

    /// Returns the texture of type `ty` that is bound in the active unit.
    pub fn bound(&self, ty: TextureType) -> &Handle<Texture> {
        &self.active().textures[ty as usize]
    }

    fn unbind(&mut self, texture: &Handle<Texture>) {
        let ty = texture.lock().ty as usize;
        for unit in self.all.iter_mut().filter(|unit| unit.textures[ty] == *texture) {
            unit.textures[ty] = self.defaults[ty].clone();
        }
    }
}

impl Context {
    pub fn gen_textures(&mut self, count: usize, names: Output<u32>) -> Result {
        self.shared.images.textures.generate(count, names)
    }

    pub fn delete_textures(&mut self, count: usize, names: Input<u32>) -> Result {
        let table = &self.shared.images.textures;
        for deleted in
            table.delete_if(count, names, |it| self.check_texture_can_change(it, None))?
        {
            self.images.units.unbind(&deleted);
            self.images.image_units.unbind(&deleted);
            self.images.framebuffers.detach_from_bound(|attached| attached.is_texture(&deleted));
        }
        Ok(())
    }

    pub fn is_texture(&mut self, name: u32) -> bool {
        self.shared.images.textures.get(name).is_some()
    }

    pub fn active_texture(&mut self, unit: u32) -> Result {
        let index = unit.wrapping_sub(gl::TEXTURE0);
        ensure!(index < MAX_COMBINED_TEXTURES, InvalidEnum, "{unit:#x} is not a texture unit");
        self.images.units.active = index as usize;
        Ok(())
    }

    pub fn bind_texture(&mut self, ty: TextureType, name: u32) -> Result {
        let units = &mut self.images.units;
        let named = self.shared.images.textures.get_or_create(name, || Texture::new(ty))?;
        let texture = named.unwrap_or_else(|| units.defaults[ty as usize].clone());
        let actual = texture.lock().ty;
        ensure!(actual == ty, InvalidOperation, "texture {name} is a {}", Name(actual.to_gl()));
        units.all[units.active].textures[ty as usize] = texture;
        Ok(())
    }

    /// The name of the texture that a sampler of this type reads from a unit.
    pub fn sampled_name(&self, unit: usize, ty: SamplerType) -> u32 {
        let unit = self.images.units.all.get(unit);
        unit.map_or(0, |unit| unit.textures[TextureType::sampled_as(ty) as usize].name())
    }

    /// Returns the name of the active unit's texture that has an image for which `is_sought` holds.
    pub fn bound_texture_name(&self, is_sought: impl Fn(&Image) -> bool) -> Option<u32> {
        let has_it = |texture: &&Handle<Texture>| {
            texture.lock().images.iter().flatten().any(|storage| is_sought(&storage.image))
        };
        self.images.units.active().textures.iter().find(has_it).map(Handle::name)
    }

    /// Returns what a sampler of type `ty` reads from a unit. Every draw calls this for each
    /// sampler.
    #[inline]
    pub fn texture_binding(&mut self, unit: usize, ty: SamplerType) -> Result<TextureBinding> {
        let Some(unit) = self.images.units.all.get(unit) else {
            bail!(InvalidOperation, "a sampler refers to unit {unit}, which does not exist");
        };
        let state = unit.sampler.as_ref().map(|sampler| *sampler.lock());
        let texture = &unit.textures[TextureType::sampled_as(ty) as usize];
        texture.lock().binding(ty, state)
    }
}
