//! A fragment shader's rarer built-in inputs.

use super::interpolate::{Interpolator, QuadPlanes, components};
use super::queue::PrimitiveRef;
use crate::shading::Machine;
use crate::simd::{F32, I32, Mask, Simd, enter};
use tegula_shader::ir::Input;

impl Interpolator<'_> {
    #[inline(never)]
    pub fn write_built_ins<S: Simd>(&self, machine: &mut Machine) {
        enter!(
            S,
            #[inline(always)]
            || {
                for vector in 0..self.batch.vectors() {
                    let planes = QuadPlanes::<S>::new(self.batch, vector, &self.tile);
                    for &(input, slot) in &self.stage.built_ins {
                        machine.set(slot, vector, self.built_in(input, vector, &planes));
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn built_in<S: Simd>(&self, input: Input, vector: usize, planes: &QuadPlanes<S>) -> S {
        match input {
            Input::PointCoord(axis) => {
                planes.weights(planes.off_center(self.offset()))[usize::from(axis)].0
            }
            Input::FrontFacing => S::from_lane_bits(self.batch.front_lanes(vector)),
            Input::HelperInvocation => S::from_lane_bits(!self.batch.fragment_lanes().0[vector]),
            Input::PrimitiveId => {
                planes.gather(|PrimitiveRef { primitive, .. }| [primitive.id; 4]).0
            }
            Input::ViewId => S::splat(self.view),
            Input::SampleId => S::splat(self.sample.unwrap_or(0) as u32),
            Input::SamplePosition(axis) => {
                F32::<S>::splat(self.offset()[usize::from(axis)] + 0.5).0
            }
            Input::SampleMask => {
                let mut mask = I32::<S>::splat(0);
                for (sample, lanes) in self.batch.coverage(vector) {
                    mask |= I32::splat(1 << sample).when(Mask::from_bits(lanes), 0);
                }
                mask.0
            }
            Input::CentroidOffset(axis) => self.centroid::<S>(vector)[axis as usize].0,
            Input::VertexVarying { word, vertex } => {
                components(planes.varyings(vertex.into(), word as usize / 4))[word as usize % 4].0
            }
            Input::WeightPlane { plane, part } => {
                let (plane, [x, y]) = (usize::from(plane) + 1, planes.off_center([0.0; 2]));
                let (per_x, per_y) =
                    (components(planes.per_x)[plane], components(planes.per_y)[plane]);
                let at_center =
                    x.mul_add(per_x, y.mul_add(per_y, components(planes.at_origin)[plane]));
                [at_center, per_x, per_y][usize::from(part)].0
            }
            _ => unreachable!("{input:?} is not a fragment shader's"),
        }
    }
}
