//! Draws whose arguments are in a buffer.

use super::{DrawCall, IndexSource};
use crate::boundary::Input;
use crate::buffer::BufferTarget;
use crate::context::Context;
use crate::error::Result;
use tegula_raster::{IndexType, Topology};

pub(super) fn check_aligned(bytes: usize, what: &str) -> Result {
    ensure!(bytes.is_multiple_of(4), InvalidValue, "the {what} {bytes} is not a multiple of 4");
    Ok(())
}

impl Context {
    pub fn draw_arrays_indirect(&mut self, topology: Topology, offset: Input<u8>) -> Result {
        self.multi_draw_arrays_indirect(topology, offset, 1, 0)
    }

    pub fn draw_elements_indirect(
        &mut self,
        topology: Topology,
        ty: IndexType,
        offset: Input<u8>,
    ) -> Result {
        self.multi_draw_elements_indirect(topology, ty, offset, 1, 0)
    }

    pub fn multi_draw_arrays_indirect(
        &mut self,
        topology: Topology,
        offset: Input<u8>,
        draws: usize,
        stride: usize,
    ) -> Result {
        self.check_attributes_are_in_buffers()?;
        self.draw_indirect(
            offset.offset(),
            draws,
            stride,
            |[count, instances, first, base_instance]| {
                let base = first.cast_signed();
                DrawCall { topology, base, count, indices: None, instances, base_instance }
            },
        )
    }

    pub fn multi_draw_elements_indirect(
        &mut self,
        topology: Topology,
        ty: IndexType,
        offset: Input<u8>,
        draws: usize,
        stride: usize,
    ) -> Result {
        let has_index_buffer = self.vertex_array_object()?.indices.is_some();
        ensure!(has_index_buffer, InvalidOperation, "the indices are in no buffer");
        self.check_attributes_are_in_buffers()?;
        self.draw_indirect(offset.offset(), draws, stride, |command| {
            let [count, instances, first, base, base_instance] = command;
            let indices = Some((ty, IndexSource::Offset(first as usize * ty.bytes())));
            DrawCall {
                topology,
                base: base.cast_signed(),
                count,
                indices,
                instances,
                base_instance,
            }
        })
    }

    /// Runs `draws` commands of `N` words each, which `decode` turns into draw calls.
    fn draw_indirect<const N: usize>(
        &mut self,
        offset: usize,
        draws: usize,
        stride: usize,
        decode: impl Fn([u32; N]) -> DrawCall,
    ) -> Result {
        ensure!(draws > 0, InvalidValue, "drawcount is zero");
        check_aligned(offset, "offset")?;
        check_aligned(stride, "stride")?;
        let stride = if stride == 0 { size_of::<[u32; N]>() } else { stride };
        let place = |draw: usize| offset.saturating_add(draw * stride);
        // Nothing is drawn unless the last command is in the buffer too.
        if draws > 1 {
            self.read_arguments::<N>(BufferTarget::DrawIndirect, place(draws - 1))?;
        }
        (0..draws).try_for_each(|draw| {
            let command = self.read_arguments(BufferTarget::DrawIndirect, place(draw))?;
            self.draw(&decode(command))
        })
    }

    fn check_attributes_are_in_buffers(&self) -> Result {
        let array = self.vertex_array_object()?;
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

    /// Reads one indirect command from the buffer that is bound to `target`.
    pub(super) fn read_arguments<const N: usize>(
        &mut self,
        target: BufferTarget,
        offset: usize,
    ) -> Result<[u32; N]> {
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
