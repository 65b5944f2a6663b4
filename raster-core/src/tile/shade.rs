//! Takes a batch from its inputs to tile memory.

use super::depth_stencil::Fragments;
use super::interpolate::{Frame, Interpolator};
use super::raster::Rasterizer;
use crate::shading::{LaneSet, Slot};
use crate::simd::{F32, I32, Simd};

impl Rasterizer<'_> {
    /// Shades the batch, and empties it.
    #[inline(never)]
    pub fn shade<S: Simd>(&mut self) {
        if self.batch.vectors() == 0 {
            return;
        }
        let (draw, plan) = (self.draw, self.plan);
        let stage = &draw.program.fragment;
        let (lanes, fragments) = S::enter(
            #[inline(always)]
            || {
                self.batch.close_vector();
                if !std::mem::replace(&mut self.is_bound, true) {
                    self.machine.bind::<S>(&stage.code, &draw.fragment_uniforms);
                }
                let interpolator = Interpolator {
                    stage,
                    batch: &self.batch,
                    samples: &plan.samples,
                    tile: self.tile,
                    view: self.view,
                    sample: self.sample,
                };
                interpolator.write_inputs::<S>(self.machine);
                let fragments = self.batch.fragment_lanes();
                self.memory.counters.fragments_shaded += fragments.count();
                (self.batch.shaded_lanes(), fragments)
            },
        );
        for fetch in &plan.fetches {
            fetch.fetch::<S>(
                &self.batch,
                &self.memory.planes,
                self.sample.unwrap_or(0),
                self.machine,
            );
        }
        let survivors = self.machine.run::<S>(&draw.resources(&stage.code), lanes, fragments);
        self.memory.counters.texel_bytes += std::mem::take(&mut self.machine.texel_bytes);
        if plan.settles_late {
            S::enter(
                #[inline(always)]
                || self.settle_coverage::<S>(survivors),
            );
        }
        for target in &plan.targets {
            target.merge::<S>(&self.batch, self.machine, &mut self.memory.planes);
        }
        self.batch.clear();
        if !plan.fetches.is_empty() {
            self.pending.fill(0);
        }
    }

    /// Applies discards, alpha to coverage, `gl_SampleMask`, and the tests that had to wait for them.
    #[inline(always)]
    fn settle_coverage<S: Simd>(&mut self, survivors: LaneSet) {
        let (stage, plan) = (&self.draw.program.fragment, self.plan);
        let alpha = stage.colors[0].map_or(Slot::ZERO, |color| color[3]);
        for vector in 0..self.batch.vectors() {
            let site = self.batch.site(vector);
            let front_lanes = self.batch.front_lanes(vector);
            for (sample, position) in plan.samples.iter().enumerate() {
                let mut lanes = self.batch.covered[sample].0[vector] & survivors.0[vector];
                if plan.alpha_to_coverage {
                    let threshold = (sample as f32 + 0.5) / plan.samples.len() as f32;
                    lanes &= F32(self.machine.get::<S>(alpha, vector)).gt(threshold).bits();
                }
                if let Some(mask) = stage.sample_mask.filter(|_| plan.samples.len() > 1) {
                    lanes &= I32(self.machine.get::<S>(mask, vector))
                        .shift_left(31 - sample as u32)
                        .0
                        .sign_bits();
                }
                if let Some(tests) = plan.late_tests.as_ref().filter(|_| lanes != 0) {
                    let depth = match stage.depth {
                        Some(slot) => F32(self.machine.get::<S>(slot, vector)),
                        None => Frame::new(&self.batch, vector, site, &self.tile).depth(position),
                    };
                    lanes = tests.apply(
                        &mut self.memory.planes,
                        Fragments { site, sample, lanes, front_lanes, depth },
                    );
                }
                self.batch.covered[sample].0[vector] = lanes;
                if plan.counts_late {
                    self.passed_samples += u64::from(lanes.count_ones());
                }
            }
        }
    }
}
