//! Rendering to the levels of a texture (section 9.4.1).

use super::*;
use tegula_conformance::{GREEN, RED};

#[test]
fn a_level_past_the_base_needs_a_complete_mipmap() {
    let gl = Canvas::new(1, 1);
    let texture = new_texture(&gl, TEXTURE_2D);
    define_square(&gl, TEXTURE_2D, 1, 1, GREEN);
    attach_level(&gl, texture, 1);
    assert_status(&gl, FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    define_square(&gl, TEXTURE_2D, 0, 2, RED);
    gl.read().assert_all(GREEN);
}

#[test]
fn a_level_past_the_maximum_cannot_be_rendered_to() {
    let gl = Canvas::new(1, 1);
    let texture = new_texture(&gl, TEXTURE_2D);
    (0..2).for_each(|level| define_square(&gl, TEXTURE_2D, level, 2 >> level, RED));
    unsafe { gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_MAX_LEVEL, 0) };
    attach_level(&gl, texture, 1);
    assert_status(&gl, FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
}

#[test]
fn an_immutable_pyramid_is_built_down_and_up_with_one_level_sampled_at_a_time() {
    let gl = Canvas::new(1, 1);
    let texture = new_texture(&gl, TEXTURE_2D);
    unsafe {
        gl.tex_storage_2d(TEXTURE_2D, 3, RGBA8, 8, 8);
        let ones = PixelUnpackData::Slice(Some(&[1; 256]));
        gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 8, 8, RGBA, UNSIGNED_BYTE, ones);
    }
    for (from, to, expected) in [(0, 1, 2), (1, 2, 4), (2, 1, 8), (1, 0, 16)] {
        unsafe {
            gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_BASE_LEVEL, from);
            gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_MAX_LEVEL, from);
        }
        attach_level(&gl, texture, to);
        show(&gl, "sampler2D", "texture(image, vec2(0)) * 2.0").assert_all([expected; 4]);
    }
}
