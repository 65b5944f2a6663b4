//! Interlocked glass, drawn in any order, by multi-layer alpha blending.
//!
//! Each pixel keeps its four nearest layers, sorted, in pixel local storage. What falls off the end
//! is blended into the last of them, where an error in the order shows least.

use super::mesh::{Batch, Mesh, transformed};
use super::program::Program;
use super::stage::*;
use crate::Result;
use glam::{Mat4, Vec3, vec3};
use libm::sincosf;
use std::f32::consts::TAU;
use tegula::Context;
use tegula::glow::{self, HasContext};

/// Colours are premultiplied, and nearness is the inverse of distance. So cleared storage is empty
/// layers that lie behind everything.
const STORAGE: &str = "
#extension GL_EXT_shader_pixel_local_storage : require
const int LAYERS = 4;
#define MEMBERS \\
    layout(rgba8) vec4 color[LAYERS]; \\
    layout(r32f) float nearness[LAYERS];

vec4 over(vec4 front, vec4 back) {
    return front + (1.0 - front.a) * back;
}
";

const INSERT: &str = "
__pixel_localEXT Layers { MEMBERS } layers;

void main() {
    vec3 ray = normalize(position - eye);
    vec3 n = faceforward(normalize(normal), ray, normal);
    float rim = pow(1.0 - min(abs(dot(n, ray)), 1.0), 2.0);
    vec3 lit = develop(finish.rgb * (0.35 + 0.7 * matte(n))).rgb;
    vec4 color = vec4(lit, 1.0) * mix(finish.a, 0.95, rim);
    color = over(vec4(gl_FrontFacing ? min(gloss(n, ray).g, 1.0) : 0.0), color);
    float nearness = gl_FragCoord.w;

    for (int index = 0; index < LAYERS; index++) {
        if (nearness > layers.nearness[index]) {
            vec4 displaced_color = layers.color[index];
            float displaced_nearness = layers.nearness[index];
            layers.color[index] = color;
            layers.nearness[index] = nearness;
            color = displaced_color;
            nearness = displaced_nearness;
        }
    }
    layers.color[LAYERS - 1] = over(layers.color[LAYERS - 1], color);
}
";

const COMPOSE: &str = "
__pixel_local_inEXT Layers { MEMBERS } layers;
out vec4 pixel;

void main() {
    pixel = develop(backdrop(view_ray()));
    for (int index = LAYERS - 1; index >= 0; index--) {
        pixel = over(layers.color[index], pixel);
    }
}
";

const GLASS: [Vec3; 5] = [
    vec3(1.0, 0.05, 0.08),
    vec3(1.0, 0.55, 0.02),
    vec3(0.05, 0.8, 0.25),
    vec3(0.03, 0.3, 1.0),
    vec3(0.6, 0.08, 0.9),
];

pub fn draw(gl: &Context) -> Result<()> {
    let insert =
        Program::link(gl, INSTANCE_VERTEX, &[STORAGE, COMMON, STUDIO, INSTANCE_INPUTS, INSERT])?;
    let compose = Program::link(gl, SCREEN_VERTEX, &[STORAGE, COMMON, STUDIO, COMPOSE])?;

    // Each ring passes through its neighbours, so no order of whole rings would be right.
    let ring = Mesh::default().lathe([96, 24], |v| {
        let (sin, cos) = sincosf(v * TAU);
        (1.55 + 0.36 * cos, 0.36 * sin)
    });
    let links = (-2..=2).zip(GLASS).map(|(index, color)| {
        let place = Mat4::from_translation(Vec3::X * 1.95 * index as f32);
        transformed(place * Mat4::from_rotation_x(0.75 + 1.57 * index as f32), color.extend(0.3))
    });
    let chain = Batch::upload(gl, &ring, &links.collect::<Vec<_>>())?;
    let camera = Camera::new(gl, vec3(0.0, 1.5, 10.5)).uniforms();

    // SAFETY: these calls pass no memory.
    unsafe {
        gl.enable(SHADER_PIXEL_LOCAL_STORAGE);
        gl.clear(glow::COLOR_BUFFER_BIT);
        insert.apply(&camera);
        chain.draw();
        compose.cover(&camera);
        gl.disable(SHADER_PIXEL_LOCAL_STORAGE);
    }
    Ok(())
}
