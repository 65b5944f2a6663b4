//! Soft particles and programmable blending, by framebuffer fetch.
//!
//! A particle reads the depth behind it, and fades where it would cut into the scene. It reads the
//! colour too, undoes the tone mapping, and blends in linear light: no blend function can do that.

use super::mesh::{Batch, Mesh, instance, transformed};
use super::program::Program;
use super::stage::*;
use crate::Result;
use glam::{Mat4, Vec3, vec3, vec4};
use libm::powf;
use std::f32::consts::TAU;
use tegula::Context;
use tegula::glow::{self, HasContext};

const FIRELIT: &str = "
out vec4 pixel;

void main() {
    vec3 n = normalize(normal);
    vec3 to_fire = vec3(0.0, 1.1, 0.0) - position;
    float warmth = max(0.85 * dot(n, normalize(to_fire)) + 0.15, 0.0) / (0.5 + dot(to_fire, to_fire));
    vec3 moonlight = vec3(0.02, 0.035, 0.08) * (1.0 + dot(n, vec3(-0.5, 0.7, 0.4)));
    vec3 albedo = finish.rgb * (0.4 + 1.2 * fractal(position.xz * 4.0 + position.y * 5.0));
    pixel = develop(albedo * (vec3(11.0, 4.2, 1.2) * warmth + moonlight));
}
";

/// An instance is a centre and a radius, then the light that it adds and how much it hides.
const PARTICLE_VERTEX: &str = "
layout(location = 0) in vec3 corner;
layout(location = 2) in vec4 ball;
layout(location = 3) in vec4 instance_glow;
uniform mat4 view;
uniform vec3 eye;
out vec3 position;
out vec2 offset;
flat out vec4 glow;

void main() {
    vec3 toward = normalize(eye - ball.xyz);
    vec3 right = normalize(cross(vec3(0.0, 1.0, 0.0), toward));
    position = ball.xyz + (right * corner.x + cross(toward, right) * corner.y) * ball.w;
    offset = corner.xy;
    glow = instance_glow;
    gl_Position = view * vec4(position, 1.0);
}
";

const PARTICLE: &str = "
#extension GL_EXT_shader_framebuffer_fetch : require
#extension GL_ARM_shader_framebuffer_fetch_depth_stencil : require
in vec3 position;
in vec2 offset;
flat in vec4 glow;
inout vec4 pixel;

void main() {
    float softness = smoothstep(0.0, 0.5, distance(position, point_at(gl_LastFragDepthARM)));
    float wisps = fractal(position.xy * vec2(4.5, 2.2) + position.z * 2.0);
    float shape = max(1.0 - dot(offset, offset), 0.0);
    float density = softness * shape * shape * smoothstep(0.25, 0.8, wisps + 0.15 * shape);
    pixel.rgb = tone_map(untone_map(pixel.rgb) * (1.0 - glow.a * density) + glow.rgb * density);
}
";

pub fn draw(gl: &Context) -> Result<()> {
    let firelit = Program::link(gl, INSTANCE_VERTEX, &[COMMON, INSTANCE_INPUTS, FIRELIT])?;
    let particle = Program::link(gl, PARTICLE_VERTEX, &[COMMON, PARTICLE])?;
    let mut random = Random::default();
    let solids = hearth(gl, &mut random)?;
    let square = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[x, y]| vec3(x, y, 0.0));
    let particles = Batch::upload(gl, &Mesh::default().quad(square), &plume(&mut random))?;
    let camera =
        Camera { target: Vec3::Y * 1.3, ..Camera::new(gl, vec3(0.0, 4.2, 7.5)) }.uniforms();

    // SAFETY: these calls pass no memory.
    unsafe {
        gl.clear_color(0.0, 0.0, 0.0, 1.0);
        gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        gl.enable(glow::DEPTH_TEST);
        firelit.apply(&camera);
        solids.iter().for_each(Batch::draw);
        gl.depth_mask(false);
        particle.apply(&camera);
        particles.draw();
    }
    Ok(())
}

/// The ground, a ring of stones with pebbles beyond it, and logs that lean together.
fn hearth<'a>(gl: &'a Context, random: &mut Random) -> Result<[Batch<'a>; 3]> {
    let ground = instance(Vec3::NEG_Y, vec3(400.0, 1.0, 400.0), vec4(0.2, 0.16, 0.11, 0.0));
    let stones = (0..400).map(|index| {
        let (reach, size) = match index {
            0..15 => (1.7, 0.75),
            _ => (random.between(2.2, 12.0), random.between(0.05, 0.3)),
        };
        let place = Mat4::from_rotation_y(index as f32 * TAU / 15.0 + reach * 40.0)
            * Mat4::from_translation(vec3(reach, -0.2 * size, 0.0))
            * Mat4::from_scale(
                size * vec3(random.between(0.7, 1.1), random.between(0.6, 0.9), 1.0),
            );
        transformed(place, vec4(0.3, 0.29, 0.28, 0.0))
    });
    let logs = (0..7).map(|index| {
        let place = Mat4::from_rotation_y(index as f32 * TAU / 7.0)
            * Mat4::from_translation(Vec3::X * 1.1)
            * Mat4::from_rotation_z(0.8 + 0.07 * (index % 3) as f32)
            * Mat4::from_scale(vec3(0.27, 1.6, 0.27));
        transformed(place, vec4(0.05, 0.025, 0.015, 0.0))
    });
    Ok([
        Batch::upload(gl, &Mesh::column(), &logs.collect::<Vec<_>>())?,
        Batch::upload(gl, &Mesh::ball([12, 6]), &stones.collect::<Vec<_>>())?,
        Batch::upload(gl, &Mesh::block(), &[ground])?,
    ])
}

/// Smoke, then flames, then sparks.
fn plume(random: &mut Random) -> Vec<[[f32; 4]; 2]> {
    let mut particles = Vec::new();
    for index in 0..260 {
        let age = random.between(0.0, 1.0);
        let (height, spread, radius, glow) = match index {
            0..40 => {
                let lit = vec3(0.02, 0.022, 0.03) + vec3(0.3, 0.1, 0.03) * powf(1.0 - age, 3.0);
                (1.6 + 3.0 * age, 0.2 + 0.7 * age, 0.7 + 0.8 * age, lit.extend(0.4))
            }
            40..150 => {
                let heat = vec3(1.5, 0.42 - 0.26 * age, 0.05 - 0.04 * age);
                (0.15 + 2.3 * age * age, 0.65 * (1.05 - age), 0.62 - 0.3 * age, heat.extend(0.05))
            }
            _ => (1.0 + 3.2 * age, 0.4 + 1.1 * age, 0.022, vec4(14.0, 4.0, 0.6, 0.0)),
        };
        let [x, z] = [(); 2].map(|()| random.between(-spread, spread));
        particles.push([[x + 0.06 * height * height, height, z, radius], glow.into()]);
    }
    particles
}
