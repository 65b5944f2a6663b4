//! Meshes, and drawing many instances of one.

use crate::Result;
use bytemuck::{Pod, Zeroable, cast_slice};
use glam::{Mat4, Vec3, Vec4, vec3};
use libm::{cosf, sincosf, sinf};
use std::f32::consts::{PI, TAU};
use tegula::glow::{self, HasContext};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    position: [f32; 3],
    normal: [f32; 3],
}

#[derive(Default)]
pub struct Mesh {
    vertices: Vec<Vertex>,
    indices: Vec<u16>,
}

impl Mesh {
    /// Adds a smooth surface. `point` maps the unit square onto it; seen from the front, its first
    /// argument runs to the right and its second up.
    pub fn surface(mut self, [columns, rows]: [u16; 2], point: impl Fn(f32, f32) -> Vec3) -> Self {
        const STEP: f32 = 1e-3;
        let first = self.vertices.len() as u16;
        for row in 0..=rows {
            for column in 0..=columns {
                let (u, v) =
                    (f32::from(column) / f32::from(columns), f32::from(row) / f32::from(rows));
                // A little inside the edges, where a pole would have no tangent.
                let [s, t] = [u, v].map(|it| it.clamp(2.0 * STEP, 1.0 - 2.0 * STEP));
                let across = point(s + STEP, t) - point(s - STEP, t);
                let along = point(s, t + STEP) - point(s, t - STEP);
                let normal = across.cross(along).normalize_or_zero().into();
                self.vertices.push(Vertex { position: point(u, v).into(), normal });
                if row < rows && column < columns {
                    let here = first + row * (columns + 1) + column;
                    let above = here + columns + 1;
                    self.indices.extend([here, here + 1, above + 1, here, above + 1, above]);
                }
            }
        }
        self
    }

    /// Adds a flat quadrilateral, given anticlockwise.
    pub fn quad(self, [a, b, c, d]: [Vec3; 4]) -> Self {
        self.surface([1, 1], |u, v| a.lerp(b, u).lerp(d.lerp(c, u), v))
    }

    /// Adds a surface of revolution about y. `profile` gives the radius and height, going up.
    pub fn lathe(self, steps: [u16; 2], profile: impl Fn(f32) -> (f32, f32)) -> Self {
        self.surface(steps, |u, v| {
            let ((sin, cos), (radius, height)) = (sincosf(u.fract() * TAU), profile(v));
            vec3(radius * sin, height, radius * cos)
        })
    }

    /// A convex outline in x and y, given anticlockwise, drawn out from z = -0.5 to 0.5.
    pub fn prism(outline: &[[f32; 2]]) -> Self {
        let corner = |index: usize, z| {
            let [x, y] = outline[index % outline.len()];
            vec3(x, y, z)
        };
        (0..outline.len()).fold(Self::default(), |mesh, from| {
            let [back, front] = [-0.5, 0.5].map(|z| [corner(from, z), corner(from + 1, z)]);
            mesh.quad([front[0], back[0], back[1], front[1]])
                .quad([front[0], front[1], corner(0, 0.5), corner(0, 0.5)])
                .quad([back[1], back[0], corner(0, -0.5), corner(0, -0.5)])
        })
    }

    /// This shape and the next two are one unit wide, deep and high, and stand on the origin.
    pub fn block() -> Self {
        Self::prism(&[[-0.5, 0.0], [0.5, 0.0], [0.5, 1.0], [-0.5, 1.0]])
    }

    pub fn column() -> Self {
        Self::default()
            .lathe([24, 1], |v| (0.5 * v, 0.0))
            .lathe([24, 1], |v| (0.5, v))
            .lathe([24, 1], |v| (0.5 - 0.5 * v, 1.0))
    }

    pub fn ball(steps: [u16; 2]) -> Self {
        Self::default().lathe(steps, |v| (0.5 * sinf(v * PI), 0.5 - 0.5 * cosf(v * PI)))
    }

    /// A tube that winds so many times around the z axis and through a ring about it.
    pub fn knot(turns: [u8; 2], radius: f32) -> Self {
        let spine = |along: f32| {
            let [around, through] = turns.map(|turns| sincosf(f32::from(turns) * along * TAU));
            (vec3(around.0, around.1, 0.0) * (2.0 + 0.9 * through.1)).with_z(through.0)
        };
        Self::default().surface([32, 320], |u, v| {
            // Both coordinates are taken modulo one, so that the seams close exactly.
            let ((sin, cos), v) = (sincosf(u.fract() * TAU), v.fract());
            let forward = (spine(v + 0.002) - spine(v - 0.002)).normalize();
            let side = forward.cross(Vec3::Z).normalize();
            spine(v) + radius * (side * cos + forward.cross(side) * sin)
        })
    }
}

/// Three rows of a transform, then a `finish` that means what the fragment shader likes.
pub type Instance = [[f32; 4]; 4];

pub fn transformed(transform: Mat4, finish: Vec4) -> Instance {
    let [x, y, z, _] = transform.transpose().to_cols_array_2d();
    [x, y, z, finish.into()]
}

pub fn instance(position: Vec3, size: Vec3, finish: Vec4) -> Instance {
    transformed(Mat4::from_translation(position) * Mat4::from_scale(size), finish)
}

/// A mesh and its instances in GL's memory. Attributes 0 and 1 are the position and the normal; the
/// vectors of an instance follow.
pub struct Batch<'a> {
    gl: &'a glow::Context,
    vertex_array: glow::VertexArray,
    indices: i32,
    instances: i32,
}

impl<'a> Batch<'a> {
    pub fn upload<const N: usize>(
        gl: &'a glow::Context,
        mesh: &Mesh,
        instances: &[[[f32; 4]; N]],
    ) -> Result<Self> {
        // SAFETY: every attribute lies within the buffer that it is read from.
        unsafe {
            let vertex_array = gl.create_vertex_array()?;
            gl.bind_vertex_array(Some(vertex_array));
            let fill = |target, bytes: &[u8]| {
                gl.create_buffer().map(|buffer| {
                    gl.bind_buffer(target, Some(buffer));
                    gl.buffer_data_u8_slice(target, bytes, glow::STATIC_DRAW);
                })
            };
            let interleave = |first: u32, count: i32, size: i32, divisor| {
                for (location, offset) in (first..).zip((0..count).map(|index| index * size * 4)) {
                    let stride = count * size * 4;
                    gl.vertex_attrib_pointer_f32(
                        location,
                        size,
                        glow::FLOAT,
                        false,
                        stride,
                        offset,
                    );
                    gl.vertex_attrib_divisor(location, divisor);
                    gl.enable_vertex_attrib_array(location);
                }
            };
            fill(glow::ELEMENT_ARRAY_BUFFER, cast_slice(&mesh.indices))?;
            fill(glow::ARRAY_BUFFER, cast_slice(&mesh.vertices))?;
            interleave(0, 2, 3, 0);
            fill(glow::ARRAY_BUFFER, cast_slice(instances))?;
            interleave(2, N as i32, 4, 1);
            let (indices, instances) = (mesh.indices.len() as i32, instances.len() as i32);
            Ok(Self { gl, vertex_array, indices, instances })
        }
    }

    pub fn draw(&self) {
        self.draw_as(glow::TRIANGLES);
    }

    pub fn draw_as(&self, mode: u32) {
        let Self { gl, vertex_array, indices, instances } = *self;
        // SAFETY: the vertex array has this many indices and instances.
        unsafe {
            gl.bind_vertex_array(Some(vertex_array));
            gl.draw_elements_instanced(mode, indices, glow::UNSIGNED_SHORT, 0, instances);
        }
    }
}
