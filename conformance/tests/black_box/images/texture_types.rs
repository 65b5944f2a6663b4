//! Buffer, multisample and cube array textures (sections 8.8 and 8.9), and layered attachments.

use super::*;
use tegula_conformance::{BLUE, GREEN, RED};

fn level_parameters<const N: usize>(gl: &Canvas, target: u32, names: [u32; N]) -> [i32; N] {
    names.map(|name| unsafe { gl.get_tex_level_parameter_i32(target, 0, name) })
}

#[test]
fn a_buffer_texture_follows_its_buffer() {
    let gl = Canvas::new(2, 1);
    let buffer = gl.buffer(TEXTURE_BUFFER, &[RED]);
    unsafe {
        gl.bind_texture(TEXTURE_BUFFER, gl.create_texture().ok());
        gl.tex_buffer(TEXTURE_BUFFER, RGBA8, Some(buffer));
        gl.buffer_data_u8_slice(TEXTURE_BUFFER, &[&GREEN[..], &BLUE, &[9]].concat(), STATIC_DRAW);
    }
    let names = [TEXTURE_WIDTH, TEXTURE_BUFFER_SIZE, TEXTURE_RED_SIZE];
    assert_eq!(level_parameters(&gl, TEXTURE_BUFFER, names), [2, 9, 8]);
    show(&gl, "samplerBuffer", "texelFetch(image, int(gl_FragCoord.x))").assert_art("GB");
}

#[test]
fn a_multisample_texture_keeps_each_sample() {
    let gl = Canvas::new(4, 1);
    let target = TEXTURE_2D_MULTISAMPLE;
    new_framebuffer(&gl, FRAMEBUFFER);
    unsafe {
        let texture = gl.create_texture().ok();
        gl.bind_texture(target, texture);
        gl.tex_storage_2d_multisample(target, 3, RGBA8, 1, 1, false);
        gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, target, texture, 0);
        clear_to(&gl, RED);
        gl.enable(SAMPLE_COVERAGE);
        gl.sample_coverage(0.25, false);
        gl.fill(GREEN, 0.5);
        // A renderbuffer's sample locations are fixed.
        gl.attach(DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 4);
        assert_status(&gl, FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
        gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
    }
    let names = [TEXTURE_SAMPLES, TEXTURE_FIXED_SAMPLE_LOCATIONS];
    assert_eq!(level_parameters(&gl, target, names), [4, 0]);
    let samples = show(&gl, "sampler2DMS", "texelFetch(image, ivec2(0), int(gl_FragCoord.x))");
    assert_eq!([RED, GREEN].map(|color| samples.count(color)), [3, 1]);
}

#[test]
fn a_layered_attachment_is_cleared_in_every_face() {
    let gl = Canvas::new(1, 1);
    let texture = Some(new_texture(&gl, TEXTURE_CUBE_MAP_ARRAY));
    unsafe {
        gl.tex_storage_3d(TEXTURE_CUBE_MAP_ARRAY, 1, RGBA8, 1, 1, 7);
        gl.assert_error(INVALID_VALUE);
        gl.tex_storage_3d(TEXTURE_CUBE_MAP_ARRAY, 1, RGBA8, 1, 1, 12);
        new_framebuffer(&gl, FRAMEBUFFER);
        gl.framebuffer_texture(FRAMEBUFFER, COLOR_ATTACHMENT0, texture, 0);
        clear_to(&gl, BLUE);
        gl.attach(DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 0);
        assert_status(&gl, FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS);
        gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
    }
    show(&gl, "samplerCubeArray", "texture(image, vec4(0.0, 0.0, -1.0, 1.0))").assert_all(BLUE);
}

#[test]
fn a_level_reports_the_format_that_it_was_given() {
    let gl = Canvas::new(1, 1);
    new_texture(&gl, TEXTURE_2D);
    let names = [TEXTURE_INTERNAL_FORMAT, TEXTURE_GREEN_SIZE, TEXTURE_ALPHA_TYPE, TEXTURE_DEPTH];
    assert_eq!(level_parameters(&gl, TEXTURE_2D, names), [RGBA as i32, 0, 0, 0]);
    define_row(&gl, 1, [RGB, RGB, UNSIGNED_SHORT_5_6_5], bytes(&[0_u16]));
    assert_eq!(level_parameters(&gl, TEXTURE_2D, names), [RGB as i32, 6, 0, 1]);
}
