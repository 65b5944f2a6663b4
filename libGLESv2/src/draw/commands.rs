//! The draw commands.

use super::DrawCall;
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
        self.draw(&DrawCall {
            topology,
            base: first.cast_signed(),
            count,
            indices: None,
            instances,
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
        self.draw(&DrawCall { topology, base: 0, count, indices: Some((ty, indices)), instances })
    }

    /// The range is only a hint, and applications get it wrong.
    pub fn draw_range_elements(
        &mut self,
        topology: Topology,
        start: u32,
        end: u32,
        count: u32,
        ty: IndexType,
        indices: Input<u8>,
    ) -> Result {
        ensure!(start <= end, InvalidValue, "the range starts at {start}, after its end at {end}");
        self.draw_elements(topology, count, ty, indices)
    }
}
