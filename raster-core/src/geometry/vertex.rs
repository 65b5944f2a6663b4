//! Runs the vertex shader.

use super::assembly::AssembledPrimitives;
use super::stages::VertexSink;
use super::vertex_fetch::fetch;
use crate::scene::{Attribute, RecordedDraw};
use crate::shading::{BATCH_LANES, LaneSet, Machine};
use crate::simd::Simd;

#[inline(always)]
pub(super) fn run_vertex_shader<S: Simd>(
    draw: &RecordedDraw,
    assembled: &AssembledPrimitives,
    view: u32,
    machine: &mut Machine,
    sink: VertexSink,
) {
    let stage = &draw.program.vertex;
    machine.bind::<S>(&stage.code, &draw.vertex_uniforms);
    for first in (0..assembled.vertices).step_by(BATCH_LANES) {
        let batch = first..assembled.ids.len().min(first + BATCH_LANES);
        let (ids, instances) =
            (assembled.ids[batch.clone()].as_chunks().0, assembled.instances[batch].as_chunks().0);
        for (index, attribute) in draw.attributes.iter().enumerate() {
            for (vector, ids) in ids.iter().enumerate() {
                let components = match *attribute {
                    Attribute::Array(ref array) => fetch::<S>(array, ids, &instances[vector]),
                    Attribute::Constant([x, y, z, w]) => {
                        [S::splat(x), S::splat(y), S::splat(z), S::splat(w)]
                    }
                };
                machine.set_some(stage.attributes[index].1, vector, components);
            }
        }
        for (vector, ids) in ids.iter().enumerate() {
            let built_ins = [S::from_array(*ids), S::from_array(instances[vector]), S::splat(view)];
            machine.set_some(stage.built_ins, vector, built_ins);
        }
        let count = (assembled.vertices - first).min(BATCH_LANES);
        machine.run::<S>(
            &draw.resources(&stage.code),
            LaneSet::first(count),
            LaneSet::first(count),
        );
        sink(machine.registers(), count);
    }
}
