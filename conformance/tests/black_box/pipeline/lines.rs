//! Line segments, by the diamond-exit rule (3.5).

use super::{centre, unorm};
use glow::HasContext;
use tegula_conformance::*;

#[test]
fn a_segment_has_its_first_pixel_but_not_its_last() {
    let gl = Canvas::new(8, 8);
    let segments = [
        [(0, 7), (4, 7)],
        [(4, 5), (0, 5)],
        [(6, 0), (6, 4)],
        [(7, 7), (7, 3)],
        [(0, 0), (4, 4)],
        [(5, 1), (5, 1)],
    ];
    gl.count_fragments();
    gl.draw_at(glow::LINES, segments.map(|ends| ends.map(|(x, y)| centre(x, y))).as_flattened());
    gl.read().assert_art(
        "1111...1
         .......1
         .1111..1
         .......1
         ...1..1.
         ..1...1.
         .1....1.
         1.....1.",
    );
}

#[test]
fn a_loop_closes_and_draws_each_corner_once() {
    let gl = Canvas::new(4, 4);
    gl.count_fragments();
    gl.draw_at(glow::LINE_LOOP, &[centre(0, 0), centre(3, 0), centre(3, 3), centre(0, 3)]);
    gl.read().assert_art(
        "1111
         1..1
         1..1
         1111",
    );
}

#[test]
fn a_segment_has_the_nearest_pixel_at_each_step_along_its_major_axis() {
    let gl = Canvas::new(128, 128);
    let mut random = Random(4);
    gl.count_fragments();
    for _ in 0..60 {
        let [from, to] = [(); 2].map(|()| centre(random.integer(0..128), random.integer(0..128)));
        let major = usize::from((to[1] - from[1]).abs() > (to[0] - from[0]).abs());
        let minor = 1 - major;
        gl.clear_all();
        gl.draw_at(glow::LINES, &[from, to]);
        let picture = gl.read();
        assert_eq!(
            picture.count([1; 4]) as f32,
            (to[major] - from[major]).abs(),
            "{from:?} {to:?}"
        );
        picture.assert_where(0, |x, y| {
            let t = (centre(x, y)[major] - from[major]) / (to[major] - from[major]);
            let distance =
                (from[minor] + t * (to[minor] - from[minor]) - centre(x, y)[minor]).abs();
            let covered = (0.0..1.0).contains(&t) && distance < 0.5;
            ((distance - 0.5).abs() > 1e-3).then_some([covered.into(); 4])
        });
    }
}

#[test]
fn a_wide_segment_repeats_along_its_minor_axis() {
    let gl = Canvas::new(8, 8);
    gl.count_fragments();
    unsafe { gl.line_width(3.0) };
    gl.draw_at(glow::LINES, &[centre(0, 6), centre(3, 6), centre(6, 0), centre(6, 4)]);
    gl.read().assert_art(
        "111.....
         111.....
         111.....
         ........
         .....111
         .....111
         .....111
         .....111",
    );
}

#[test]
fn varyings_are_interpolated_in_perspective_along_a_segment() {
    let gl = Canvas::new(64, 1);
    gl.pen(WHITE);
    gl.attribute(1, &[[0.0; 4], [1.0; 4]]);
    gl.draw(glow::LINES, &[gl.at(0.5, 0.5), gl.at(64.5, 0.5).map(|component| component * 3.0)]);
    gl.read().assert_where(1, |x, _| {
        let t = x as f32 / 64.0;
        // Clipping moves the end into the last pixel's diamond.
        (x < 63).then_some([unorm(t / 3.0 / (1.0 - t + t / 3.0)); 4])
    });
}
