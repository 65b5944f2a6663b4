//! One shader, from its source to a checked module.

use crate::{Options, Stage, Version};

#[derive(Debug)]
pub struct CompiledShader {
    stage: Stage,
    version: Version,
    log: String,
}

impl CompiledShader {
    pub fn stage(&self) -> Stage {
        self.stage
    }

    pub fn version(&self) -> Version {
        self.version
    }

    /// The warnings, one a line.
    pub fn log(&self) -> &str {
        &self.log
    }
}

/// The error is the shader's info log.
pub fn compile(stage: Stage, source: &[u8], options: &Options) -> Result<CompiledShader, String> {
    Err(format!("0:0: error: cannot compile {} bytes as {stage:?} for {options:?}", source.len()))
}
