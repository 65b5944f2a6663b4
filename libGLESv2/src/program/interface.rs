//! Queries of a program's active attributes, uniforms, outputs and captured varyings.

use super::types::{element_count, element_named, listed_name, type_enum};
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use std::borrow::Cow;
use tegula_shader::reflection::{Located, Reflection, Resource, Uniform, UniformStorage};

/// One of a program's lists of variables.
#[derive(Clone, Copy)]
pub enum Interface {
    Attributes,
    Uniforms,
    Captures,
}

impl Interface {
    pub fn get(self, reflection: &Reflection, index: usize) -> Option<&Resource> {
        match self {
            Self::Attributes => reflection.attributes.get(index).map(|input| &input.resource),
            Self::Uniforms => reflection.uniforms.get(index).map(|uniform| &uniform.resource),
            Self::Captures => reflection.captures.get(index),
        }
    }

    pub fn names(self, reflection: &Reflection) -> impl Iterator<Item = Cow<'_, str>> {
        (0..).map_while(move |index| self.get(reflection, index)).map(move |item| self.name(item))
    }

    fn name(self, resource: &Resource) -> Cow<'_, str> {
        match self {
            Self::Attributes | Self::Uniforms => listed_name(resource),
            Self::Captures => resource.name.as_str().into(),
        }
    }
}

fn location_named<'a>(
    variables: impl IntoIterator<Item = (&'a Resource, Option<u32>)>,
    name: Input<u8>,
) -> Result<i32> {
    let name = name.string()?;
    let mut variables = variables.into_iter();
    let found =
        variables.find_map(|(resource, first)| Some(first? + element_named(resource, &name)?));
    Ok(found.map_or(-1, u32::cast_signed))
}

fn located(variables: &[Located]) -> impl Iterator<Item = (&Resource, Option<u32>)> {
    variables.iter().map(|variable| (&variable.resource, variable.location))
}

fn uniform_parameter(uniform: &Uniform, name: u32) -> i32 {
    match (name, uniform.storage) {
        (gl::UNIFORM_TYPE, _) => type_enum(uniform.resource.ty) as i32,
        (gl::UNIFORM_SIZE, _) => element_count(&uniform.resource) as i32,
        (gl::UNIFORM_NAME_LENGTH, _) => listed_name(&uniform.resource).len() as i32 + 1,
        (gl::UNIFORM_BLOCK_INDEX, UniformStorage::Block { block, .. }) => block as i32,
        (gl::UNIFORM_OFFSET, UniformStorage::Block { offset, .. }) => offset as i32,
        (gl::UNIFORM_ARRAY_STRIDE, UniformStorage::Block { array_stride, .. }) => {
            array_stride as i32
        }
        (gl::UNIFORM_MATRIX_STRIDE, UniformStorage::Block { matrix_stride, .. }) => {
            matrix_stride as i32
        }
        (gl::UNIFORM_IS_ROW_MAJOR, UniformStorage::Block { row_major, .. }) => row_major.into(),
        (gl::UNIFORM_IS_ROW_MAJOR, _) => 0,
        _ => -1,
    }
}

macro_rules! describers {
    ($($method:ident: $interface:ident, $what:literal;)+) => {$(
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
                let Some(resource) = Interface::$interface.get(reflection, index as usize) else {
                    bail!(InvalidValue, "the program has no active {} {index}", $what);
                };
                size.write(element_count(resource) as i32);
                ty.write(type_enum(resource.ty));
                name.write_text(&*Interface::$interface.name(resource), capacity, &length);
                Ok(())
            })
        }
    )+};
}

impl Context {
    describers! {
        get_active_attrib: Attributes, "attribute";
        get_active_uniform: Uniforms, "uniform";
        get_transform_feedback_varying: Captures, "transform feedback varying";
    }

    pub fn get_attrib_location(&mut self, program: u32, name: Input<u8>) -> Result<i32> {
        self.with_linked(program, |linked| {
            location_named(located(&linked.reflection.attributes), name)
        })
    }

    pub fn get_frag_data_location(&mut self, program: u32, name: Input<u8>) -> Result<i32> {
        self.with_linked(program, |linked| {
            location_named(located(&linked.reflection.fragment_outputs), name)
        })
    }

    pub fn get_uniform_location(&mut self, program: u32, name: Input<u8>) -> Result<i32> {
        self.with_linked(program, |linked| {
            let resources = linked.reflection.uniforms.iter().map(|uniform| &uniform.resource);
            location_named(resources.zip(linked.uniforms.first_locations.iter().copied()), name)
        })
    }

    pub fn get_uniform_indices(
        &mut self,
        program: u32,
        count: usize,
        names: Input<*const u8>,
        indices: Output<u32>,
    ) -> Result {
        self.with_reflection(program, |reflection| {
            let index_of = |name: &Input<u8>| {
                let name = name.string()?;
                let is_named =
                    |uniform: &Uniform| element_named(&uniform.resource, &name) == Some(0);
                let index = reflection.uniforms.iter().position(is_named);
                Ok(index.map_or(gl::INVALID_INDEX, |index| index as u32))
            };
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
        self.with_reflection(program, |Reflection { uniforms, .. }| {
            let indices = indices.slice(count)?;
            if let Some(index) = indices.iter().find(|&&index| index as usize >= uniforms.len()) {
                bail!(InvalidValue, "the program has no active uniform {index}");
            }
            let is_known = (gl::UNIFORM_TYPE..=gl::UNIFORM_IS_ROW_MAJOR).contains(&name);
            ensure!(is_known, InvalidEnum, "{} is not a parameter of uniforms", gl::Name(name));
            data.write_all(indices.iter().map(|&n| uniform_parameter(&uniforms[n as usize], name)));
            Ok(())
        })
    }

    /// For commands to which a program that is not linked has nothing active.
    pub(super) fn with_reflection<R>(
        &self,
        name: u32,
        action: impl FnOnce(&Reflection) -> Result<R>,
    ) -> Result<R> {
        self.with_program(name, |program| match program.linked() {
            Ok(linked) => action(&linked.reflection),
            Err(_) => action(&Reflection::default()),
        })
    }
}
