//! Primitives reach the framebuffer in the order in which they were given (2.1).

use glow::HasContext;
use tegula_conformance::*;

const SIZE: i32 = 128;

/// Overlapping rectangles of random colours, and the picture that painting them in turn gives.
struct Collage {
    positions: Vec<[f32; 4]>,
    colors: Vec<[f32; 4]>,
    painted: Picture,
}

impl Collage {
    fn new(gl: &Canvas, count: usize, paint: fn(u8, u8) -> u8) -> Self {
        let mut random = Random(6);
        let (mut positions, mut colors) = (Vec::new(), Vec::new());
        let mut painted = gl.read();
        for index in 0..count {
            let largest = if index % 50 == 0 { SIZE } else { 6 };
            let [(left, right), (bottom, top)] = [(); 2].map(|()| {
                let start = random.integer(0..SIZE);
                (start, SIZE.min(start + random.integer(1..largest)))
            });
            let color = random.color();
            let corners = [(left, bottom), (right, bottom), (left, top), (right, top)];
            let corners = corners.map(|(x, y)| gl.at(x as f32, y as f32));
            positions.extend([0, 1, 2, 2, 1, 3].map(|corner| corners[corner]));
            colors.extend([color.map(|channel| f32::from(channel) / 255.0); 6]);
            for place in (bottom..top).flat_map(|y| y * SIZE + left..y * SIZE + right) {
                let pixel = &mut painted.pixels[place as usize];
                *pixel = std::array::from_fn(|channel| paint(color[channel], pixel[channel]));
            }
        }
        Self { positions, colors, painted }
    }

    fn assert_drawn_in_order(&self, gl: &Canvas, rectangles_a_draw: usize) {
        let vertices = 6 * rectangles_a_draw;
        gl.clear_all();
        gl.pen(WHITE);
        gl.attribute(0, &self.positions);
        gl.attribute(1, &self.colors);
        for first in (0..self.positions.len()).step_by(vertices) {
            unsafe { gl.draw_arrays(glow::TRIANGLES, first as i32, vertices as i32) };
        }
        gl.read().assert_each(|x, y| self.painted.pixel(x, y));
    }
}

#[test]
fn the_last_primitive_wins() {
    let gl = Canvas::new(SIZE, SIZE);
    let collage = Collage::new(&gl, 20_000, |source, _| source);
    for rectangles_a_draw in [1, 100, 20_000] {
        collage.assert_drawn_in_order(&gl, rectangles_a_draw);
    }
}

#[test]
fn each_primitive_blends_with_all_before_it() {
    let gl = Canvas::new(SIZE, SIZE);
    let collage = Collage::new(&gl, 20_000, u8::saturating_sub);
    unsafe {
        gl.enable(glow::BLEND);
        gl.blend_func(glow::ONE, glow::ONE);
        gl.blend_equation(glow::FUNC_SUBTRACT);
    }
    for rectangles_a_draw in [1, 20_000] {
        collage.assert_drawn_in_order(&gl, rectangles_a_draw);
    }
}

#[test]
fn at_equal_depth_less_keeps_the_first_instance_and_lequal_the_last() {
    let gl = Canvas::new(70, 70);
    gl.program(
        "#version 300 es
        flat out lowp vec4 tint;
        void main() {
            gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1);
            tint = vec4(gl_InstanceID + 1) / 255.0;
        }",
        "#version 300 es
        flat in lowp vec4 tint;
        out lowp vec4 result;
        void main() { result = tint; }",
    );
    for (function, winner) in [(glow::LESS, 1), (glow::LEQUAL, 200)] {
        gl.clear_all();
        unsafe {
            gl.enable(glow::DEPTH_TEST);
            gl.depth_func(function);
            gl.draw_arrays_instanced(glow::TRIANGLES, 0, 3, 200);
        }
        gl.read().assert_all([winner; 4]);
    }
}

#[test]
fn a_clear_of_colour_keeps_the_depths_of_earlier_draws() {
    let gl = Canvas::new(4, 1);
    unsafe { gl.enable(glow::DEPTH_TEST) };
    gl.pen(RED);
    gl.rectangle(0..2, 0..1, 0.25);
    unsafe { gl.clear(glow::COLOR_BUFFER_BIT) };
    gl.fill(GREEN, 0.5);
    gl.read().assert_art("..GG");
}
