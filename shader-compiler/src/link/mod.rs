//! The linker: compiled shaders to an executable and its reflection.

use crate::{CompiledShader, ir, reflection::Reflection};

pub struct LinkRequest<'a> {
    pub shaders: &'a [&'a CompiledShader],
    pub attribute_bindings: &'a [(String, u32)],
    /// The names of transform feedback's varyings.
    pub captures: &'a [String],
    pub separate_captures: bool,
}

#[derive(Clone, Debug)]
pub struct LinkedProgram {
    pub executable: ir::Executable,
    pub reflection: Reflection,
}

/// The error is the program's info log.
pub fn link(request: &LinkRequest) -> Result<LinkedProgram, String> {
    Err(format!("error: cannot link {} shaders", request.shaders.len()))
}
