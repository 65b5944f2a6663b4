//! Takes some primitives of a draw through the shaders before the rasterizer.
//!
//! ```text
//! vertex shader --------------------------------+--> geometry shader --> sink
//! patches --> tessellator --> evaluation shader +----------------------> sink
//! ```

use super::assembly::AssembledPrimitives;
use super::tessellation::Tessellated;
use super::vertex::run_vertex_shader;
use crate::base::{Grow, ScratchSlot, with_scratch};
use crate::scene::{CaptureQueue, CapturedSegment, Patches, PrimitiveStage, RecordedDraw, SubDraw};
use crate::shading::{BATCH_LANES, LaneSet, Machine, PerGroup, Resources, Slot, zeroed_words};
use crate::simd::{LANES, Simd, Vector, enter};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use tegula_shader::ir::Input;

/// A receiver for the registers of a batch of shaded vertices, and their number. Only the last
/// batch may be short.
pub(super) type VertexSink<'a> = &'a mut dyn FnMut(&[Vector], usize);

/// Splits a draw into sub-draws. The control shader runs on each one's patches as it is taken.
pub(crate) fn sub_draws(
    draw: Arc<RecordedDraw>,
    capture_queue: Option<Arc<CaptureQueue>>,
) -> impl Iterator<Item = SubDraw> {
    let (mut next, end) = (0, draw.assembly.primitives());
    std::iter::from_fn(move || {
        let stages = (next < end).then_some(draw.program.tessellation.as_ref())?;
        let patches = stages.map(|stages| Arc::new(Patches::control(&draw, stages, next)));
        next = patches.as_ref().map_or(end, |patches| patches.end());
        Some(SubDraw { draw: Arc::clone(&draw), patches, capture_queue: capture_queue.clone() })
    })
}

/// The working memory with which a thread runs the stages.
#[derive(Default)]
pub(super) struct StageScratch {
    /// The primitives of the stage that ran last.
    pub assembled: AssembledPrimitives,
    machine: Machine,
    tessellated: Tessellated,
    /// The outputs of each vertex, for a stage that takes whole primitives.
    records: Vec<u32>,
    /// The `records` of the vertices of each primitive of a batch, in turn.
    inputs: Vec<u32>,
    shared: Vec<AtomicU32>,
}

thread_local! {
    static STAGE_SCRATCH: ScratchSlot<StageScratch> = const { ScratchSlot::new(None) };
}

impl StageScratch {
    pub fn with<R>(work: impl FnOnce(&mut Self) -> R) -> R {
        with_scratch(&STAGE_SCRATCH, work)
    }

    /// Calls [`StageScratch::run`], and also leaves the primitives in `capture_queue`.
    #[inline(always)]
    pub fn run_capturing<S: Simd>(
        &mut self,
        sub_draw: &SubDraw,
        primitives: Range<u64>,
        view: u32,
        capture_queue: Option<&CaptureQueue>,
        sink: VertexSink,
    ) {
        let Some(capture_queue) = capture_queue else {
            return self.run::<S>(sub_draw, primitives, view, sink);
        };
        let (first, mut records) = (primitives.start, Vec::new());
        self.run::<S>(sub_draw, primitives, view, &mut |registers, count| {
            append_records(&mut records, &capture_queue.slots, registers, count);
            sink(registers, count);
        });
        let corners = self.assembled.corners.clone();
        capture_queue.segments.lock().push(CapturedSegment { first, records, corners });
    }

    /// Gives the last stage's vertices to `sink`, and leaves its primitives in `assembled`.
    #[inline(never)]
    fn run<S: Simd>(
        &mut self,
        sub_draw: &SubDraw,
        primitives: Range<u64>,
        view: u32,
        sink: VertexSink,
    ) {
        let draw = &*sub_draw.draw;
        let mut produce = |scratch: &mut Self, sink: VertexSink| {
            let Some((stages, patches)) =
                draw.program.tessellation.as_deref().zip(sub_draw.patches.as_deref())
            else {
                return scratch.shade_vertices::<S>(draw, primitives.clone(), view, sink);
            };
            let Self { assembled, machine, tessellated, .. } = scratch;
            tessellated.generate(draw, stages, patches, primitives.clone(), assembled);
            enter!(
                S as tessellation,
                #[inline(always)]
                || {
                    tessellated.evaluate::<S>(
                        draw,
                        stages,
                        patches,
                        assembled.vertices,
                        machine,
                        sink,
                    )
                },
            );
        };
        let Some(geometry) = &draw.program.geometry else { return produce(self, sink) };

        let (stage, mut corners) = (&geometry.stage, Vec::new());
        self.machine.emitter.begin(
            stage.code.outputs.len(),
            geometry.output as u32,
            geometry.max_vertices,
        );
        self.run_per_primitive::<S>(
            draw,
            stage,
            &draw.geometry_uniforms,
            &mut produce,
            &mut |machine, _| {
                corners.extend(machine.emitter.finish_batch());
            },
        );
        self.assembled.clear();
        self.assembled.corners.append(&mut corners);
        self.machine.emitter.batches().for_each(|(registers, count)| sink(registers, count));
    }

    #[inline(never)]
    pub fn shade_vertices<S: Simd>(
        &mut self,
        draw: &RecordedDraw,
        primitives: Range<u64>,
        view: u32,
        sink: VertexSink,
    ) {
        draw.assembly.assemble(primitives, &mut self.assembled);
        enter!(
            S,
            #[inline(always)]
            || run_vertex_shader::<S>(draw, &self.assembled, view, &mut self.machine, sink),
        );
    }

    /// Runs a control or geometry shader, with its uniforms, on the primitives that `produce`
    /// leaves in `assembled`. After each batch, `finish` gets the memory of its primitives.
    #[inline(never)]
    pub fn run_per_primitive<S: Simd>(
        &mut self,
        draw: &RecordedDraw,
        stage: &PrimitiveStage,
        uniforms: &[u32],
        produce: &mut dyn FnMut(&mut Self, VertexSink),
        finish: &mut dyn FnMut(&mut Machine, &[AtomicU32]),
    ) {
        let mut records = std::mem::take(&mut self.records);
        records.clear();
        produce(self, &mut |registers, count| {
            append_records(&mut records, &stage.record, registers, count)
        });
        self.records = records;

        let Self { assembled, machine, records, inputs, shared, .. } = self;
        let (code, words) = (&stage.code, stage.record.len());
        let size = stage.input_vertices.unwrap_or(draw.assembly.size()) as usize;
        let (id_slot, invocation_slot) =
            (code.input(Input::PrimitiveId), code.input(Input::InvocationId));
        let invocations = machine.divide_into_groups(0, stage.invocations);
        let together = BATCH_LANES / stage.invocations;
        for (batch, ids) in assembled.primitive_ids.chunks(together).enumerate() {
            inputs.clear();
            for primitive in (batch * together..).take(ids.len()) {
                for &vertex in assembled.members_of(primitive, size) {
                    inputs.extend_from_slice(&records[vertex as usize * words..][..words]);
                }
            }
            let resources = Resources {
                shared: zeroed_words(shared, ids.len(), stage.shared_words),
                stage_input: PerGroup { words: inputs, words_each: (size * words) as u32 },
                ..draw.resources(code)
            };
            let lanes = ids.len() * stage.invocations;
            enter!(
                S as geometry_shader,
                #[inline(always)]
                || {
                    machine.bind::<S>(code, uniforms);
                    for (vector, invocations) in
                        invocations.iter().enumerate().take(lanes.div_ceil(LANES))
                    {
                        machine.set_by_group::<S>(id_slot, vector, ids);
                        machine.set_some([invocation_slot], vector, [S::load(invocations)]);
                    }
                    machine.run::<S>(&resources, LaneSet::first(lanes), LaneSet::first(lanes));
                },
            );
            finish(machine, resources.shared.words);
        }
    }
}

/// Appends the values of `slots` for each of `count` vertices in turn.
fn append_records(records: &mut Vec<u32>, slots: &[Slot], registers: &[Vector], count: usize) {
    let start = records.len();
    records.grow_to(start + count * slots.len(), 0);
    for (vector, records) in records[start..].chunks_mut((LANES * slots.len()).max(1)).enumerate() {
        for (word, slot) in slots.iter().enumerate() {
            for (lane, value) in slot.read(registers, vector).0.iter().enumerate() {
                if let Some(record) = records.get_mut(lane * slots.len() + word) {
                    *record = *value;
                }
            }
        }
    }
}
