//! The reports of render passes, through the C function `tegulaTakePassReports`.

use super::entry_points::{attach_multisampled, store_multisampled, take_pass_reports};
use super::*;
use tegula_conformance::{GREEN, RED};

const SIDE: i32 = 128;
const PIXELS: u64 = (SIDE * SIDE) as u64;

/// Why a pass ended.
const FLUSH: u32 = 0;
const FRAMEBUFFER_CHANGED: u32 = 1;
const IMAGE_ACCESSED: u32 = 3;
const MEMORY_BUDGET: u32 = 4;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Report {
    size: [u32; 2],
    end: u32,
    /// In, culled and binned.
    primitives: [u64; 3],
    /// Shaded and killed early.
    fragments: [u64; 2],
    /// Loaded and stored.
    attachment_bytes: [u64; 2],
    texel_bytes: u64,
}

/// The passes of `frame`, which begins with a clear and ends by dropping depth and stencil.
fn passes_of(gl: &Canvas, frame: impl FnOnce()) -> Vec<Report> {
    let take = || {
        let mut reports = [Report::default(); 16];
        unsafe { gl.finish() };
        let count = take_pass_reports(16, &mut reports);
        reports[..count as usize].to_vec()
    };
    take();
    gl.clear_all();
    frame();
    unsafe { gl.invalidate_framebuffer(FRAMEBUFFER, &[DEPTH_ATTACHMENT, STENCIL_ATTACHMENT]) };
    take()
}

#[track_caller]
fn only_pass_of(gl: &Canvas, frame: impl FnOnce()) -> Report {
    let passes = passes_of(gl, frame);
    assert_eq!(passes.len(), 1, "{passes:?}");
    passes[0]
}

#[test]
fn primitives_and_fragments_are_counted() {
    let gl = Canvas::new(SIDE, SIDE);
    let pass = only_pass_of(&gl, || {
        unsafe { gl.enable(CULL_FACE) };
        gl.pen(RED);
        gl.rectangle(3..13, 60..67, 0.5);
        gl.rectangle(200..210, 0..9, 0.5);
        gl.draw_at(TRIANGLES, &[[0.0, 0.0], [0.0, 9.0], [9.0, 0.0]]);
    });
    assert_eq!((pass.size, pass.end), ([SIDE as u32; 2], FLUSH));
    assert_eq!((pass.primitives, pass.fragments), ([5, 3, 2], [70, 0]));
}

#[test]
fn a_cleared_attachment_is_not_loaded_and_an_invalidated_one_is_not_stored() {
    let gl = Canvas::new(SIDE, SIDE);
    unsafe { gl.enable(DEPTH_TEST) };
    let passes = passes_of(&gl, || {
        gl.fill(RED, 0.5);
        unsafe { gl.flush() };
        gl.count_fragments();
        gl.rectangle(0..SIDE, 0..SIDE, 0.25);
    });
    let bytes: Vec<_> =
        passes.iter().map(|pass| pass.attachment_bytes.map(|it| it / PIXELS)).collect();
    assert_eq!(bytes, [[0, 8], [8, 4]]);
}

#[test]
fn texels_are_counted_by_the_filter() {
    let gl = Canvas::new(SIDE, SIDE);
    gl.texture(2, 2, &[RED; 4]);
    gl.fragment_program("uniform sampler2D image; void main() { result = texture(image, uv); }");
    for (filter, bytes) in [(NEAREST, 4), (LINEAR, 16)] {
        for name in [TEXTURE_MIN_FILTER, TEXTURE_MAG_FILTER] {
            unsafe { gl.tex_parameter_i32(TEXTURE_2D, name, filter as i32) };
        }
        assert_eq!(only_pass_of(&gl, || gl.cover()).texel_bytes / PIXELS, bytes);
    }
}

#[test]
fn a_pass_says_why_it_ended() {
    let gl = Canvas::new(SIDE, SIDE);
    let passes = passes_of(&gl, || {
        gl.fill(RED, 0.5);
        gl.read();
        gl.fill(GREEN, 0.5);
        new_framebuffer(&gl);
        gl.attach(COLOR_ATTACHMENT0, RGBA8, 0);
        gl.fill(RED, 0.5);
    });
    let ends: Vec<_> = passes.iter().map(|pass| pass.end).collect();
    assert_eq!(ends, [IMAGE_ACCESSED, FRAMEBUFFER_CHANGED, FLUSH]);
}

#[test]
fn fetching_the_colour_keeps_the_early_depth_test() {
    let gl = Canvas::new(SIDE, SIDE);
    unsafe { gl.enable(DEPTH_TEST) };
    for (extension, shader) in [
        (&["EXT_shader_framebuffer_fetch"], "inout vec4 c; void main() { c += 0.1; }"),
        (
            &["ARM_shader_framebuffer_fetch"],
            "out vec4 c; void main() { c = gl_LastFragColorARM + 0.1; }",
        ),
    ] {
        Language(300, extension).program(&gl, shader);
        let pass = only_pass_of(&gl, || {
            [0.25, 0.5].into_iter().for_each(|z| gl.rectangle(0..SIDE, 0..SIDE, z))
        });
        assert_eq!(pass.fragments, [PIXELS; 2], "{extension:?}");
    }
}

#[test]
fn pixel_local_storage_never_leaves_the_tile() {
    let gl = Canvas::new(SIDE, SIDE);
    let pass = only_pass_of(&gl, || {
        unsafe { gl.enable(LOCAL_STORAGE) };
        for rest in ["void main() { w[7] = 1u; }", "out vec4 c; void main() { c = vec4(w[7]); }"] {
            let shader = format!("__pixel_localEXT P {{ uint w[8]; }}; {rest}");
            Language(300, &["EXT_shader_pixel_local_storage"]).program(&gl, &shader);
            gl.cover();
        }
        unsafe { gl.disable(LOCAL_STORAGE) };
    });
    assert_eq!(pass.attachment_bytes, [0, 4 * PIXELS]);
    gl.read().assert_all([255; 4]);
}

#[test]
fn the_samples_of_a_multisampled_texture_never_leave_the_tile() {
    let gl = Canvas::new(SIDE, SIDE);
    let texture = gl.texture(SIDE, SIDE, &[RED; PIXELS as usize]);
    attach_multisampled(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture.0.get(), 0, 16);
    store_multisampled(RENDERBUFFER, 16, DEPTH24_STENCIL8, SIDE, SIDE);
    unsafe { gl.enable(DEPTH_TEST) };
    assert_eq!(only_pass_of(&gl, || gl.fill(GREEN, 0.5)).attachment_bytes, [0, 4 * PIXELS]);
}

#[test]
fn an_opaque_pixel_is_shaded_once_in_either_order() {
    for depths in [[0.9, 0.7, 0.5, 0.3], [0.3, 0.5, 0.7, 0.9]] {
        let gl = Canvas::new(SIDE, SIDE);
        unsafe { gl.enable(DEPTH_TEST) };
        let pass = only_pass_of(&gl, || depths.iter().for_each(|&depth| gl.fill(RED, depth)));
        assert_eq!(pass.fragments, [PIXELS, 3 * PIXELS]);
    }
}

#[test]
fn a_tile_that_is_cleared_again_is_not_stored_again() {
    let gl = Canvas::new(SIDE, SIDE);
    let frame = || {
        gl.pen(RED);
        gl.rectangle(3..13, 3..13, 0.5);
    };
    only_pass_of(&gl, frame);
    assert_eq!(only_pass_of(&gl, frame).attachment_bytes, [0, 64 * 64 * 4]);
}

#[test]
fn clearing_only_depth_loads_stencil_only_if_it_was_used() {
    for (uses_stencil, loaded) in [(false, 0), (true, PIXELS * 4)] {
        let gl = Canvas::new(SIDE, SIDE);
        unsafe {
            gl.enable(DEPTH_TEST);
            gl.stencil_op(INCR, INCR, INCR);
            if uses_stencil {
                gl.enable(STENCIL_TEST);
            }
            for _ in 0..2 {
                gl.clear(COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT);
                gl.fill(RED, 0.5);
                gl.finish();
            }
        }
        let mut reports = [Report::default(); 16];
        let count = take_pass_reports(16, &mut reports);
        assert_eq!(reports[count as usize - 1].attachment_bytes[0], loaded);
    }
}

#[test]
fn only_primitives_that_reach_a_pixel_use_up_the_budget() {
    const INSTANCES: i32 = 1_000_000;
    for (left, ends) in [(-9.0, &[FLUSH][..]), (3.0, &[MEMORY_BUDGET, FLUSH])] {
        let gl = Canvas::new(SIDE, SIDE);
        gl.program(
            "attribute vec4 position; void main() { gl_Position = position; }",
            "void main() { gl_FragColor = vec4(1); }",
        );
        gl.attribute(0, &[gl.at(left, 3.0), gl.at(left + 2.0, 3.0), gl.at(left, 5.0)]);
        let passes =
            passes_of(&gl, || unsafe { gl.draw_arrays_instanced(TRIANGLES, 0, 3, INSTANCES) });
        let mut found: Vec<u32> = passes.iter().map(|pass| pass.end).collect();
        found.dedup();
        assert_eq!(found, ends);
        assert_eq!(passes.iter().map(|pass| pass.primitives[0]).sum::<u64>(), INSTANCES as u64);
    }
}

#[test]
fn the_memory_left_from_earlier_frames_does_not_use_up_the_budget() {
    let gl = Canvas::new(SIDE, SIDE);
    gl.pen(RED);
    let passes_with_triangles_at = |left: f32| {
        gl.attribute(0, &[gl.at(left, 3.0), gl.at(left + 2.0, 3.0), gl.at(left, 5.0)]);
        passes_of(&gl, || unsafe { gl.draw_arrays_instanced(TRIANGLES, 0, 3, 600_000) }).len()
    };
    assert_eq!(
        [-9.0, 3.0, -9.0].map(|left| passes_with_triangles_at(left) > 1),
        [false, true, false]
    );
}
