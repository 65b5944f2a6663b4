//! `glBlitFramebuffer` (section 16.2.1).

use super::*;
use tegula_conformance::{BLUE, GREEN, RED, WHITE};

/// Gives the draw framebuffer new attachments, while the canvas's own are still read.
fn new_target(gl: &Canvas, color: u32) {
    new_framebuffer(gl, DRAW_FRAMEBUFFER);
    gl.attach(COLOR_ATTACHMENT0, color, 0);
    gl.attach(DEPTH_STENCIL_ATTACHMENT, DEPTH24_STENCIL8, 0);
    gl.clear_all();
}

fn read_target(gl: &Canvas) -> Picture {
    unsafe {
        let target = gl.get_parameter_framebuffer(DRAW_FRAMEBUFFER_BINDING);
        gl.bind_framebuffer(READ_FRAMEBUFFER, target);
    }
    gl.read()
}

fn blit_row(gl: &Canvas, from: [i32; 2], to: [i32; 2], mask: u32, filter: u32) {
    unsafe { gl.blit_framebuffer(from[0], 0, from[1], 1, to[0], 0, to[1], 1, mask, filter) };
}

#[test]
fn a_blit_scales_mirrors_converts_and_obeys_the_scissor() {
    let gl = Canvas::new(6, 1);
    paint_columns(&gl, &[RED, GREEN, BLUE]);
    new_target(&gl, RGBA4);
    unsafe {
        gl.enable(SCISSOR_TEST);
        gl.scissor(1, 0, 9, 1);
    }
    blit_row(&gl, [0, 3], [6, 0], COLOR_BUFFER_BIT, NEAREST);
    read_target(&gl).assert_art(".BGGRR");
}

#[test]
fn a_depth_blit_leaves_the_stencil() {
    let gl = Canvas::new(2, 1);
    unsafe { gl.clear_buffer_depth_stencil(DEPTH_STENCIL, 0, 0.25, 9) };
    new_target(&gl, RGBA8);
    blit_row(&gl, [0, 1], [0, 1], DEPTH_BUFFER_BIT, NEAREST);
    unsafe {
        gl.enable(DEPTH_TEST);
        gl.depth_func(GREATER);
        gl.enable(STENCIL_TEST);
        gl.stencil_func(EQUAL, 0, 0xff);
    }
    gl.fill(WHITE, 0.5);
    read_target(&gl).assert_art("W.");
}

#[test]
fn a_resolve_neither_moves_nor_converts() {
    let gl = Canvas::multisampled(2, 1, 4);
    clear_to(&gl, GREEN);
    new_target(&gl, RGB565);
    blit_row(&gl, [0, 1], [0, 1], COLOR_BUFFER_BIT, NEAREST);
    gl.assert_error(INVALID_OPERATION);
    new_target(&gl, RGBA8);
    blit_row(&gl, [0, 1], [1, 2], COLOR_BUFFER_BIT, NEAREST);
    gl.assert_error(INVALID_OPERATION);
    blit_row(&gl, [1, 2], [1, 2], COLOR_BUFFER_BIT, NEAREST);
    read_target(&gl).assert_art(".G");
}

#[test]
fn a_blit_that_fails_for_one_buffer_copies_none() {
    let gl = Canvas::new(1, 1);
    clear_to(&gl, RED);
    blit_row(&gl, [0, 1], [0, 1], COLOR_BUFFER_BIT, NEAREST);
    gl.assert_error(INVALID_OPERATION);
    new_target(&gl, RGBA8);
    gl.attach(DEPTH_STENCIL_ATTACHMENT, DEPTH32F_STENCIL8, 0);
    blit_row(&gl, [0, 1], [0, 1], COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT, NEAREST);
    gl.assert_error(INVALID_OPERATION);
    read_target(&gl).assert_art(".");
}
