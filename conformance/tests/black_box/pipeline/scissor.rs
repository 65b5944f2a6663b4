//! The scissor test (4.1.2).

use glow::HasContext;
use tegula_conformance::*;

#[test]
fn draws_and_clears_stay_inside_the_box() {
    const SIZE: i32 = 150;
    let gl = Canvas::new(SIZE, SIZE);
    let mut random = Random(5);
    let mut boxes = Vec::new();
    unsafe { gl.enable(glow::SCISSOR_TEST) };
    for step in 0..80 {
        let [x, y] = [(); 2].map(|()| random.integer(-40..SIZE + 10));
        let [width, height] = [(); 2].map(|()| random.integer(0..90));
        let color = random.color();
        let [red, green, blue, alpha] = color.map(|channel| f32::from(channel) / 255.0);
        unsafe {
            gl.scissor(x, y, width, height);
            gl.clear_color(red, green, blue, alpha);
        }
        if step % 2 == 0 {
            gl.fill(color, 0.5)
        } else {
            gl.clear_all()
        }
        boxes.push((x..x + width, y..y + height, color));
    }
    gl.read().assert_each(|x, y| {
        let last =
            boxes.iter().rfind(|(columns, rows, _)| columns.contains(&x) && rows.contains(&y));
        last.map_or(CLEAR, |&(_, _, color)| color)
    });
}

#[test]
fn the_box_guards_depth_too() {
    let gl = Canvas::new(6, 1);
    unsafe {
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::SCISSOR_TEST);
        gl.scissor(1, 0, 1, 1);
        gl.fill(RED, 0.1);
        gl.scissor(3, 0, 2, 1);
        gl.clear_depth_f32(0.0);
        gl.clear(glow::DEPTH_BUFFER_BIT);
        gl.disable(glow::SCISSOR_TEST);
    }
    gl.fill(GREEN, 0.5);
    gl.read().assert_art("GRG..G");
}

#[test]
fn a_box_may_reach_past_the_largest_integer() {
    let gl = Canvas::new(4, 1);
    unsafe {
        gl.enable(glow::SCISSOR_TEST);
        gl.scissor(2, 0, i32::MAX, i32::MAX);
    }
    gl.fill(GREEN, 0.5);
    gl.read().assert_art("..GG");
}

#[test]
fn the_viewport_does_not_limit_a_clear() {
    let gl = Canvas::new(4, 4);
    unsafe {
        gl.viewport(1, 1, 1, 1);
        gl.clear_color(0.0, 1.0, 0.0, 1.0);
    }
    gl.clear_all();
    gl.read().assert_all(GREEN);
}
