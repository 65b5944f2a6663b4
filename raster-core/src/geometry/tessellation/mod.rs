//! Tessellation (ES 3.2 section 11.2).
//!
//! Control shaders run when the draw is made, on a bounded number of patches at a time. After that
//! it is known how many primitives each patch becomes, so jobs share them as they share any others.
//! This file runs both shaders, `domain` builds a patch's mesh, and `spacing` divides its edges.

mod domain;
mod spacing;

use super::assembly::AssembledPrimitives;
use super::stages::{StageScratch, VertexSink};
use crate::base::{Grow, workers};
use crate::scene::{Patches, RecordedDraw, TessellationStages};
use crate::shading::{BATCH_LANES, LaneSet, Machine, PerGroup, Resources};
use crate::simd::{Kernel, LANES, Simd, dispatch, kernel_entry};
use domain::{Mesh, TessellationLevels};
use std::ops::Range;
use std::sync::atomic::Ordering;
use tegula_shader::ir::Input;

/// The most words of control shader output that one sub-draw holds.
const WAVE_WORDS: usize = 1 << 20;
/// The patches that a thread takes at a time.
const TASK_PATCHES: usize = 256;
const UNUSED: u32 = u32::MAX;

impl Patches {
    /// Runs the control shader on patches from `first` on.
    pub(super) fn control(draw: &RecordedDraw, stages: &TessellationStages, first: u64) -> Self {
        let each = stages.control.shared_words as usize;
        let count = (draw.assembly.primitives() - first).min((WAVE_WORDS / each) as u64) as usize;
        let mut words = Vec::new();
        words.grow_to(count * each, 0);
        workers::for_each(words.chunks_mut(TASK_PATCHES * each).enumerate(), |(task, words)| {
            let first = first + (task * TASK_PATCHES) as u64;
            StageScratch::with(|scratch| {
                dispatch(ControlKernel { draw, stages, first, words, scratch })
            });
        });
        let mut total = 0;
        let ends = words.chunks(each).map(|patch| {
            total += levels(stages, patch).map_or(0, |levels| u64::from(levels.primitives()));
            total
        });
        Self { first, ends: ends.collect(), words }
    }
}

fn levels(stages: &TessellationStages, patch: &[u32]) -> Option<TessellationLevels> {
    TessellationLevels::new(stages.tessellator, patch.first_chunk()?.map(f32::from_bits))
}

struct ControlKernel<'a> {
    draw: &'a RecordedDraw,
    stages: &'a TessellationStages,
    first: u64,
    words: &'a mut [u32],
    scratch: &'a mut StageScratch,
}

impl Kernel for ControlKernel<'_> {
    type Output = ();

    kernel_entry!();

    #[inline(always)]
    fn run<S: Simd>(self) {
        let Self { draw, stages, first, words, scratch } = self;
        let count = words.len() / stages.control.shared_words as usize;
        let mut words = words.iter_mut();
        scratch.run_per_primitive::<S>(
            draw,
            &stages.control,
            &draw.control_uniforms,
            &mut |scratch, sink| {
                scratch.shade_vertices::<S>(draw, first..first + count as u64, 0, sink)
            },
            &mut |_, shared| {
                for (shared, word) in shared.iter().zip(&mut words) {
                    *word = shared.load(Ordering::Relaxed);
                }
            },
        );
    }
}

/// The vertices that some primitives of some patches use.
#[derive(Default)]
pub(super) struct Tessellated {
    mesh: Mesh,
    /// The index of each of the mesh's vertices in the lists below, or [`UNUSED`].
    places: Vec<u32>,
    coordinates: [Vec<u32>; 3],
    patches: Vec<u32>,
    patch_ids: Vec<u32>,
}

impl Tessellated {
    /// Collects the vertices of `primitives`, and gives `out` their corners and their ids.
    pub fn generate(
        &mut self,
        draw: &RecordedDraw,
        stages: &TessellationStages,
        patches: &Patches,
        primitives: Range<u64>,
        out: &mut AssembledPrimitives,
    ) {
        self.coordinates
            .iter_mut()
            .chain([&mut self.patches, &mut self.patch_ids])
            .for_each(Vec::clear);
        out.clear();
        let mut next = primitives.start;
        while next < primitives.end {
            let patch = patches.ends.partition_point(|&end| end <= next);
            let words = &patches.words[patch * stages.control.shared_words as usize..];
            self.mesh
                .build(&levels(stages, words).expect("a patch with primitives is not discarded"));
            let (start, end) = (
                patches.ends[patch] - self.mesh.corners.len() as u64,
                patches.ends[patch].min(primitives.end),
            );
            self.take((next - start) as usize..(end - start) as usize, &mut out.corners);
            let id = draw.assembly.primitive_id(patches.first + patch as u64);
            self.patches.resize(self.coordinates[0].len(), patch as u32);
            self.patch_ids.resize(self.patches.len(), id);
            out.primitive_ids.resize(out.corners.len(), id);
            next = end;
        }
        out.vertices = self.patches.len();
        for words in self.coordinates.iter_mut().chain([&mut self.patches, &mut self.patch_ids]) {
            words.resize(out.vertices.next_multiple_of(LANES), words.last().copied().unwrap_or(0));
        }
    }

    fn take(&mut self, primitives: Range<usize>, corners: &mut Vec<[u32; 3]>) {
        if primitives.len() == self.mesh.corners.len() {
            let first = self.coordinates[0].len() as u32;
            for (axis, coordinates) in self.coordinates.iter_mut().enumerate() {
                coordinates
                    .extend(self.mesh.coordinates.iter().map(|vertex| vertex[axis].to_bits()));
            }
            return corners.extend(
                self.mesh.corners.iter().map(|&[a, b, c]| [first + a, first + b, first + c]),
            );
        }
        self.places.clear();
        self.places.resize(self.mesh.coordinates.len(), UNUSED);
        for primitive in &self.mesh.corners[primitives] {
            let mut placed = *primitive;
            for vertex in &mut placed {
                let place = &mut self.places[*vertex as usize];
                if *place == UNUSED {
                    *place = self.coordinates[0].len() as u32;
                    for axis in 0..3 {
                        self.coordinates[axis]
                            .push(self.mesh.coordinates[*vertex as usize][axis].to_bits());
                    }
                }
                *vertex = *place;
            }
            corners.push(placed);
        }
    }

    /// Runs the evaluation shader on the first `vertices`.
    #[inline(always)]
    pub fn evaluate<S: Simd>(
        &self,
        draw: &RecordedDraw,
        stages: &TessellationStages,
        patches: &Patches,
        vertices: usize,
        machine: &mut Machine,
        sink: VertexSink,
    ) {
        let code = &stages.evaluation;
        let stage_input =
            PerGroup { words: &patches.words, words_each: stages.control.shared_words };
        let resources = Resources { stage_input, ..draw.resources(code) };
        let [u, v, w] = &self.coordinates;
        let inputs =
            [Input::TessCoord(0), Input::TessCoord(1), Input::TessCoord(2), Input::PrimitiveId];
        let (slots, sources) = (inputs.map(|input| code.input(input)), [u, v, w, &self.patch_ids]);
        machine.bind::<S>(code, &draw.evaluation_uniforms);
        for first in (0..vertices).step_by(BATCH_LANES) {
            let count = (vertices - first).min(BATCH_LANES);
            for vector in 0..count.div_ceil(LANES) {
                let at = first / LANES + vector;
                machine.groups[vector].0 = self.patches.as_chunks().0[at];
                for input in 0..4 {
                    machine.set_some(
                        [slots[input]],
                        vector,
                        [S::from_array(sources[input].as_chunks().0[at])],
                    );
                }
            }
            machine.run::<S>(&resources, LaneSet::first(count), LaneSet::first(count));
            sink(machine.registers(), count);
        }
    }
}
