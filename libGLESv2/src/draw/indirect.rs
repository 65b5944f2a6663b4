//! Draws whose arguments are in a buffer.

use super::{DrawCall, IndexSource};
use crate::boundary::Input;
use crate::buffer::BufferTarget;
use crate::context::Context;
use crate::error::Result;
use tegula_raster::{IndexType, Topology};

impl Context {
    pub fn draw_arrays_indirect(&mut self, topology: Topology, offset: Input<u8>) -> Result {
        self.check_arrays_are_buffers(false)?;
        let [count, instances, first, _] =
            self.read_arguments(BufferTarget::DrawIndirect, offset.offset())?;
        self.draw_arrays_instanced(topology, first, count, instances)
    }

    pub fn draw_elements_indirect(
        &mut self,
        topology: Topology,
        ty: IndexType,
        offset: Input<u8>,
    ) -> Result {
        self.check_arrays_are_buffers(true)?;
        let [count, instances, first, base, _] =
            self.read_arguments(BufferTarget::DrawIndirect, offset.offset())?;
        let indices = Some((ty, IndexSource::Offset(first as usize * ty.bytes())));
        self.draw(&DrawCall { topology, base: base.cast_signed(), count, indices, instances })
    }

    fn check_arrays_are_buffers(&self, is_indexed: bool) -> Result {
        let array = self.vertex_array_object()?;
        ensure!(
            !is_indexed || array.indices.is_some(),
            InvalidOperation,
            "the indices are in no buffer"
        );
        for (index, attribute) in array.attributes.iter().enumerate() {
            let has_source =
                !attribute.is_enabled || array.bindings[attribute.binding].buffer.is_some();
            ensure!(
                has_source,
                InvalidOperation,
                "attribute {index} is enabled, and has no buffer"
            );
        }
        Ok(())
    }

    pub(super) fn read_arguments<const N: usize>(
        &mut self,
        target: BufferTarget,
        offset: usize,
    ) -> Result<[u32; N]> {
        ensure!(
            offset.is_multiple_of(4),
            InvalidValue,
            "the offset {offset} is not a multiple of 4"
        );
        let buffer = self.bound_buffer(target)?;
        let buffer = buffer.lock();
        buffer.check_unmapped()?;
        let rest = buffer.storage.bytes().get(offset..);
        let Some(bytes) = rest.and_then(|rest| rest.get(..size_of::<[u32; N]>())) else {
            bail!(InvalidOperation, "the arguments at offset {offset} reach past the buffer's end");
        };
        Ok(bytemuck::pod_read_unaligned(bytes))
    }
}
