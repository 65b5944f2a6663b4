//! The commands that set attribute formats and buffer bindings separately (ES 3.2, section 10.3.1).

use super::format::{ElementType, VertexFormat};
use super::{VertexArray, VertexBinding, attribute_index, check_stride};
use crate::buffer::Buffer;
use crate::context::Context;
use crate::error::Result;
use crate::limits::{MAX_VERTEX_ATTRIBUTES, MAX_VERTEX_RELATIVE_OFFSET, index_below};
use tegula_raster::sync::MutexGuard;

pub(super) fn binding_index(index: u32) -> Result<usize> {
    index_below(index, MAX_VERTEX_ATTRIBUTES, "vertex buffer binding")
}

impl Context {
    pub fn bind_vertex_buffer(
        &mut self,
        index: u32,
        name: u32,
        offset: usize,
        stride: u32,
    ) -> Result {
        let index = binding_index(index)?;
        check_stride(stride)?;
        let mut array = self.vertex_array_object()?;
        let buffer = self.shared.buffers.get_generated(name, Buffer::default)?;
        let is_known = buffer.is_some() || name == 0;
        ensure!(is_known, InvalidOperation, "the name {name} was not generated, or was deleted");
        let binding = &mut array.bindings[index];
        *binding = VertexBinding { buffer, offset, client_array: None, stride, ..*binding };
        Ok(())
    }

    pub fn vertex_binding_divisor(&mut self, index: u32, divisor: u32) -> Result {
        let index = binding_index(index)?;
        self.vertex_array_object()?.bindings[index].divisor = divisor;
        Ok(())
    }

    pub fn vertex_attrib_binding(&mut self, attribute: u32, binding: u32) -> Result {
        let (attribute, binding) = (attribute_index(attribute)?, binding_index(binding)?);
        self.vertex_array_object()?.attributes[attribute].binding = binding;
        Ok(())
    }

    pub fn vertex_attrib_format(
        &mut self,
        index: u32,
        size: i32,
        ty: ElementType,
        normalized: bool,
        relative_offset: u32,
    ) -> Result {
        self.set_attribute_format(
            index,
            VertexFormat::float(size, ty, normalized)?,
            relative_offset,
        )
    }

    pub fn vertex_attrib_i_format(
        &mut self,
        index: u32,
        size: i32,
        ty: ElementType,
        relative_offset: u32,
    ) -> Result {
        self.set_attribute_format(index, VertexFormat::integer(size, ty)?, relative_offset)
    }

    fn set_attribute_format(&mut self, index: u32, format: VertexFormat, offset: u32) -> Result {
        let index = attribute_index(index)?;
        ensure!(
            offset <= MAX_VERTEX_RELATIVE_OFFSET,
            InvalidValue,
            "the relative offset {offset} is above {MAX_VERTEX_RELATIVE_OFFSET}"
        );
        let attribute = &mut self.vertex_array_object()?.attributes[index];
        (attribute.format, attribute.relative_offset) = (format, offset);
        Ok(())
    }

    /// Returns the bound vertex array, for commands that do not accept the default one.
    pub fn vertex_array_object(&self) -> Result<MutexGuard<'_, VertexArray>> {
        let array = &self.vertex_arrays.bound;
        ensure!(array.name() != 0, InvalidOperation, "no vertex array object is bound");
        Ok(array.lock())
    }
}
