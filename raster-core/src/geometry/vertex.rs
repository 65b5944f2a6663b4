//! Runs the vertex shader, and projects what it gives.

use super::assembly::Assembled;
use super::clip::{INVALID, OUTSIDE};
use super::fetch::fetch;
use super::setup::{GUARD_BAND, SUBPIXELS, SetupPlan};
use crate::Attribute;
use crate::pass::RecordedDraw;
use crate::shading::{BATCH_LANES, LaneSet, Machine};
use crate::simd::{F32, I32, LANES, Quad, Simd, Vector};

/// Sixteen vertices keep their varyings together, a group at a time. So this many quads lie between
/// one group of a vertex and its next.
pub(crate) const GROUP_STRIDE: usize = LANES;

/// Where a segment's vertices lie.
#[derive(Default)]
pub(super) struct Positions {
    clip: Vec<Vector>,
    window: Vec<Vector>,
    point_sizes: Vec<Vector>,
}

impl Positions {
    #[inline(always)]
    pub fn clip(&self, vertex: u32) -> [f32; 4] {
        bytemuck::cast_slice(&self.clip)[vertex as usize]
    }

    /// Snapped x and y, depth, and 1/w. A vertex that needs clipping has [`OUTSIDE`] and its
    /// outcode for x and y.
    #[inline(always)]
    pub fn window(&self) -> &[Quad] {
        bytemuck::cast_slice(&self.window)
    }

    pub fn point_size(&self, vertex: u32) -> f32 {
        bytemuck::cast_slice(&self.point_sizes).get(vertex as usize).copied().unwrap_or(1.0)
    }
}

/// Shades the assembled vertices, and appends their varyings.
#[inline(always)]
pub(super) fn shade<S: Simd>(
    draw: &RecordedDraw,
    plan: &SetupPlan,
    assembled: &Assembled,
    machine: &mut Machine,
    positions: &mut Positions,
    varyings: &mut Vec<Vector>,
) {
    let stage = &draw.program.vertex;
    positions.clip.clear();
    positions.window.clear();
    positions.point_sizes.clear();
    machine.bind::<S>(&stage.code, &draw.vertex_uniforms);
    for (ids, instances) in
        assembled.ids.chunks(BATCH_LANES).zip(assembled.instances.chunks(BATCH_LANES))
    {
        run_batch::<S>(draw, ids, instances, machine);
        for vector in 0..ids.len() / LANES {
            let clip = machine.get_four::<S>(stage.position, vector);
            append_quads(&mut positions.clip, clip);
            append_quads(&mut positions.window, project(plan, clip));
            if let Some(slot) = stage.point_size {
                positions.point_sizes.push(machine.get::<S>(slot, vector).to_vector());
            }
            for &group in &stage.varyings {
                append_quads(varyings, machine.get_four::<S>(group, vector));
            }
        }
    }
}

/// Fetches and shades at most a batch of vertices, a whole number of vectors.
#[inline(always)]
pub(super) fn run_batch<S: Simd>(
    draw: &RecordedDraw,
    ids: &[u32],
    instances: &[u32],
    machine: &mut Machine,
) {
    let stage = &draw.program.vertex;
    let vectors = || ids.as_chunks().0.iter().zip(instances.as_chunks().0).enumerate();
    S::enter(
        #[inline(always)]
        || {
            for (attribute, (_, slots)) in draw.attributes.iter().zip(&stage.attributes) {
                for (vector, (ids, instances)) in vectors() {
                    let components = match *attribute {
                        Attribute::Array(ref array) => fetch::<S>(array, ids, instances),
                        Attribute::Constant([x, y, z, w]) => {
                            [S::splat(x), S::splat(y), S::splat(z), S::splat(w)]
                        }
                    };
                    machine.set_some(*slots, vector, components);
                }
            }
            for (vector, (ids, instances)) in vectors() {
                let built_ins = [S::from_array(*ids), S::from_array(*instances)];
                machine.set_some([stage.vertex_id, stage.instance_id], vector, built_ins);
            }
        },
    );
    let lanes = LaneSet::first(ids.len());
    machine.run::<S>(&draw.resources(&stage.code), lanes, lanes);
}

/// Appends one quad for each of sixteen vertices.
#[inline(always)]
fn append_quads<S: Simd>(quads: &mut Vec<Vector>, components: [S; 4]) {
    let [a, b, c, d] = S::transpose_quads(S::transpose_in_quads(components));
    quads.extend_from_slice(&[a.to_vector(), b.to_vector(), c.to_vector(), d.to_vector()]);
}

/// See [`Positions::window`]. The outcode's bits follow [`SetupPlan::guard_planes`].
#[inline(always)]
fn project<S: Simd>(plan: &SetupPlan, [x, y, z, w]: [S; 4]) -> [S; 4] {
    let (clip, w) = ([F32(x), F32(y), F32(z)], F32(w));
    let mut outcode = I32::splat(0);
    let mut magnitude = w.abs();
    for (axis, value) in clip.into_iter().enumerate() {
        let [low, high] = plan.guard_planes[axis];
        outcode |= I32::splat(1 << (2 * axis)).when(value.lt(w * low), 0);
        outcode |= I32::splat(2 << (2 * axis)).when(value.gt(w * high), 0);
        magnitude += value.abs();
    }
    let reciprocal = F32::splat(1.0) / w;
    let projects = outcode.gt(0) | reciprocal.abs().le(f32::MAX);
    outcode = outcode.when(magnitude.le(f32::MAX) & projects, INVALID as i32);

    let mut window = clip;
    for (axis, value) in window.iter_mut().enumerate() {
        *value = (*value * reciprocal).mul_add(plan.scale[axis], plan.center[axis]);
    }
    let inside = outcode.eq(0);
    let [low, high] = GUARD_BAND;
    let x = (window[0].clamp(low, high) * SUBPIXELS as f32).round_to_int().when(inside, OUTSIDE);
    let y = (window[1].clamp(low, high) * SUBPIXELS as f32).round_to_int().when(inside, outcode);
    [x.0, y.0, window[2].0, reciprocal.0]
}
