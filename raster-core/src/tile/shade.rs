//! Takes a batch from its inputs to tile memory.

use super::depth_stencil::Fragments;
use super::interpolate::{Frame, Interpolator};
use super::raster::Rasterizer;
use crate::shading::{LaneSet, Slot};
use crate::simd::{F32, Simd};

impl Rasterizer<'_> {
    /// Shades the batch, and empties it.
    #[inline(never)]
    pub fn shade<S: Simd>(&mut self) {
        if self.batch.vectors() == 0 {
            return;
        }
        let (draw, plan) = (self.draw, self.plan);
        let stage = &draw.program.fragment;
        let lanes = S::enter(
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
                };
                interpolator.write_inputs::<S>(self.machine);
                self.batch.shaded_lanes()
            },
        );
        let survivors = self.machine.run::<S>(&draw.resources(&stage.code), lanes, lanes);
        if plan.decides_late {
            S::enter(
                #[inline(always)]
                || self.settle_coverage::<S>(survivors),
            );
        }
        for target in &plan.targets {
            target.merge::<S>(&self.batch, self.machine, &mut self.memory.planes);
        }
        self.batch.clear();
    }

    /// Applies discards, alpha to coverage, and the tests that had to wait for them.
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
                self.passed_samples += u64::from(lanes.count_ones());
            }
        }
    }
}
