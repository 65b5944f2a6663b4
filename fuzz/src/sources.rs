//! A whole program as one text. A line such as `@vertex` starts a shader, `@capture NAME` names a
//! varying for transform feedback, and `@separable` makes the program so.

use crate::registry;
use crate::session::Session;
use glow::HasContext;

/// The files of `seeds/`.
pub static PROGRAMS: &[&str] = include!(concat!(env!("OUT_DIR"), "/programs.rs"));

/// A vertex shader whose first three vertices cover the viewport.
pub const COVER: &str = "@vertex
#version 320 es
void main() { gl_Position = vec4(ivec2(gl_VertexID & 1, gl_VertexID >> 1) * 4 - 1, 0, 1); }
";

/// Yields each heading without its `@`, and the text under it.
pub fn sections(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split('@').skip(1).map(|section| section.split_once('\n').unwrap_or((section, "")))
}

pub fn stage(heading: &str) -> Option<u32> {
    Some(match heading {
        "vertex" => glow::VERTEX_SHADER,
        "control" => glow::TESS_CONTROL_SHADER,
        "evaluation" => glow::TESS_EVALUATION_SHADER,
        "geometry" => glow::GEOMETRY_SHADER,
        "fragment" => glow::FRAGMENT_SHADER,
        "compute" => glow::COMPUTE_SHADER,
        _ => return None,
    })
}

impl Session {
    /// The linked program, or the log of the step that failed.
    pub fn build(&self, text: &str) -> Result<glow::Program, String> {
        let mut captures = Vec::new();
        unsafe {
            let program = self.create_program()?;
            for (heading, source) in sections(text) {
                if let Some(stage) = stage(heading) {
                    let shader = self.create_shader(stage)?;
                    self.shader_source(shader, source);
                    self.compile_shader(shader);
                    if !self.get_shader_compile_status(shader) {
                        return Err(self.get_shader_info_log(shader));
                    }
                    self.attach_shader(program, shader);
                } else if heading == "separable" {
                    let words = [program.0.get(), glow::PROGRAM_SEPARABLE, 1];
                    registry::command("glProgramParameteri").run(&words.map(u64::from));
                }
                captures.extend(heading.strip_prefix("capture ").filter(|it| !it.contains('\0')));
            }
            self.transform_feedback_varyings(program, &captures, glow::INTERLEAVED_ATTRIBS);
            self.link_program(program);
            self.linked(program)
        }
    }

    pub fn linked(&self, program: glow::Program) -> Result<glow::Program, String> {
        match unsafe { self.get_program_link_status(program) } {
            true => Ok(program),
            false => Err(unsafe { self.get_program_info_log(program) }),
        }
    }

    /// Builds a program that must link, and uses it.
    pub fn install(&self, text: &str) -> glow::Program {
        let program = self.build(text).unwrap_or_else(|log| panic!("{log}\n{text}"));
        unsafe { self.use_program(Some(program)) };
        program
    }
}

/// A failure must say why, and the cause must be the shader's.
pub fn check_log(log: &str) {
    // Only a link's log counts, since a compiler's may quote any text.
    let is_ours = log.starts_with("error: in the ") && log.contains("the compiler cannot lower");
    assert!(log.contains("error: ") && !is_ours, "log: {log}");
}
