//! The context that scenes draw with, and shorthands for their set-up.

use super::egl::Egl;
use anyhow::{Result, anyhow, ensure};
use glow::HasContext;
use libm::sinf;
use std::ops::Deref;

pub const WIDTH: i32 = 1920;
pub const HEIGHT: i32 = 1080;

/// Draws the frame with the given number.
pub type Frame<'a> = Box<dyn FnMut(u32) -> Result<()> + 'a>;

/// One triangle over the viewport, at the depth `layer`, with `uv` from 0 to 1.
pub const COVER: &str = "
    uniform float layer;
    out vec2 uv;
    void main() {
        uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;
        gl_Position = vec4(uv * 2.0 - 1.0, layer, 1);
    }";

pub struct Stage {
    gl: glow::Context,
    pub egl: Egl,
}

impl Stage {
    pub fn new() -> Result<Self> {
        let egl = Egl::start()?;
        let gl = unsafe { glow::Context::from_loader_function_cstr(|name| egl.proc_address(name)) };
        Ok(Self { gl, egl })
    }

    /// A GLSL ES 3.00 program, now in use.
    pub fn program(&self, vertex: &str, fragment: &str) -> Result<glow::Program> {
        self.link("300 es", &[(glow::VERTEX_SHADER, vertex), (glow::FRAGMENT_SHADER, fragment)])
    }

    /// `version` is what follows `#version`, with any `#extension` lines. Everything is `highp`,
    /// because llvmpipe computes `mediump` in 16 bits, which changes the picture.
    pub fn link(&self, version: &str, stages: &[(u32, &str)]) -> Result<glow::Program> {
        let precisions = ["float", "int", "sampler2D", "sampler2DShadow"]
            .map(|kind| format!("precision highp {kind};"))
            .concat();
        unsafe {
            let program = self.create_program().map_err(|error| anyhow!(error))?;
            for &(stage, source) in stages {
                let shader = self.create_shader(stage).map_err(|error| anyhow!(error))?;
                self.shader_source(shader, &format!("#version {version}\n{precisions}{source}"));
                self.compile_shader(shader);
                ensure!(self.get_shader_compile_status(shader), self.get_shader_info_log(shader));
                self.attach_shader(program, shader);
                self.delete_shader(shader);
            }
            self.link_program(program);
            ensure!(self.get_program_link_status(program), self.get_program_info_log(program));
            self.use_program(Some(program));
            Ok(program)
        }
    }

    /// Uses `program`, and sets its `float`, `vec4` or `mat4` uniform, if that is active.
    pub fn set(&self, program: glow::Program, name: &str, values: &[f32]) {
        unsafe {
            self.use_program(Some(program));
            let location = self.get_uniform_location(program, name);
            match values.len() {
                1 => self.uniform_1_f32_slice(location.as_ref(), values),
                4 => self.uniform_4_f32_slice(location.as_ref(), values),
                _ => self.uniform_matrix_4_f32_slice(location.as_ref(), false, values),
            }
        }
    }

    /// Uses `program`, and binds its samplers to textures.
    pub fn sample(&self, program: glow::Program, textures: &[(&str, glow::Texture)]) {
        unsafe {
            self.use_program(Some(program));
            for (unit, &(name, texture)) in (0..).zip(textures) {
                self.uniform_1_i32(self.get_uniform_location(program, name).as_ref(), unit as i32);
                self.active_texture(glow::TEXTURE0 + unit);
                self.bind_texture(glow::TEXTURE_2D, Some(texture));
            }
        }
    }

    /// A new buffer, bound to `target`.
    pub fn buffer<T: bytemuck::Pod>(&self, target: u32, data: &[T], usage: u32) -> glow::Buffer {
        unsafe {
            let buffer = self.create_buffer().expect("a name");
            self.bind_buffer(target, Some(buffer));
            self.buffer_data_u8_slice(target, bytemuck::cast_slice(data), usage);
            buffer
        }
    }

    /// A new vertex array, now bound, of attributes with these sizes in the bound array buffer.
    pub fn interleave(&self, sizes: &[i32]) -> glow::VertexArray {
        let (stride, mut offset) = (4 * sizes.iter().sum::<i32>(), 0);
        unsafe {
            let array = self.create_vertex_array().expect("a name");
            self.bind_vertex_array(Some(array));
            for (location, &size) in (0..).zip(sizes) {
                self.vertex_attrib_pointer_f32(location, size, glow::FLOAT, false, stride, offset);
                self.enable_vertex_attrib_array(location);
                offset += 4 * size;
            }
            array
        }
    }

    /// A new 2D texture, now bound. One with several levels is filtered trilinearly.
    pub fn texture(
        &self,
        format: u32,
        [width, height]: [i32; 2],
        levels: i32,
        filter: u32,
    ) -> glow::Texture {
        let minify = if levels > 1 { glow::LINEAR_MIPMAP_LINEAR } else { filter };
        unsafe {
            let texture = self.create_texture().expect("a name");
            self.bind_texture(glow::TEXTURE_2D, Some(texture));
            self.tex_storage_2d(glow::TEXTURE_2D, levels, format, width, height);
            self.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_MIN_FILTER, minify as i32);
            self.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_MAG_FILTER, filter as i32);
            texture
        }
    }

    /// Replaces level 0 of the bound square RGBA8 texture.
    pub fn upload(&self, size: i32, texels: &[[u8; 4]]) {
        let (format, kind) = (glow::RGBA, glow::UNSIGNED_BYTE);
        let data = glow::PixelUnpackData::Slice(Some(texels.as_flattened()));
        unsafe { self.tex_sub_image_2d(glow::TEXTURE_2D, 0, 0, 0, size, size, format, kind, data) };
    }

    /// A new square texture with mipmaps, now bound.
    pub fn mipmapped(&self, size: i32, texels: &[[u8; 4]]) -> glow::Texture {
        let texture = self.texture(glow::RGBA8, [size; 2], size.ilog2() as i32 + 1, glow::LINEAR);
        self.upload(size, texels);
        unsafe { self.generate_mipmap(glow::TEXTURE_2D) };
        texture
    }

    /// Draws [`COVER`]'s triangle.
    pub fn cover(&self) {
        unsafe {
            self.bind_vertex_array(None);
            self.draw_arrays(glow::TRIANGLES, 0, 3);
        }
    }

    /// Adds fragments to the framebuffer, or stops blending.
    pub fn add_fragments(&self, on: bool) {
        unsafe {
            self.blend_func(glow::ONE, glow::ONE);
            if on { self.enable(glow::BLEND) } else { self.disable(glow::BLEND) }
        }
    }
}

impl Deref for Stage {
    type Target = glow::Context;

    fn deref(&self) -> &glow::Context {
        &self.gl
    }
}

/// A square of coloured waves, which tiles.
pub fn waves(size: i32, seed: u32) -> Vec<[u8; 4]> {
    let texel = |index: i32| {
        let [u, v] =
            [index % size, index / size].map(|n| n as f32 * std::f32::consts::TAU / size as f32);
        let wave = |n: u32| sinf(u * (n % 5 + 1) as f32 + 2.0 * sinf(v * (n % 3 + 2) as f32));
        [0, 1, 2, 3].map(|channel| (150.0 + 100.0 * wave(4 * seed + channel)) as u8)
    };
    (0..size * size).map(texel).collect()
}

/// A fixed number from 0 to 1 for each index and use.
pub fn scatter(index: usize, purpose: u32) -> f32 {
    let mix = |bits: u32| (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
    (mix(mix(mix(index as u32 + 1) ^ purpose)) >> 8) as f32 / (1 << 24) as f32
}
