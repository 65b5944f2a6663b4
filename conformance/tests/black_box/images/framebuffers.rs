//! Attachments and completeness (chapter 9).

use super::*;
use tegula_conformance::{BLUE, CLEAR, GREEN, RED};

#[test]
fn the_status_names_the_rule_that_is_broken() {
    let gl = Canvas::new(1, 1);
    new_framebuffer(&gl, FRAMEBUFFER);
    assert_status(&gl, FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);
    gl.clear_all();
    gl.assert_error(INVALID_FRAMEBUFFER_OPERATION);
    for (attachment, format, samples, status) in [
        (COLOR_ATTACHMENT0, DEPTH_COMPONENT16, 0, FRAMEBUFFER_INCOMPLETE_ATTACHMENT),
        (COLOR_ATTACHMENT0, RGBA8, 4, FRAMEBUFFER_COMPLETE),
        (DEPTH_ATTACHMENT, DEPTH24_STENCIL8, 0, FRAMEBUFFER_INCOMPLETE_MULTISAMPLE),
        (DEPTH_ATTACHMENT, DEPTH24_STENCIL8, 3, FRAMEBUFFER_COMPLETE),
        (STENCIL_ATTACHMENT, STENCIL_INDEX8, 4, FRAMEBUFFER_UNSUPPORTED),
        (DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 4, FRAMEBUFFER_COMPLETE),
    ] {
        gl.attach(attachment, format, samples);
        assert_status(&gl, status);
    }
}

#[test]
fn a_framebuffer_follows_changes_to_its_texture() {
    let gl = Canvas::new(2, 2);
    let texture = new_texture(&gl, TEXTURE_2D);
    attach_level(&gl, texture, 0);
    assert_status(&gl, FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    define_square(&gl, TEXTURE_2D, 0, 2, RED);
    gl.read().assert_all(RED);
    define_square(&gl, TEXTURE_2D, 0, 4, GREEN);
    gl.read().assert_all(GREEN);
    define_row(&gl, 2, [LUMINANCE, LUMINANCE, UNSIGNED_BYTE], bytes(&RED));
    assert_status(&gl, FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
}

#[test]
fn deleting_a_texture_detaches_it_from_bound_framebuffers_only() {
    let gl = Canvas::new(1, 1);
    let texture = gl.texture(1, 1, &[BLUE]);
    attach_level(&gl, texture, 0);
    new_framebuffer(&gl, FRAMEBUFFER);
    attach_level(&gl, texture, 0);
    unsafe { gl.delete_texture(texture) };
    assert_status(&gl, FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);
    unsafe { gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer)) };
    gl.read().assert_all(BLUE);
}

#[test]
fn clears_reach_the_draw_buffers_alone() {
    let gl = Canvas::new(1, 1);
    gl.attach(COLOR_ATTACHMENT7, RGBA8, 0);
    unsafe {
        gl.draw_buffers(&[NONE, NONE, NONE, NONE, NONE, NONE, NONE, COLOR_ATTACHMENT7]);
        gl.clear_color(1.0, 0.0, 0.0, 1.0);
        gl.clear(COLOR_BUFFER_BIT);
        gl.read().assert_all(CLEAR);
        gl.read_buffer(COLOR_ATTACHMENT7);
        gl.read().assert_all(RED);
    }
}

#[test]
fn each_layer_is_a_target_of_its_own() {
    let gl = Canvas::new(3, 1);
    let texture = Some(new_texture(&gl, TEXTURE_2D_ARRAY));
    new_framebuffer(&gl, FRAMEBUFFER);
    unsafe {
        gl.tex_storage_3d(TEXTURE_2D_ARRAY, 1, RGBA8, 1, 1, 3);
        for (layer, color) in (0..).zip([RED, GREEN, BLUE]) {
            gl.framebuffer_texture_layer(FRAMEBUFFER, COLOR_ATTACHMENT0, texture, 0, layer);
            clear_to(&gl, color);
        }
        gl.framebuffer_texture_layer(FRAMEBUFFER, COLOR_ATTACHMENT0, texture, 0, 3);
        assert_status(&gl, FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
        gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
    }
    show(&gl, "sampler2DArray", "texelFetch(image, ivec3(0, 0, uv.x * 3.0), 0)").assert_art("RGB");
}

#[test]
fn invalidation_spares_other_attachments_and_other_pixels() {
    let gl = Canvas::new(2, 1);
    gl.fill(GREEN, 0.5);
    unsafe {
        gl.invalidate_framebuffer(FRAMEBUFFER, &[DEPTH_STENCIL_ATTACHMENT]);
        gl.invalidate_sub_framebuffer(FRAMEBUFFER, &[COLOR_ATTACHMENT0], -5, 0, 6, 9);
    }
    assert_eq!(gl.read().pixel(1, 0), GREEN);
}

#[test]
fn queries_describe_the_attached_image() {
    let gl = Canvas::multisampled(1, 1, 5);
    let query = |attachment, name| unsafe {
        gl.get_framebuffer_attachment_parameter_i32(FRAMEBUFFER, attachment, name) as u32
    };
    gl.attach(COLOR_ATTACHMENT0, R11F_G11F_B10F, 5);
    assert_eq!(query(COLOR_ATTACHMENT0, FRAMEBUFFER_ATTACHMENT_BLUE_SIZE), 10);
    assert_eq!(query(COLOR_ATTACHMENT0, FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE), FLOAT);
    assert_eq!(query(DEPTH_STENCIL_ATTACHMENT, FRAMEBUFFER_ATTACHMENT_RED_SIZE), 0);
    assert_eq!(query(COLOR_ATTACHMENT1, FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE), NONE);
    let state = [SAMPLES, GREEN_BITS, ALPHA_BITS, DEPTH_BITS, STENCIL_BITS];
    assert_eq!(state.map(|name| unsafe { gl.get_parameter_i32(name) }), [8, 11, 0, 24, 8]);
    let mut counts = [0; 4];
    unsafe { gl.get_internal_format_i32_slice(RENDERBUFFER, RGBA8, SAMPLES, &mut counts) };
    assert_eq!(counts, [16, 8, 4, 0]);
}
