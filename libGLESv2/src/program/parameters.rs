//! Queries of a program object.

use super::resources::Interface;
use super::{Program, binary, layout_parameters, terminated_length};
use crate::boundary::Output;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::object::name_of;
use crate::value::Value;
use tegula_shader::reflection::Reflection;

impl Program {
    fn parameter(&self, name: u32) -> Result<Value> {
        let linked = self.executable.as_ref().filter(|_| self.is_linked);
        let nothing = Reflection::default();
        let reflection = linked.map_or(&nothing, |linked| &linked.reflection);
        let longest = |interface: Interface| interface.longest_name(reflection).into();
        Ok(match name {
            gl::DELETE_STATUS => self.lifetime.is_deleted.into(),
            gl::LINK_STATUS => self.is_linked.into(),
            gl::VALIDATE_STATUS => self.is_validated.into(),
            gl::COMPLETION_STATUS_KHR => true.into(),
            gl::INFO_LOG_LENGTH => terminated_length(self.log.len()).into(),
            gl::ATTACHED_SHADERS => self.shaders.len().into(),
            gl::PROGRAM_BINARY_RETRIEVABLE_HINT => self.binary_hint.into(),
            gl::PROGRAM_BINARY_LENGTH => linked
                .map_or(Ok(0), |it| it.link_sources().try_encode().map(|bytes| bytes.len()))?
                .into(),

            gl::PROGRAM_SEPARABLE => {
                linked.is_some_and(|linked| linked.inputs.settings.is_separable).into()
            }
            gl::TRANSFORM_FEEDBACK_BUFFER_MODE => {
                linked.map(|linked| linked.inputs.settings.capture_mode).unwrap_or_default().into()
            }

            gl::ACTIVE_ATTRIBUTES => reflection.inputs.len().into(),
            gl::ACTIVE_ATTRIBUTE_MAX_LENGTH => longest(Interface::Input),
            gl::ACTIVE_UNIFORMS => reflection.uniforms.len().into(),
            gl::ACTIVE_UNIFORM_MAX_LENGTH => longest(Interface::Uniform),
            gl::ACTIVE_UNIFORM_BLOCKS => reflection.uniform_blocks.len().into(),
            gl::ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH => longest(Interface::UniformBlock),
            gl::ACTIVE_ATOMIC_COUNTER_BUFFERS => reflection.counter_buffers.len().into(),
            gl::TRANSFORM_FEEDBACK_VARYINGS => reflection.captures.len().into(),
            gl::TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH => longest(Interface::Capture),
            _ => layout_parameters::parameter(&reflection.layout, name)?,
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

    /// Answers `glGet*` for the context's state that concerns shaders and programs.
    pub fn program_parameter(&self, name: u32) -> Option<Value> {
        Some(match name {
            gl::CURRENT_PROGRAM => self.program.as_ref().map_or(0, |program| program.name()).into(),
            gl::PROGRAM_PIPELINE_BINDING => name_of(&self.pipelines.bound).into(),
            gl::MAX_SHADER_COMPILER_THREADS_KHR => self.compiler_threads.cast_signed().into(),
            gl::SHADER_COMPILER => true.into(),
            gl::NUM_SHADER_BINARY_FORMATS => 0.into(),
            gl::SHADER_BINARY_FORMATS => [0_u32; 0].into(),
            gl::NUM_PROGRAM_BINARY_FORMATS => 1.into(),
            gl::PROGRAM_BINARY_FORMATS => binary::FORMAT.into(),
            _ => return None,
        })
    }
}
