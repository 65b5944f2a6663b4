//! Takes some primitives of a draw through the shaders before the rasterizer.
//!
//! ```text
//! vertex shader ------------------------------+--> geometry shader --> sink
//! patches --> generator --> evaluation shader +----------------------> sink
//! ```

use super::assembly::Assembled;
use super::capture::{Captured, Recorder};
use super::tessellation::{Patches, Tessellated};
use super::topology::Kind;
use super::vertex;
use crate::base::grow::Grow;
use crate::base::scratch::Kept;
use crate::scene::program::PrimitiveStage;
use crate::schedule::pass::RecordedDraw;
use crate::shading::{BATCH_LANES, LaneSet, Machine, PerGroup, Resources, Slot, zeroed_words};
use crate::simd::{LANES, Simd, Vector, enter};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use tegula_shader::ir::Input;

/// Takes the registers of a batch of shaded vertices, and how many it has. Only the last batch may
/// be short.
pub(super) type Sink<'a> = &'a mut dyn FnMut(&[Vector], usize);

/// Primitives that can be counted before any job runs: those of a draw, or those that a wave of its
/// patches is divided into.
#[derive(Clone)]
pub(crate) struct Feed {
    pub draw: Arc<RecordedDraw>,
    patches: Option<Arc<Patches>>,
    /// For a draw that is captured as it is rasterized.
    pub(super) recorder: Option<Arc<Recorder>>,
}

impl Feed {
    /// Control shaders run as each is taken.
    pub fn all(
        draw: Arc<RecordedDraw>,
        recorder: Option<Arc<Recorder>>,
    ) -> impl Iterator<Item = Self> {
        let (mut next, end) = (0, draw.assembly.primitives());
        std::iter::from_fn(move || {
            let stages = (next < end).then_some(draw.program.tessellation.as_ref())?;
            let patches = stages.map(|stages| Arc::new(Patches::control(&draw, stages, next)));
            next = patches.as_ref().map_or(end, |patches| patches.end());
            Some(Self { draw: Arc::clone(&draw), patches, recorder: recorder.clone() })
        })
    }

    pub fn primitives(&self) -> u64 {
        self.patches
            .as_ref()
            .map_or(self.draw.assembly.primitives(), |patches| patches.primitives())
    }

    pub fn own_bytes(&self) -> usize {
        self.draw.own_bytes() + self.patches.as_ref().map_or(0, |patches| patches.bytes())
    }

    /// What the last stage makes.
    pub fn kind(&self) -> Kind {
        let program = &self.draw.program;
        match (&program.geometry, &program.tessellation) {
            (Some(geometry), _) => geometry.output,
            (None, Some(stages)) => stages.generator.kind(),
            (None, None) => self.draw.assembly.kind(),
        }
    }
}

/// What a thread needs to run the stages.
#[derive(Default)]
pub(super) struct Workspace {
    /// The primitives of the stage that ran last.
    pub assembled: Assembled,
    machine: Machine,
    tessellated: Tessellated,
    /// The outputs of each vertex, for a stage that takes whole primitives.
    records: Vec<u32>,
    /// The same, for each primitive of a batch in turn.
    inputs: Vec<u32>,
    shared: Vec<AtomicU32>,
}

thread_local! {
    static WORKSPACE: Kept<Workspace> = const { Kept::new(None) };
}

impl Workspace {
    pub fn with<R>(work: impl FnOnce(&mut Self) -> R) -> R {
        crate::base::scratch::with(&WORKSPACE, work)
    }

    /// As [`Workspace::run`], and gives `recorder` the primitives too.
    #[inline(always)]
    pub fn run_recording<S: Simd>(
        &mut self,
        feed: &Feed,
        primitives: Range<u64>,
        view: u32,
        recorder: Option<&Recorder>,
        sink: Sink,
    ) {
        let Some(recorder) = recorder else { return self.run::<S>(feed, primitives, view, sink) };
        let (first, mut records) = (primitives.start, Vec::new());
        self.run::<S>(feed, primitives, view, &mut |registers, count| {
            append_records(&mut records, &recorder.slots, registers, count);
            sink(registers, count);
        });
        let corners = self.assembled.corners.clone();
        recorder.segments.lock().push(Captured { first, records, corners });
    }

    /// Gives the last stage's vertices to `sink`, and leaves its primitives in `assembled`.
    #[inline(never)]
    fn run<S: Simd>(&mut self, feed: &Feed, primitives: Range<u64>, view: u32, sink: Sink) {
        let draw = &*feed.draw;
        let mut produce = |workspace: &mut Self, sink: Sink| {
            let Some(patches) = draw.program.tessellation.as_deref().zip(feed.patches.as_deref())
            else {
                return workspace.shade_vertices::<S>(draw, primitives.clone(), view, sink);
            };
            let Self { assembled, machine, tessellated, .. } = workspace;
            tessellated.generate(draw, patches, primitives.clone(), assembled);
            enter!(
                S,
                #[inline(always)]
                || tessellated.evaluate::<S>(draw, patches, assembled.vertices, machine, sink),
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
            (stage, &draw.geometry_uniforms),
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
        sink: Sink,
    ) {
        draw.assembly.assemble(primitives, &mut self.assembled);
        enter!(
            S,
            #[inline(always)]
            || vertex::shade::<S>(draw, &self.assembled, view, &mut self.machine, sink),
        );
    }

    /// Runs a control or geometry shader, with its uniforms, on the primitives that `produce` leaves
    /// in `assembled`. After each batch, `finish` gets the memory of its primitives.
    #[inline(never)]
    pub fn run_per_primitive<S: Simd>(
        &mut self,
        draw: &RecordedDraw,
        (stage, uniforms): (&PrimitiveStage, &[u32]),
        produce: &mut dyn FnMut(&mut Self, Sink),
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
                S,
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
