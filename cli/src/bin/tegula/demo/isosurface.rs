//! A gyroid, meshed by surface nets without the CPU seeing a vertex.
//!
//! One compute pass samples the field into a 3D image. A second puts a vertex in each cell that the
//! surface crosses, and lists those cells with an atomic counter, which is also the count of an
//! indirect draw. A geometry shader joins each cell's vertex to its neighbours'.

use super::program::Program;
use super::stage::*;
use crate::Result;
use glam::vec3;
use tegula::Context;
use tegula::glow::{self, HasContext};

/// The shader source [`GRID`] repeats this size.
const SIZE: u32 = 96;

const GRID: &str = "
precision highp image3D;
const float SIZE = 96.0;

vec3 to_world(vec3 grid) {
    return (grid / SIZE - 0.5) * 6.4;
}

// Negative inside a thick gyroid sheet that is cut to a ball.
float field(vec3 p) {
    float sheet = abs(dot(sin(2.6 * p), cos(2.6 * p.yzx))) * 0.28 - 0.11;
    return length(max(vec2(sheet, length(p) - 2.9) + 0.1, 0.0)) - 0.1;
}
";

const SAMPLE: &str = "
layout(local_size_x = 8, local_size_y = 8, local_size_z = 4) in;
layout(r32f, binding = 0) writeonly uniform image3D samples;

void main() {
    imageStore(samples, ivec3(gl_GlobalInvocationID), vec4(field(to_world(vec3(gl_GlobalInvocationID)))));
}
";

const PLACE_VERTICES: &str = "
layout(local_size_x = 8, local_size_y = 8, local_size_z = 4) in;
layout(r32f, binding = 0) readonly uniform image3D samples;
layout(rgba8, binding = 1) writeonly uniform image3D vertices;
layout(binding = 0) uniform atomic_uint count;
layout(std430, binding = 0) writeonly buffer List { uint cells[]; };

ivec3 corner(int index) {
    return ivec3(index, index >> 1, index >> 2) & 1;
}

void main() {
    ivec3 cell = ivec3(gl_GlobalInvocationID);
    float values[8];
    for (int index = 0; index < 8; index++) {
        values[index] = imageLoad(samples, min(cell + corner(index), int(SIZE) - 1)).r;
    }
    // The vertex is the mean of the points where the surface crosses the cell's edges.
    vec4 sum = vec4(0.0);
    for (int from = 0; from < 8; from++) {
        for (int axis = 0; axis < 3; axis++) {
            int to = from | 1 << axis;
            if (values[from] < 0.0 != values[to] < 0.0) {
                float along = values[from] / (values[from] - values[to]);
                sum += vec4(mix(vec3(corner(from)), vec3(corner(to)), along), 1.0);
            }
        }
    }
    if (sum.w > 0.0) {
        imageStore(vertices, cell, sum / sum.w);
        cells[atomicCounterIncrement(count)] = uint(cell.x | cell.y << 8 | cell.z << 16);
    }
}
";

const CELL_VERTEX: &str = "
layout(location = 0) in ivec3 listed;
out ivec3 cell;

void main() {
    cell = listed;
}
";

/// Four cells surround each edge that the surface crosses, and their vertices make a quad.
const JOIN: &str = "
layout(points) in;
layout(triangle_strip, max_vertices = 12) out;
uniform mat4 view;
layout(binding = 0) uniform highp sampler3D samples;
layout(binding = 1) uniform highp sampler3D vertices;
in ivec3 cell[];
out vec3 position;

void emit(ivec3 neighbour) {
    position = to_world(vec3(neighbour) + texelFetch(vertices, neighbour, 0).xyz);
    gl_Position = view * vec4(position, 1.0);
    EmitVertex();
}

void main() {
    bool is_inside = texelFetch(samples, cell[0], 0).r < 0.0;
    for (int axis = 0; axis < 3; axis++) {
        ivec3 edge = ivec3(equal(ivec3(0, 1, 2), ivec3(axis)));
        if (is_inside != texelFetch(samples, cell[0] + edge, 0).r < 0.0) {
            emit(cell[0]);
            emit(cell[0] - edge.zxy);
            emit(cell[0] - edge.yzx);
            emit(cell[0] - edge.zxy - edge.yzx);
            EndPrimitive();
        }
    }
}
";

/// The sheet has a glaze of another colour on each side, and a pale cut edge.
const GLAZE: &str = "
in vec3 position;
out vec4 pixel;

void main() {
    const vec2 STEP = vec2(0.03, -0.03);
    vec3 n = normalize(STEP.xyy * field(position + STEP.xyy) + STEP.yyx * field(position + STEP.yyx)
        + STEP.yxy * field(position + STEP.yxy) + STEP.xxx * field(position + STEP.xxx));
    float side = dot(sin(2.6 * position), cos(2.6 * position.yzx));
    vec3 albedo = side > 0.0 ? vec3(0.75, 0.16, 0.03) : vec3(0.01, 0.3, 0.42);
    albedo = mix(albedo, vec3(0.85, 0.78, 0.65), smoothstep(2.8, 2.86, length(position)));
    float open = exp(1.5 * (length(position) - 2.9));
    pixel = develop(open * (albedo * matte(n) + gloss(n, view_ray())));
}
";

const BACKDROP: &str = "
out vec4 pixel;

void main() {
    pixel = develop(backdrop(view_ray()));
}
";

pub fn draw(gl: &Context) -> Result<()> {
    let compute = |main| Program::link_stages(gl, &[(glow::COMPUTE_SHADER, &[GRID, main])]);
    let passes = [compute(SAMPLE)?, compute(PLACE_VERTICES)?];
    let surface = Program::link_stages(
        gl,
        &[
            (glow::VERTEX_SHADER, &[CELL_VERTEX]),
            (glow::GEOMETRY_SHADER, &[GRID, JOIN]),
            (glow::FRAGMENT_SHADER, &[COMMON, STUDIO, GRID, GLAZE]),
        ],
    )?;
    let backdrop = Program::link(gl, SCREEN_VERTEX, &[COMMON, STUDIO, BACKDROP])?;
    let camera = Camera::new(gl, vec3(3.5, 3.0, 8.6)).uniforms();

    // SAFETY: the list has room for every cell, so the counter cannot exceed it.
    unsafe {
        let size = SIZE as i32;
        for (unit, format) in [(0, glow::R32F), (1, glow::RGBA8)] {
            let image = Some(bind_new_texture(gl, unit, glow::TEXTURE_3D)?);
            gl.tex_storage_3d(glow::TEXTURE_3D, 1, format, size, size, size);
            gl.bind_image_texture(unit, image, 0, true, 0, glow::READ_WRITE, format);
        }
        let (command, list) = (Some(gl.create_buffer()?), Some(gl.create_buffer()?));
        gl.bind_buffer_base(glow::ATOMIC_COUNTER_BUFFER, 0, command);
        let one_empty_instance = bytemuck::cast_slice(&[0_u32, 1, 0, 0]);
        gl.buffer_data_u8_slice(
            glow::ATOMIC_COUNTER_BUFFER,
            one_empty_instance,
            glow::DYNAMIC_COPY,
        );
        gl.bind_buffer_base(glow::SHADER_STORAGE_BUFFER, 0, list);
        gl.buffer_data_size(glow::SHADER_STORAGE_BUFFER, size.pow(3) * 4, glow::DYNAMIC_COPY);
        for pass in passes {
            pass.apply(&[]);
            gl.dispatch_compute(SIZE / 8, SIZE / 8, SIZE / 4);
            gl.memory_barrier(glow::ALL_BARRIER_BITS);
        }

        gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        backdrop.cover(&camera);
        gl.enable(glow::DEPTH_TEST);
        gl.bind_vertex_array(Some(gl.create_vertex_array()?));
        gl.bind_buffer(glow::ARRAY_BUFFER, list);
        gl.vertex_attrib_pointer_i32(0, 3, glow::BYTE, 4, 0);
        gl.enable_vertex_attrib_array(0);
        gl.bind_buffer(glow::DRAW_INDIRECT_BUFFER, command);
        surface.apply(&camera);
        gl.draw_arrays_indirect_offset(glow::POINTS, 0);
    }
    Ok(())
}
