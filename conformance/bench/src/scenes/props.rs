//! The meshes, camera and lights that the 3D scenes share.

use super::matrix::Matrix;
use super::stage::{Stage, scatter};
use glow::HasContext;
use libm::sincosf;
use std::f32::consts::TAU;

/// Gives `place` and `normal` in the camera's space.
pub const VERTEX: &str = "
    layout(location = 0) in vec3 position;
    layout(location = 1) in vec3 direction;
    layout(location = 2) in vec2 coordinates;
    uniform mat4 model, projection;
    out vec3 place, normal;
    out vec2 uv;
    void main() {
        place = (model * vec4(position, 1)).xyz;
        normal = mat3(model) * direction;
        uv = coordinates;
        gl_Position = projection * vec4(place, 1);
    }";

/// Blinn-Phong shading: `shine` for one light, and `lit` for four coloured ones.
pub const LIGHTS: &str = "
    vec3 shine(vec3 place, vec3 normal, vec3 albedo, vec3 to_light) {
        vec3 light = normalize(to_light), halfway = normalize(light - normalize(place));
        float highlight = pow(max(dot(normal, halfway), 0.0), 40.0);
        return (albedo + highlight) * max(dot(normal, light), 0.0);
    }
    vec3 lit(vec3 place, vec3 normal, vec3 albedo) {
        vec3 sum = 0.05 * albedo;
        normal = normalize(normal);
        for (int index = 0; index < 4; index++) {
            vec2 corner = vec2(index & 1, index >> 1);
            vec3 to_light = vec3(corner * 10.0 - vec2(5, 4), -3) - place;
            vec3 color = vec3(0.4 + 0.5 * corner, 0.9 - 0.4 * corner.x);
            sum += color * shine(place, normal, albedo, to_light) / (1.0 + 0.01 * dot(to_light, to_light));
        }
        return sum;
    }";

/// A fragment shader for [`VERTEX`]: the four lights on a surface of the colour `paint`.
pub fn lit_fragment() -> String {
    let main = "
        uniform vec4 paint;
        in vec3 place, normal;
        out vec4 result;
        void main() { result = vec4(lit(place, normal, paint.rgb), 1); }";
    [LIGHTS, main].concat()
}

/// The focal lengths suit a 16:9 screen.
pub const FOCUS: [f32; 2] = [1.125, 2.0];

/// Transforms from the world, whose floor is y = 0, to a camera that looks down on its middle.
pub fn camera() -> Matrix {
    Matrix::place([0.0, 0.0, -9.0], 1.0) * Matrix::turn(0, 0.7)
}

pub struct Mesh {
    array: glow::VertexArray,
    indices: i32,
}

impl Mesh {
    /// Two triangles a cell. `point` gives the position and the normal for coordinates from 0 to 1.
    fn surface(
        gl: &Stage,
        [columns, rows]: [u32; 2],
        point: impl Fn(f32, f32) -> [[f32; 3]; 2],
    ) -> Self {
        let (mut vertices, mut indices) = (Vec::new(), Vec::new());
        for (row, column) in
            (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column)))
        {
            let (u, v) = (column as f32 / columns as f32, row as f32 / rows as f32);
            vertices.extend(point(u, v).into_iter().flatten().chain([u, v]));
            if row < rows && column < columns {
                let (first, up) = (row * (columns + 1) + column, columns + 1);
                indices.extend([0, 1, up, up, 1, up + 1].map(|step| first + step));
            }
        }
        gl.buffer(glow::ARRAY_BUFFER, &vertices, glow::STATIC_DRAW);
        let array = gl.interleave(&[3, 3, 2]);
        gl.buffer(glow::ELEMENT_ARRAY_BUFFER, &indices, glow::STATIC_DRAW);
        Self { array, indices: indices.len() as i32 }
    }

    /// Of radius 1 about the z axis.
    pub fn torus(gl: &Stage, cells: [u32; 2]) -> Self {
        Self::surface(gl, cells, |u, v| {
            let ((y, x), (z, out)) = (sincosf(u * TAU), sincosf(v * TAU));
            let radius = 1.0 + 0.4 * out;
            [[x * radius, y * radius, 0.4 * z], [x * out, y * out, z]]
        })
    }

    /// A square of side 60 at y = 0.
    pub fn floor(gl: &Stage, cells: u32) -> Self {
        Self::surface(gl, [cells; 2], |u, v| {
            [[60.0 * u - 30.0, 0.0, 30.0 - 60.0 * v], [0.0, 1.0, 0.0]]
        })
    }

    pub fn draw(&self, gl: &Stage) {
        self.draw_in_parts(gl, glow::TRIANGLES, 1);
    }

    pub fn draw_in_parts(&self, gl: &Stage, mode: u32, parts: i32) {
        let count = self.indices / parts;
        unsafe {
            gl.bind_vertex_array(Some(self.array));
            for part in 0..parts {
                gl.draw_elements(mode, count, glow::UNSIGNED_INT, 4 * part * count);
            }
        }
    }
}

/// Twelve turning rings over a floor: 28,000 triangles.
pub struct Rings {
    ring: Mesh,
    floor: Mesh,
}

impl Rings {
    pub fn new(gl: &Stage) -> Self {
        Self { ring: Mesh::torus(gl, [48, 24]), floor: Mesh::floor(gl, 8) }
    }

    /// Draws with depth testing and culling, and leaves both off.
    pub fn draw(
        &self,
        gl: &Stage,
        program: glow::Program,
        frame: u32,
        view: Matrix,
        focus: [f32; 2],
    ) {
        let draw = |mesh: &Mesh, model: Matrix, paint: [f32; 4]| {
            gl.set(program, "model", &(view * model).0);
            gl.set(program, "paint", &paint);
            mesh.draw(gl);
        };
        gl.set(program, "projection", &Matrix::perspective(focus).0);
        solid(gl, true);
        for index in 0..12 {
            let place = [(index % 4) as f32 * 3.0 - 4.5, 1.3, 2.5 - (index / 4) as f32 * 3.0];
            let angle = index as f32 + frame as f32 * 0.02;
            let model = Matrix::place(place, 0.9) * Matrix::turn(1, angle) * Matrix::turn(0, 0.6);
            draw(
                &self.ring,
                model,
                [0, 1, 2, 3].map(|channel| 0.3 + 0.7 * scatter(index, channel)),
            );
        }
        draw(&self.floor, Matrix::place([0.0; 3], 1.0), [0.6; 4]);
        solid(gl, false);
    }
}

/// Switches depth testing and back-face culling.
pub fn solid(gl: &Stage, on: bool) {
    for capability in [glow::DEPTH_TEST, glow::CULL_FACE] {
        unsafe { if on { gl.enable(capability) } else { gl.disable(capability) } }
    }
}
