//! Attaches renderbuffers and textures to framebuffer objects.

use super::{
    AttachedLayers, AttachedObject, AttachmentPoint, FramebufferTarget, TextureAttachment,
};
use crate::context::Context;
use crate::error::Result;
use crate::gl::Name;
use crate::images::renderbuffer::RenderbufferTarget;
use crate::images::storage::choose_implicit_samples;
use crate::images::texture::{ImageTarget, MAX_ARRAY_LAYERS, TextureType};
use crate::typed_enum::GlEnum;
use tegula_shader::limits::MAX_VIEWS;

fn within(what: &str, value: i32, min: u32, max: u32) -> Result<u32> {
    let inside = u32::try_from(value).ok().filter(|value| (min..=max).contains(value));
    inside.ok_or_else(|| error!(InvalidValue, "{what} is {value}, not from {min} to {max}"))
}

fn one_layer(ty: TextureType, layer: i32) -> Result<AttachedLayers> {
    Ok(AttachedLayers::One { face: 0, layer: within("layer", layer, 0, ty.max_layers() - 1)? })
}

fn views(first: i32, count: i32) -> Result<AttachedLayers> {
    let count = within("numViews", count, 1, MAX_VIEWS)?;
    Ok(AttachedLayers::Views {
        first: within("baseViewIndex", first, 0, MAX_ARRAY_LAYERS - count)?,
        count,
    })
}

impl Context {
    /// Attaches what `find` returns. If `name` is zero it detaches, whatever the other arguments
    /// are.
    fn attach(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        name: u32,
        find: impl FnOnce(&Self) -> Result<AttachedObject>,
    ) -> Result {
        let [first, second] = AttachmentPoint::parse(attachment)?;
        let framebuffer = self.images.framebuffers.bound(target);
        ensure!(framebuffer.name() != 0, InvalidOperation, "the default framebuffer is bound");
        self.check_framebuffer_can_change(framebuffer)?;
        let attached = (name != 0).then(|| find(self)).transpose()?;
        let attach = |point, attached| framebuffer.lock().attach(point, attached);
        // The two points are not handled in a loop. LLVM would hoist the clone's tests of fields
        // that only another variant has out of the loop, and Valgrind would report them as jumps on
        // uninitialised bytes.
        let other = (second != first).then(|| attach(second, attached.clone())).flatten();
        self.release_samples([attach(first, attached), other])
    }

    fn attach_texture(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        name: u32,
        find: impl FnOnce(&Self) -> Result<TextureAttachment>,
    ) -> Result {
        self.attach(target, attachment, name, |context| find(context).map(AttachedObject::Texture))
    }

    /// Validates a texture level for attaching. `select` chooses the layers, and returns `None` for
    /// a type of texture that the command does not take.
    fn texture_attachment(
        &self,
        name: u32,
        level: i32,
        select: impl FnOnce(TextureType) -> Option<Result<AttachedLayers>>,
    ) -> Result<TextureAttachment> {
        let Some(texture) = self.shared.images.textures.get(name) else {
            bail!(InvalidOperation, "{name} is not the name of a texture");
        };
        let (ty, immutable) = {
            let texture = texture.lock();
            (texture.ty, texture.immutable)
        };
        let Some(layers) = select(ty) else {
            bail!(InvalidOperation, "texture {name} is a {}", Name(ty.to_gl()));
        };
        let last = immutable.map_or(ty.max_level(), |view| view.levels.saturating_sub(1));
        let (level, needs_mipmap) =
            (within("level", level, 0, last)?, !self.attributes.asked_for_es2);
        Ok(TextureAttachment { texture, level, layers: layers?, implicit_samples: 0, needs_mipmap })
    }

    /// Validates a texture level for the commands that name the target of a two-dimensional image.
    fn attachment_2d(
        &self,
        target: ImageTarget,
        name: u32,
        level: i32,
    ) -> Result<TextureAttachment> {
        let ImageTarget { ty, face } = target;
        self.texture_attachment(name, level, |actual| {
            (actual == ty).then_some(Ok(AttachedLayers::One { face, layer: 0 }))
        })
    }

    pub fn framebuffer_renderbuffer(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        _: RenderbufferTarget,
        name: u32,
    ) -> Result {
        self.attach(target, attachment, name, |context| {
            let found =
                context.shared.images.renderbuffers.get(name).map(AttachedObject::Renderbuffer);
            found
                .ok_or_else(|| error!(InvalidOperation, "{name} is not the name of a renderbuffer"))
        })
    }

    pub fn framebuffer_texture(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        name: u32,
        level: i32,
    ) -> Result {
        self.attach_texture(target, attachment, name, |context| {
            let exists = context.shared.images.textures.get(name).is_some();
            ensure!(exists, InvalidValue, "{name} is not the name of a texture");
            context.texture_attachment(name, level, |ty| match ty {
                TextureType::Buffer | TextureType::External => None,
                TextureType::D2 | TextureType::D2Multisample => {
                    Some(Ok(AttachedLayers::One { face: 0, layer: 0 }))
                }
                _ => Some(Ok(AttachedLayers::All)),
            })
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
        self.attach_texture(target, attachment, name, |context| {
            let image @ ImageTarget { ty, .. } = ImageTarget::parse(texture_target, "textarget")?;
            ty.check_accepted(matches!(
                ty,
                TextureType::D2 | TextureType::Cube | TextureType::D2Multisample
            ))?;
            context.attachment_2d(image, name, level)
        })
    }

    pub fn framebuffer_texture_2d_multisample(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        texture_target: u32,
        name: u32,
        level: i32,
        samples: u32,
    ) -> Result {
        let implicit_samples = choose_implicit_samples(samples)?;
        self.attach_texture(target, attachment, name, |context| {
            let image = ImageTarget::parse(texture_target, "textarget")?;
            image.ty.check_2d_command()?;
            Ok(TextureAttachment { implicit_samples, ..context.attachment_2d(image, name, level)? })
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
        self.attach_texture(target, attachment, name, |context| {
            context.texture_attachment(name, level, |ty| {
                (ty == TextureType::D3 && ty.to_gl() == texture_target)
                    .then(|| one_layer(ty, layer))
            })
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
        self.attach_texture(target, attachment, name, |context| {
            context
                .texture_attachment(name, level, |ty| ty.has_layers().then(|| one_layer(ty, layer)))
        })
    }

    pub fn framebuffer_texture_multiview(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        name: u32,
        level: i32,
        first: i32,
        count: i32,
    ) -> Result {
        self.framebuffer_texture_multisample_multiview(
            target, attachment, name, level, 0, first, count,
        )
    }

    pub fn framebuffer_texture_multisample_multiview(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        name: u32,
        level: i32,
        samples: u32,
        first: i32,
        count: i32,
    ) -> Result {
        let implicit_samples = choose_implicit_samples(samples)?;
        self.attach_texture(target, attachment, name, |context| {
            let select = |ty| (ty == TextureType::D2Array).then(|| views(first, count));
            Ok(TextureAttachment {
                implicit_samples,
                ..context.texture_attachment(name, level, select)?
            })
        })
    }
}
