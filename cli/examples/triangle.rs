//! Draws a triangle with no GPU, display or system library, and prints it.

use tegula::glow::{self, HasContext};

const VERTEX: &str = "#version 300 es
void main() {
    gl_Position = vec4(gl_VertexID - 1, gl_VertexID == 1 ? 1 : -1, 0, 1);
}";

const FRAGMENT: &str = "#version 300 es
out lowp vec4 color;
void main() {
    color = vec4(1);
}";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let gl = tegula::Context::new(32, 8)?;
    // SAFETY: the context is current, and the draw reads no attribute.
    unsafe {
        let program = gl.create_program()?;
        for (stage, source) in [(glow::VERTEX_SHADER, VERTEX), (glow::FRAGMENT_SHADER, FRAGMENT)] {
            let shader = gl.create_shader(stage)?;
            gl.shader_source(shader, source);
            gl.compile_shader(shader);
            gl.attach_shader(program, shader);
        }
        gl.link_program(program);
        gl.use_program(Some(program));
        gl.clear(glow::COLOR_BUFFER_BIT);
        gl.draw_arrays(glow::TRIANGLES, 0, 3);
    }
    for row in gl.pixels().chunks(32) {
        println!(
            "{}",
            String::from_iter(row.iter().map(|pixel| if pixel[0] > 0 { '#' } else { '.' }))
        );
    }
    Ok(())
}
