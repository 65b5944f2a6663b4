//! Queries of a program object.

use super::interface::Interface;
use super::{Program, binary, terminated_length};
use crate::boundary::Output;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::value::Value;
use tegula_shader::reflection::Reflection;

fn longest(names: impl Iterator<Item = impl AsRef<str>>) -> Value {
    terminated_length(names.map(|name| name.as_ref().len()).max().unwrap_or(0)).into()
}

impl Program {
    fn parameter(&self, name: u32) -> Result<Value> {
        let linked = self.executable.as_ref().filter(|_| self.is_linked);
        let nothing = Reflection::default();
        let reflection = linked.map_or(&nothing, |linked| &linked.reflection);
        Ok(match name {
            gl::DELETE_STATUS => self.lifetime.is_deleted.into(),
            gl::LINK_STATUS => self.is_linked.into(),
            gl::VALIDATE_STATUS => self.is_validated.into(),
            gl::INFO_LOG_LENGTH => terminated_length(self.log.len()).into(),
            gl::ATTACHED_SHADERS => self.shaders.len().into(),
            gl::PROGRAM_BINARY_RETRIEVABLE_HINT => self.binary_hint.into(),
            gl::PROGRAM_BINARY_LENGTH => {
                linked.map_or(0, |linked| linked.recipe.encode().len()).into()
            }

            gl::ACTIVE_ATTRIBUTES => reflection.attributes.len().into(),
            gl::ACTIVE_ATTRIBUTE_MAX_LENGTH => longest(Interface::Attributes.names(reflection)),
            gl::ACTIVE_UNIFORMS => reflection.uniforms.len().into(),
            gl::ACTIVE_UNIFORM_MAX_LENGTH => longest(Interface::Uniforms.names(reflection)),
            gl::ACTIVE_UNIFORM_BLOCKS => reflection.uniform_blocks.len().into(),
            gl::ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH => {
                longest(reflection.uniform_blocks.iter().map(|block| &block.name))
            }
            gl::TRANSFORM_FEEDBACK_VARYINGS => reflection.captures.len().into(),
            gl::TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH => {
                longest(Interface::Captures.names(reflection))
            }
            gl::TRANSFORM_FEEDBACK_BUFFER_MODE => {
                linked.map(|linked| linked.recipe.settings.capture_mode).unwrap_or_default().into()
            }
            _ => bail!(InvalidEnum, "{} is not a parameter of programs", gl::Name(name)),
        })
    }
}

impl Context {
    pub fn get_programiv(&mut self, program: u32, name: u32, data: Output<i32>) -> Result {
        self.with_program(program, |program| program.parameter(name))?.write(&data);
        Ok(())
    }

    pub fn get_program_info_log(
        &mut self,
        name: u32,
        capacity: usize,
        length: Output<i32>,
        log: Output<u8>,
    ) -> Result {
        log.write_text(&self.shared.programs.program(name)?.lock().log, capacity, &length);
        Ok(())
    }

    pub fn get_attached_shaders(
        &mut self,
        program: u32,
        capacity: usize,
        count: Output<i32>,
        names: Output<u32>,
    ) -> Result {
        self.with_program(program, |program| {
            let listed = program.shaders.iter().take(capacity).map(|shader| shader.name());
            count.write(listed.len() as i32);
            names.write_all(listed);
            Ok(())
        })
    }

    /// The context's state that concerns shaders and programs.
    pub fn program_parameter(&self, name: u32) -> Option<Value> {
        Some(match name {
            gl::CURRENT_PROGRAM => self.program.as_ref().map_or(0, |program| program.name()).into(),
            gl::SHADER_COMPILER => true.into(),
            gl::NUM_SHADER_BINARY_FORMATS => 0.into(),
            gl::SHADER_BINARY_FORMATS => [0_u32; 0].into(),
            gl::NUM_PROGRAM_BINARY_FORMATS => 1.into(),
            gl::PROGRAM_BINARY_FORMATS => binary::FORMAT.into(),
            _ => return None,
        })
    }
}
