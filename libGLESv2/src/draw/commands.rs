//! The direct draw commands, each of which fills in a `DrawCall`.

use super::{DrawCall, IndexSource};
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use tegula_raster::{IndexType, Topology};

gl_enum!(impl Topology {
    Points = POINTS,
    Lines = LINES,
    LineLoop = LINE_LOOP,
    LineStrip = LINE_STRIP,
    Triangles = TRIANGLES,
    TriangleStrip = TRIANGLE_STRIP,
    TriangleFan = TRIANGLE_FAN,
    LinesAdjacency = LINES_ADJACENCY,
    LineStripAdjacency = LINE_STRIP_ADJACENCY,
    TrianglesAdjacency = TRIANGLES_ADJACENCY,
    TriangleStripAdjacency = TRIANGLE_STRIP_ADJACENCY,
    Patches(3) = PATCHES,
});

gl_enum!(impl IndexType { U8 = UNSIGNED_BYTE, U16 = UNSIGNED_SHORT, U32 = UNSIGNED_INT });

impl Context {
    pub fn draw_arrays(&mut self, topology: Topology, first: u32, count: u32) -> Result {
        self.draw_arrays_instanced(topology, first, count, 1)
    }

    pub fn draw_arrays_instanced(
        &mut self,
        topology: Topology,
        first: u32,
        count: u32,
        instances: u32,
    ) -> Result {
        self.draw_arrays_instanced_base_instance(topology, first, count, instances, 0)
    }

    pub fn draw_arrays_instanced_base_instance(
        &mut self,
        topology: Topology,
        first: u32,
        count: u32,
        instances: u32,
        base_instance: u32,
    ) -> Result {
        self.draw(&DrawCall {
            topology,
            base: first.cast_signed(),
            count,
            indices: None,
            instances,
            base_instance,
        })
    }

    pub fn draw_elements(
        &mut self,
        topology: Topology,
        count: u32,
        ty: IndexType,
        indices: Input<u8>,
    ) -> Result {
        self.draw_elements_instanced(topology, count, ty, indices, 1)
    }

    pub fn draw_elements_instanced(
        &mut self,
        topology: Topology,
        count: u32,
        ty: IndexType,
        indices: Input<u8>,
        instances: u32,
    ) -> Result {
        self.draw_elements_instanced_base_vertex(topology, count, ty, indices, instances, 0)
    }

    pub fn draw_elements_base_vertex(
        &mut self,
        topology: Topology,
        count: u32,
        ty: IndexType,
        indices: Input<u8>,
        base: i32,
    ) -> Result {
        self.draw_elements_instanced_base_vertex(topology, count, ty, indices, 1, base)
    }

    pub fn draw_elements_instanced_base_vertex(
        &mut self,
        topology: Topology,
        count: u32,
        ty: IndexType,
        indices: Input<u8>,
        instances: u32,
        base: i32,
    ) -> Result {
        self.draw_elements_instanced_base_vertex_base_instance(
            topology, count, ty, indices, instances, base, 0,
        )
    }

    pub fn draw_elements_instanced_base_instance(
        &mut self,
        topology: Topology,
        count: u32,
        ty: IndexType,
        indices: Input<u8>,
        instances: u32,
        base_instance: u32,
    ) -> Result {
        self.draw_elements_instanced_base_vertex_base_instance(
            topology,
            count,
            ty,
            indices,
            instances,
            0,
            base_instance,
        )
    }

    #[expect(clippy::too_many_arguments, reason = "the signature is GL's")]
    pub fn draw_elements_instanced_base_vertex_base_instance(
        &mut self,
        topology: Topology,
        count: u32,
        ty: IndexType,
        indices: Input<u8>,
        instances: u32,
        base: i32,
        base_instance: u32,
    ) -> Result {
        self.draw(&DrawCall {
            topology,
            base,
            count,
            indices: Some((ty, IndexSource::Pointer(indices))),
            instances,
            base_instance,
        })
    }

    pub fn draw_range_elements(
        &mut self,
        topology: Topology,
        start: u32,
        end: u32,
        count: u32,
        ty: IndexType,
        indices: Input<u8>,
    ) -> Result {
        self.draw_range_elements_base_vertex(topology, start, end, count, ty, indices, 0)
    }

    /// Ignores the range, which is only a hint and which applications get wrong.
    #[expect(clippy::too_many_arguments, reason = "the signature is GL's")]
    pub fn draw_range_elements_base_vertex(
        &mut self,
        topology: Topology,
        start: u32,
        end: u32,
        count: u32,
        ty: IndexType,
        indices: Input<u8>,
        base: i32,
    ) -> Result {
        ensure!(start <= end, InvalidValue, "the range starts at {start}, after its end at {end}");
        self.draw_elements_base_vertex(topology, count, ty, indices, base)
    }

    pub fn multi_draw_arrays(
        &mut self,
        topology: Topology,
        firsts: Input<i32>,
        counts: Input<i32>,
        draws: usize,
    ) -> Result {
        let mut calls = non_negative(firsts, draws)?.into_iter().zip(non_negative(counts, draws)?);
        calls.try_for_each(|(first, count)| self.draw_arrays(topology, first, count))
    }

    pub fn multi_draw_elements(
        &mut self,
        topology: Topology,
        counts: Input<i32>,
        ty: IndexType,
        indices: Input<*const u8>,
        draws: usize,
    ) -> Result {
        let mut calls = non_negative(counts, draws)?.into_iter().zip(indices.pointers(draws)?);
        calls.try_for_each(|(count, indices)| self.draw_elements(topology, count, ty, indices))
    }

    pub fn multi_draw_elements_base_vertex(
        &mut self,
        topology: Topology,
        counts: Input<i32>,
        ty: IndexType,
        indices: Input<*const u8>,
        draws: usize,
        bases: Input<i32>,
    ) -> Result {
        let calls = non_negative(counts, draws)?.into_iter().zip(indices.pointers(draws)?);
        for ((count, indices), &base) in calls.zip(bases.slice(draws)?.iter()) {
            self.draw_elements_base_vertex(topology, count, ty, indices, base)?;
        }
        Ok(())
    }
}

fn non_negative(values: Input<i32>, count: usize) -> Result<Vec<u32>> {
    values.convert(count, |value| {
        u32::try_from(value)
            .map_err(|_| error!(InvalidValue, "a first or a count is negative ({value})"))
    })
}
