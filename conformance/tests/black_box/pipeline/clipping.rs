//! The clip volume and the viewport (2.13, 2.18).

use super::{centre, unorm};
use glow::HasContext;
use tegula_conformance::*;

#[test]
fn the_near_and_far_planes_cut_a_triangle_and_its_varyings() {
    let gl = Canvas::new(16, 4);
    let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
    gl.fragment_program("void main() { result = vec4(uv.x, gl_FragCoord.z, 0, 1); }");
    gl.draw(glow::TRIANGLE_STRIP, &corners.map(|[x, y]| [x, y, 2.0 * x, 1.0]));
    gl.read().assert_near(1, |x, y| {
        let u = centre(x, y)[0] / 16.0;
        if (4..12).contains(&x) { [u, 2.0 * u - 0.5, 0.0, 1.0].map(unorm) } else { CLEAR }
    });
}

#[test]
fn a_floor_that_runs_behind_the_eye_ends_at_the_near_plane() {
    let gl = Canvas::new(16, 16);
    // The floor is y = -1, so distance d appears at y = -1 / d. The near plane is at d = 2.
    let project = |[x, distance]: [f32; 2]| [x, -1.0, distance - 4.0, distance];
    gl.count_fragments();
    gl.draw(
        glow::TRIANGLE_STRIP,
        &[[-9.0, -5.0], [9.0, -5.0], [-9.0, 8.0], [9.0, 8.0]].map(project),
    );
    gl.read().assert_each(|_, y| [(4..7).contains(&y).into(); 4]);
}

#[test]
fn primitives_behind_the_eye_draw_nothing() {
    let gl = Canvas::new(8, 8);
    let behind = [[-0.5, -0.5, 0.0, -1.0], [0.5, -0.5, 0.0, -1.0], [0.0, 0.5, 0.0, -1.0]];
    gl.pen(RED);
    for mode in [glow::TRIANGLES, glow::LINE_LOOP, glow::POINTS] {
        gl.draw(mode, &behind);
    }
    gl.read().assert_all(CLEAR);
}

#[test]
fn enormous_triangles_share_an_edge_without_a_crack() {
    let gl = Canvas::new(100, 100);
    gl.count_fragments();
    for size in [3.0, 1e2, 1e4, 1e6] {
        let corners = [[-1.0, -0.7], [1.0, -1.0], [1.0, 0.7], [-1.0, 1.0]];
        gl.clear_all();
        gl.draw(glow::TRIANGLE_FAN, &corners.map(|[x, y]| [x * size, y * size, 0.0, 1.0]));
        gl.read().assert_all([1; 4]);
    }
}

#[test]
fn a_closed_surface_around_the_eye_covers_each_pixel_once() {
    let gl = Canvas::new(96, 96);
    let mut random = Random(3);
    gl.count_fragments();
    for _ in 0..20 {
        // An octahedron, each of whose corners lies roughly along an axis.
        let corners = [0, 1, 2].map(|axis| {
            [-5.0, 5.0].map(|side| {
                let mut corner = [(); 3].map(|()| random.float(-1.0..1.0));
                corner[axis] = side;
                let [x, y, distance] = corner;
                [x * 0.3, y * 0.3, distance - 0.02, distance]
            })
        });
        let faces = (0..8).flat_map(|face| [0, 1, 2].map(|axis| corners[axis][face >> axis & 1]));
        gl.clear_all();
        gl.draw(glow::TRIANGLES, &faces.collect::<Vec<_>>());
        gl.read().assert_all([1; 4]);
    }
}

#[test]
fn triangles_end_at_the_viewport() {
    let gl = Canvas::new(8, 4);
    let everywhere = [[-9.0, -9.0, 0.0, 1.0], [9.0, -9.0, 0.0, 1.0], [0.0, 9.0, 0.0, 1.0]];
    for (color, x, y, width, height) in
        [(RED, -3, -3, 5, 4), (GREEN, 3, 1, 2, 2), (BLUE, 7, 2, 99, 99)]
    {
        unsafe { gl.viewport(x, y, width, height) };
        gl.pen(color);
        gl.draw(glow::TRIANGLES, &everywhere);
    }
    gl.read().assert_art(
        ".......B
         ...GG..B
         ...GG...
         RR......",
    );
}

#[test]
fn the_depth_planes_cut_lines_and_remove_points() {
    let gl = Canvas::new(8, 2);
    let at = |x, y, z| {
        let [x, y, ..] = gl.at(x, y);
        [x, y, z, 1.0]
    };
    gl.pen(GREEN);
    gl.draw(glow::LINES, &[at(0.25, 1.5, -2.0), at(8.25, 1.5, 2.0)]);
    let points = [at(0.5, 0.5, -1.1), at(1.5, 0.5, -1.0), at(2.5, 0.5, 1.0), at(3.5, 0.5, 1.1)];
    gl.draw(glow::POINTS, &points);
    gl.read().assert_art(
        "..GGGG..
         .GG.....",
    );
}

#[test]
fn vertices_that_are_not_finite_leave_other_triangles_alone() {
    let gl = Canvas::new(8, 8);
    let whole = [[-1.0, -1.0, 0.0, 1.0], [3.0, -1.0, 0.0, 1.0], [-1.0, 3.0, 0.0, 1.0]];
    let mut positions = Vec::new();
    for value in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, 0.0] {
        for component in 0..4 {
            let mut triangle = whole;
            triangle[1][component] = value;
            positions.extend(triangle);
        }
    }
    positions.extend(whole);
    gl.pen(GREEN);
    gl.draw(glow::TRIANGLES, &positions);
    gl.read().assert_all(GREEN);
}

#[test]
fn a_wide_point_whose_centre_has_left_the_viewport_is_still_drawn() {
    let gl = Canvas::new(8, 1);
    gl.program(
        "attribute vec4 position; void main() { gl_Position = position; gl_PointSize = 6.0; }",
        "void main() { gl_FragColor = vec4(1); }",
    );
    gl.draw_at(glow::POINTS, &[[9.0, 0.5]]);
    gl.read().assert_each(|x, _| if x >= 6 { WHITE } else { CLEAR });
}
