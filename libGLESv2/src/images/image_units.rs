//! Image units (ES 3.2, section 8.23).

use super::format::InternalFormat;
use super::storage::Storage;
use super::texture::{Texture, TextureType};
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::object::{Handle, name_of};
use crate::typed_enum::GlEnum;
use crate::value::Value;
use tegula_raster::{ImageBinding, Renderer};
use tegula_shader::limits::MAX_IMAGE_UNITS;

gl_enum! {
    pub enum Access { Read = READ_ONLY, Write = WRITE_ONLY, ReadWrite = READ_WRITE }
}

struct ImageUnit {
    texture: Option<Handle<Texture>>,
    level: u32,
    is_layered: bool,
    layer: u32,
    access: Access,
    format: InternalFormat,
}

impl Default for ImageUnit {
    fn default() -> Self {
        let format = InternalFormat::sized(gl::R32UI).expect("R32UI is in the table");
        Self { texture: None, level: 0, is_layered: false, layer: 0, access: Access::Read, format }
    }
}

impl ImageUnit {
    fn binding(&self, renderer: &mut Renderer, is_written: bool) -> Result<Option<ImageBinding>> {
        let Some(texture) = self.texture.as_ref().map(Handle::lock) else { return Ok(None) };
        let format = self.format.texels;
        if let Some(buffer) = &texture.buffer.buffer {
            let mut buffer = buffer.lock();
            let range = texture.buffer.bytes_in(buffer.size());
            let view = buffer.shader_view(renderer, range, is_written)?;
            let fits = texture.buffer.texels.texel_bytes() == format.texel_bytes();
            return Ok(fits.then_some(ImageBinding::Buffer { view, format }));
        }
        let level = texture.whole_level(self.level).filter(|level| {
            texture.has_usable_level(self.level)
                && level.blocks.is_none()
                && level.format.is_copy_compatible(&self.format)
        });
        let is_whole = self.is_layered || !(texture.ty.has_layers() || texture.ty.is_cube());
        let bound =
            level.and_then(|level| if is_whole { Some(level) } else { level.slice(self.layer, 1) });
        Ok(bound.map(|Storage { image, layers, .. }| ImageBinding::Image { image, layers, format }))
    }
}

pub struct ImageUnits([ImageUnit; MAX_IMAGE_UNITS as usize]);

impl Default for ImageUnits {
    fn default() -> Self {
        Self(std::array::from_fn(|_| ImageUnit::default()))
    }
}

impl ImageUnits {
    pub fn unbind(&mut self, texture: &Handle<Texture>) {
        for unit in self.0.iter_mut().filter(|unit| unit.texture.as_ref() == Some(texture)) {
            *unit = ImageUnit::default();
        }
    }
}

fn check_unit(unit: u32) -> Result<usize> {
    ensure!(
        unit < MAX_IMAGE_UNITS,
        InvalidValue,
        "image unit {unit} is not below {MAX_IMAGE_UNITS}"
    );
    Ok(unit as usize)
}

impl Context {
    fn texture_for_image_unit(&self, name: u32) -> Result<Handle<Texture>> {
        let Some(handle) = self.shared.images.textures.get(name) else {
            bail!(InvalidValue, "{name} is not the name of a texture");
        };
        let texture = handle.lock();
        let ty = texture.ty;
        ensure!(!ty.is_multisampled(), InvalidEnum, "texture {name} is a {}", Name(ty.to_gl()));
        let is_bindable = texture.immutable.is_some()
            || matches!(ty, TextureType::Buffer | TextureType::External);
        ensure!(is_bindable, InvalidOperation, "texture {name} is not immutable");
        Ok(handle.clone())
    }

    pub fn bind_image_texture(
        &mut self,
        unit: u32,
        name: u32,
        level: u32,
        is_layered: bool,
        layer: u32,
        access: Access,
        format: u32,
    ) -> Result {
        let unit = check_unit(unit)?;
        let format = InternalFormat::for_image_unit(format)?;
        let texture = (name != 0).then(|| self.texture_for_image_unit(name)).transpose()?;
        self.images.image_units.0[unit] =
            ImageUnit { texture, level, is_layered, layer, access, format };
        Ok(())
    }

    /// Returns what a shader accesses through an image unit, or `None` if no access is valid. Call
    /// this after taking the command's other views of buffers.
    pub fn image_binding(&mut self, unit: usize, is_written: bool) -> Result<Option<ImageBinding>> {
        self.images
            .image_units
            .0
            .get(unit)
            .map_or(Ok(None), |unit| unit.binding(&mut self.renderer, is_written))
    }

    /// Answers `glGet*i_v`, if `name` is part of an image unit's state.
    pub fn image_indexed_parameter(&self, name: u32, index: u32) -> Result<Option<Value>> {
        let read: fn(&ImageUnit) -> Value = match name {
            gl::IMAGE_BINDING_NAME => |unit| name_of(&unit.texture).into(),
            gl::IMAGE_BINDING_LEVEL => |unit| unit.level.into(),
            gl::IMAGE_BINDING_LAYERED => |unit| unit.is_layered.into(),
            gl::IMAGE_BINDING_LAYER => |unit| unit.layer.into(),
            gl::IMAGE_BINDING_ACCESS => |unit| unit.access.into(),
            gl::IMAGE_BINDING_FORMAT => |unit| unit.format.name.into(),
            _ => return Ok(None),
        };
        Ok(Some(read(&self.images.image_units.0[check_unit(index)?])))
    }
}
