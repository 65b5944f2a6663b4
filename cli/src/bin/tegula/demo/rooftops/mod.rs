//! A village of tiled roofs above the sea, late in the day.
//!
//! Three passes draw the same instances: depth from the sun, for shadows; depth from above, which
//! tells how much sky a point sees; and the picture. The sky and the sea then fill what is left.

mod buildings;
mod shapes;
mod village;

use super::mesh::Batch;
use super::program::{Program, Uniform};
use crate::Result;
use glam::camera::rh::proj::opengl::{orthographic, perspective};
use glam::camera::rh::view::look_to_mat4;
use glam::{Mat4, Vec3, vec3};
use tegula::Context;
use tegula::glow::{self, HasContext};

const EYE: Vec3 = vec3(0.0, 40.0, 0.0);
const GAZE: Vec3 = vec3(0.0, -0.2, -1.0);
const TO_SUN: Vec3 = vec3(-0.95, 0.25, -0.12);

const ATMOSPHERE: &str = include_str!("shaders/atmosphere.glsl");
const SOLID_VERTEX: &str = include_str!("shaders/solid.vert");
const SOLID_FRAGMENT: &str = include_str!("shaders/solid.frag");
const HORIZON_VERTEX: &str = include_str!("shaders/horizon.vert");
const HORIZON_FRAGMENT: &str = include_str!("shaders/horizon.frag");

pub fn draw(gl: &Context) -> Result<()> {
    let batches = village::build().upload(gl)?;
    let depth_only = Program::link(gl, &[SOLID_VERTEX], &["void main() {}"])?;
    let solid = Program::link(gl, &[SOLID_VERTEX], &[ATMOSPHERE, SOLID_FRAGMENT])?;
    let horizon = Program::link(gl, &[HORIZON_VERTEX], &[ATMOSPHERE, HORIZON_FRAGMENT])?;

    let [width, height] = gl.size();
    let aspect = width as f32 / height as f32;
    let camera =
        perspective(0.66, aspect, 1.0, 400.0) * look_to_mat4(EYE, GAZE.normalize(), Vec3::Y);
    let sun = parallel_view(TO_SUN.normalize(), Vec3::Y, [70.0, 32.0]);
    let zenith = parallel_view(Vec3::Y, Vec3::Z, [70.0, 70.0]);
    let uniforms = [
        ("view", Uniform::Matrix(camera)),
        ("unproject", Uniform::Matrix(camera.inverse())),
        ("sun_view", Uniform::Matrix(sun)),
        ("zenith_view", Uniform::Matrix(zenith)),
        ("sun_depth", Uniform::TextureUnit(0)),
        ("zenith_depth", Uniform::TextureUnit(1)),
        ("eye", Uniform::Vector(EYE)),
        ("to_sun", Uniform::Vector(TO_SUN.normalize())),
    ];

    // SAFETY: these calls pass no memory, and the last draw reads no attribute.
    unsafe {
        gl.enable(glow::DEPTH_TEST);
        for (unit, view, size) in [(0, sun, [4096, 2048]), (1, zenith, [1024, 1024])] {
            begin_depth_map(gl, unit, size)?;
            depth_only.apply(&[("view", Uniform::Matrix(view))]);
            batches.iter().for_each(Batch::draw);
        }

        gl.bind_framebuffer(glow::FRAMEBUFFER, None);
        gl.viewport(0, 0, width as i32, height as i32);
        gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        gl.enable(glow::CULL_FACE);
        solid.apply(&uniforms);
        batches.iter().for_each(Batch::draw);

        gl.depth_func(glow::LEQUAL);
        gl.bind_vertex_array(None);
        horizon.apply(&uniforms);
        gl.draw_arrays(glow::TRIANGLES, 0, 3);
    }
    Ok(())
}

/// Looks at the village from far away in one direction.
fn parallel_view(from: Vec3, up: Vec3, [right, top]: [f32; 2]) -> Mat4 {
    orthographic(-right, right, -top, top, -100.0, 100.0) * look_to_mat4(village::CENTER, -from, up)
}

/// Starts rendering to a new depth texture, which stays bound to `unit` for filtered comparisons.
fn begin_depth_map(gl: &Context, unit: u32, [width, height]: [i32; 2]) -> Result<()> {
    // SAFETY: these calls pass no memory.
    unsafe {
        let (target, texture) = (glow::TEXTURE_2D, Some(gl.create_texture()?));
        gl.active_texture(glow::TEXTURE0 + unit);
        gl.bind_texture(target, texture);
        gl.tex_storage_2d(target, 1, glow::DEPTH_COMPONENT16, width, height);
        for (name, value) in [
            (glow::TEXTURE_COMPARE_MODE, glow::COMPARE_REF_TO_TEXTURE),
            (glow::TEXTURE_MIN_FILTER, glow::LINEAR),
            (glow::TEXTURE_WRAP_S, glow::CLAMP_TO_EDGE),
            (glow::TEXTURE_WRAP_T, glow::CLAMP_TO_EDGE),
        ] {
            gl.tex_parameter_i32(target, name, value as i32);
        }
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(gl.create_framebuffer()?));
        gl.framebuffer_texture_2d(glow::FRAMEBUFFER, glow::DEPTH_ATTACHMENT, target, texture, 0);
        gl.viewport(0, 0, width, height);
        gl.clear(glow::DEPTH_BUFFER_BIT);
    }
    Ok(())
}
