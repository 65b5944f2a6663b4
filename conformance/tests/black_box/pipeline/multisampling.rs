//! Multisampled rasterization and its fragment operations (3.3.1, 4.1.3).

use super::unorm;
use glow::HasContext;
use std::collections::BTreeSet;
use tegula_conformance::*;

/// Runs `test` on a canvas of each sample count.
fn at_each_count(width: i32, height: i32, test: impl Fn(&Canvas, usize)) {
    for samples in [4, 8, 16] {
        let gl = Canvas::multisampled(width, height, samples);
        assert_eq!(unsafe { gl.get_parameter_i32(glow::SAMPLES) }, samples);
        test(&gl, samples as usize);
    }
}

/// Over a canvas of 256x1, a triangle that covers more and more of each pixel.
const WEDGE: [[f32; 2]; 3] = [[0.0, 0.0], [256.0, 0.0], [256.0, 1.0]];

#[test]
fn a_shallow_edge_passes_the_samples_one_at_a_time() {
    at_each_count(256, 1, |gl, samples| {
        gl.pen(WHITE);
        gl.draw_at(glow::TRIANGLES, &WEDGE);
        let picture = gl.resolve();
        let step = (255 / samples + 2) as u8;
        picture.assert_near(step, |x, _| [x as u8; 4]);
        assert!(picture.pixels.is_sorted());
        assert!(BTreeSet::from_iter(&picture.pixels).len() >= samples, "{samples} samples");
    });
}

#[test]
fn each_sample_on_a_shared_edge_belongs_to_one_triangle() {
    at_each_count(70, 70, |gl, _| {
        let rim = [[-9.0, -7.0], [90.0, -20.0], [80.0, 75.0], [-5.0, 99.0], [-9.0, -7.0]];
        gl.count_fragments();
        gl.pen([100; 4]);
        gl.draw_at(glow::TRIANGLE_FAN, &[&[[33.375, 30.125]], &rim[..]].concat());
        gl.resolve().assert_all([100; 4]);
    });
}

#[test]
fn samples_keep_their_own_colours_and_depths_from_pass_to_pass() {
    at_each_count(256, 1, |gl, _| {
        unsafe { gl.enable(glow::DEPTH_TEST) };
        gl.pen(RED);
        gl.draw_at(glow::TRIANGLES, &WEDGE);
        let wedge = gl.resolve();
        gl.fill(GREEN, 0.75);
        gl.resolve().assert_near(1, |x, y| [wedge.pixel(x, y)[0], !wedge.pixel(x, y)[0], 0, 255]);
    });
}

#[test]
fn depth_is_evaluated_at_each_sample() {
    at_each_count(1, 1, |gl, _| {
        unsafe { gl.enable(glow::DEPTH_TEST) };
        gl.fill(BLACK, 0.5);
        gl.pen(WHITE);
        // This plane passes through the other at the middle of the pixel.
        let corners = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]];
        gl.draw(glow::TRIANGLES, &corners.map(|[x, y]| [x, y, (x + 0.03) / 4.0, 1.0]));
        gl.resolve().assert_near(1, |_, _| [128, 128, 128, 255]);
    });
}

#[test]
fn sample_coverage_and_its_inverse_share_the_samples() {
    at_each_count(4, 4, |gl, _| {
        unsafe { gl.enable(glow::SAMPLE_COVERAGE) };
        for (color, invert) in [(RED, false), (GREEN, true)] {
            unsafe { gl.sample_coverage(0.25, invert) };
            gl.fill(color, 0.5);
        }
        gl.resolve().assert_near(1, |_, _| [64, 191, 0, 255]);
    });
}

#[test]
fn alpha_becomes_coverage() {
    at_each_count(4, 4, |gl, _| {
        unsafe { gl.enable(glow::SAMPLE_ALPHA_TO_COVERAGE) };
        for alpha in [0.0, 0.5, 1.0] {
            gl.clear_all();
            gl.fill([255, 0, 0, unorm(alpha)], 0.5);
            let total: f32 = gl.resolve().pixels.iter().map(|pixel| f32::from(pixel[0])).sum();
            let share = total / 16.0 / 255.0;
            let tolerance = if alpha == 0.5 { 0.26 } else { 0.0 };
            assert!((share - alpha).abs() <= tolerance, "alpha {alpha} covers {share}");
        }
    });
}

#[test]
fn a_centroid_varying_is_taken_inside_the_triangle() {
    at_each_count(32, 32, |gl, _| {
        gl.program(
            "#version 300 es
            in vec4 position;
            centroid out vec3 weights;
            void main() { gl_Position = position; weights = mat3(1)[gl_VertexID]; }",
            "#version 300 es
            centroid in highp vec3 weights;
            out lowp vec4 result;
            void main() { result = vec4(any(lessThan(weights, vec3(-1e-3))), 1, 0, 1); }",
        );
        gl.draw_at(glow::TRIANGLES, &[[2.25, 1.0], [30.0, 9.75], [11.5, 29.0]]);
        let picture = gl.resolve();
        assert_eq!(picture.pixel(14, 12), GREEN);
        assert!(picture.pixels.iter().all(|pixel| pixel[0] == 0));
    });
}
