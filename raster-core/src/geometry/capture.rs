//! Transform feedback.

use super::assembly::Assembled;
use super::vertex::run_batch;
use super::{JOB_PRIMITIVES, SCRATCH, Scratch};
use crate::CaptureTarget;
use crate::pass::RecordedDraw;
use crate::shading::{BATCH_LANES, Machine};
use crate::simd::{Kernel, LANES, Simd, dispatch};
use std::ops::Range;
use tegula_shader::ir::Output;

/// Writes as many whole primitives as every target has room for, and returns their number.
pub(crate) fn capture(draw: &RecordedDraw, targets: &mut [CaptureTarget]) -> u64 {
    let corners = draw.assembly.kind() as usize;
    let room =
        |target: &CaptureTarget| target.bytes.len().checked_div(target.vertex_bytes() * corners);
    let count =
        targets.iter().filter_map(room).fold(draw.assembly.primitives(), |a, b| a.min(b as u64));
    crate::scratch::with(&SCRATCH, |Scratch { machine, assembled, .. }| {
        for first in (0..count).step_by(JOB_PRIMITIVES as usize) {
            let primitives = first..count.min(first + JOB_PRIMITIVES);
            draw.assembly.assemble(primitives.clone(), assembled);
            unshare_vertices(assembled, corners);
            let vertices = first as usize * corners..primitives.end as usize * corners;
            dispatch(Capture { draw, assembled, machine, targets, vertices });
        }
    });
    count
}

/// Lists the vertices as the buffers will hold them.
fn unshare_vertices(assembled: &mut Assembled, corners: usize) {
    for words in [&mut assembled.ids, &mut assembled.instances] {
        let vertices = assembled.corners.iter().flat_map(|primitive| &primitive[..corners]);
        *words = vertices.map(|&vertex| words[vertex as usize]).collect();
    }
    assembled.pad();
}

impl CaptureTarget<'_> {
    fn vertex_bytes(&self) -> usize {
        self.words.len() * size_of::<u32>()
    }
}

struct Capture<'a, 'b> {
    draw: &'a RecordedDraw,
    assembled: &'a Assembled,
    machine: &'a mut Machine,
    targets: &'a mut [CaptureTarget<'b>],
    /// Where in the targets the assembled vertices go.
    vertices: Range<usize>,
}

impl Kernel for Capture<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self) {
        let Self { draw, assembled, machine, targets, vertices } = self;
        let code = &draw.program.vertex.code;
        machine.bind::<S>(code, &draw.vertex_uniforms);
        let batches =
            assembled.ids.chunks(BATCH_LANES).zip(assembled.instances.chunks(BATCH_LANES));
        for ((ids, instances), first) in batches.zip(vertices.clone().step_by(BATCH_LANES)) {
            run_batch::<S>(draw, ids, instances, machine);
            for target in &mut *targets {
                let stride = target.vertex_bytes();
                for (position, word) in target.words.clone().enumerate() {
                    let slot = code.output_or_zero(Output::Capture(word));
                    for (lane, vertex) in (first..vertices.end).take(BATCH_LANES).enumerate() {
                        let bits = machine.vector(slot, lane / LANES).0[lane % LANES];
                        target.bytes[vertex * stride + position * 4..][..4]
                            .copy_from_slice(&bits.to_le_bytes());
                    }
                }
            }
        }
    }
}
