//! Which pixels a triangle covers, and which way it faces (3.6).

use super::centre;
use glow::HasContext;
use tegula_conformance::*;

/// Twice the signed area: positive if the corners run counter-clockwise.
fn area(a: [f32; 2], b: [f32; 2], c: [f32; 2]) -> f64 {
    let [a, b, c] = [a, b, c].map(|corner| corner.map(f64::from));
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Triangles that tile a square beyond the canvas, with each corner moved by `jitter`.
fn mesh(size: i32, cell: i32, mut jitter: impl FnMut() -> f32) -> Vec<[f32; 2]> {
    let lines: Vec<_> = (-1..=size / cell + 2).map(|line| (line * cell) as f32).collect();
    let rows: Vec<Vec<_>> = lines
        .iter()
        .map(|y| lines.iter().map(|x| [x + jitter(), y + jitter()]).collect())
        .collect();
    let cells = rows.windows(2).flat_map(|pair| pair[0].windows(2).zip(pair[1].windows(2)));
    cells.flat_map(|(low, high)| [low[0], low[1], high[0], high[1], low[1], high[0]]).collect()
}

#[test]
fn a_triangle_covers_the_pixels_whose_centres_are_inside_it() {
    let gl = Canvas::new(128, 128);
    let mut random = Random(1);
    gl.pen(GREEN);
    for _ in 0..60 {
        // Sixteenths of a pixel are exact in every implementation.
        let mut coordinate = || random.integer(0..128 * 16) as f32 / 16.0;
        let [a, b, c] = [(); 3].map(|()| [coordinate(), coordinate()]);
        gl.clear_all();
        gl.draw_at(glow::TRIANGLES, &[a, b, c]);
        gl.read().assert_where(0, |x, y| {
            let sides = [(a, b), (b, c), (c, a)].map(|(from, to)| area(from, to, centre(x, y)));
            let inside = sides.iter().all(|&side| side * area(a, b, c) > 0.0);
            (!sides.contains(&0.0)).then_some(if inside { GREEN } else { CLEAR })
        });
    }
}

#[test]
fn a_centre_on_a_shared_edge_or_corner_belongs_to_one_triangle() {
    let gl = Canvas::new(128, 128);
    gl.count_fragments();
    gl.draw_at(glow::TRIANGLES, &mesh(128, 4, || 0.5));
    gl.read().assert_all([1; 4]);
}

#[test]
fn meshes_of_every_grain_have_no_gaps_and_no_overlaps() {
    let gl = Canvas::new(203, 203);
    let mut random = Random(2);
    gl.count_fragments();
    for cell in [1, 3, 17, 90] {
        let reach = cell as f32 * 0.2;
        gl.clear_all();
        gl.draw_at(glow::TRIANGLES, &mesh(203, cell, || random.float(-reach..reach)));
        gl.read().assert_all([1; 4]);
    }
}

#[test]
fn a_fan_of_slivers_around_a_centre_covers_each_pixel_once() {
    let gl = Canvas::new(128, 128);
    let rim = (0..=720).map(|step| (step % 720) as f32 * std::f32::consts::TAU / 720.0);
    let rim = rim.map(|angle| [64.0 + 300.0 * angle.cos(), 64.0 + 300.0 * angle.sin()]);
    gl.count_fragments();
    gl.draw_at(glow::TRIANGLE_FAN, &[centre(40, 70)].into_iter().chain(rim).collect::<Vec<_>>());
    gl.read().assert_all([1; 4]);
}

#[test]
fn triangles_without_area_or_a_third_corner_draw_nothing() {
    let gl = Canvas::new(8, 8);
    let (a, b, c) = (centre(1, 1), centre(3, 3), centre(6, 6));
    gl.pen(RED);
    gl.draw_at(glow::TRIANGLES, &[a, b, c, a, a, a, [0.0, 8.0], [8.0, 0.0]]);
    gl.read().assert_all(CLEAR);
}

#[test]
fn winding_decides_facing_and_culling() {
    let gl = Canvas::new(2, 1);
    gl.fragment_program("void main() { result = vec4(!gl_FrontFacing, gl_FrontFacing, 0, 1); }");
    let counter_clockwise = [[0.0, 0.0], [1.0, 0.0], [0.5, 2.0]];
    let clockwise = [[2.0, 0.0], [1.0, 0.0], [1.5, 2.0]];
    let draw = || {
        gl.clear_all();
        gl.draw_at(glow::TRIANGLES, &[counter_clockwise, clockwise].concat());
        gl.read()
    };
    draw().assert_art("GR");
    unsafe { gl.enable(glow::CULL_FACE) };
    for (front, culled, art) in [
        (glow::CCW, glow::BACK, "G."),
        (glow::CCW, glow::FRONT, ".R"),
        (glow::CW, glow::BACK, ".G"),
        (glow::CW, glow::FRONT, "R."),
        (glow::CW, glow::FRONT_AND_BACK, ".."),
    ] {
        unsafe {
            gl.front_face(front);
            gl.cull_face(culled);
        }
        draw().assert_art(art);
    }
}

#[test]
fn every_triangle_of_a_long_strip_faces_the_same_way() {
    let gl = Canvas::new(256, 4);
    let columns = (0..=4096).map(|column| column as f32 / 16.0);
    unsafe { gl.enable(glow::CULL_FACE) };
    gl.count_fragments();
    gl.draw_at(
        glow::TRIANGLE_STRIP,
        &columns.flat_map(|x| [[x, 4.0], [x, 0.0]]).collect::<Vec<_>>(),
    );
    gl.read().assert_all([1; 4]);
}

#[test]
fn the_largest_index_restarts_a_strip() {
    let gl = Canvas::new(4, 1);
    let columns = [0.0, 1.0, 3.0, 4.0];
    gl.pen(GREEN);
    gl.attribute(0, columns.map(|x| [gl.at(x, 1.0), gl.at(x, 0.0)]).as_flattened());
    gl.buffer(glow::ELEMENT_ARRAY_BUFFER, &[0, 0, 1, 2, 3, u16::MAX, 7, u16::MAX, 4, 5, 6, 7]);
    unsafe {
        gl.enable(glow::PRIMITIVE_RESTART_FIXED_INDEX);
        gl.draw_elements(glow::TRIANGLE_STRIP, 11, glow::UNSIGNED_SHORT, 2);
    }
    gl.read().assert_art("G..G");
}
