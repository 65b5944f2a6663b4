//! Whole shaders through the checker, the linker and the reference evaluator.

mod built_ins;
mod errors;
mod later_versions;
mod linking;
mod literals;
mod mutations;
mod semantics;
mod stages;
mod tile_memory;

use crate::ir::{self, Buffer, Output};
use crate::{CompiledShader, LinkRequest, LinkedProgram, Options, Stage};

const ES300: &str = "#version 300 es\nprecision highp float;";
const ES320: &str = "#version 320 es\nprecision highp float;";
const ES100: &str = "#version 100\nprecision highp float;";
const EMPTY_MAIN: &str = "void main() {}";

fn compile(stage: Stage, source: &str) -> Result<CompiledShader, String> {
    crate::compile(stage, source.as_bytes(), &Options::default())
}

#[derive(Default)]
struct Request<'a> {
    bindings: &'a [(&'a str, u32)],
    captures: &'a [&'a str],
}

impl Request<'_> {
    /// Both sources follow `header`, and must compile.
    fn link(&self, header: &str, vertex: &str, fragment: &str) -> Result<LinkedProgram, String> {
        let shaders = [(Stage::Vertex, vertex), (Stage::Fragment, fragment)]
            .map(|(stage, source)| compile(stage, &format!("{header}{source}")).unwrap());
        let bindings: Vec<_> = self.bindings.iter().map(|&(name, at)| (name.into(), at)).collect();
        let captures: Vec<_> = self.captures.iter().map(|&name| name.into()).collect();
        crate::link(&LinkRequest {
            shaders: &shaders.each_ref(),
            attribute_bindings: &bindings,
            captures: &captures,
            ..LinkRequest::default()
        })
    }
}

fn link(header: &str, vertex: &str, fragment: &str) -> Result<LinkedProgram, String> {
    Request::default().link(header, vertex, fragment)
}

/// The words of the default uniform block.
struct Uniforms<'a>(&'a [f32]);

impl ir::Environment for Uniforms<'_> {
    fn load(&self, buffer: Buffer, offset: u32) -> u32 {
        assert_eq!(buffer, Buffer::DefaultUniforms);
        self.0.get(offset as usize / 4).map_or(0, |word| word.to_bits())
    }
}

/// A vertex shader that sees `uniform vec4 u`.
fn vertex_program(globals: &str, body: &str) -> ir::Shader {
    let source = format!("uniform vec4 u; {globals} void main() {{ {body} }}");
    link(ES320, &source, EMPTY_MAIN).unwrap().code.graphics().unwrap().vertex.clone()
}

fn position(shader: &ir::Shader, u: [f32; 4]) -> [f32; 4] {
    let outputs = ir::evaluate(shader, &Uniforms(&u)).unwrap();
    [0, 1, 2, 3].map(|component| {
        let output = outputs.iter().find(|output| output.0 == Output::Position(component));
        f32::from_bits(output.unwrap().1)
    })
}

/// `gl_Position`, where `u` is (1, 2, 3, 4).
fn run(globals: &str, body: &str) -> [f32; 4] {
    position(&vertex_program(globals, body), [1.0, 2.0, 3.0, 4.0])
}
