//! Queries of vertex attributes.

use super::attribute_index;
use super::binding::binding_index;
use crate::boundary::Output;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::object::name_of;
use crate::value::Value;
use tegula_raster::Conversion;

macro_rules! getters {
    ($($method:ident: $ty:ty),+) => {$(
        pub fn $method(&mut self, index: u32, name: u32, data: Output<$ty>) -> Result {
            self.attribute_parameter(index, name).map(|value| value.write(&data))
        }
    )+};
}

impl Context {
    getters!(
        get_vertex_attribfv: f32,
        get_vertex_attribiv: i32,
        get_vertex_attrib_iiv: i32,
        get_vertex_attrib_iuiv: u32
    );

    pub fn get_vertex_attrib_pointerv(
        &mut self,
        index: u32,
        name: u32,
        pointer: Output<*mut u8>,
    ) -> Result {
        let is_known = name == gl::VERTEX_ATTRIB_ARRAY_POINTER;
        ensure!(is_known, InvalidEnum, "{} names no pointer", gl::Name(name));
        let array = self.vertex_arrays.bound.lock();
        let address = array.attributes[attribute_index(index)?].given_pointer;
        pointer.write(std::ptr::with_exposed_provenance_mut(address));
        Ok(())
    }

    pub fn vertex_binding_parameter(&self, name: u32, index: u32) -> Result<Option<Value>> {
        let array = self.vertex_arrays.bound.lock();
        let binding = || binding_index(index).map(|index| &array.bindings[index]);
        Ok(Some(match name {
            gl::VERTEX_BINDING_BUFFER => name_of(&binding()?.buffer).into(),
            gl::VERTEX_BINDING_OFFSET => binding()?.offset.into(),
            gl::VERTEX_BINDING_STRIDE => binding()?.stride.into(),
            gl::VERTEX_BINDING_DIVISOR => binding()?.divisor.into(),
            _ => return Ok(None),
        }))
    }

    fn attribute_parameter(&self, index: u32, name: u32) -> Result<Value> {
        let index = attribute_index(index)?;
        let array = self.vertex_arrays.bound.lock();
        let attribute = &array.attributes[index];
        let (format, binding) = (attribute.format, &array.bindings[attribute.binding]);
        Ok(match name {
            gl::CURRENT_VERTEX_ATTRIB => self.current_values[index].value(),
            gl::VERTEX_ATTRIB_ARRAY_ENABLED => attribute.is_enabled.into(),
            gl::VERTEX_ATTRIB_ARRAY_SIZE => format.components.into(),
            gl::VERTEX_ATTRIB_ARRAY_TYPE => format.ty.into(),
            gl::VERTEX_ATTRIB_ARRAY_NORMALIZED => {
                (format.conversion == Conversion::Normalize).into()
            }
            gl::VERTEX_ATTRIB_ARRAY_INTEGER => {
                (format.conversion == Conversion::KeepInteger).into()
            }
            gl::VERTEX_ATTRIB_ARRAY_STRIDE => attribute.given_stride.into(),
            gl::VERTEX_ATTRIB_ARRAY_BUFFER_BINDING => name_of(&binding.buffer).into(),
            gl::VERTEX_ATTRIB_ARRAY_DIVISOR => binding.divisor.into(),
            gl::VERTEX_ATTRIB_BINDING => attribute.binding.into(),
            gl::VERTEX_ATTRIB_RELATIVE_OFFSET => attribute.relative_offset.into(),
            _ => bail!(InvalidEnum, "{} is not a parameter of vertex attributes", gl::Name(name)),
        })
    }
}
