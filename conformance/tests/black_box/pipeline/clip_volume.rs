//! EXT_clip_control, EXT_depth_clamp and EXT_polygon_offset_clamp.

use crate::api::{assert_errors, raw};
use glow::*;
use tegula_conformance::{Canvas, GREEN, RED};

unsafe fn clip_control(origin: u32, depth: u32) {
    unsafe { raw!("glClipControlEXT"(origin => u32, depth => u32)) }
}

/// A canvas of one row that writes the depth of every fragment, as a float.
fn depth_canvas(width: i32) -> (Canvas, Texture) {
    let gl = Canvas::new(width, 1);
    unsafe {
        let texture = gl.texture(1, 1, &[RED]);
        gl.tex_storage_2d(TEXTURE_2D, 1, DEPTH32F_STENCIL8, width, 1);
        gl.framebuffer_texture_2d(
            FRAMEBUFFER,
            DEPTH_STENCIL_ATTACHMENT,
            TEXTURE_2D,
            Some(texture),
            0,
        );
        gl.clear_all();
        gl.enable(DEPTH_TEST);
        gl.depth_func(ALWAYS);
        gl.pen(GREEN);
        (gl, texture)
    }
}

/// In sixteenths. An untouched pixel has 16.
#[track_caller]
fn assert_depths((gl, texture): &(Canvas, Texture), expected: &[u8]) {
    unsafe {
        gl.bind_framebuffer(FRAMEBUFFER, gl.create_framebuffer().ok());
        gl.attach(COLOR_ATTACHMENT0, RGBA32F, 0);
        gl.bind_texture(TEXTURE_2D, Some(*texture));
    }
    gl.fragment_program(
        "uniform highp sampler2D depths; void main() { result = texture(depths, uv); }",
    );
    gl.cover();
    let depths: Vec<_> =
        gl.read_as::<[f32; 4]>(RGBA, FLOAT).iter().map(|it| it[0] * 16.0).collect();
    let agree = depths.iter().zip(expected).all(|(&a, &b)| (a - f32::from(b)).abs() < 0.01);
    assert!(agree, "the depths are {depths:?}, not {expected:?}");
}

/// Covers the row with a primitive whose z runs from one side's value to the other's.
fn ramp(gl: &Canvas, mode: u32, [left, right]: [f32; 2]) {
    let at = |x: f32, y: f32| [x, y, left + (right - left) * (x + 1.0) / 2.0, 1.0];
    let centre = |x| at((x as f32 + 0.5) * 2.0 / gl.width as f32 - 1.0, 0.0);
    match mode {
        POINTS => gl.draw(mode, &Vec::from_iter((0..gl.width).map(centre))),
        LINES => gl.draw(mode, &[at(-1.0, 0.0), at(1.0, 0.0)]),
        _ => gl.draw(mode, &[at(-1.0, -1.0), at(1.0, -1.0), at(-1.0, 1.0), at(1.0, 1.0)]),
    }
}

#[test]
fn an_upper_left_origin_flips_the_picture_but_not_the_facing() {
    let gl = Canvas::new(2, 4);
    gl.fragment_program("void main() { result = vec4(!gl_FrontFacing, gl_FrontFacing, 0, 1); }");
    unsafe { clip_control(UPPER_LEFT, NEGATIVE_ONE_TO_ONE) };
    gl.rectangle(0..1, 0..1, 0.5);
    unsafe { gl.enable(CULL_FACE) };
    // This one is clipped to the guard band.
    gl.rectangle(1..2, -100_000..3, 0.5);
    gl.read().assert_art("GG .G .G ..");
}

#[test]
fn depth_from_zero_to_one_moves_the_near_plane_and_is_not_halved() {
    for mode in [POINTS, LINES, TRIANGLE_STRIP] {
        let canvas = depth_canvas(4);
        unsafe {
            clip_control(LOWER_LEFT, ZERO_TO_ONE);
            canvas.0.depth_range_f32(0.25, 0.75);
        }
        ramp(&canvas.0, mode, [-0.5, 1.5]);
        assert_depths(&canvas, &[16, 6, 10, 16]);
    }
}

#[test]
fn clamped_depth_replaces_near_and_far_clipping() {
    for (range, expected) in [([0.25, 0.75], [4, 5, 11, 12]), ([0.75, 0.25], [12, 11, 5, 4])] {
        for mode in [POINTS, LINES, TRIANGLE_STRIP] {
            let canvas = depth_canvas(4);
            unsafe {
                canvas.0.enable(DEPTH_CLAMP);
                canvas.0.depth_range_f32(range[0], range[1]);
            }
            ramp(&canvas.0, mode, [-3.0, 3.0]);
            assert_depths(&canvas, &expected);
        }
    }
}

#[test]
fn a_depth_from_the_shader_is_clamped_too() {
    let canvas @ (gl, _) = &depth_canvas(2);
    unsafe {
        gl.enable(DEPTH_CLAMP);
        gl.depth_range_f32(0.375, 0.5);
    }
    gl.fragment_program("void main() { gl_FragDepth = uv.x; }");
    gl.cover();
    assert_depths(canvas, &[6, 8]);
}

#[test]
fn what_is_behind_the_eye_stays_clipped_when_depth_is_clamped() {
    let gl = Canvas::new(2, 4);
    unsafe { gl.enable(DEPTH_CLAMP) };
    gl.pen(GREEN);
    // A floor that starts behind the eye and ends a quarter of the way up.
    let corners = [[-9.0, -1.0], [9.0, -1.0], [-9.0, 2.0], [9.0, 2.0]];
    gl.draw(TRIANGLE_STRIP, &corners.map(|[x, w]| [x, -1.0, -50.0, w]));
    for mode in [POINTS, LINES, TRIANGLES] {
        gl.draw(mode, &[[0.9, 0.9], [-0.9, -0.9], [0.9, -0.9]].map(|[x, y]| [x, y, 0.0, -1.0]));
    }
    gl.read().assert_art(".. .. .. GG");
}

#[test]
fn a_polygon_offset_is_bounded_on_the_side_of_its_clamp() {
    // The depths are 6 and 10 sixteenths, so the slope is 4.
    for (factor, clamp, expected) in [
        (1.0, 0.125, [8, 12]),
        (1.0, 0.5, [10, 14]),
        (1.0, -0.125, [10, 14]),
        (-1.0, -0.125, [4, 8]),
        (-1.0, 0.125, [2, 6]),
        (-1.0, 0.0, [2, 6]),
        (1.0, f32::NAN, [10, 14]),
    ] {
        let canvas @ (gl, _) = &depth_canvas(2);
        unsafe {
            gl.enable(POLYGON_OFFSET_FILL);
            raw!("glPolygonOffsetClampEXT"(factor => f32, 0.0 => f32, clamp => f32));
        }
        ramp(gl, TRIANGLE_STRIP, [-0.5, 0.5]);
        assert_depths(canvas, &expected);
    }
}

#[test]
fn the_settings_can_be_queried_and_bad_ones_change_nothing() {
    let gl = Canvas::new(1, 1);
    unsafe {
        let state = || [CLIP_ORIGIN, CLIP_DEPTH_MODE].map(|name| gl.get_parameter_i32(name) as u32);
        assert_errors!(gl, INVALID_ENUM:
            clip_control(UPPER_LEFT, UPPER_LEFT),
            clip_control(ZERO_TO_ONE, ZERO_TO_ONE),
        );
        assert_eq!(state(), [LOWER_LEFT, NEGATIVE_ONE_TO_ONE]);
        clip_control(UPPER_LEFT, ZERO_TO_ONE);
        assert_eq!(state(), [UPPER_LEFT, ZERO_TO_ONE]);
        assert!(!gl.is_enabled(DEPTH_CLAMP));

        raw!("glPolygonOffsetClampEXT"(1.0 => f32, 2.0 => f32, 3.0 => f32));
        assert_eq!(gl.get_parameter_f32(POLYGON_OFFSET_CLAMP), 3.0);
        gl.polygon_offset(1.0, 2.0);
        assert_eq!(gl.get_parameter_f32(POLYGON_OFFSET_CLAMP), 0.0);
    }
}
