//! A flushed pass runs while the application goes on, and no later call can tell.

use glow::HasContext;
use tegula_conformance::*;

const SIZE: [i32; 2] = [512, 256];

/// A process has one pass in the background, so these tests have a process each.
fn alone() -> Option<(Canvas, SlowPaint)> {
    if !in_child() {
        rerun(&[("TEGULA_THREADS", "2")]);
        return None;
    }
    let gl = Canvas::new(SIZE[0], SIZE[1]);
    let paint = SlowPaint::new(&gl);
    Some((gl, paint))
}

#[test]
fn a_fence_is_signaled_when_its_pass_is_done() {
    let Some((gl, paint)) = alone() else { return };
    let is_seen_running = |rounds| unsafe {
        paint.draw(&gl, GREEN, rounds);
        let fence = gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0).unwrap();
        let is_running = gl.client_wait_sync(fence, 0, 0) == glow::TIMEOUT_EXPIRED;
        while gl.client_wait_sync(fence, 0, i32::MAX) == glow::TIMEOUT_EXPIRED {}
        assert_eq!(gl.get_sync_status(fence), glow::SIGNALED);
        assert_eq!(gl.client_wait_sync(fence, 0, 0), glow::ALREADY_SIGNALED);
        is_running
    };
    assert!([100, 1000, 10_000].into_iter().any(is_seen_running));
}

#[test]
fn reads_queries_and_later_draws_wait_for_the_pass() {
    let Some((gl, paint)) = alone() else { return };
    unsafe {
        paint.draw(&gl, RED, 200);
        gl.flush();
        assert!(gl.read().pixels.iter().all(|&pixel| pixel == RED));

        let query = gl.create_query().unwrap();
        gl.begin_query(glow::ANY_SAMPLES_PASSED, query);
        paint.draw(&gl, GREEN, 200);
        gl.end_query(glow::ANY_SAMPLES_PASSED);
        gl.flush();
        assert_eq!(gl.get_query_parameter_u32(query, glow::QUERY_RESULT), 1);

        paint.draw(&gl, BLUE, 200);
        gl.flush();
        gl.count_fragments();
        gl.cover();
        gl.flush();
        assert!(gl.read().pixels.iter().all(|&pixel| pixel == [1, 1, 255, 255]));
    }
}

#[test]
fn a_texture_is_sampled_and_updated_after_the_pass_that_renders_it() {
    let Some((gl, paint)) = alone() else { return };
    let (target, [width, height]) = (glow::TEXTURE_2D, SIZE);
    unsafe {
        let texture = gl.create_texture().ok();
        gl.bind_texture(target, texture);
        gl.tex_storage_2d(target, 1, glow::RGBA8, width, height);
        gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
        gl.framebuffer_texture_2d(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, target, texture, 0);
        paint.draw(&gl, RED, 200);
        gl.flush();
        let texel = glow::PixelUnpackData::Slice(Some(&GREEN));
        gl.tex_sub_image_2d(
            target,
            0,
            width - 1,
            height - 1,
            1,
            1,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            texel,
        );
        gl.viewport(0, 0, width, height - 1);
        paint.draw(&gl, BLUE, 200);
        gl.flush();

        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(gl.framebuffer));
        gl.viewport(0, 0, width, height);
        gl.fragment_program(
            "uniform sampler2D image; void main() { result = texelFetch(image, ivec2(gl_FragCoord.xy), 0); }",
        );
        gl.cover();
    }
    let pixels = gl.read().pixels;
    assert_eq!([0, pixels.len() - 2, pixels.len() - 1].map(|at| pixels[at]), [BLUE, RED, GREEN]);
}
