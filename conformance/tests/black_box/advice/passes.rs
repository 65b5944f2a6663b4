//! Advice on how passes follow each other.

use super::*;
use glow::{COLOR_ATTACHMENT0, DEPTH_STENCIL_ATTACHMENT, FRAMEBUFFER};

fn draw_a_little(gl: &Canvas) {
    unsafe {
        gl.enable(glow::DEPTH_TEST);
        gl.depth_func(glow::ALWAYS);
    }
    gl.pen(RED);
    gl.rectangle(10..50, 10..50, 0.5);
}

fn clear_and_draw(gl: &Canvas, framebuffer: Option<glow::Framebuffer>) {
    unsafe { gl.bind_framebuffer(FRAMEBUFFER, framebuffer) };
    gl.clear_all();
    draw_a_little(gl);
}

#[test]
fn coming_back_to_a_framebuffer() {
    let gl = advised();
    unsafe { gl.object_label(glow::FRAMEBUFFER, gl.framebuffer.0.get(), Some("scene")) };
    clear_and_draw(&gl, texture_framebuffer(&gl));
    unsafe { gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer)) };
    draw_a_little(&gl);
    end_frame(&gl);
    assert_advice(
        BOUND_TWICE,
        "glBindFramebuffer",
        &["framebuffer 1 \"scene\"", "other framebuffers first"],
    );
}

#[test]
fn each_framebuffer_once_a_frame() {
    let gl = advised();
    end_frame(&gl);
    let other = texture_framebuffer(&gl);
    for _ in 0..3 {
        clear_and_draw(&gl, other);
        clear_and_draw(&gl, Some(gl.framebuffer));
        end_frame(&gl);
    }
    assert_no_advice();
}

#[test]
fn two_framebuffers_that_feed_each_other() {
    let gl = advised();
    end_frame(&gl);
    let bound = || unsafe { gl.get_parameter_texture(glow::TEXTURE_BINDING_2D) };
    let pair = [(); 2].map(|()| (texture_framebuffer(&gl), bound()));
    show_texture(&gl, 1.0);
    for round in 0..5 {
        unsafe {
            gl.bind_framebuffer(FRAMEBUFFER, pair[round % 2].0);
            gl.bind_texture(glow::TEXTURE_2D, pair[1 - round % 2].1);
        }
        gl.clear_all();
        gl.cover();
    }
    end_frame(&gl);
    assert_no_advice();
}

#[test]
fn a_frame_without_a_clear() {
    for draw in [draw_a_little, |gl: &Canvas| gl.fill(BLUE, 0.5)] {
        let gl = advised();
        end_frame(&gl);
        draw(&gl);
        end_frame(&gl);
        assert_advice(NEEDLESS_LOAD, "glDrawArrays", &["old colour 0", "glClear"]);
    }
}

#[test]
fn frames_that_clear_invalidate_or_update_a_part() {
    let forget = |gl: &Canvas| unsafe {
        gl.invalidate_framebuffer(FRAMEBUFFER, &[COLOR_ATTACHMENT0, DEPTH_STENCIL_ATTACHMENT]);
    };
    let scissor = |gl: &Canvas| unsafe {
        gl.enable(glow::SCISSOR_TEST);
        gl.scissor(0, 0, 30, 30);
    };
    for begin in [Canvas::clear_all, forget, scissor] {
        let gl = advised();
        end_frame(&gl);
        begin(&gl);
        draw_a_little(&gl);
        end_frame(&gl);
        assert_no_advice();
    }
}

#[test]
fn depth_that_outlives_its_frame() {
    let gl = advised();
    draw_a_little(&gl);
    unsafe { gl.finish() };
    assert_advice(
        NEEDLESS_STORE,
        "glDrawArrays",
        &["65.5 kB of depth and stencil", "glInvalidateFramebuffer"],
    );
}

#[test]
fn depth_that_is_invalidated_or_sampled_a_frame_later() {
    let gl = advised();
    unsafe {
        draw_a_little(&gl);
        end_frame(&gl);

        let shadows = gl.create_texture().ok();
        gl.bind_texture(glow::TEXTURE_2D, shadows);
        gl.tex_storage_2d(glow::TEXTURE_2D, 1, glow::DEPTH_COMPONENT16, SIZE, SIZE);
        for filter in [glow::TEXTURE_MIN_FILTER, glow::TEXTURE_MAG_FILTER] {
            gl.tex_parameter_i32(glow::TEXTURE_2D, filter, glow::NEAREST as i32);
        }
        let caster = gl.create_framebuffer().ok();
        gl.bind_framebuffer(FRAMEBUFFER, caster);
        gl.framebuffer_texture_2d(
            FRAMEBUFFER,
            glow::DEPTH_ATTACHMENT,
            glow::TEXTURE_2D,
            shadows,
            0,
        );
        for _ in 0..2 {
            clear_and_draw(&gl, caster);
            gl.finish();
            gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
            gl.clear_all();
            show_texture(&gl, 1.0);
            gl.cover();
            end_frame(&gl);
        }
    }
    assert_no_advice();
}

/// Draws a multisampled frame, and resolves it by a blit.
fn resolve(invalidates: bool) -> Canvas {
    let gl = listen(Canvas::multisampled(SIZE, SIZE, 4));
    draw_a_little(&gl);
    invalidate(&gl, FRAMEBUFFER, DEPTH_STENCIL_ATTACHMENT);
    gl.resolve();
    if invalidates {
        invalidate(&gl, FRAMEBUFFER, COLOR_ATTACHMENT0);
    }
    gl.clear_all();
    invalidate(&gl, FRAMEBUFFER, COLOR_ATTACHMENT0);
    end_frame(&gl);
    gl
}

#[test]
fn samples_that_outlive_their_resolve() {
    let _gl = resolve(false);
    assert_advice(
        NEEDLESS_STORE,
        "glDrawArrays",
        &["262 kB of colour samples", "Texture2DMultisampleEXT"],
    );
}

#[test]
fn samples_that_are_invalidated() {
    let _gl = resolve(true);
    assert_no_advice();
}

#[test]
fn a_read_between_draws() {
    let gl = advised();
    draw_a_little(&gl);
    gl.read();
    draw_a_little(&gl);
    end_frame(&gl);
    assert_advice(SPLIT_PASS, "glReadPixels", &["framebuffer 1", "after the pass's last draw"]);
}

#[test]
fn a_read_after_the_last_draw() {
    let gl = advised();
    for _ in 0..2 {
        clear_and_draw(&gl, Some(gl.framebuffer));
        invalidate(&gl, FRAMEBUFFER, DEPTH_STENCIL_ATTACHMENT);
        gl.read();
    }
    end_frame(&gl);
    assert_no_advice();
}

fn query(is_asked_at_once: bool) -> Canvas {
    let gl = advised();
    unsafe {
        let query = gl.create_query().unwrap();
        let ask = || assert_eq!(gl.get_query_parameter_u32(query, glow::QUERY_RESULT), 1);
        gl.begin_query(glow::ANY_SAMPLES_PASSED, query);
        draw_a_little(&gl);
        gl.end_query(glow::ANY_SAMPLES_PASSED);
        is_asked_at_once.then(ask);
        draw_a_little(&gl);
        end_frame(&gl);
        ask();
    }
    gl
}

#[test]
fn a_query_between_draws() {
    let _gl = query(true);
    assert_advice(SPLIT_PASS, "glGetQueryObjectuiv", &["a frame later"]);
}

#[test]
fn a_query_after_the_frame() {
    let _gl = query(false);
    assert_no_advice();
}
