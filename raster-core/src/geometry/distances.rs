//! The clip and cull distances of a segment's vertices (EXT_clip_cull_distance).

use crate::scene::{RasterOutputs, SetupConstants};
use crate::simd::{F32, I32, LANES, Simd, Vector};
use tegula_shader::limits::MAX_DISTANCES;

pub(super) const PLANES: usize = MAX_DISTANCES as usize;
/// The bit of an outcode that the first clip distance has.
pub(super) const FIRST_PLANE: usize = 7;

#[derive(Default)]
pub(super) struct Distances {
    /// For each plane, the distance of every vertex. The list is empty if the plane is not enabled.
    clip: [Vec<Vector>; PLANES],
    /// For each vertex, a bit for each negative cull distance.
    cull_codes: Vec<Vector>,
    /// One bit for each primitive, set if a cull distance drops it.
    culled: Vec<u16>,
}

impl Distances {
    pub fn clear(&mut self) {
        self.clip.iter_mut().for_each(Vec::clear);
        self.cull_codes.clear();
        self.culled.clear();
    }

    /// Takes one vector of shaded vertices, and returns their outcodes.
    #[inline(always)]
    pub fn append<S: Simd>(
        &mut self,
        outputs: &RasterOutputs,
        constants: &SetupConstants,
        registers: &[Vector],
        vector: usize,
    ) -> I32<S> {
        let (mut outcode, mut cull_code) = (I32::<S>::splat(0), I32::<S>::splat(0));
        for (plane, slot) in outputs.clip_distances.iter().enumerate() {
            if constants.raster.clip_planes >> plane & 1 != 0 {
                let distance = slot.read(registers, vector);
                self.clip[plane].push(*distance);
                let is_outside = F32(S::load(distance)).lt(0.0);
                outcode |= I32::splat(1 << (FIRST_PLANE + plane)).when(is_outside, 0);
            }
        }
        if !outputs.cull_distances.is_empty() {
            for (plane, slot) in outputs.cull_distances.iter().enumerate() {
                let is_outside = F32(S::load(slot.read(registers, vector))).lt(0.0);
                cull_code |= I32::splat(1 << plane).when(is_outside, 0);
            }
            self.cull_codes.push(cull_code.0.to_vector());
        }
        outcode
    }

    /// Finds the primitives whose first `vertices` corners are all outside one cull plane.
    pub fn cull(&mut self, primitives: &[[u32; 3]], vertices: usize) {
        let codes: &[u32] = bytemuck::cast_slice(&self.cull_codes);
        let is_culled = |corners: &[u32; 3]| {
            corners[..vertices].iter().fold(!0, |all, &vertex| all & codes[vertex as usize]) != 0
        };
        if !codes.is_empty() {
            let bits = |chunk: &[_]| {
                chunk.iter().rfold(0, |bits, it| bits << 1 | u16::from(is_culled(it)))
            };
            self.culled.extend(primitives.chunks(LANES).map(bits));
        }
    }

    /// The cull bits from primitive `first`, in bit 0, up to the next multiple of 16.
    #[inline(always)]
    pub fn culled_from(&self, first: usize) -> u16 {
        self.culled.get(first / LANES).map_or(0, |bits| bits >> (first % LANES))
    }

    /// A vertex's clip distances. Those that are not enabled are zero, which is inside.
    pub fn of(&self, vertex: u32) -> [f64; PLANES] {
        let (vector, lane) = (vertex as usize / LANES, vertex as usize % LANES);
        let distance = |values: &Vector| bytemuck::cast_ref::<_, [f32; LANES]>(values)[lane].into();
        self.clip.each_ref().map(|plane| plane.get(vector).map_or(0.0, distance))
    }
}
