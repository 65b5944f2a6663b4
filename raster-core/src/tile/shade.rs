//! Takes one draw's fragments from the queue, through batches and the shader, to tile memory.

use super::batch::{FragmentBatch, whole_quads};
use super::depth_stencil::Fragments;
use super::interpolate::{Interpolator, QuadPlanes};
use super::queue::{BlockFragments, PrimitiveRef, SampleLanes};
use super::tile_buffer::TileBuffer;
use crate::base::{Rect, TILE_BLOCKS};
use crate::scene::{FragmentConstants, PassDraw, RecordedDraw};
use crate::shading::{LaneSet, Machine, Slot};
use crate::simd::{F32, I32, Simd, enter};
use std::sync::atomic::Ordering;

pub(super) struct FragmentShading<'a> {
    draw: &'a RecordedDraw,
    constants: &'a FragmentConstants,
    tile: Rect,
    view: u32,
    /// The sample that is shaded, under per-sample shading.
    sample: Option<usize>,
    batch: FragmentBatch<'a>,
    buffer: &'a mut TileBuffer,
    machine: &'a mut Machine,
    is_bound: bool,
    passed_samples: u64,
}

impl<'a> FragmentShading<'a> {
    #[inline(always)]
    pub fn new(
        draw: &'a PassDraw,
        tile: Rect,
        view: u32,
        sample: Option<usize>,
        sources: &'a [PrimitiveRef<'a>],
        buffer: &'a mut TileBuffer,
        machine: &'a mut Machine,
    ) -> Self {
        let (draw, constants) = (&*draw.sub_draw.draw, &draw.pipeline.fragment);
        let batch = FragmentBatch::new(constants.samples.len(), sources);
        Self {
            draw,
            constants,
            tile,
            view,
            sample,
            batch,
            buffer,
            machine,
            is_bound: false,
            passed_samples: 0,
        }
    }

    /// Shades a run of fragments. `samples` has an entry for each of `blocks`, or is empty in a
    /// tile with one sample.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, blocks: &[BlockFragments], samples: &[SampleLanes]) {
        let count = self.constants.samples.len();
        enter!(
            S,
            #[inline(always)]
            || match samples {
                [] => self.gather::<S>(
                    blocks.iter().map(|block| (block, std::slice::from_ref(&block.lanes))),
                ),
                _ => self
                    .gather::<S>(blocks.iter().zip(samples.iter().map(|lanes| &lanes.0[..count]))),
            },
        );
        self.shade::<S>();
        if self.constants.late_tests.is_some() {
            self.buffer.depth_range = None;
        }
        if let Some(occlusion) = &self.draw.occlusion {
            occlusion.fetch_add(self.passed_samples, Ordering::Relaxed);
        }
    }

    #[inline(always)]
    fn gather<'b, S: Simd>(
        &mut self,
        blocks: impl Iterator<Item = (&'b BlockFragments, &'b [u16])>,
    ) {
        let keep_apart = self.constants.reads_tile;
        // A shader that fetches must see each earlier fragment's result, so no batch holds a pixel
        // twice.
        let mut in_batch = (!self.constants.fetches.is_empty()).then_some([0_u16; TILE_BLOCKS]);
        let sees_helpers = self.draw.program.fragment.sees_helpers;
        for (fragments, samples) in blocks.filter(|(fragments, _)| fragments.lanes != 0) {
            let block = usize::from(fragments.block);
            let fetched = if sees_helpers { whole_quads(fragments.lanes) } else { fragments.lanes };
            if !self.batch.has_room()
                || in_batch.as_ref().is_some_and(|lanes| lanes[block] & fetched != 0)
            {
                self.shade::<S>();
                in_batch.iter_mut().for_each(|lanes| lanes.fill(0));
            }
            in_batch.iter_mut().for_each(|lanes| lanes[block] |= fragments.lanes);
            if fragments.is_large {
                self.batch.push_block(fragments, samples);
            } else {
                self.batch.push_quads(fragments, samples, keep_apart);
            }
        }
    }

    /// Shades the batch, and empties it.
    #[inline(never)]
    fn shade<S: Simd>(&mut self) {
        if self.batch.vectors() == 0 {
            return;
        }
        let (draw, constants) = (self.draw, self.constants);
        let stage = &draw.program.fragment;
        let (lanes, fragments) = enter!(
            S as inputs,
            #[inline(always)]
            || {
                self.batch.close_vector();
                if !std::mem::replace(&mut self.is_bound, true) {
                    self.machine.bind::<S>(&stage.code, &draw.fragment_uniforms);
                }
                let interpolator = Interpolator {
                    stage,
                    batch: &self.batch,
                    samples: &constants.samples,
                    tile: self.tile,
                    view: self.view,
                    sample: self.sample,
                };
                interpolator.write_inputs::<S>(&mut self.buffer.weights, self.machine);
                let fragments = self.batch.fragment_lanes();
                self.buffer.counters.fragments_shaded += fragments.count();
                (self.batch.shaded_lanes(), fragments)
            },
        );
        for fetch in &constants.fetches {
            let (sample, bounds) =
                (self.sample.unwrap_or(0), stage.sees_helpers.then_some(&self.tile));
            fetch.fetch::<S>(&self.batch, &self.buffer.planes, sample, bounds, self.machine);
        }
        let survivors = self.machine.run::<S>(&draw.resources(&stage.code), lanes, fragments);
        self.buffer.counters.texel_bytes += std::mem::take(&mut self.machine.texel_bytes);
        if constants.has_late_coverage {
            enter!(
                S as coverage,
                #[inline(always)]
                || self.apply_late_coverage::<S>(survivors),
            );
        }
        for target in &constants.targets {
            target.merge::<S>(&self.batch, self.machine, &mut self.buffer.planes);
        }
        self.batch.clear();
    }

    /// Applies discards, alpha to coverage, `gl_SampleMask`, and the tests that had to wait for
    /// them.
    #[inline(always)]
    fn apply_late_coverage<S: Simd>(&mut self, survivors: LaneSet) {
        let (stage, constants) = (&self.draw.program.fragment, self.constants);
        let alpha = stage.colors[0].map_or(Slot::ZERO, |color| color[3]);
        for vector in 0..self.batch.vectors() {
            let address = self.batch.address(vector);
            let front_lanes = self.batch.front_lanes(vector);
            for (sample, position) in constants.samples.iter().enumerate() {
                let mut lanes = self.batch.covered[sample].0[vector] & survivors.0[vector];
                if constants.alpha_to_coverage {
                    let threshold = (sample as f32 + 0.5) / constants.samples.len() as f32;
                    lanes &= F32(self.machine.get::<S>(alpha, vector)).gt(threshold).bits();
                }
                if let Some(mask) = stage.sample_mask.filter(|_| constants.samples.len() > 1) {
                    lanes &= I32(self.machine.get::<S>(mask, vector))
                        .shift_left(31 - sample as u32)
                        .0
                        .sign_bits();
                }
                if let Some(tests) = constants.late_tests.as_ref().filter(|_| lanes != 0) {
                    let depth = match stage.depth {
                        Some(slot) => F32(self.machine.get::<S>(slot, vector)),
                        None => QuadPlanes::new(&self.batch, vector, &self.tile).depth(position),
                    };
                    lanes = tests.apply(
                        &mut self.buffer.planes,
                        Fragments { address, sample, lanes, front_lanes, depth },
                    );
                }
                self.batch.covered[sample].0[vector] = lanes;
                if constants.counts_late {
                    self.passed_samples += u64::from(lanes.count_ones());
                }
            }
        }
    }
}
