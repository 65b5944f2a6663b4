//! Binds and queries the locations and indices of fragment outputs (EXT_blend_func_extended).

use super::resources::Interface;
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::limits::index_below;
use crate::typed_enum::GlEnum;
use tegula_shader::reflection::ColorSlot;

impl Context {
    pub fn bind_frag_data_location(
        &mut self,
        program: u32,
        location: u32,
        name: Input<u8>,
    ) -> Result {
        self.bind_frag_data_location_indexed(program, location, 0, name)
    }

    pub fn bind_frag_data_location_indexed(
        &mut self,
        program: u32,
        location: u32,
        index: u32,
        name: Input<u8>,
    ) -> Result {
        self.with_program(program, |program| {
            let Some(locations) = ColorSlot::locations(index) else {
                bail!(InvalidValue, "index {index} is neither 0 nor 1");
            };
            index_below(location, locations, "colour number")?;
            super::bind_name(
                &mut program.settings.output_bindings,
                name,
                ColorSlot { location, index },
            )
        })
    }

    pub fn get_frag_data_index(&mut self, program: u32, name: Input<u8>) -> Result<i32> {
        self.get_program_resource_location_index(program, Interface::Output, name)
    }

    pub fn get_program_resource_location_index(
        &mut self,
        program: u32,
        interface: Interface,
        name: Input<u8>,
    ) -> Result<i32> {
        ensure!(
            interface == Interface::Output,
            InvalidEnum,
            "{} has no colour indices",
            gl::Name(interface.to_gl())
        );
        self.with_linked(program, |linked| {
            let name = name.string()?;
            let mut outputs = linked.reflection.outputs.iter();
            let output =
                outputs.find(|it| super::types::element_named(&it.resource, &name).is_some());
            Ok(output.and_then(|output| output.color_index).map_or(-1, u32::cast_signed))
        })
    }
}
