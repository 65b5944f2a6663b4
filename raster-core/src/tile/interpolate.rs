//! Computes a batch's shader inputs, straight from the vertices' varyings.

use super::batch::{Batch, Source};
use super::memory::Site;
use super::samples::SamplePosition;
use super::stage::FragmentStage;
use super::{BLOCKS_ACROSS, LANE_X, LANE_Y};
use crate::Rect;
use crate::geometry::GROUP_STRIDE;
use crate::shading::Machine;
use crate::simd::{F32, I32, Mask, Quad, Simd, unroll};
use bytemuck::cast;
use tegula_shader::ir::Interpolation;

/// The planes of a vector's primitives, and its pixels' places on them.
pub(super) struct Frame<'a, S> {
    sources: &'a [Source<'a>; 4],
    is_block: bool,
    /// Of each pixel's corner.
    pub pixel: [F32<S>; 2],
    origin: [F32<S>; 2],
    pub per_x: F32<S>,
    pub per_y: F32<S>,
    pub at_origin: F32<S>,
}

/// One quad from each quad's primitive.
#[inline(always)]
fn gather<S: Simd>(
    sources: &[Source; 4],
    is_block: bool,
    pick: impl Fn(&Source) -> Quad,
) -> F32<S> {
    let [a, b, c, d] = sources;
    F32(if is_block {
        S::splat_quad(pick(a))
    } else {
        S::from_quads([pick(a), pick(b), pick(c), pick(d)])
    })
}

impl<'a, S: Simd> Frame<'a, S> {
    #[inline(always)]
    pub fn new(batch: &'a Batch, vector: usize, site: Site, tile: &Rect) -> Self {
        let (lane_x, lane_y) = (I32::<S>::load(&LANE_X), I32::<S>::load(&LANE_Y));
        let [x, y] = match site {
            Site::Block(block) => {
                let (block, across) = (i32::from(block), BLOCKS_ACROSS as i32);
                [
                    lane_x + (tile.left + block % across * 4),
                    lane_y + (tile.bottom + block / across * 4),
                ]
            }
            Site::Quads([a, b, c, d]) => {
                let place = I32(S::from_quads([
                    [a.into(); 4],
                    [b.into(); 4],
                    [c.into(); 4],
                    [d.into(); 4],
                ]));
                let x = (place & 0x3c) | (place & 1).shift_left(1) | (lane_x & 1);
                let y = (place.shift_right(4) & 0x3c) | (place & 2) | (lane_y & 1);
                [x + tile.left, y + tile.bottom]
            }
        };
        let (sources, is_block) = (batch.sources(vector), matches!(site, Site::Block(_)));
        let origin =
            gather::<S>(sources, is_block, |(primitive, _)| cast([primitive.planes.origin; 2]));
        Self {
            sources,
            is_block,
            pixel: [x.to_float(), y.to_float()],
            origin: [origin.quad_lane::<0>(), origin.quad_lane::<1>()],
            per_x: gather(sources, is_block, |(primitive, _)| cast(primitive.planes.per_x)),
            per_y: gather(sources, is_block, |(primitive, _)| cast(primitive.planes.per_y)),
            at_origin: gather(sources, is_block, |(primitive, _)| cast(primitive.planes.at_origin)),
        }
    }

    #[inline(always)]
    pub fn center(&self) -> [F32<S>; 2] {
        [self.pixel[0] - self.origin[0], self.pixel[1] - self.origin[1]]
    }

    #[inline(always)]
    fn off_center(&self, [x, y]: [F32<S>; 2]) -> [F32<S>; 2] {
        [self.pixel[0] + x - self.origin[0], self.pixel[1] + y - self.origin[1]]
    }

    #[inline(always)]
    pub fn plane<const PLANE: usize>(&self, [x, y]: [F32<S>; 2]) -> F32<S> {
        let in_row =
            y.mul_add(self.per_y.quad_lane::<PLANE>(), self.at_origin.quad_lane::<PLANE>());
        x.mul_add(self.per_x.quad_lane::<PLANE>(), in_row)
    }

    /// The same bits as the rasterizer's.
    #[inline(always)]
    pub fn depth(&self, SamplePosition { from_center: [x, y], .. }: &SamplePosition) -> F32<S> {
        self.plane::<0>(self.off_center([F32::splat(*x), F32::splat(*y)]))
    }

    /// Of the second and third vertex, corrected for perspective.
    #[inline(always)]
    pub fn weights(&self, at: [F32<S>; 2]) -> [F32<S>; 2] {
        let w = F32::splat(1.0) / self.plane::<1>(at);
        [self.plane::<2>(at) * w, self.plane::<3>(at) * w]
    }

    #[inline(always)]
    pub fn gather(&self, pick: impl Fn(&Source) -> Quad) -> F32<S> {
        gather(self.sources, self.is_block, pick)
    }

    /// One group of four varyings of one vertex.
    #[inline(always)]
    pub fn varyings(&self, vertex: usize, group: usize) -> F32<S> {
        self.gather(
            #[inline(always)]
            |(primitive, job)| {
                job.varyings()[primitive.vertices[vertex] as usize + group * GROUP_STRIDE]
            },
        )
    }
}

/// What a batch's inputs are made from.
pub(super) struct Interpolator<'a> {
    pub stage: &'a FragmentStage,
    pub batch: &'a Batch<'a>,
    pub samples: &'a [SamplePosition],
    pub tile: Rect,
    pub view: u32,
    /// The one that is shaded, where each is on its own.
    pub sample: Option<usize>,
}

impl Interpolator<'_> {
    #[inline(always)]
    pub fn write_inputs<S: Simd>(&self, machine: &mut Machine) {
        if !self.stage.built_ins.is_empty() {
            self.write_built_ins::<S>(machine);
        }
        if self.stage.varyings.is_empty() {
            return;
        }
        for vector in 0..self.batch.vectors() {
            // Two copies, so that each is compiled for its kind of site.
            match self.batch.site(vector) {
                Site::Block(block) => self.write_vector::<S>(vector, Site::Block(block), machine),
                Site::Quads(quads) => self.write_vector::<S>(vector, Site::Quads(quads), machine),
            }
        }
    }

    #[inline(always)]
    fn write_vector<S: Simd>(&self, vector: usize, site: Site, machine: &mut Machine) {
        let (stage, frame) = (self.stage, Frame::<S>::new(self.batch, vector, site, &self.tile));
        let at_center = frame.weights(self.shading_point(&frame));
        let mut at_centroid = at_center;
        if stage.uses_centroid && self.samples.len() > 1 && self.sample.is_none() {
            at_centroid = frame.weights(frame.off_center(self.centroid(vector)));
        }
        for (group, (interpolation, slots)) in stage.varyings.iter().enumerate() {
            let last = frame.varyings(2, group);
            let mut values = components(last);
            if *interpolation != Interpolation::Flat {
                let [second, third] =
                    if *interpolation == Interpolation::Centroid { at_centroid } else { at_center };
                let first = frame.varyings(0, group);
                let (to_second, to_third) =
                    (components(frame.varyings(1, group) - first), components(last - first));
                let first = components(first);
                values = unroll!(c in [0, 1, 2, 3] => third.mul_add(to_third[c], second.mul_add(to_second[c], first[c])));
            }
            machine.set_some(*slots, vector, [values[0].0, values[1].0, values[2].0, values[3].0]);
        }
    }

    /// From the pixel's centre to where it is shaded.
    #[inline(always)]
    pub fn offset(&self) -> [f32; 2] {
        self.sample.map_or([0.0; 2], |sample| self.samples[sample].from_center)
    }

    #[inline(always)]
    pub fn shading_point<S: Simd>(&self, frame: &Frame<S>) -> [F32<S>; 2] {
        let [x, y] = self.offset();
        frame.off_center([F32::splat(x), F32::splat(y)])
    }

    /// From the centre: no offset for a fully covered pixel, otherwise its first covered sample's.
    #[inline(always)]
    pub fn centroid<S: Simd>(&self, vector: usize) -> [F32<S>; 2] {
        let covered = &self.batch.covered[..self.samples.len()];
        let full = covered.iter().fold(!0, |full, lanes| full & lanes.0[vector]);
        let mut offset = [F32::splat(0.0); 2];
        for (lanes, position) in covered.iter().zip(self.samples).rev() {
            let lanes = Mask::from_bits(lanes.0[vector] & !full);
            for (offset, value) in offset.iter_mut().zip(position.from_center) {
                *offset = F32::splat(value).when(lanes, *offset);
            }
        }
        offset
    }
}

#[inline(always)]
pub(super) fn components<S: Simd>(quads: F32<S>) -> [F32<S>; 4] {
    [quads.quad_lane::<0>(), quads.quad_lane::<1>(), quads.quad_lane::<2>(), quads.quad_lane::<3>()]
}
