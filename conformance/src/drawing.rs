//! Shorthands that draw.

use crate::{Canvas, Rgba};
use glow::HasContext;
use std::ops::Range;

impl Canvas {
    /// The clip coordinates of a place in the window, at depth 0.5.
    pub fn at(&self, x: f32, y: f32) -> [f32; 4] {
        [2.0 * x / self.width as f32 - 1.0, 2.0 * y / self.height as f32 - 1.0, 0.0, 1.0]
    }

    /// Uses a program that shows attribute 1, and makes that attribute the constant `color`.
    pub fn pen(&self, color: Rgba) {
        let make = || self.fragment_program("void main() { result = tint; }");
        let [red, green, blue, alpha] = color.map(|channel| f32::from(channel) / 255.0);
        unsafe {
            self.use_program(Some(*self.plain_program.get_or_init(make)));
            self.disable_vertex_attrib_array(1);
            self.vertex_attrib_4_f32(1, red, green, blue, alpha);
        }
    }

    /// Feeds an attribute from a new buffer, which stays bound to `ARRAY_BUFFER`.
    pub fn attribute(&self, location: u32, values: &[[f32; 4]]) -> glow::Buffer {
        let buffer = self.buffer(glow::ARRAY_BUFFER, values);
        unsafe {
            self.vertex_attrib_pointer_f32(location, 4, glow::FLOAT, false, 0, 0);
            self.enable_vertex_attrib_array(location);
        }
        buffer
    }

    /// Draws with the program in use, and `positions` as attribute 0.
    pub fn draw(&self, mode: u32, positions: &[[f32; 4]]) {
        self.attribute(0, positions);
        unsafe { self.draw_arrays(mode, 0, positions.len() as i32) };
    }

    /// Draws as [`Self::draw`] does, from window coordinates.
    pub fn draw_at(&self, mode: u32, places: &[[f32; 2]]) {
        self.draw(mode, &places.iter().map(|&[x, y]| self.at(x, y)).collect::<Vec<_>>());
    }

    /// Draws a counter-clockwise rectangle of pixels at a window depth, with the program in use.
    pub fn rectangle(&self, x: Range<i32>, y: Range<i32>, depth: f32) {
        let corners = [(x.start, y.start), (x.end, y.start), (x.start, y.end), (x.end, y.end)];
        let corners = corners.map(|(x, y)| self.at(x as f32, y as f32));
        self.draw(glow::TRIANGLE_STRIP, &corners.map(|[x, y, ..]| [x, y, 2.0 * depth - 1.0, 1.0]));
    }

    /// Covers the viewport, at depth 0.5, with the program in use.
    pub fn cover(&self) {
        self.rectangle(0..self.width, 0..self.height, 0.5);
    }

    /// Covers the viewport with one colour at a window depth.
    pub fn fill(&self, color: Rgba, depth: f32) {
        self.pen(color);
        self.rectangle(0..self.width, 0..self.height, depth);
    }

    /// Makes each fragment add one to every channel, so that a picture counts its fragments.
    pub fn count_fragments(&self) {
        self.pen([1; 4]);
        unsafe {
            self.enable(glow::BLEND);
            self.blend_func(glow::ONE, glow::ONE);
        }
    }
}
