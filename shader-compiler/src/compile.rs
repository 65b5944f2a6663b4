//! Compiles one shader, from its source to a checked module.

use crate::diagnostic::{Location, Message, info_log};
use crate::module::Module;
use crate::options::{Options, Policy, Stage, Version};
use crate::stack::{self, CompilerOutOfMemory};
use crate::{check, syntax};

/// A shader that has passed every compile-time check. Its code is generated when it is linked.
#[derive(Debug)]
pub struct CompiledShader {
    pub(crate) module: Module,
    log: String,
}

impl CompiledShader {
    /// Returns the stage that the shader was compiled for.
    pub fn stage(&self) -> Stage {
        self.module.stage
    }

    /// Returns the language version that the shader's `#version` chose, or 1.00 without one.
    pub fn version(&self) -> Version {
        self.module.version
    }

    /// Returns the policy that the shader was compiled under.
    pub fn policy(&self) -> Policy {
        self.module.policy
    }

    /// Returns the info log, which has one line for each warning.
    pub fn log(&self) -> &str {
        &self.log
    }

    /// Returns the naga module that the checker built, for tools that print it.
    pub fn naga(&self) -> &naga::Module {
        &self.module.naga
    }
}

/// Compiles a shader, as `glCompileShader` does. The error is the shader's info log.
pub fn compile(stage: Stage, source: &[u8], options: &Options) -> Result<CompiledShader, String> {
    let (shader, messages) = compile_with_messages(stage, source, options);
    shader.ok_or_else(|| info_log(&messages))
}

/// Compiles a shader for a tool that shows where each message points. The messages are the
/// warnings, followed by the error if there is no shader.
pub fn compile_with_messages(
    stage: Stage,
    source: &[u8],
    options: &Options,
) -> (Option<CompiledShader>, Vec<Message>) {
    let compiled = stack::with_compiler_stack(|| {
        let mut messages = Vec::new();
        let module = checked_module(stage, source, options, &mut messages);
        let module = module.map_err(|error| messages.push(error)).ok();
        (module.map(|module| CompiledShader { module, log: info_log(&messages) }), messages)
    });
    compiled.unwrap_or_else(|_| (None, vec![Location::default().error(CompilerOutOfMemory::CAUSE)]))
}

fn checked_module(
    stage: Stage,
    source: &[u8],
    options: &Options,
    warnings: &mut Vec<Message>,
) -> Result<Module, Message> {
    let parsed = syntax::parse(source, stage, options, warnings)?;
    let (module, checker_warnings) = check::check(&parsed, stage)
        .map_err(|error| parsed.location(error.span).error(error.message))?;
    warnings.extend(
        checker_warnings.into_iter().map(|it| parsed.location(it.span).warning(it.message)),
    );
    Ok(module)
}
