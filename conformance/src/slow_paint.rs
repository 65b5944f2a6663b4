//! A draw that is still running when the calls after it are made.

use crate::Rgba;
use glow::HasContext;

const VERTEX: &str = "#version 300 es
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }";

const FRAGMENT: &str = "#version 300 es
precision highp float;
uniform vec4 color;
uniform int rounds;
out vec4 result;
void main() {
    float wave = gl_FragCoord.x;
    for (int round = 0; round < rounds; round++) wave = sin(wave + gl_FragCoord.y);
    result = wave < 2.0 ? color : vec4(0);
}";

pub struct SlowPaint(glow::Program);

impl SlowPaint {
    pub fn new(gl: &glow::Context) -> Self {
        unsafe {
            let program = gl.create_program().unwrap();
            for (stage, source) in
                [(glow::VERTEX_SHADER, VERTEX), (glow::FRAGMENT_SHADER, FRAGMENT)]
            {
                let shader = gl.create_shader(stage).unwrap();
                gl.shader_source(shader, source);
                gl.compile_shader(shader);
                gl.attach_shader(program, shader);
            }
            gl.link_program(program);
            Self(program)
        }
    }

    /// Covers the viewport with `color`, and computes `rounds` sines for each pixel.
    pub fn draw(&self, gl: &glow::Context, color: Rgba, rounds: i32) {
        let color = color.map(|channel| f32::from(channel) / 255.0);
        unsafe {
            gl.use_program(Some(self.0));
            gl.uniform_4_f32_slice(gl.get_uniform_location(self.0, "color").as_ref(), &color);
            gl.uniform_1_i32(gl.get_uniform_location(self.0, "rounds").as_ref(), rounds);
            gl.draw_arrays(glow::TRIANGLES, 0, 3);
        }
    }
}
