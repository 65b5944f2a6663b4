//! The village for two eyes in one pass, by multiview. Its samples never leave the tile.

use super::program::Uniform;
use super::rooftops::{EYE, Village};
use super::stage::{Camera, bind_new_texture, framebuffer};
use crate::Result;
use glam::Vec3;
use std::ffi::c_void;
use tegula::Context;
use tegula::glow::{self, HasContext};

const TWO_VIEWS: &str = "
#extension GL_OVR_multiview : require
layout(num_views = 2) in;
uniform mat4 views[2];
#define view views[gl_ViewID_OVR]
";

/// The eyes are much further apart than in a head, so that the village looks like a model.
const EYE_DISTANCE: f32 = 0.5;

/// `glFramebufferTextureMultisampleMultiviewOVR`, which glow lacks.
type AttachViews = unsafe extern "C" fn(u32, u32, u32, i32, i32, i32, i32);

pub fn draw(gl: &Context) -> Result<()> {
    let village = Village::new(gl)?;
    let size = [gl.size()[0].div_ceil(2), gl.size()[1]];
    let [width, height] = size.map(|extent| extent as i32);
    let center = Camera { eye: EYE, target: EYE + Vec3::new(0.12, -0.2, -1.0), size };
    let views = [("views[0]", -0.5), ("views[1]", 0.5)].map(|(name, side)| {
        let shift = Vec3::X * side * EYE_DISTANCE;
        let eye = Camera { eye: center.eye + shift, target: center.target + shift, size };
        (name, Uniform::Matrix(eye.view()))
    });

    let address = gl.driver().proc_address("glFramebufferTextureMultisampleMultiviewOVR");
    // SAFETY: that is the function's type, and no call passes memory but a slice.
    unsafe {
        let attach = std::mem::transmute::<*const c_void, Option<AttachViews>>(address);
        let attach = attach.ok_or("the driver lacks multiview")?;
        let layers = |unit, attachment, format| {
            let texture = bind_new_texture(gl, unit, glow::TEXTURE_2D_ARRAY)?;
            gl.tex_storage_3d(glow::TEXTURE_2D_ARRAY, 1, format, width, height, 2);
            let (level, samples, first_view, views) = (0, 4, 0, 2);
            attach(
                glow::FRAMEBUFFER,
                attachment,
                texture.0.get(),
                level,
                samples,
                first_view,
                views,
            );
            Result::Ok(texture)
        };
        framebuffer(gl, &[])?;
        let eyes = layers(2, glow::COLOR_ATTACHMENT0, glow::RGBA8)?;
        layers(3, glow::DEPTH_ATTACHMENT, glow::DEPTH_COMPONENT24)?;
        village.draw(&center, TWO_VIEWS, &views)?;
        gl.invalidate_framebuffer(glow::FRAMEBUFFER, &[glow::DEPTH_ATTACHMENT]);

        framebuffer(gl, &[])?;
        gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, None);
        for layer in 0..2 {
            let (source, color) = (glow::READ_FRAMEBUFFER, glow::COLOR_ATTACHMENT0);
            gl.framebuffer_texture_layer(source, color, Some(eyes), 0, layer);
            let (left, mask, filter) = (layer * width, glow::COLOR_BUFFER_BIT, glow::NEAREST);
            gl.blit_framebuffer(0, 0, width, height, left, 0, left + width, height, mask, filter);
        }
    }
    Ok(())
}
