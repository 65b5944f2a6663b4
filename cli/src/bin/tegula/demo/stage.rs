//! The camera, textures and shaders that the demos share.

use super::program::Uniform;
use crate::Result;
use glam::camera::rh::{proj::opengl::perspective, view::look_at_mat4};
use glam::{Mat4, Vec3, vec3};
use tegula::Context;
use tegula::glow::{self, HasContext};

pub const SHADER_PIXEL_LOCAL_STORAGE: u32 = 0x8F64;

/// Places the instances of a `Batch`, as the matrix `view` sees them.
pub const INSTANCE_VERTEX: &str =
    concat!("uniform mat4 view;\n", include_str!("shaders/instance.vert"));
pub const SCREEN_VERTEX: &str = include_str!("shaders/screen.vert");
pub const NOISE: &str = include_str!("shaders/noise.glsl");
/// Helpers for fragment shaders: noise, `develop` for tone mapping, and the `view_ray` of a pixel.
pub const COMMON: &str =
    concat!(include_str!("shaders/noise.glsl"), include_str!("shaders/camera.glsl"));
pub const STUDIO: &str = include_str!("shaders/studio.glsl");
/// The varyings that [`INSTANCE_VERTEX`] hands to a fragment shader.
pub const INSTANCE_INPUTS: &str = "
centroid in vec3 position;
centroid in vec3 normal;
flat in vec4 finish;
";

#[derive(Clone, Copy)]
pub struct Camera {
    pub eye: Vec3,
    pub target: Vec3,
    /// The size of the viewport.
    pub size: [u32; 2],
}

impl Camera {
    /// Looks at the origin.
    pub fn new(gl: &Context, eye: Vec3) -> Self {
        Self { eye, target: Vec3::ZERO, size: gl.size() }
    }

    pub fn view(&self) -> Mat4 {
        let aspect = self.size[0] as f32 / self.size[1] as f32;
        perspective(0.66, aspect, 1.0, 400.0) * look_at_mat4(self.eye, self.target, Vec3::Y)
    }

    pub fn uniforms(&self) -> [(&'static str, Uniform); 3] {
        let [width, height] = self.size.map(|extent| extent as f32);
        let from_window = Mat4::from_translation(Vec3::NEG_ONE)
            * Mat4::from_scale(2.0 / vec3(width, height, 1.0));
        [
            ("view", Uniform::Matrix(self.view())),
            ("unproject", Uniform::Matrix(self.view().inverse() * from_window)),
            ("eye", Uniform::Vector(self.eye)),
        ]
    }
}

/// A texture of one level, which stays bound to `unit`.
pub fn texture(gl: &Context, unit: u32, format: u32, size: [u32; 2]) -> Result<glow::Texture> {
    let texture = bind_new_texture(gl, unit, glow::TEXTURE_2D)?;
    // SAFETY: this passes no memory.
    unsafe { gl.tex_storage_2d(glow::TEXTURE_2D, 1, format, size[0] as i32, size[1] as i32) };
    Ok(texture)
}

pub fn bind_new_texture(gl: &Context, unit: u32, target: u32) -> Result<glow::Texture> {
    // SAFETY: these calls pass no memory.
    unsafe {
        let texture = gl.create_texture()?;
        gl.active_texture(glow::TEXTURE0 + unit);
        gl.bind_texture(target, Some(texture));
        gl.tex_parameter_i32(target, glow::TEXTURE_MIN_FILTER, glow::NEAREST as i32);
        gl.tex_parameter_i32(target, glow::TEXTURE_MAG_FILTER, glow::NEAREST as i32);
        Ok(texture)
    }
}

/// Binds a new framebuffer with these attachments.
pub fn framebuffer(gl: &Context, textures: &[(u32, glow::Texture)]) -> Result<glow::Framebuffer> {
    // SAFETY: these calls pass no memory.
    unsafe {
        let (target, framebuffer) = (glow::FRAMEBUFFER, gl.create_framebuffer()?);
        gl.bind_framebuffer(target, Some(framebuffer));
        for &(attachment, texture) in textures {
            gl.framebuffer_texture_2d(target, attachment, glow::TEXTURE_2D, Some(texture), 0);
        }
        Ok(framebuffer)
    }
}

/// A fixed sequence of numbers, so that a demo always draws the same picture.
#[derive(Default)]
pub struct Random(u32);

impl Random {
    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        low + (high - low) * (self.0 >> 8) as f32 / (1 << 24) as f32
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.between(0.0, choices.len() as f32) as usize % choices.len()]
    }
}
