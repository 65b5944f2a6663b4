//! The values that fragments get from their primitive (3.6.1, 3.9.2).

use super::{centre, unorm};
use tegula_conformance::*;

/// A rectangle over the viewport with w = 1 at the left and w = 4 at the right.
const RECEDING: [[f32; 4]; 4] =
    [[-1.0, -1.0, -1.0, 1.0], [4.0, -4.0, 4.0, 4.0], [-1.0, 1.0, -1.0, 1.0], [4.0, 4.0, 4.0, 4.0]];

#[test]
fn varyings_are_interpolated_in_perspective_and_depth_is_not() {
    let gl = Canvas::new(128, 8);
    gl.fragment_program("void main() { result = vec4(tint.r, gl_FragCoord.zw, 1); }");
    gl.attribute(1, &[[0.0; 4], [1.0; 4], [0.0; 4], [1.0; 4]]);
    gl.draw(glow::TRIANGLE_STRIP, &RECEDING);
    gl.read().assert_near(1, |x, y| {
        let t = centre(x, y)[0] / 128.0;
        let inverse_w = (1.0 - t) + t / 4.0;
        [t / 4.0 / inverse_w, t, inverse_w, 1.0].map(unorm)
    });
}

#[test]
fn frag_coord_is_the_centre_of_the_pixel() {
    let gl = Canvas::new(200, 150);
    gl.fragment_program(
        "void main() { result = vec4(floor(gl_FragCoord.xy) / 255.0, fract(gl_FragCoord.xy) * 0.4); }",
    );
    gl.cover();
    gl.read().assert_each(|x, y| [x as u8, y as u8, 51, 51]);
}

#[test]
fn derivatives_are_right_in_triangles_of_one_pixel() {
    let gl = Canvas::new(16, 8);
    gl.fragment_program("void main() { result = vec4(dFdx(uv), dFdy(uv)) * 3.2; }");
    let pixels = (0..8).flat_map(|y| (0..16).map(move |x| centre(x, y)));
    let corners =
        pixels.flat_map(|[x, y]| [[x - 0.25, y - 0.25], [x + 0.5, y - 0.25], [x, y + 0.5]]);
    gl.draw_at(glow::TRIANGLES, &corners.collect::<Vec<_>>());
    gl.read().assert_near(1, |_, _| [51, 0, 0, 102]);
}

#[test]
fn a_flat_varying_comes_from_the_last_vertex_even_if_that_is_clipped() {
    let gl = Canvas::new(8, 8);
    gl.program(
        "#version 300 es
        in vec4 position;
        flat out int vertex;
        void main() { gl_Position = position; vertex = gl_VertexID; }",
        "#version 300 es
        flat in int vertex;
        out lowp vec4 result;
        void main() { result = vec4(vertex) / 255.0; }",
    );
    let beyond_far = [0.0, 30.0, 5.0, 1.0];
    gl.draw(glow::TRIANGLES, &[[-3.0, -1.0, 0.0, 1.0], [3.0, -1.0, 0.0, 1.0], beyond_far]);
    gl.read().assert_all([2; 4]);

    gl.draw_at(glow::TRIANGLE_FAN, &[[0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [0.0, 8.0]]);
    gl.read().assert_where(0, |x, y| (x != y).then_some([if x > y { 2 } else { 3 }; 4]));
}
