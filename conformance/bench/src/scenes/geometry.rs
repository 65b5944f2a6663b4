//! Scenes whose cost is in their vertices, triangles and draws.

use super::matrix::Matrix;
use super::props::{self, FOCUS, Mesh, VERTEX};
use super::stage::{Frame, Stage, scatter};
use super::target::Target;
use anyhow::Result;
use glow::HasContext;

const CHEAP_LIGHT: &str = "
    uniform vec4 paint; in vec3 normal; out vec4 result;
    void main() { result = paint * (0.2 + 0.8 * max(normalize(normal).z, 0.0)); }";

fn prepare(gl: &Stage, program: glow::Program) {
    gl.set(program, "projection", &Matrix::perspective(FOCUS).0);
    gl.set(program, "paint", &[0.9, 0.7, 0.4, 1.0]);
    props::solid(gl, true);
}

/// One mesh of 500,000 triangles, of a few pixels each.
pub fn small_triangles<const TIMES: usize>(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    let (program, torus) =
        (gl.program(VERTEX, CHEAP_LIGHT)?, Mesh::torus(gl, [1000 * TIMES as u32, 250]));
    prepare(gl, program);
    Ok(Box::new(move |frame| {
        let model = Matrix::place([0.0, 0.0, -3.2], 1.0) * Matrix::turn(0, 0.6);
        screen.begin(gl);
        gl.set(program, "model", &(model * Matrix::turn(2, frame as f32 * 0.01)).0);
        torus.draw(gl);
        Ok(())
    }))
}

/// 10,000 draws of 24 triangles, each with its own matrix and colour.
pub fn small_draws<const TIMES: usize>(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    let (program, torus) = (gl.program(VERTEX, CHEAP_LIGHT)?, Mesh::torus(gl, [4, 3]));
    prepare(gl, program);
    let [model, paint] =
        ["model", "paint"].map(|name| unsafe { gl.get_uniform_location(program, name) });
    let object = |index: usize| {
        let place = [(index % 125) as f32 * 0.14 - 8.7, (index / 125) as f32 * 0.125 - 4.9, -10.0];
        let matrix = Matrix::place(place, 0.05) * Matrix::turn(1, scatter(index, 4));
        (matrix.0, [0, 1, 2, 3].map(|channel| scatter(index, channel)))
    };
    let objects: Vec<_> = (0..10_000 * TIMES).map(|index| object(index % 10_000)).collect();
    Ok(Box::new(move |_| {
        screen.begin(gl);
        for (matrix, color) in &objects {
            unsafe {
                gl.uniform_matrix_4_f32_slice(model.as_ref(), false, matrix);
                gl.uniform_4_f32_slice(paint.as_ref(), color);
            }
            torus.draw(gl);
        }
        Ok(())
    }))
}

/// 2,048 patches of a floor, split by their distance and displaced into hills.
pub fn tessellation(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    let vertex = "
        layout(location = 0) in vec3 position; out vec3 corner;
        void main() { corner = position; }";
    let control = "
        layout(vertices = 3) out;
        uniform mat4 model; in vec3 corner[]; out vec3 point[];
        void main() {
            point[gl_InvocationID] = corner[gl_InvocationID];
            vec3 middle = 0.5 * (corner[(gl_InvocationID + 1) % 3] + corner[(gl_InvocationID + 2) % 3]);
            gl_TessLevelOuter[gl_InvocationID] = clamp(250.0 / length(model * vec4(middle, 1)), 1.0, 32.0);
            barrier();
            if (gl_InvocationID == 0) gl_TessLevelInner[0] = gl_TessLevelOuter[0];
        }";
    let evaluation = "
        layout(triangles, fractional_odd_spacing, ccw) in;
        uniform mat4 model, projection; in vec3 point[]; out vec3 normal;
        void main() {
            vec3 p = mat3(point[0], point[1], point[2]) * gl_TessCoord;
            vec2 wave = sin(p.xz * 1.3), slope = cos(p.xz * 1.3) * wave.yx;
            normal = mat3(model) * vec3(-slope.x, 1.3, -slope.y);
            gl_Position = projection * model * vec4(p.x, 0.6 * wave.x * wave.y, p.z, 1);
        }";
    let stages = [
        (glow::VERTEX_SHADER, vertex),
        (glow::TESS_CONTROL_SHADER, control),
        (glow::TESS_EVALUATION_SHADER, evaluation),
        (glow::FRAGMENT_SHADER, CHEAP_LIGHT),
    ];
    let (program, floor) = (gl.link("320 es", &stages)?, Mesh::floor(gl, 32));
    prepare(gl, program);
    Ok(Box::new(move |frame| {
        screen.begin(gl);
        gl.set(program, "model", &(props::camera() * Matrix::turn(1, frame as f32 * 0.01)).0);
        // A row at a time: llvmpipe 25.0 loses patches when one draw makes this many vertices.
        floor.draw_in_parts(gl, glow::PATCHES, 32);
        Ok(())
    }))
}
