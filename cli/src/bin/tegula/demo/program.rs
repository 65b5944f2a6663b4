//! Shader programs and their uniforms.

use crate::Result;
use glam::{Mat4, Vec3};
use tegula::glow::{self, HasContext};

/// Joins pieces of source under the context's version, with their directives for extensions first.
fn source(gl: &glow::Context, pieces: &[&str]) -> String {
    let lines = pieces.iter().flat_map(|piece| piece.lines());
    let (extensions, code): (Vec<_>, _) = lines.partition(|line| line.starts_with("#extension"));
    let version = format!("#version 3{}0 es", gl.version().minor);
    // The extension pack gives version 3.1 the stages that 3.2 has.
    let pack = "#extension GL_ANDROID_extension_pack_es31a : enable";
    let precision = "precision highp float; precision highp int;";
    [vec![&*version, pack], extensions, vec![precision], code].concat().join("\n")
}

pub struct Program<'a> {
    gl: &'a glow::Context,
    name: glow::Program,
}

impl<'a> Program<'a> {
    pub fn link(gl: &'a glow::Context, vertex: &str, fragment: &[&str]) -> Result<Self> {
        Self::link_stages(
            gl,
            &[(glow::VERTEX_SHADER, &[vertex]), (glow::FRAGMENT_SHADER, fragment)],
        )
    }

    /// Each stage is given as pieces of source.
    pub fn link_stages(gl: &'a glow::Context, stages: &[(u32, &[&str])]) -> Result<Self> {
        // SAFETY: these calls pass no memory but the source string.
        unsafe {
            let name = gl.create_program()?;
            for &(stage, pieces) in stages {
                let shader = gl.create_shader(stage)?;
                gl.shader_source(shader, &source(gl, pieces));
                gl.compile_shader(shader);
                if !gl.get_shader_compile_status(shader) {
                    return Err(gl.get_shader_info_log(shader).into());
                }
                gl.attach_shader(name, shader);
                gl.delete_shader(shader);
            }
            gl.link_program(name);
            if !gl.get_program_link_status(name) {
                return Err(gl.get_program_info_log(name).into());
            }
            Ok(Self { gl, name })
        }
    }

    /// Makes this the program in use, and sets its uniforms.
    pub fn apply(&self, uniforms: &[(&str, Uniform)]) {
        let gl = self.gl;
        // SAFETY: each array is as long as its uniform's type.
        unsafe {
            gl.use_program(Some(self.name));
            for &(name, value) in uniforms {
                let location = gl.get_uniform_location(self.name, name);
                let location = location.as_ref();
                match value {
                    Uniform::TextureUnit(unit) => gl.uniform_1_i32(location, unit as i32),
                    Uniform::Scalar(value) => gl.uniform_1_f32(location, value),
                    Uniform::Vector(Vec3 { x, y, z }) => gl.uniform_3_f32(location, x, y, z),
                    Uniform::Matrix(matrix) => {
                        gl.uniform_matrix_4_f32_slice(location, false, matrix.as_ref());
                    }
                }
            }
        }
    }

    /// Draws the one triangle of `SCREEN_VERTEX`.
    pub fn cover(&self, uniforms: &[(&str, Uniform)]) {
        self.apply(uniforms);
        // SAFETY: the shader reads no attribute.
        unsafe { self.gl.draw_arrays(glow::TRIANGLES, 0, 3) };
    }
}

#[derive(Clone, Copy)]
pub enum Uniform {
    TextureUnit(u32),
    Scalar(f32),
    Vector(Vec3),
    Matrix(Mat4),
}
