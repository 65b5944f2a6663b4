//! `glGetFramebufferAttachmentParameteriv` (ES 3.2, section 9.2.3).

use super::{
    AttachedLayers, AttachedObject, AttachmentPoint, Framebuffer, FramebufferTarget,
    TextureAttachment,
};
use crate::boundary::Output;
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::images::texture::TextureType;

impl Framebuffer {
    fn queried_point(&self, attachment: u32, name: u32) -> Result<AttachmentPoint> {
        if self.is_default {
            return Ok(match attachment {
                gl::BACK => AttachmentPoint::color(0),
                gl::DEPTH => AttachmentPoint::DEPTH,
                gl::STENCIL => AttachmentPoint::STENCIL,
                _ => bail!(InvalidOperation, "the default framebuffer has no {}", Name(attachment)),
            });
        }
        let [first, second] = AttachmentPoint::parse(attachment)?;
        let agree = self.attached(first) == self.attached(second);
        ensure!(agree, InvalidOperation, "the depth and stencil attachments differ");
        let has_answer = first == second || name != gl::FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE;
        ensure!(has_answer, InvalidOperation, "depth and stencil have no common component type");
        Ok(first)
    }
}

impl AttachedObject {
    /// Answers the queries that apply to every kind of attachment.
    fn image_parameter(&self, point: AttachmentPoint, name: u32) -> Option<u32> {
        let storage = self.storage();
        Some(match name {
            gl::FRAMEBUFFER_ATTACHMENT_RED_SIZE..=gl::FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE => {
                let component = (name - gl::FRAMEBUFFER_ATTACHMENT_RED_SIZE) as usize;
                storage.map_or(0, |storage| storage.format.bits()[component].into())
            }
            gl::FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => match storage {
                Some(_) if point == AttachmentPoint::STENCIL => gl::UNSIGNED_INT,
                Some(storage) => storage.format.component_type(),
                None => gl::NONE,
            },
            gl::FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING => match storage {
                Some(storage) if storage.format.is_srgb() => gl::SRGB,
                _ => gl::LINEAR,
            },
            _ => return None,
        })
    }

    fn object_parameter(&self, name: u32) -> Option<u32> {
        Some(match (name, self) {
            (gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, Self::Texture(_)) => gl::TEXTURE,
            (gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, Self::Renderbuffer(_)) => gl::RENDERBUFFER,
            (gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, Self::Surface(_)) => gl::FRAMEBUFFER_DEFAULT,
            (gl::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, Self::Renderbuffer(object)) => object.name(),
            (_, Self::Texture(part)) => part.parameter(name)?,
            _ => return None,
        })
    }
}

impl TextureAttachment {
    fn parameter(&self, name: u32) -> Option<u32> {
        let (face, layer, views) = match self.layers {
            AttachedLayers::One { face, layer } => (Some(face), layer, 0..0),
            AttachedLayers::All => (None, 0, 0..0),
            AttachedLayers::Views { first, count } => (None, first, first..first + count),
        };
        Some(match name {
            gl::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME => self.texture.name(),
            gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL => self.level,
            gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER => layer,
            gl::FRAMEBUFFER_ATTACHMENT_LAYERED => (self.layers == AttachedLayers::All).into(),
            gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE => face
                .filter(|_| self.texture.lock().ty == TextureType::Cube)
                .map_or(0, |face| gl::TEXTURE_CUBE_MAP_POSITIVE_X + face),
            gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_SAMPLES_EXT => self.implicit_samples,
            gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_BASE_VIEW_INDEX_OVR => views.start,
            gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_NUM_VIEWS_OVR => views.len() as u32,
            _ => return None,
        })
    }
}

impl Context {
    pub fn get_framebuffer_attachment_parameteriv(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        name: u32,
        value: Output<i32>,
    ) -> Result {
        let framebuffer = self.images.framebuffers.bound(target).lock();
        let point = framebuffer.queried_point(attachment, name)?;
        let answer = match (framebuffer.attached(point), name) {
            (Some(attached), _) => attached
                .object_parameter(name)
                .or_else(|| attached.image_parameter(point, name))
                .ok_or_else(|| error!(InvalidEnum, "the attachment has no {}", Name(name)))?,
            (None, gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) => gl::NONE,
            (None, gl::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) => 0,
            (None, _) => bail!(InvalidOperation, "nothing is attached to {}", Name(attachment)),
        };
        value.write(answer as i32);
        Ok(())
    }
}
