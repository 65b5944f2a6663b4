//! One shader, from its source to a checked module.

use crate::module::Module;
use crate::{Options, Stage, Version, check, stack, syntax};

#[derive(Debug)]
pub struct CompiledShader {
    pub(crate) module: Module,
    log: String,
}

impl CompiledShader {
    pub fn stage(&self) -> Stage {
        self.module.stage
    }

    pub fn version(&self) -> Version {
        self.module.version
    }

    /// The warnings, one a line.
    pub fn log(&self) -> &str {
        &self.log
    }
}

/// The error is the shader's info log.
pub fn compile(stage: Stage, source: &[u8], options: &Options) -> Result<CompiledShader, String> {
    stack::with_room(|| {
        let parsed = syntax::parse(source, stage, options)?;
        match check::check(&parsed, stage) {
            Ok((module, warnings)) => {
                let lines = warnings.iter().map(|warning| parsed.warning_line(warning));
                Ok(CompiledShader {
                    module,
                    log: parsed.warnings.clone() + &String::from_iter(lines),
                })
            }
            Err(error) => Err(format!("{}{}", parsed.warnings, parsed.error_line(&error))),
        }
    })
}
