//! Vertex array objects. An attribute has a format, and reads through a binding that has the
//! buffer.
//!
//! This file has the object and `glVertexAttribPointer`, and `binding.rs` the commands of ES 3.1
//! that set the two halves separately. `format.rs` validates formats, `current_value.rs` holds the
//! values of disabled arrays, and `parameters.rs` answers queries.

mod binding;
mod current_value;
mod format;
mod parameters;

pub use current_value::CurrentValue;

use crate::boundary::{ClientArray, Input, Output};
use crate::buffer::{Buffer, BufferTarget};
use crate::context::Context;
use crate::error::Result;
use crate::limits::{MAX_VERTEX_ATTRIBUTES, MAX_VERTEX_STRIDE, index_below};
use crate::object::Handle;
use format::{ElementType, VertexFormat};

pub const ATTRIBUTE_COUNT: usize = MAX_VERTEX_ATTRIBUTES as usize;

pub struct VertexArray {
    pub attributes: [VertexAttribute; ATTRIBUTE_COUNT],
    pub bindings: [VertexBinding; ATTRIBUTE_COUNT],
    pub indices: Option<Handle<Buffer>>,
}

#[derive(Default)]
pub struct VertexAttribute {
    pub is_enabled: bool,
    pub format: VertexFormat,
    pub relative_offset: u32,
    pub binding: usize,
    /// The stride and the pointer as `glVertexAttribPointer` received them, for queries.
    given_stride: u32,
    given_pointer: usize,
}

#[derive(Default)]
pub struct VertexBinding {
    pub buffer: Option<Handle<Buffer>>,
    pub offset: usize,
    /// The client-side array that replaces a buffer. Only the default vertex array can have one.
    pub client_array: Option<ClientArray>,
    pub stride: u32,
    pub divisor: u32,
}

impl Default for VertexArray {
    fn default() -> Self {
        let stride = VertexFormat::default().layout().bytes() as u32;
        Self {
            attributes: std::array::from_fn(|binding| VertexAttribute {
                binding,
                ..Default::default()
            }),
            bindings: std::array::from_fn(|_| VertexBinding { stride, ..Default::default() }),
            indices: None,
        }
    }
}

fn attribute_index(index: u32) -> Result<usize> {
    index_below(index, MAX_VERTEX_ATTRIBUTES, "vertex attribute")
}

fn check_stride(stride: u32) -> Result {
    ensure!(
        stride <= MAX_VERTEX_STRIDE,
        InvalidValue,
        "stride {stride} is above {MAX_VERTEX_STRIDE}"
    );
    Ok(())
}

impl Context {
    pub fn gen_vertex_arrays(&mut self, count: usize, names: Output<u32>) -> Result {
        self.vertex_arrays.names.generate(count, names)
    }

    pub fn delete_vertex_arrays(&mut self, count: usize, names: Input<u32>) -> Result {
        self.vertex_arrays.delete(count, names)
    }

    pub fn is_vertex_array(&mut self, name: u32) -> bool {
        self.vertex_arrays.names.get(name).is_some()
    }

    pub fn bind_vertex_array(&mut self, name: u32) -> Result {
        self.vertex_arrays.bind(name)
    }

    pub fn enable_vertex_attrib_array(&mut self, index: u32) -> Result {
        self.vertex_arrays.bound.lock().attributes[attribute_index(index)?].is_enabled = true;
        Ok(())
    }

    pub fn disable_vertex_attrib_array(&mut self, index: u32) -> Result {
        self.vertex_arrays.bound.lock().attributes[attribute_index(index)?].is_enabled = false;
        Ok(())
    }

    pub fn vertex_attrib_divisor(&mut self, index: u32, divisor: u32) -> Result {
        let index = attribute_index(index)?;
        let mut array = self.vertex_arrays.bound.lock();
        array.attributes[index].binding = index;
        array.bindings[index].divisor = divisor;
        Ok(())
    }

    pub fn vertex_attrib_pointer(
        &mut self,
        index: u32,
        size: i32,
        ty: ElementType,
        normalized: bool,
        stride: u32,
        pointer: Input<u8>,
    ) -> Result {
        self.point_attribute(index, VertexFormat::float(size, ty, normalized)?, stride, pointer)
    }

    pub fn vertex_attrib_i_pointer(
        &mut self,
        index: u32,
        size: i32,
        ty: ElementType,
        stride: u32,
        pointer: Input<u8>,
    ) -> Result {
        self.point_attribute(index, VertexFormat::integer(size, ty)?, stride, pointer)
    }

    fn point_attribute(
        &mut self,
        index: u32,
        format: VertexFormat,
        stride: u32,
        pointer: Input<u8>,
    ) -> Result {
        let index = attribute_index(index)?;
        check_stride(stride)?;
        let buffer = self.buffers.get(BufferTarget::Array).cloned();
        let client_array = ClientArray::new(pointer).filter(|_| buffer.is_none());
        ensure!(
            client_array.is_none() || self.vertex_arrays.bound.name() == 0,
            InvalidOperation,
            "a vertex array object cannot use client memory, and no array buffer is bound"
        );
        let mut array = self.vertex_arrays.bound.lock();
        array.attributes[index] = VertexAttribute {
            is_enabled: array.attributes[index].is_enabled,
            format,
            relative_offset: 0,
            binding: index,
            given_stride: stride,
            given_pointer: pointer.offset(),
        };
        array.bindings[index] = VertexBinding {
            buffer,
            offset: pointer.offset(),
            client_array,
            stride: if stride == 0 { format.layout().bytes() as u32 } else { stride },
            divisor: array.bindings[index].divisor,
        };
        Ok(())
    }
}
