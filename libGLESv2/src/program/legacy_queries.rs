//! The program queries of ES 2.0 and 3.0, implemented on the program interfaces of ES 3.1.

use super::resources::{Interface, Property};
use super::types::{element_count, type_enum};
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::limits::{MAX_UNIFORM_BUFFER_BINDINGS, index_below};
use crate::value::Value;
use tegula_shader::Stage;

fn uniform_property(name: u32) -> Result<Property> {
    Ok(match name {
        gl::UNIFORM_TYPE => Property::Type,
        gl::UNIFORM_SIZE => Property::ArraySize,
        gl::UNIFORM_NAME_LENGTH => Property::NameLength,
        gl::UNIFORM_BLOCK_INDEX => Property::BlockIndex,
        gl::UNIFORM_OFFSET => Property::Offset,
        gl::UNIFORM_ARRAY_STRIDE => Property::ArrayStride,
        gl::UNIFORM_MATRIX_STRIDE => Property::MatrixStride,
        gl::UNIFORM_IS_ROW_MAJOR => Property::IsRowMajor,
        _ => bail!(InvalidEnum, "{} is not a parameter of uniforms", gl::Name(name)),
    })
}

fn block_property(name: u32) -> Result<Property> {
    Ok(match name {
        gl::UNIFORM_BLOCK_BINDING => Property::Binding,
        gl::UNIFORM_BLOCK_DATA_SIZE => Property::DataSize,
        gl::UNIFORM_BLOCK_NAME_LENGTH => Property::NameLength,
        gl::UNIFORM_BLOCK_ACTIVE_UNIFORMS => Property::MemberCount,
        gl::UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES => Property::Members,
        gl::UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER => Property::ReferencedByVertex,
        gl::UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER => Property::ReferencedByFragment,
        _ => bail!(InvalidEnum, "{} is not a parameter of uniform blocks", gl::Name(name)),
    })
}

macro_rules! active_variable_getters {
    ($($method:ident: $interface:ident),+) => {$(
        #[expect(clippy::too_many_arguments, reason = "the signature is GL's")]
        pub fn $method(
            &mut self,
            program: u32,
            index: u32,
            capacity: usize,
            length: Output<i32>,
            size: Output<i32>,
            ty: Output<u32>,
            name: Output<u8>,
        ) -> Result {
            self.with_reflection(program, |reflection| {
                let entry = Interface::$interface.entry(reflection, index)?;
                size.write_all(entry.variable().map(|variable| element_count(variable) as i32));
                ty.write_all(entry.variable().map(|variable| type_enum(variable.ty)));
                name.write_text(&*entry.name(), capacity, &length);
                Ok(())
            })
        }
    )+};
}

impl Context {
    active_variable_getters!(
        get_active_attrib: Input,
        get_active_uniform: Uniform,
        get_transform_feedback_varying: Capture
    );

    pub fn get_attrib_location(&mut self, program: u32, name: Input<u8>) -> Result<i32> {
        self.location_in_stage(program, Stage::Vertex, Interface::Input, name)
    }

    pub fn get_frag_data_location(&mut self, program: u32, name: Input<u8>) -> Result<i32> {
        self.location_in_stage(program, Stage::Fragment, Interface::Output, name)
    }

    fn location_in_stage(
        &mut self,
        program: u32,
        stage: Stage,
        interface: Interface,
        name: Input<u8>,
    ) -> Result<i32> {
        let has_stage = self.with_linked(program, |linked| Ok(linked.has_stage(stage)))?;
        if has_stage {
            self.get_program_resource_location(program, interface, name)
        } else {
            Ok(-1)
        }
    }

    pub fn get_uniform_location(&mut self, program: u32, name: Input<u8>) -> Result<i32> {
        self.get_program_resource_location(program, Interface::Uniform, name)
    }

    pub fn get_uniform_indices(
        &mut self,
        program: u32,
        count: usize,
        names: Input<*const u8>,
        indices: Output<u32>,
    ) -> Result {
        self.with_reflection(program, |reflection| {
            let index_of =
                |name: &Input<u8>| Ok(Interface::Uniform.index_named(reflection, &name.string()?));
            indices.write_all(
                names.pointers(count)?.iter().map(index_of).collect::<Result<Vec<_>>>()?,
            );
            Ok(())
        })
    }

    pub fn get_active_uniformsiv(
        &mut self,
        program: u32,
        count: usize,
        indices: Input<u32>,
        name: u32,
        data: Output<i32>,
    ) -> Result {
        self.with_reflection(program, |reflection| {
            let property = uniform_property(name)?;
            let value = |index| Interface::Uniform.entry(reflection, index)?.require(property);
            let values = indices.convert(count, value)?;
            data.write_all(values.iter().flat_map(Value::numbers));
            Ok(())
        })
    }

    pub fn get_uniform_block_index(&mut self, program: u32, name: Input<u8>) -> Result<u32> {
        self.get_program_resource_index(program, Interface::UniformBlock, name)
    }

    pub fn get_active_uniform_block_name(
        &mut self,
        program: u32,
        index: u32,
        capacity: usize,
        length: Output<i32>,
        name: Output<u8>,
    ) -> Result {
        self.get_program_resource_name(
            program,
            Interface::UniformBlock,
            index,
            capacity,
            length,
            name,
        )
    }

    pub fn get_active_uniform_blockiv(
        &mut self,
        program: u32,
        index: u32,
        name: u32,
        data: Output<i32>,
    ) -> Result {
        self.with_reflection(program, |reflection| {
            let block = Interface::UniformBlock.entry(reflection, index)?;
            block.require(block_property(name)?).map(|value| value.write(&data))
        })
    }

    pub fn uniform_block_binding(&mut self, program: u32, index: u32, binding: u32) -> Result {
        self.with_program(program, |program| {
            index_below(binding, MAX_UNIFORM_BUFFER_BINDINGS, "binding point")?;
            let blocks = program.linked().ok().map(|linked| &mut linked.reflection.uniform_blocks);
            let Some(block) = blocks.and_then(|blocks| blocks.get_mut(index as usize)) else {
                bail!(InvalidValue, "the program has no active uniform block {index}");
            };
            block.binding = binding;
            Ok(())
        })
    }
}
