//! EGL images (section 3.9).

use crate::context::Context;
use crate::egl::{self, Int};
use crate::error::{Error, Result, fail};
use std::sync::Arc;
use tegula_gles::{EglImage, ExportError, gl};

/// The texels of a texture level or a renderbuffer, which the image and its source then share.
pub fn export(
    context: &Context,
    target: Int,
    name: u32,
    attributes: &[(Int, Int)],
) -> Result<Arc<EglImage>> {
    let (mut level, mut layer) = (0, 0);
    for &(attribute, value) in attributes {
        match (attribute, value) {
            (egl::GL_TEXTURE_LEVEL, _) => level = value as u32,
            (egl::GL_TEXTURE_ZOFFSET, _) => layer = value as u32,
            (egl::IMAGE_PRESERVED, egl::FALSE | egl::TRUE) => {}
            _ => return fail(egl::BAD_PARAMETER, "not an attribute or value of an image"),
        }
    }
    let texture = |target, layer| context.gles.export_texture(target, name, level, layer);
    let exported = match target {
        egl::GL_TEXTURE_2D => texture(gl::TEXTURE_2D, 0),
        egl::GL_TEXTURE_3D => texture(gl::TEXTURE_3D, layer),
        egl::GL_TEXTURE_CUBE_MAP_POSITIVE_X..=egl::GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => {
            let face = target.abs_diff(egl::GL_TEXTURE_CUBE_MAP_POSITIVE_X);
            texture(gl::TEXTURE_CUBE_MAP_POSITIVE_X + face, 0)
        }
        egl::GL_RENDERBUFFER => context.gles.export_renderbuffer(name),
        _ => return fail(egl::BAD_PARAMETER, "not a supported source of images"),
    };
    exported.map_err(|error| match error {
        ExportError::BadParameter => {
            Error::new(egl::BAD_PARAMETER, "not a complete, single-sampled object of this type")
        }
        ExportError::BadMatch => Error::new(egl::BAD_MATCH, "the texture has no such level"),
        ExportError::BadAccess => Error::new(egl::BAD_ACCESS, "the source is shared already"),
    })
}
