//! Projects shaded vertices, and lays out their varyings for the tiles.

use super::clip::{INVALID, OUTSIDE};
use super::distances::Distances;
use crate::base::{Grow, SUBPIXELS};
use crate::scene::{GUARD_BAND, RasterOutputs, SetupConstants};
use crate::simd::{F32, I32, LANES, Quad, Simd, Vector, unroll};

/// The clip and window positions of a segment's vertices, and their other built-in outputs.
#[derive(Default)]
pub(super) struct Positions {
    clip: Vec<Vector>,
    window: Vec<Vector>,
    point_sizes: Vec<Vector>,
    layers: Vec<Vector>,
    pub distances: Distances,
}

impl Positions {
    #[cfg(test)]
    pub fn in_window(window: &[Quad]) -> Self {
        Self { window: bytemuck::pod_collect_to_vec(window), ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.clip.clear();
        self.window.clear();
        self.point_sizes.clear();
        self.layers.clear();
        self.distances.clear();
    }

    /// Takes a batch of shaded vertices, and appends their varyings to the job's `varyings`.
    #[inline(always)]
    pub fn append<S: Simd>(
        &mut self,
        outputs: &RasterOutputs,
        constants: &SetupConstants,
        registers: &[Vector],
        count: usize,
        varyings: &mut Vec<Vector>,
    ) {
        for vector in 0..count.div_ceil(LANES) {
            let clip = unroll!(at in [0, 1, 2, 3] => {
                S::load(outputs.position[at].read(registers, vector))
            });
            append_quads(&mut self.clip, clip);
            let outcode = self.distances.append(outputs, constants, registers, vector);
            append_quads(&mut self.window, project(constants, clip, outcode));
            if let Some(slot) = outputs.point_size {
                self.point_sizes.push(*slot.read(registers, vector));
            }
            if let Some(slot) = outputs.layer.filter(|_| constants.layers.is_some()) {
                self.layers.push(*slot.read(registers, vector));
            }
            for group in &outputs.varyings {
                append_quads(
                    varyings,
                    unroll!(at in [0, 1, 2, 3] => S::load(group[at].read(registers, vector))),
                );
            }
        }
    }

    /// A vertex's `gl_Layer`, or `None` unless a geometry shader chooses among the layers.
    #[inline(always)]
    pub fn layer(&self, vertex: u32) -> Option<u32> {
        bytemuck::cast_slice(&self.layers).get(vertex as usize).copied()
    }

    #[inline(always)]
    pub fn clip(&self, vertex: u32) -> [f32; 4] {
        bytemuck::cast_slice(&self.clip)[vertex as usize]
    }

    /// Each vertex's snapped x and y, depth, and 1/w. A vertex that needs clipping has [`OUTSIDE`]
    /// and its outcode for x and y.
    #[inline(always)]
    pub fn window(&self) -> &[Quad] {
        bytemuck::cast_slice(&self.window)
    }

    pub fn point_size(&self, vertex: u32) -> f32 {
        bytemuck::cast_slice(&self.point_sizes).get(vertex as usize).copied().unwrap_or(1.0)
    }
}

/// Appends one quad for each of sixteen vertices.
#[inline(always)]
fn append_quads<S: Simd>(quads: &mut Vec<Vector>, components: [S; 4]) {
    let [a, b, c, d] = S::transpose_quads(S::transpose_in_quads(components));
    quads.reserve_or_fault(4);
    quads.extend_from_slice(&[a.to_vector(), b.to_vector(), c.to_vector(), d.to_vector()]);
}

/// Computes the window positions that [`Positions::window`] describes. `outcode` comes with the
/// bits of the clip distances, and gains one for each of [`SetupConstants::guard_planes`].
#[inline(always)]
fn project<S: Simd>(
    constants: &SetupConstants,
    [x, y, z, w]: [S; 4],
    mut outcode: I32<S>,
) -> [S; 4] {
    let (clip, w) = ([F32(x), F32(y), F32(z)], F32(w));
    let mut magnitude = w.abs();
    for (axis, value) in clip.into_iter().enumerate() {
        if axis < constants.clipped_axes() {
            let [low, high] = constants.guard_planes[axis];
            outcode |= I32::splat(1 << (2 * axis)).when(value.lt(w * low), 0);
            outcode |= I32::splat(2 << (2 * axis)).when(value.gt(w * high), 0);
        }
        magnitude += value.abs();
    }
    let reciprocal = F32::splat(1.0) / w;
    let projects = outcode.gt(0) | reciprocal.abs().le(f32::MAX);
    outcode = outcode.when(magnitude.le(f32::MAX) & projects, INVALID as i32);

    let mut window = clip;
    for (axis, value) in window.iter_mut().enumerate() {
        *value = (*value * reciprocal).mul_add(constants.scale[axis], constants.center[axis]);
    }
    let inside = outcode.eq(0);
    let [low, high] = GUARD_BAND;
    let x = (window[0].clamp(low, high) * SUBPIXELS as f32).round_to_int().when(inside, OUTSIDE);
    let y = (window[1].clamp(low, high) * SUBPIXELS as f32).round_to_int().when(inside, outcode);
    [x.0, y.0, window[2].0, reciprocal.0]
}
