//! Deferred shading of a colonnade with many lights, done in two ways that give the same picture.
//!
//! Both store each pixel's surface, add one light after another by drawing the ball that it reaches,
//! and tone-map the sum. They differ in where the sixteen bytes a pixel are kept meanwhile.

pub mod local_storage;
pub mod render_targets;

use super::mesh::{Batch, Instance, Mesh, instance};
use super::program::Program;
use super::stage::{COMMON, Camera, INSTANCE_INPUTS, INSTANCE_VERTEX, Random, SCREEN_VERTEX};
use crate::Result;
use glam::{Vec3, Vec4, vec3, vec4};
use tegula::Context;
use tegula::glow::{self, HasContext};

/// The surface that the first pass stores. A `finish` is a colour, and a roughness or -1 for a
/// lamp.
const SURFACE: &str = "
vec4 surface_albedo() {
    // The floor is a chequerboard of marble.
    vec2 cell = floor(position.xz);
    float is_dark = position.y < 0.001 ? mod(cell.x + cell.y, 2.0) : 0.0;
    float veins = 0.8 + 0.3 * noise(position.xz * 5.0 + position.y * 3.0);
    return vec4(finish.rgb * mix(1.0, 0.3, is_dark) * veins, finish.a);
}

vec4 surface_normal() {
    return vec4(normalize(normal) * 0.5 + 0.5, 0.0);
}

vec3 surface_glow() {
    return finish.rgb * (finish.a < 0.0 ? 8.0 : 0.012 + 0.008 * normal.y);
}
";

const LIGHT_VERTEX: &str = "
layout(location = 0) in vec3 shape_position;
layout(location = 2) in mat3x4 transform_rows;
layout(location = 5) in vec4 color_and_reach;
uniform mat4 view;
flat out vec3 center;
flat out vec4 lamp;

void main() {
    center = vec4(0.0, 0.5, 0.0, 1.0) * transform_rows;
    lamp = color_and_reach;
    gl_Position = view * vec4(vec4(shape_position, 1.0) * transform_rows, 1.0);
}
";

const LIGHT: &str = "
flat in vec3 center;
flat in vec4 lamp;

vec3 light_on(vec4 albedo, vec4 packed_normal, float metres) {
    vec3 ray = view_ray();
    vec3 n = normalize(packed_normal.xyz * 2.0 - 1.0);
    vec3 offset = center - (eye + ray * metres);
    vec3 to_lamp = normalize(offset);
    float fade = max(1.0 - dot(offset, offset) / (lamp.a * lamp.a), 0.0);
    float sharpness = exp2(9.0 - 8.0 * albedo.a);
    float shine = pow(max(dot(n, normalize(to_lamp - ray)), 0.0), sharpness) * sharpness * 0.02;
    float strength = 2.2 * fade * fade / (0.4 + dot(offset, offset));
    return (albedo.rgb + shine) * lamp.rgb * strength * max(dot(n, to_lamp), 0.0);
}
";

const LAMP_COLORS: [Vec3; 5] = [
    vec3(1.0, 0.45, 0.12),
    vec3(1.0, 0.7, 0.35),
    vec3(0.1, 0.55, 1.0),
    vec3(1.0, 0.12, 0.3),
    vec3(0.15, 0.9, 0.65),
];

struct Colonnade<'a> {
    gl: &'a Context,
    camera: Camera,
    solids: [Batch<'a>; 4],
    lights: Batch<'a>,
}

impl<'a> Colonnade<'a> {
    fn new(gl: &'a Context) -> Result<Self> {
        let stone = vec4(0.75, 0.72, 0.66, 0.75);
        let floor = vec4(0.7, 0.7, 0.7, 0.3);
        let mut blocks = vec![instance(Vec3::NEG_Y, vec3(90.0, 1.0, 90.0), floor)];
        let [mut columns, mut balls, mut lamps, mut lights]: [Vec<Instance>; 4] =
            Default::default();
        for z in (-6..2).map(|row| row as f32 * 4.0) {
            for x in [-12.0, -8.0, -4.0, 4.0, 8.0, 12.0] {
                blocks.push(instance(vec3(x, 0.0, z), vec3(1.3, 0.3, 1.3), stone));
                balls.push(instance(vec3(x, 0.2, z), vec3(1.2, 0.4, 1.2), stone));
                columns.push(instance(vec3(x, 0.0, z), vec3(0.85, 9.0, 0.85), stone));
            }
            balls.push(instance(
                vec3(0.0, 0.0, z),
                Vec3::splat(1.7),
                Vec4::splat(0.8).with_w(0.15),
            ));
        }
        let mut random = Random::default();
        for _ in 0..140 {
            let (x, z) = (random.between(-13.0, 13.0), random.between(-26.0, 8.0));
            let center = vec3(x, random.between(0.5, 2.4), z);
            let (color, reach) = (random.pick(&LAMP_COLORS), random.between(2.6, 3.8));
            let ball = |radius: f32, finish| {
                instance(center - Vec3::Y * radius, Vec3::splat(2.0 * radius), finish)
            };
            lamps.push(ball(0.05, color.extend(-1.0)));
            lights.push(ball(1.05 * reach, color.extend(reach)));
        }
        let solids = [
            Batch::upload(gl, &Mesh::ball([32, 16]), &balls)?,
            Batch::upload(gl, &Mesh::ball([10, 5]), &lamps)?,
            Batch::upload(gl, &Mesh::column(), &columns)?,
            Batch::upload(gl, &Mesh::block(), &blocks)?,
        ];
        let lights = Batch::upload(gl, &Mesh::ball([16, 8]), &lights)?;
        Ok(Self { gl, camera: Camera::new(gl, vec3(1.7, 3.4, 11.0)), solids, lights })
    }

    /// The programs of the three passes, from the `main` of each and what they all declare.
    fn link(&self, shared: &str, [store, add, resolve]: [&str; 3]) -> Result<[Program<'a>; 3]> {
        Ok([
            Program::link(
                self.gl,
                INSTANCE_VERTEX,
                &[shared, COMMON, INSTANCE_INPUTS, SURFACE, store],
            )?,
            Program::link(self.gl, LIGHT_VERTEX, &[shared, COMMON, LIGHT, add])?,
            Program::link(self.gl, SCREEN_VERTEX, &[shared, COMMON, resolve])?,
        ])
    }

    fn draw_surfaces(&self, program: &Program) {
        program.apply(&self.camera.uniforms());
        // SAFETY: these calls pass no memory.
        unsafe {
            self.gl.enable(glow::DEPTH_TEST);
            self.gl.enable(glow::CULL_FACE);
            // Stencil too, or else each tile would have to load it.
            self.gl
                .clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT | glow::STENCIL_BUFFER_BIT);
        }
        self.solids.iter().for_each(Batch::draw);
    }

    /// The far side of a light's ball is behind every surface that the light reaches.
    fn draw_lights(&self, program: &Program) {
        program.apply(&self.camera.uniforms());
        // SAFETY: these calls pass no memory.
        unsafe {
            self.gl.depth_mask(false);
            self.gl.depth_func(glow::GREATER);
            self.gl.cull_face(glow::FRONT);
            self.lights.draw();
            self.gl.disable(glow::DEPTH_TEST);
            self.gl.disable(glow::CULL_FACE);
        }
    }
}
