//! A village of tiled roofs above the sea, late in the day.
//!
//! Three passes draw the same instances: depth from the sun, for shadows; depth from above, which
//! tells how much sky a point sees; and the picture. The sky and the sea then fill what is left.

mod buildings;
mod shapes;
mod village;

use super::mesh::Batch;
use super::program::{Program, Uniform};
use super::stage::{COMMON, Camera, INSTANCE_VERTEX, SCREEN_VERTEX, framebuffer, texture};
use crate::Result;
use glam::camera::rh::{proj::opengl::orthographic, view::look_to_mat4};
use glam::{Mat4, Vec3, vec3};
use tegula::Context;
use tegula::glow::{self, HasContext};

pub const EYE: Vec3 = vec3(0.0, 40.0, 0.0);
const TO_SUN: Vec3 = vec3(-0.95, 0.25, -0.12);

const ATMOSPHERE: &str = include_str!("shaders/atmosphere.glsl");
const SOLID_VERTEX: &str = include_str!("../shaders/instance.vert");
const SOLID_FRAGMENT: &str = include_str!("shaders/solid.frag");
const HORIZON_FRAGMENT: &str = include_str!("shaders/horizon.frag");

pub fn draw(gl: &Context) -> Result<()> {
    let village = Village::new(gl)?;
    // SAFETY: this passes no memory.
    unsafe { gl.bind_framebuffer(glow::FRAMEBUFFER, None) };
    let camera = Camera { eye: EYE, target: EYE + vec3(0.0, -0.2, -1.0), size: gl.size() };
    village.draw(&camera, "uniform mat4 view;\n", &[])
}

pub struct Village<'a> {
    gl: &'a Context,
    batches: Vec<Batch<'a>>,
    lighting: [(&'static str, Uniform); 5],
}

impl<'a> Village<'a> {
    /// Uploads the scene, and draws its depth maps on texture units 0 and 1.
    pub fn new(gl: &'a Context) -> Result<Self> {
        let batches = village::build().upload(gl)?;
        let depth_only = Program::link(gl, INSTANCE_VERTEX, &["void main() {}"])?;
        let sun = parallel_view(TO_SUN.normalize(), Vec3::Y, [70.0, 32.0]);
        let zenith = parallel_view(Vec3::Y, Vec3::Z, [70.0, 70.0]);
        for (unit, view, size) in [(0, sun, [4096, 2048]), (1, zenith, [1024, 1024])] {
            begin_depth_map(gl, unit, size)?;
            depth_only.apply(&[("view", Uniform::Matrix(view))]);
            batches.iter().for_each(Batch::draw);
        }
        let lighting = [
            ("sun_view", Uniform::Matrix(sun)),
            ("zenith_view", Uniform::Matrix(zenith)),
            ("sun_depth", Uniform::TextureUnit(0)),
            ("zenith_depth", Uniform::TextureUnit(1)),
            ("to_sun", Uniform::Vector(TO_SUN.normalize())),
        ];
        Ok(Self { gl, batches, lighting })
    }

    /// Draws to the bound framebuffer. `view` declares the vertex shaders' matrix of that name, and
    /// `extra` has any uniforms that this takes beyond the camera's.
    pub fn draw(&self, camera: &Camera, view: &str, extra: &[(&str, Uniform)]) -> Result<()> {
        let gl = self.gl;
        let link = |vertex, fragment| {
            Program::link(gl, &[view, vertex].concat(), &[COMMON, ATMOSPHERE, fragment])
        };
        let solid = link(SOLID_VERTEX, SOLID_FRAGMENT)?;
        let horizon = link(SCREEN_VERTEX, HORIZON_FRAGMENT)?;
        let uniforms = [&camera.uniforms(), &self.lighting[..], extra].concat();
        // SAFETY: these calls pass no memory.
        unsafe {
            gl.viewport(0, 0, camera.size[0] as i32, camera.size[1] as i32);
            gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
            gl.enable(glow::CULL_FACE);
            solid.apply(&uniforms);
            self.batches.iter().for_each(Batch::draw);
            gl.depth_func(glow::LEQUAL);
        }
        horizon.cover(&uniforms);
        Ok(())
    }
}

/// Looks at the village from far away in one direction.
fn parallel_view(from: Vec3, up: Vec3, [right, top]: [f32; 2]) -> Mat4 {
    orthographic(-right, right, -top, top, -100.0, 100.0) * look_to_mat4(village::CENTER, -from, up)
}

/// Starts rendering to a new depth texture, which stays bound to `unit` for filtered comparisons.
fn begin_depth_map(gl: &Context, unit: u32, size: [u32; 2]) -> Result<()> {
    framebuffer(
        gl,
        &[(glow::DEPTH_ATTACHMENT, texture(gl, unit, glow::DEPTH_COMPONENT16, size)?)],
    )?;
    // SAFETY: these calls pass no memory.
    unsafe {
        for (name, value) in [
            (glow::TEXTURE_COMPARE_MODE, glow::COMPARE_REF_TO_TEXTURE),
            (glow::TEXTURE_MIN_FILTER, glow::LINEAR),
            (glow::TEXTURE_MAG_FILTER, glow::LINEAR),
        ] {
            gl.tex_parameter_i32(glow::TEXTURE_2D, name, value as i32);
        }
        gl.viewport(0, 0, size[0] as i32, size[1] as i32);
        gl.enable(glow::DEPTH_TEST);
        gl.clear(glow::DEPTH_BUFFER_BIT);
    }
    Ok(())
}
