//! Attaches renderbuffers and textures to framebuffer objects.

use super::{Attached, FramebufferTarget, Slot, TexturePart};
use crate::context::Context;
use crate::error::Result;
use crate::gl::Name;
use crate::images::renderbuffer::RenderbufferTarget;
use crate::images::texture::{ImageTarget, TextureType};
use crate::typed_enum::GlEnum;

impl Context {
    /// Attaches what `find` returns, or detaches if `name` is zero, whatever the other arguments.
    fn attach(
        &self,
        target: FramebufferTarget,
        attachment: u32,
        name: u32,
        find: impl FnOnce() -> Result<Attached>,
    ) -> Result {
        let slots = Slot::parse(attachment)?;
        let framebuffer = self.images.framebuffers.bound(target);
        ensure!(framebuffer.name() != 0, InvalidOperation, "the default framebuffer is bound");
        let attached = (name != 0).then(find).transpose()?;
        let mut framebuffer = framebuffer.lock();
        slots.into_iter().for_each(|slot| framebuffer.attach(slot, attached.clone()));
        Ok(())
    }

    fn texture_part(
        &self,
        name: u32,
        accepts: impl FnOnce(TextureType) -> bool,
        face: u32,
        level: i32,
        layer: i32,
    ) -> Result<TexturePart> {
        let Some(texture) = self.shared.images.textures.get(name) else {
            bail!(InvalidOperation, "{name} is not the name of a texture");
        };
        let (ty, immutable_levels) = {
            let texture = texture.lock();
            (texture.ty, texture.immutable_levels)
        };
        ensure!(accepts(ty), InvalidOperation, "texture {name} is a {}", Name(ty.to_gl()));
        let below = |what, value: i32, count: u32| match u32::try_from(value) {
            Ok(value) if value < count => Ok(value),
            _ => Err(error!(InvalidValue, "{what} {value} is not from 0 to {}", count - 1)),
        };
        let level = below("level", level, immutable_levels.unwrap_or(ty.max_level() + 1))?;
        let layer = below("layer", layer, ty.max_layers())?;
        Ok(TexturePart { texture, face, level, layer })
    }

    /// For the commands that name the target of a two-dimensional image.
    fn flat_part(&self, target: u32, name: u32, level: i32) -> Result<TexturePart> {
        let ImageTarget { ty, face } = ImageTarget::parse(target, "textarget")?;
        ty.check_layered(false)?;
        self.texture_part(name, |actual| actual == ty, face, level, 0)
    }

    pub fn framebuffer_renderbuffer(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        _: RenderbufferTarget,
        name: u32,
    ) -> Result {
        self.attach(target, attachment, name, || {
            let found = self.shared.images.renderbuffers.get(name).map(Attached::Renderbuffer);
            found
                .ok_or_else(|| error!(InvalidOperation, "{name} is not the name of a renderbuffer"))
        })
    }

    pub fn framebuffer_texture_2d(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        texture_target: u32,
        name: u32,
        level: i32,
    ) -> Result {
        self.attach(target, attachment, name, || {
            self.flat_part(texture_target, name, level).map(Attached::Texture)
        })
    }

    pub fn framebuffer_texture_3d(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        texture_target: u32,
        name: u32,
        level: i32,
        layer: i32,
    ) -> Result {
        self.attach(target, attachment, name, || {
            let accepts = |ty: TextureType| ty == TextureType::D3 && ty.to_gl() == texture_target;
            self.texture_part(name, accepts, 0, level, layer).map(Attached::Texture)
        })
    }

    pub fn framebuffer_texture_layer(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        name: u32,
        level: i32,
        layer: i32,
    ) -> Result {
        self.attach(target, attachment, name, || {
            self.texture_part(name, TextureType::has_layers, 0, level, layer).map(Attached::Texture)
        })
    }
}
