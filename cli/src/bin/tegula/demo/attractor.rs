//! A compute shader fills the vertex buffer of the next draw, with the paths of particles that fall
//! into Thomas's cyclically symmetric attractor.

use super::program::Program;
use super::stage::*;
use crate::Result;
use glam::vec3;
use tegula::Context;
use tegula::glow::{self, HasContext};

const GROUPS: u32 = 48;
/// The shader [`TRACE`] repeats these two constants.
const PATHS_PER_GROUP: u32 = 64;
const LINES_PER_PATH: u32 = 128;
const VERTICES: u32 = GROUPS * PATHS_PER_GROUP * LINES_PER_PATH * 2;

const TRACE: &str = "
layout(local_size_x = 64) in;
layout(std430, binding = 0) writeonly buffer Lines { vec4 ends[]; };
const uint LINES_PER_PATH = 128u;

vec3 velocity(vec3 p) {
    return sin(p.yzx) - 0.19 * p;
}

// One step of the midpoint method.
vec3 advance(vec3 p, float time) {
    return p + time * velocity(p + 0.5 * time * velocity(p));
}

void main() {
    uint path = gl_GlobalInvocationID.x;
    vec3 p = vec3(hash(vec2(path, 1)), hash(vec2(path, 2)), hash(vec2(path, 3))) * 8.0 - 4.0;
    for (uint step = 0u; step < 40u + path % 80u; step++) {
        p = advance(p, 0.3);
    }
    for (uint line = path * LINES_PER_PATH; line < (path + 1u) * LINES_PER_PATH; line++) {
        ends[2u * line] = vec4(p, length(velocity(p)));
        p = advance(p, 0.1);
        ends[2u * line + 1u] = vec4(p, length(velocity(p)));
    }
}
";

const LINE_VERTEX: &str = "
layout(location = 0) in vec4 place_and_speed;
uniform mat4 view;
out vec3 color;

void main() {
    color = mix(vec3(0.04, 0.25, 1.0), vec3(1.0, 0.3, 0.04), smoothstep(0.45, 1.1, place_and_speed.w));
    gl_Position = view * vec4(place_and_speed.xyz, 1.0);
}
";

const LINE_FRAGMENT: &str = "
in vec3 color;
out vec4 added;

void main() {
    added = vec4(color, 0.0);
}
";

/// A line is a pixel wide at any size, so a larger picture needs more exposure.
const EXPOSE: &str = "
uniform highp sampler2D sums;
out vec4 pixel;

void main() {
    float exposure = 7e-5 * float(textureSize(sums, 0).y);
    vec3 light = exposure * texelFetch(sums, ivec2(gl_FragCoord.xy), 0).rgb;
    pixel = develop(light + 0.3 * backdrop(view_ray()));
}
";

pub fn draw(gl: &Context) -> Result<()> {
    let trace = Program::link_stages(gl, &[(glow::COMPUTE_SHADER, &[NOISE, TRACE])])?;
    let lines = Program::link(gl, LINE_VERTEX, &[LINE_FRAGMENT])?;
    let expose = Program::link(gl, SCREEN_VERTEX, &[COMMON, STUDIO, EXPOSE])?;
    let camera = Camera::new(gl, vec3(-2.6, 8.0, 9.7)).uniforms();

    // SAFETY: the buffer holds all the vertices that are written and drawn.
    unsafe {
        let buffer = Some(gl.create_buffer()?);
        gl.bind_buffer_base(glow::SHADER_STORAGE_BUFFER, 0, buffer);
        gl.buffer_data_size(glow::SHADER_STORAGE_BUFFER, VERTICES as i32 * 16, glow::DYNAMIC_COPY);
        trace.apply(&[]);
        gl.dispatch_compute(GROUPS, 1, 1);
        gl.memory_barrier(glow::VERTEX_ATTRIB_ARRAY_BARRIER_BIT);

        framebuffer(gl, &[(glow::COLOR_ATTACHMENT0, texture(gl, 0, glow::RGBA16F, gl.size())?)])?;
        gl.clear(glow::COLOR_BUFFER_BIT);
        gl.enable(glow::BLEND);
        gl.blend_func(glow::ONE, glow::ONE);
        gl.bind_buffer(glow::ARRAY_BUFFER, buffer);
        gl.vertex_attrib_pointer_f32(0, 4, glow::FLOAT, false, 0, 0);
        gl.enable_vertex_attrib_array(0);
        lines.apply(&camera);
        gl.draw_arrays(glow::LINES, 0, VERTICES as i32);

        gl.bind_framebuffer(glow::FRAMEBUFFER, None);
        gl.disable(glow::BLEND);
        expose.cover(&camera);
    }
    Ok(())
}
