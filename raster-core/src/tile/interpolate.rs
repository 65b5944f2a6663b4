//! Computes a batch's shader inputs, straight from the vertices' varyings.

use super::batch::FragmentBatch;
use super::queue::PrimitiveRef;
use super::tile_buffer::TileAddress;
use super::{LANE_X, LANE_Y};
use crate::base::{BLOCKS_ACROSS, Rect, block_corner};
use crate::scene::{FragmentStage, GROUP_STRIDE, PlaneEquations, SamplePosition};
use crate::shading::{BATCH_VECTORS, Machine};
use crate::simd::{F32, I32, Mask, Quad, Simd, Vector, set_bits, unroll};
use bytemuck::cast;
use std::ops::Range;
use tegula_shader::ir::Interpolation;

/// The plane equations of the primitive of each of a vector's quads, and the vector's pixels.
pub(super) struct QuadPlanes<'a, S> {
    sources: [PrimitiveRef<'a>; 4],
    /// The window x and y of each pixel's corner.
    pub pixel: [F32<S>; 2],
    origin: [F32<S>; 2],
    pub per_x: F32<S>,
    pub per_y: F32<S>,
    pub at_origin: F32<S>,
}

/// Makes a vector of the four words that `pick` takes from each quad's primitive.
#[inline(always)]
fn gather<S: Simd>(
    [a, b, c, d]: &[PrimitiveRef; 4],
    pick: impl Fn(&PrimitiveRef) -> Quad,
) -> F32<S> {
    F32(S::from_quads([pick(a), pick(b), pick(c), pick(d)]))
}

#[inline(always)]
fn group_of(
    PrimitiveRef { primitive, varyings }: &PrimitiveRef,
    vertex: usize,
    group: usize,
) -> Quad {
    varyings[primitive.vertices[vertex] as usize + group * GROUP_STRIDE]
}

#[inline(always)]
fn pixels<S: Simd>(address: TileAddress, tile: &Rect) -> [F32<S>; 2] {
    let (lane_x, lane_y) = (I32::<S>::load(&LANE_X), I32::<S>::load(&LANE_Y));
    let [x, y] = match address {
        TileAddress::Block(block) => {
            let [left, bottom] = block_corner(block, tile);
            [lane_x + left, lane_y + bottom]
        }
        TileAddress::Quads(places) => {
            let place =
                I32(S::from_quads(unroll!(quad in [0, 1, 2, 3] => [places[quad].into(); 4])));
            let x = (place & 0x3c) | (place & 1).shift_left(1) | (lane_x & 1);
            let y = (place.shift_right(4) & 0x3c) | (place & 2) | (lane_y & 1);
            [x + tile.left, y + tile.bottom]
        }
    };
    [x.to_float(), y.to_float()]
}

impl<'a, S: Simd> QuadPlanes<'a, S> {
    #[inline(always)]
    pub fn new(batch: &FragmentBatch<'a>, vector: usize, tile: &Rect) -> Self {
        let sources = batch.sources(vector);
        let origin = gather::<S>(&sources, |PrimitiveRef { primitive, .. }| {
            cast([primitive.planes.origin; 2])
        });
        Self {
            sources,
            pixel: pixels(batch.address(vector), tile),
            origin: [origin.quad_lane::<0>(), origin.quad_lane::<1>()],
            per_x: gather(&sources, |PrimitiveRef { primitive, .. }| cast(primitive.planes.per_x)),
            per_y: gather(&sources, |PrimitiveRef { primitive, .. }| cast(primitive.planes.per_y)),
            at_origin: gather(&sources, |PrimitiveRef { primitive, .. }| {
                cast(primitive.planes.at_origin)
            }),
        }
    }

    /// The position, from the planes' origin, of a point that is offset from each pixel's centre.
    /// Offsets and origins are whole subpixels, so the result is exact.
    #[inline(always)]
    pub fn off_center(&self, [x, y]: [impl Into<F32<S>>; 2]) -> [F32<S>; 2] {
        [self.pixel[0] - self.origin[0] + x, self.pixel[1] - self.origin[1] + y]
    }

    #[inline(always)]
    pub fn plane<const PLANE: usize>(&self, [x, y]: [F32<S>; 2]) -> F32<S> {
        let in_row =
            y.mul_add(self.per_y.quad_lane::<PLANE>(), self.at_origin.quad_lane::<PLANE>());
        x.mul_add(self.per_x.quad_lane::<PLANE>(), in_row)
    }

    /// The depth at a sample, with the same bits as the rasterizer computes.
    #[inline(always)]
    pub fn depth(&self, sample: &SamplePosition) -> F32<S> {
        self.plane::<0>(self.off_center(sample.from_center))
    }

    /// The barycentric weights of the second and third vertex, corrected for perspective.
    #[inline(always)]
    pub fn weights(&self, at: [F32<S>; 2]) -> [F32<S>; 2] {
        let w = F32::splat(1.0) / self.plane::<1>(at);
        [self.plane::<2>(at) * w, self.plane::<3>(at) * w]
    }

    #[inline(always)]
    pub fn gather(&self, pick: impl Fn(&PrimitiveRef) -> Quad) -> F32<S> {
        gather(&self.sources, pick)
    }

    /// One group of four varyings of one vertex.
    #[inline(always)]
    pub fn varyings(&self, vertex: usize, group: usize) -> F32<S> {
        self.gather(
            #[inline(always)]
            |source| group_of(source, vertex, group),
        )
    }
}

/// Room for the weights of the second and third vertex in each vector.
pub(super) type Weights = [[Vector; 2]; BATCH_VECTORS];

/// The first pixel of each column or row of blocks.
const BLOCK_STARTS: [f32; BLOCKS_ACROSS] =
    [0., 4., 8., 12., 16., 20., 24., 28., 32., 36., 40., 44., 48., 52., 56., 60.];

/// Everything that a batch's inputs are computed from.
pub(super) struct Interpolator<'a> {
    pub stage: &'a FragmentStage,
    pub batch: &'a FragmentBatch<'a>,
    pub samples: &'a [SamplePosition],
    pub tile: Rect,
    pub view: u32,
    /// The sample that is shaded, under per-sample shading.
    pub sample: Option<usize>,
}

impl Interpolator<'_> {
    #[inline(always)]
    pub fn write_inputs<S: Simd>(&self, weights: &mut Weights, machine: &mut Machine) {
        if !self.stage.built_ins.is_empty() {
            self.write_built_ins::<S>(machine);
        }
        if self.stage.varyings.is_empty() && !self.stage.reads_frag_coord {
            return;
        }
        let finds_centroids =
            self.stage.uses_centroid && self.samples.len() > 1 && self.sample.is_none();
        let mut blocks = if finds_centroids { 0 } else { self.batch.blocks };
        for vector in set_bits(self.batch.mixed() | self.batch.blocks & !blocks) {
            self.write_vector::<S>(vector, finds_centroids, machine);
        }
        while blocks != 0 {
            let (vectors, source) = self.batch.blocks_from(blocks.trailing_zeros() as usize);
            blocks &= !0 << vectors.end;
            self.write_blocks::<S>(vectors, &source, weights, machine);
        }
    }

    /// Does the work of [`Self::write_vector`] for whole blocks of one primitive, whose constants
    /// stay in registers.
    #[inline(always)]
    fn write_blocks<S: Simd>(
        &self,
        vectors: Range<usize>,
        source: &PrimitiveRef,
        weights: &mut Weights,
        machine: &mut Machine,
    ) {
        let PlaneEquations { per_x, per_y, at_origin, origin } = source.primitive.planes;
        let offset = self.offset();
        let constant_w = (per_x[1] == 0.0 && per_y[1] == 0.0).then(|| 1.0 / at_origin[1]);
        let origin = [origin[0] - offset[0], origin[1] - offset[1]];
        let first_block = pixels::<S>(TileAddress::Block(0), &self.tile);
        let from_origin = [first_block[0] - origin[0], first_block[1] - origin[1]];
        let (reads_frag_coord, weights) =
            (self.stage.reads_frag_coord, &mut weights[vectors.clone()]);
        for (vector, weights) in vectors.clone().zip(&mut *weights) {
            let block = usize::from(self.batch.block(vector));
            let (x, y) = (
                from_origin[0] + BLOCK_STARTS[block % BLOCKS_ACROSS],
                from_origin[1] + BLOCK_STARTS[block / BLOCKS_ACROSS],
            );
            let [depth, reciprocal, second, third] = unroll!(p in [0, 1, 2, 3] => {
                x.mul_add(per_x[p], y.mul_add(per_y[p], at_origin[p]))
            });
            if reads_frag_coord {
                self.write_frag_coord(
                    vector,
                    [x + origin[0], y + origin[1]],
                    depth,
                    reciprocal,
                    machine,
                );
            }
            let w = match constant_w {
                Some(w) => F32::splat(w),
                None => F32::splat(1.0) / reciprocal,
            };
            *weights = [(second * w).to_vector(), (third * w).to_vector()];
        }
        for (group, (interpolation, slots)) in self.stage.varyings.iter().enumerate() {
            let [first, second, third]: [[f32; 4]; 3] =
                unroll!(vertex in [0, 1, 2] => cast(group_of(source, vertex, group)));
            for (c, slot) in slots.iter().enumerate() {
                let Some(slot) = *slot else { continue };
                let values = &mut machine.vectors_mut(slot)[vectors.clone()];
                let (is_flat, to_second, to_third) = (
                    *interpolation == Interpolation::Flat,
                    second[c] - first[c],
                    third[c] - first[c],
                );
                for (value, weights) in values.iter_mut().zip(&*weights) {
                    let weights = unroll!(which in [0, 1] => F32::<S>::load(&weights[which]));
                    let smooth =
                        weights[1].mul_add(to_third, weights[0].mul_add(to_second, first[c]));
                    *value = if is_flat { F32::splat(third[c]) } else { smooth }.to_vector();
                }
            }
        }
    }

    #[inline(always)]
    fn write_vector<S: Simd>(&self, vector: usize, finds_centroids: bool, machine: &mut Machine) {
        let (stage, planes) = (self.stage, QuadPlanes::<S>::new(self.batch, vector, &self.tile));
        let at = planes.off_center(self.offset());
        self.write_frag_coord(
            vector,
            planes.pixel,
            planes.plane::<0>(at),
            planes.plane::<1>(at),
            machine,
        );
        if stage.varyings.is_empty() {
            return;
        }
        let at_center = planes.weights(at);
        let mut at_centroid = at_center;
        if finds_centroids {
            at_centroid = planes.weights(planes.off_center(self.centroid::<S>(vector)));
        }
        for (group, (interpolation, slots)) in stage.varyings.iter().enumerate() {
            let last = planes.varyings(2, group);
            let mut values = components(last);
            if *interpolation != Interpolation::Flat {
                let [second, third] =
                    if *interpolation == Interpolation::Centroid { at_centroid } else { at_center };
                let first = planes.varyings(0, group);
                let (to_second, to_third) =
                    (components(planes.varyings(1, group) - first), components(last - first));
                let first = components(first);
                values = unroll!(c in [0, 1, 2, 3] => {
                    third.mul_add(to_third[c], second.mul_add(to_second[c], first[c]))
                });
            }
            machine.set_some(*slots, vector, [values[0].0, values[1].0, values[2].0, values[3].0]);
        }
    }

    #[inline(always)]
    fn write_frag_coord<S: Simd>(
        &self,
        vector: usize,
        pixel: [F32<S>; 2],
        depth: F32<S>,
        w: F32<S>,
        machine: &mut Machine,
    ) {
        if self.stage.reads_frag_coord {
            let [x, y] = unroll!(axis in [0, 1] => pixel[axis] + (self.offset()[axis] + 0.5));
            machine.set_some(self.stage.frag_coord, vector, [x.0, y.0, depth.saturate().0, w.0]);
        }
    }

    /// The offset from the pixel's centre to the position at which it is shaded.
    #[inline(always)]
    pub fn offset(&self) -> [f32; 2] {
        self.sample.map_or([0.0; 2], |sample| self.samples[sample].from_center)
    }

    /// The centroid's offset from the pixel's centre: none for a fully covered pixel, and otherwise
    /// that of its first covered sample.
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
