//! Uniform blocks.

use super::{Executable, Program};
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::limits::{MAX_UNIFORM_BUFFER_BINDINGS, index_below};
use crate::value::Value;
use tegula_shader::Stage;

impl Program {
    fn with_block(&mut self, index: u32) -> Result<&mut Executable> {
        let linked =
            self.linked().ok().filter(|linked| (index as usize) < linked.block_bindings.len());
        linked
            .ok_or_else(|| error!(InvalidValue, "the program has no active uniform block {index}"))
    }
}

impl Context {
    pub fn get_uniform_block_index(&mut self, program: u32, name: Input<u8>) -> Result<u32> {
        self.with_reflection(program, |reflection| {
            let name = name.string()?;
            let index = reflection
                .uniform_blocks
                .iter()
                .position(|block| matches!(block.name.strip_prefix(&*name), Some("" | "[0]")));
            Ok(index.map_or(gl::INVALID_INDEX, |index| index as u32))
        })
    }

    pub fn uniform_block_binding(&mut self, program: u32, index: u32, binding: u32) -> Result {
        self.with_program(program, |program| {
            index_below(binding, MAX_UNIFORM_BUFFER_BINDINGS, "binding point")?;
            program.with_block(index)?.block_bindings[index as usize] = binding;
            Ok(())
        })
    }

    pub fn get_active_uniform_block_name(
        &mut self,
        program: u32,
        index: u32,
        capacity: usize,
        length: Output<i32>,
        name: Output<u8>,
    ) -> Result {
        self.with_program(program, |program| {
            let block = &program.with_block(index)?.reflection.uniform_blocks[index as usize];
            name.write_text(&block.name, capacity, &length);
            Ok(())
        })
    }

    pub fn get_active_uniform_blockiv(
        &mut self,
        program: u32,
        index: u32,
        name: u32,
        data: Output<i32>,
    ) -> Result {
        self.with_program(program, |program| {
            let linked = program.with_block(index)?;
            let block = &linked.reflection.uniform_blocks[index as usize];
            let is_used_by = |stage| block.referenced_by.contains(&stage).into();
            let value: Value = match name {
                gl::UNIFORM_BLOCK_BINDING => linked.block_bindings[index as usize].into(),
                gl::UNIFORM_BLOCK_DATA_SIZE => block.size_in_bytes.into(),
                gl::UNIFORM_BLOCK_NAME_LENGTH => (block.name.len() + 1).into(),
                gl::UNIFORM_BLOCK_ACTIVE_UNIFORMS => block.members.len().into(),
                gl::UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES => block.members.iter().copied().collect(),
                gl::UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER => is_used_by(Stage::Vertex),
                gl::UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER => is_used_by(Stage::Fragment),
                _ => bail!(InvalidEnum, "{} is not a parameter of uniform blocks", gl::Name(name)),
            };
            value.write(&data);
            Ok(())
        })
    }
}
