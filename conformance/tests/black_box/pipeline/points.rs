//! Points (3.4).

use super::{centre, unorm};
use glow::HasContext;
use tegula_conformance::*;

fn draw_point(gl: &Canvas, size: f32, place: [f32; 2]) {
    unsafe { gl.uniform_1_f32(gl.uniform("point_size").as_ref(), size) };
    gl.draw_at(glow::POINTS, &[place]);
}

#[test]
fn a_point_covers_the_centres_in_a_square_of_its_size() {
    let gl = Canvas::new(128, 128);
    gl.count_fragments();
    for (size, place) in [
        (1.0, [5.25, 7.75]),
        (2.0, [64.0, 64.0]),
        (3.0, [0.5, 127.5]),
        (4.5, [31.0, 32.125]),
        (61.0, [60.25, 70.75]),
    ] {
        gl.clear_all();
        draw_point(&gl, size, place);
        gl.read().assert_each(|x, y| {
            let inside = |axis: usize| (centre(x, y)[axis] - place[axis]).abs() < size / 2.0;
            [(inside(0) && inside(1)).into(); 4]
        });
    }
}

#[test]
fn point_coord_runs_from_the_upper_left() {
    let gl = Canvas::new(16, 16);
    gl.fragment_program("void main() { result = vec4(gl_PointCoord, gl_FrontFacing, 1); }");
    draw_point(&gl, 16.0, [8.0, 8.0]);
    gl.read().assert_near(1, |x, y| {
        let [x, y] = centre(x, y);
        [x / 16.0, 1.0 - y / 16.0, 1.0, 1.0].map(unorm)
    });
}

#[test]
fn a_point_has_the_varyings_of_its_vertex_throughout_and_is_never_culled() {
    let gl = Canvas::new(8, 8);
    gl.fragment_program("void main() { result = vec4(uv * 0.4, dFdx(uv.x), 1); }");
    unsafe {
        gl.enable(glow::CULL_FACE);
        gl.cull_face(glow::FRONT_AND_BACK);
    }
    draw_point(&gl, 8.0, [4.0, 4.0]);
    gl.read().assert_all([51, 51, 0, 255]);
}

#[test]
fn the_size_is_clamped_to_the_advertised_range() {
    let gl = Canvas::new(2048, 2);
    let mut range = [0.0; 2];
    unsafe { gl.get_parameter_f32_slice(glow::ALIASED_POINT_SIZE_RANGE, &mut range) };
    gl.pen(GREEN);
    draw_point(&gl, 1e6, [0.25, 1.0]);
    let reach = 0.25 + range[1] / 2.0;
    gl.read().assert_each(|x, y| if centre(x, y)[0] < reach { GREEN } else { CLEAR });
}
