//! The program interface queries (ES 3.2, section 7.3.1).

use super::resources::{ActiveResource, Interface, Property};
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::typed_enum::GlEnum;
use crate::value::Value;
use tegula_shader::reflection::Reflection;

impl Interface {
    pub(super) fn entry(self, reflection: &Reflection, index: u32) -> Result<ActiveResource<'_>> {
        self.get(reflection, index as usize).ok_or_else(|| {
            error!(InvalidValue, "the program has no active {} {index}", gl::Name(self.to_gl()))
        })
    }

    fn check_has_names(self) -> Result {
        ensure!(self != Self::CounterBuffer, InvalidEnum, "atomic counter buffers have no names");
        Ok(())
    }
}

impl ActiveResource<'_> {
    pub(super) fn require(self, property: Property) -> Result<Value> {
        self.property(property).ok_or_else(|| {
            error!(InvalidOperation, "this interface has no {}", gl::Name(property.to_gl()))
        })
    }
}

impl Context {
    pub fn get_program_interfaceiv(
        &mut self,
        program: u32,
        interface: Interface,
        name: u32,
        data: Output<i32>,
    ) -> Result {
        use Interface::{CounterBuffer, StorageBlock, UniformBlock};
        self.with_reflection(program, |reflection| {
            let entries = interface.entries(reflection);
            let value = match (name, interface) {
                (gl::ACTIVE_RESOURCES, _) => entries.count(),
                (gl::MAX_NAME_LENGTH, _) if interface != CounterBuffer => {
                    interface.longest_name(reflection)
                }
                (gl::MAX_NUM_ACTIVE_VARIABLES, CounterBuffer | StorageBlock | UniformBlock) => {
                    let blocks = entries.filter_map(ActiveResource::block);
                    blocks.map(|block| block.members.len()).max().unwrap_or(0)
                }
                (gl::MAX_NAME_LENGTH | gl::MAX_NUM_ACTIVE_VARIABLES, _) => {
                    bail!(InvalidOperation, "this interface has no {}", gl::Name(name))
                }
                _ => bail!(InvalidEnum, "{} is not a parameter of interfaces", gl::Name(name)),
            };
            Value::from(value).write(&data);
            Ok(())
        })
    }

    pub fn get_program_resource_index(
        &mut self,
        program: u32,
        interface: Interface,
        name: Input<u8>,
    ) -> Result<u32> {
        self.with_reflection(program, |reflection| {
            interface.check_has_names()?;
            Ok(interface.index_named(reflection, &name.string()?))
        })
    }

    pub fn get_program_resource_name(
        &mut self,
        program: u32,
        interface: Interface,
        index: u32,
        capacity: usize,
        length: Output<i32>,
        name: Output<u8>,
    ) -> Result {
        self.with_reflection(program, |reflection| {
            interface.check_has_names()?;
            name.write_text(&*interface.entry(reflection, index)?.name(), capacity, &length);
            Ok(())
        })
    }

    pub fn get_program_resource_location(
        &mut self,
        program: u32,
        interface: Interface,
        name: Input<u8>,
    ) -> Result<i32> {
        let is_located =
            matches!(interface, Interface::Uniform | Interface::Input | Interface::Output);
        ensure!(is_located, InvalidEnum, "{} has no locations", gl::Name(interface.to_gl()));
        self.with_linked(program, |linked| {
            Ok(interface.location_named(&linked.reflection, &name.string()?))
        })
    }

    #[expect(clippy::too_many_arguments, reason = "the signature is GL's")]
    pub fn get_program_resourceiv(
        &mut self,
        program: u32,
        interface: Interface,
        index: u32,
        count: usize,
        properties: Input<u32>,
        capacity: usize,
        length: Output<i32>,
        data: Output<i32>,
    ) -> Result {
        self.with_reflection(program, |reflection| {
            ensure!(count > 0, InvalidValue, "no property is asked for");
            let parse = |name| Property::parse(name, "property");
            properties.convert(count, |name| parse(name).map(drop))?;
            let entry = interface.entry(reflection, index)?;
            let values = properties.convert(count, |name| entry.require(parse(name)?))?;
            // If `data` is null, `length` gets the number of all the values.
            let capacity = if data.is_null() { usize::MAX } else { capacity };
            let written = || values.iter().flat_map(Value::numbers::<i32>).take(capacity);
            length.write(written().count() as i32);
            data.write_all(written());
            Ok(())
        })
    }

    /// Runs `action` on a program's reflection, which is empty if the program is not linked.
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
