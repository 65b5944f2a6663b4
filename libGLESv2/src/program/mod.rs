//! Shader, program and program pipeline objects.
//!
//! `shader.rs` compiles, and this file attaches, links and uses programs. Both kinds of object get
//! their names from `names.rs`. A link makes an `Executable` (`executable.rs`), which holds the
//! code (`code.rs`) and the uniform values (`uniforms.rs`, set by `uniform_commands.rs`).
//! `binary.rs` saves and loads programs. `pipeline.rs` has the pipeline objects, and `active.rs`
//! picks the code that a draw runs. The other files answer queries, mostly through `resources.rs`.

mod active;
mod binary;
mod code;
mod executable;
mod interface;
mod layout_parameters;
mod legacy_queries;
mod names;
mod outputs;
mod parameters;
mod pipeline;
mod resources;
mod shader;
mod types;
mod uniform_commands;
mod uniforms;

pub use code::{GeometryPrimitives, GraphicsCode};
pub use executable::Executable;
pub use names::{InUse, ProgramNames};
pub use pipeline::Pipelines;

use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::limits::{MAX_CAPTURE_BUFFERS, MAX_VERTEX_ATTRIBUTES, index_below};
use crate::object::Handle;
use executable::{BuildResult, CaptureMode, Failure, LinkInputs, LinkSettings};
use names::Lifetime;
use shader::Shader;
use std::sync::Arc;
use tegula_raster::OutOfMemory;
use tegula_shader::CompilerOutOfMemory;

/// A program object.
#[derive(Default)]
pub struct Program {
    shaders: Vec<InUse<Shader>>,
    /// The settings that the next link will use.
    settings: LinkSettings,
    is_linked: bool,
    /// The result of the last link that succeeded. A program in use keeps it when a later link
    /// fails.
    pub executable: Option<Executable>,
    log: String,
    is_validated: bool,
    binary_hint: bool,
    /// Each active transform feedback object that captures from the program holds a clone.
    pub capture_token: Arc<()>,
    lifetime: Lifetime,
}

impl AsMut<Lifetime> for Program {
    fn as_mut(&mut self) -> &mut Lifetime {
        &mut self.lifetime
    }
}

impl Program {
    /// Returns the executable if the last link succeeded, which is the only case in which queries
    /// see it.
    fn linked(&mut self) -> Result<&mut Executable> {
        let executable = self.executable.as_mut().filter(|_| self.is_linked);
        executable.ok_or_else(|| error!(InvalidOperation, "the program is not linked"))
    }

    fn link(&mut self) -> BuildResult<Executable> {
        let compiled = self.shaders.iter().map(|shader| {
            let compiled = shader.lock().compiled.clone();
            compiled
                .ok_or_else(|| format!("error: shader {} is not compiled\n", shader.name()).into())
        });
        let shaders = compiled.collect::<BuildResult<_>>()?;
        Executable::link(LinkInputs { shaders, settings: self.settings.clone() })
    }
}

/// Returns a string's length as queries report it: with the terminator, or zero if it is empty.
fn terminated_length(length: usize) -> usize {
    length + usize::from(length > 0)
}

/// Replaces what `name` is bound to for the next link.
fn bind_name<T>(bindings: &mut Vec<(String, T)>, name: Input<u8>, place: T) -> Result {
    let name = name.string()?.into_owned();
    ensure!(!name.starts_with("gl_"), InvalidOperation, "the name {name} is reserved");
    bindings.retain(|(bound, _)| *bound != name);
    bindings.try_reserve(1).map_err(|_| OutOfMemory)?;
    bindings.push((name, place));
    Ok(())
}

impl Context {
    pub fn create_program(&mut self) -> Result<u32> {
        let name = self.shared.programs.unused_name();
        self.shared.programs.programs.get_or_create(name, Program::default)?;
        Ok(name)
    }

    pub fn delete_program(&mut self, name: u32) -> Result {
        if name != 0 {
            names::delete(self.shared.programs.program(name)?, &self.shared.programs.programs);
        }
        Ok(())
    }

    pub fn is_program(&mut self, name: u32) -> bool {
        self.shared.programs.programs.get(name).is_some()
    }

    pub fn attach_shader(&mut self, program: u32, shader: u32) -> Result {
        self.with_program(program, |program| {
            let shader = self.shared.programs.shader(shader)?;
            let stage = shader.lock().stage;
            if let Some(other) = program.shaders.iter().find(|other| other.lock().stage == stage) {
                bail!(
                    InvalidOperation,
                    "shader {} is attached for this stage already",
                    other.name()
                );
            }
            program.shaders.push(InUse::new(shader, &self.shared.programs.shaders));
            Ok(())
        })
    }

    pub fn detach_shader(&mut self, program: u32, shader: u32) -> Result {
        self.with_program(program, |program| {
            let shader = self.shared.programs.shader(shader)?;
            let Some(index) = program.shaders.iter().position(|other| **other == shader) else {
                bail!(InvalidOperation, "shader {} is not attached", shader.name());
            };
            program.shaders.remove(index);
            Ok(())
        })
    }

    pub fn bind_attrib_location(&mut self, program: u32, location: u32, name: Input<u8>) -> Result {
        self.with_program(program, |program| {
            index_below(location, MAX_VERTEX_ATTRIBUTES, "vertex attribute")?;
            bind_name(&mut program.settings.attribute_bindings, name, location)
        })
    }

    pub fn transform_feedback_varyings(
        &mut self,
        program: u32,
        count: usize,
        names: Input<*const u8>,
        mode: CaptureMode,
    ) -> Result {
        self.with_program(program, |program| {
            ensure!(
                mode == CaptureMode::Interleaved || count <= MAX_CAPTURE_BUFFERS as usize,
                InvalidValue,
                "{count} varyings do not fit {MAX_CAPTURE_BUFFERS} separate buffers"
            );
            let names = names.pointers(count)?;
            let names = names.iter().map(|name| Ok(name.string()?.into_owned()));
            program.settings.captures = names.collect::<Result<_>>()?;
            program.settings.capture_mode = mode;
            Ok(())
        })
    }

    pub fn program_parameteri(&mut self, program: u32, name: u32, value: i32) -> Result {
        self.with_program(program, |program| {
            let flag = match name {
                gl::PROGRAM_BINARY_RETRIEVABLE_HINT => &mut program.binary_hint,
                gl::PROGRAM_SEPARABLE => &mut program.settings.is_separable,
                _ => bail!(InvalidEnum, "{} cannot be set on a program", gl::Name(name)),
            };
            ensure!(matches!(value, 0 | 1), InvalidValue, "{value} is not a boolean");
            *flag = value == 1;
            Ok(())
        })
    }

    pub fn link_program(&mut self, name: u32) -> Result {
        self.relink(name, Program::link)
    }

    /// Runs `link`, and gives the program its executable or its info log. If there is not enough
    /// memory to link, the program keeps its executable and its link status.
    fn relink(
        &mut self,
        name: u32,
        link: impl FnOnce(&mut Program) -> BuildResult<Executable>,
    ) -> Result {
        let program = self.shared.programs.program(name)?;
        let mut program = program.lock();
        let is_captured = Arc::strong_count(&program.capture_token) > 1;
        ensure!(!is_captured, InvalidOperation, "active transform feedback uses the program");
        let outcome = match link(&mut program) {
            Ok(executable) => Ok(executable),
            Err(Failure::Rejected(log)) => Err(log),
            Err(Failure::OutOfMemory) => {
                program.log = CompilerOutOfMemory.into();
                return Err(CompilerOutOfMemory.into());
            }
        };
        (program.is_linked, program.is_validated) = (outcome.is_ok(), false);
        match outcome {
            Ok(executable) => (program.executable, program.log) = (Some(executable), String::new()),
            Err(log) => {
                self.debug.report_log("program", name, &log);
                program.log = log;
                if !program.lifetime.is_in_use() {
                    program.executable = None;
                }
            }
        }
        Ok(())
    }

    pub fn use_program(&mut self, name: u32) -> Result {
        let program = self.linked_program_or_none(name)?;
        self.feedback.bound.lock().check_not_capturing()?;
        if program.as_ref() != self.program.as_deref() {
            self.program = self.put_in_use(program);
        }
        Ok(())
    }

    fn linked_program_or_none(&self, name: u32) -> Result<Option<Handle<Program>>> {
        if name == 0 {
            return Ok(None);
        }
        let program = self.shared.programs.program(name)?;
        program.lock().linked()?;
        Ok(Some(program))
    }

    fn put_in_use(&self, program: Option<Handle<Program>>) -> Option<InUse<Program>> {
        program.map(|program| InUse::new(program, &self.shared.programs.programs))
    }

    pub fn validate_program(&mut self, name: u32) -> Result {
        self.with_program(name, |program| {
            let outcome = program.linked().and_then(Executable::check_samplers);
            program.is_validated = outcome.is_ok();
            // The log of a failed link is kept, since it says more.
            if program.is_linked || program.log.is_empty() {
                let problem = outcome.err().map(|error| format!("error: {}\n", error.message()));
                program.log = problem.unwrap_or_default();
            }
            Ok(())
        })
    }

    fn with_program<R>(
        &self,
        name: u32,
        action: impl FnOnce(&mut Program) -> Result<R>,
    ) -> Result<R> {
        action(&mut self.shared.programs.program(name)?.lock())
    }

    /// Runs `action` on a program's executable, and fails if the program is not linked.
    fn with_linked<R>(
        &self,
        name: u32,
        action: impl FnOnce(&mut Executable) -> Result<R>,
    ) -> Result<R> {
        self.with_program(name, |program| action(program.linked()?))
    }
}
