//! The depth test, and what feeds it (2.13.1, 3.6.2, 4.1.5).

use super::{COMPARISONS, unorm};
use glow::HasContext;
use tegula_conformance::*;

fn depth_tested(width: i32, height: i32) -> Canvas {
    let gl = Canvas::new(width, height);
    unsafe { gl.enable(glow::DEPTH_TEST) };
    gl
}

#[test]
fn each_function_compares_the_fragment_with_the_buffer_in_each_format() {
    let gl = depth_tested(3, 1);
    for format in [glow::DEPTH_COMPONENT16, glow::DEPTH_COMPONENT24, glow::DEPTH_COMPONENT32F] {
        let both = glow::DEPTH_STENCIL_ATTACHMENT;
        unsafe { gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, both, glow::RENDERBUFFER, None) };
        gl.attach(glow::DEPTH_ATTACHMENT, format, 0);
        for (function, passes) in COMPARISONS {
            unsafe { gl.depth_func(glow::ALWAYS) };
            gl.fill(RED, 0.5);
            // A read in between makes the depths go through memory.
            gl.read().assert_all(RED);
            unsafe { gl.depth_func(function) };
            gl.pen(GREEN);
            for (x, depth) in (0..).zip([0.499, 0.5, 0.501]) {
                gl.rectangle(x..x + 1, 0..1, depth);
            }
            gl.read().assert_each(|x, _| if passes[x as usize] { GREEN } else { RED });
        }
    }
}

#[test]
fn crossing_planes_meet_at_the_same_place_in_either_order() {
    let gl = depth_tested(256, 70);
    let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
    for planes in [[(RED, 0.5), (GREEN, -0.5)], [(GREEN, -0.5), (RED, 0.5)]] {
        gl.clear_all();
        for (color, slope) in planes {
            gl.pen(color);
            gl.draw(glow::TRIANGLE_STRIP, &corners.map(|[x, y]| [x, y, slope * (x - 0.25), 1.0]));
        }
        gl.read().assert_each(|x, _| if x < 160 { RED } else { GREEN });
    }
}

#[test]
fn depth_is_written_only_with_the_test_on_and_the_mask_set() {
    let gl = Canvas::new(4, 4);
    gl.fill(RED, 0.1);
    unsafe {
        gl.enable(glow::DEPTH_TEST);
        gl.depth_mask(false);
        gl.fill(RED, 0.2);
        gl.clear_depth_f32(0.0);
        gl.clear(glow::DEPTH_BUFFER_BIT);
    }
    gl.fill(GREEN, 0.9);
    gl.read().assert_all(GREEN);
}

#[test]
fn a_discarded_fragment_writes_no_depth() {
    let gl = depth_tested(4, 1);
    gl.fragment_program("void main() { if (uv.x > 0.5) discard; result = vec4(1); }");
    gl.cover();
    gl.fill(GREEN, 0.9);
    gl.read().assert_art("WWGG");
}

#[test]
fn frag_depth_replaces_the_depth_before_the_test() {
    let gl = depth_tested(4, 1);
    gl.fill(RED, 0.5);
    gl.fragment_program("void main() { gl_FragDepth = uv.x; result = vec4(1); }");
    gl.rectangle(0..4, 0..1, 0.9);
    gl.fill(GREEN, 0.25);
    gl.read().assert_art("WGGG");
}

#[test]
fn the_depth_range_may_be_narrow_and_reversed() {
    let gl = Canvas::new(2, 2);
    gl.fragment_program(
        "void main() { result = vec4(gl_FragCoord.z, gl_DepthRange.near, -gl_DepthRange.diff, 1); }",
    );
    unsafe { gl.depth_range_f32(0.8, 0.4) };
    gl.rectangle(0..2, 0..2, 0.25);
    gl.read().assert_near(1, |_, _| [0.7, 0.8, 0.4, 1.0].map(unorm));
}

#[test]
fn the_same_triangle_has_the_same_depths_under_any_shader() {
    let gl = depth_tested(100, 100);
    let triangle = [[-4.0, -2.0, 0.3, 1.1], [9.0, -3.0, -0.9, 2.3], [0.1, 8.0, 0.7, 1.7]];
    gl.pen(RED);
    gl.draw(glow::TRIANGLES, &triangle);
    unsafe { gl.depth_func(glow::EQUAL) };
    gl.fragment_program("void main() { if (uv.x > 99.0) discard; result = vec4(0, 1, 0, 1); }");
    gl.draw(glow::TRIANGLES, &triangle);
    gl.read().assert_all(GREEN);
}

#[test]
fn polygon_offset_scales_with_the_slope_and_moves_by_whole_units() {
    let gl = depth_tested(8, 1);
    let ramp = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(|[x, y]| [x, y, x, 1.0]);
    unsafe { gl.enable(glow::POLYGON_OFFSET_FILL) };
    gl.fill(RED, 0.5);
    // The ramp rises by an eighth a pixel, so a factor of -2 moves the crossing by two pixels.
    unsafe { gl.polygon_offset(-2.0, 0.0) };
    gl.pen(GREEN);
    gl.draw(glow::TRIANGLE_STRIP, &ramp);
    gl.read().assert_art("GGGGGGRR");

    unsafe { gl.polygon_offset(0.0, -1.0) };
    gl.fill(BLUE, 0.5);
    gl.read().assert_art("GGGGGGBB");
}

#[test]
fn an_occlusion_query_sees_whether_any_fragment_passed() {
    let gl = depth_tested(70, 70);
    gl.fill(RED, 0.5);
    for (depth, passed) in [(0.75, 0), (0.25, 1), (0.3, 0)] {
        unsafe {
            let query = gl.create_query().unwrap();
            gl.begin_query(glow::ANY_SAMPLES_PASSED, query);
            gl.rectangle(68..69, 68..69, depth);
            gl.end_query(glow::ANY_SAMPLES_PASSED);
            gl.rectangle(0..1, 0..1, depth / 2.0);
            assert_eq!(gl.get_query_parameter_u32(query, glow::QUERY_RESULT), passed, "{depth}");
        }
    }
}
