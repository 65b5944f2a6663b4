//! A linked program, prepared for execution.

use tegula_shader::ir::Executable;

#[derive(Debug)]
pub struct Program {}

impl Program {
    pub fn new(_executable: &Executable) -> Self {
        Self {}
    }
}
