//! The level of detail (section 8.14.1), and the line of an anisotropic lookup.

use super::batch::{Batch, Selection, ZEROS};
use super::bound::Storage;
use super::cube::{Face, load_three};
use crate::resource::Dimension;
use crate::resource::Filter;
use crate::simd::{F32, I32, Mask, Simd, Vector, enter, unroll};
use tegula_shader::ir::{Lod, Lookup};

/// Places between two levels. Rounding to them spares a second level for a texture drawn at 1:1.
pub const STEPS: i32 = 256;
/// Below and above every level.
const LOD_LIMITS: [f32; 2] = [-1.0, 32.0];
/// How far a footprint's aspect ratio may exceed a whole number before it takes another probe.
const PROBE_SLACK: f32 = 1.0 / 16.0;

/// The place of each lane in the chain of levels.
pub struct Detail {
    /// In [`STEPS`]. Level -1 stands for the magnification filter, if that differs.
    pub places: Batch,
    /// The finest and the coarsest level that a lane reads.
    pub levels: [i32; 2],
}

impl Detail {
    pub const EMPTY: Self = Self { places: ZEROS, levels: [0; 2] };
}

/// The probes of anisotropic lookups, spread evenly over the long axis of each footprint.
pub struct Lines {
    pub counts: Batch,
    /// From one probe to the next.
    pub steps: [Batch; 3],
}

impl Lines {
    pub const EMPTY: Self = Self { counts: ZEROS, steps: [ZEROS; 3] };
}

/// `lines` is filled for a lookup that has derivatives.
pub fn measure<S: Simd>(
    storage: &Storage,
    lookup: &Lookup<&[Vector]>,
    lanes: &Selection,
    detail: &mut Detail,
    lines: Option<&mut Lines>,
) {
    enter!(
        S,
        #[inline(always)]
        move || {
            if !matches!(lookup.lod, Lod::Explicit(_)) {
                measure_footprints::<S>(storage, lookup, lanes, &mut detail.places, lines);
            }
            place::<S>(storage, lookup.lod, lanes, detail);
        },
    );
}

/// The square of the scale factor.
#[inline(always)]
pub fn measure_footprints<S: Simd>(
    storage: &Storage,
    lookup: &Lookup<&[Vector]>,
    lanes: &Selection,
    squares: &mut Batch,
    mut lines: Option<&mut Lines>,
) {
    let size = unroll!(axis in [0, 1, 2] => storage.levels[0].size[axis] as f32);
    let is_flat = matches!(storage.dimension, Dimension::D2 | Dimension::D2Array);
    if is_flat && lines.is_none() && !matches!(lookup.lod, Lod::Gradient { .. }) {
        // The usual case of the loop below, without its branches.
        let [s, t, _] = lookup.coordinates;
        for (index, _) in lanes.iter() {
            let (s, t) = (F32::<S>::load(&s[index]), F32::load(&t[index]));
            let x = flat_square(s.coarse_derivative_x(), t.coarse_derivative_x(), size);
            squares[index] = x
                .max(flat_square(s.coarse_derivative_y(), t.coarse_derivative_y(), size))
                .to_vector();
        }
        return;
    }
    for (index, _) in lanes.iter() {
        let gradients = gradients::<S>(storage.dimension, lookup, index);
        let [x, y] = unroll!([s, t, r] in [gradients[0], gradients[1]] => {
            (r * size[2]).mul_add(r * size[2], flat_square(s, t, size))
        });
        let square = match &mut lines {
            Some(lines) => lines.fit(index, gradients, [x, y], storage.sampler.max_anisotropy),
            None => x.max(y),
        };
        squares[index] = square.to_vector();
    }
}

/// Turns the squared scale factors in `detail` into places.
#[inline(always)]
fn place<S: Simd>(
    storage: &Storage,
    source: Lod<&[Vector]>,
    lanes: &Selection,
    detail: &mut Detail,
) {
    let sampler = &storage.sampler;
    let [low, high] = unroll!(lod in [sampler.min_lod, sampler.max_lod] => {
        if lod > LOD_LIMITS[0] { lod.min(LOD_LIMITS[1]) } else { LOD_LIMITS[0] }
    });
    let (rounding, kept_bits) = match sampler.mipmap {
        None => (0, 0),
        Some(Filter::Nearest) => (STEPS / 2 - 1, -STEPS),
        Some(Filter::Linear) => (0, -1),
    };
    let last = (storage.levels.len() as i32 - 1) * STEPS;
    let magnified = if sampler.magnify == sampler.minify { 0 } else { -STEPS };
    let (mut finest, mut coarsest) = (I32::<S>::splat(last), I32::<S>::splat(magnified));
    for (index, active) in lanes.iter() {
        let square = F32::<S>::load(&detail.places[index]);
        let lod = match source {
            Lod::Explicit(lods) => F32::load(&lods[index]),
            Lod::Bias(biases) => half_log2(square) + F32::load(&biases[index]),
            _ => half_log2(square),
        };
        let lod = (lod.clamp(low, high) * STEPS as f32).round_to_int();
        let place = ((lod + rounding) & kept_bits).min(last).when(lod.gt(0), magnified);
        detail.places[index] = place.to_vector();
        finest = finest.min(place).when(Mask::from_bits(active), finest);
        coarsest = coarsest.max(place).when(Mask::from_bits(active), coarsest);
    }
    let [finest, coarsest] = [smallest(finest), -smallest(I32::splat(0) - coarsest)];
    detail.levels = [finest.div_euclid(STEPS), (coarsest + STEPS - 1).div_euclid(STEPS)];
}

#[inline(always)]
fn smallest<S: Simd>(values: I32<S>) -> i32 {
    let pairs = values.min(I32(values.0.shuffle_in_quads::<0x4e>()));
    let quads = pairs.min(I32(pairs.0.shuffle_in_quads::<0xb1>())).to_vector();
    let [a, b, c, d] = unroll!(lane in [0, 4, 8, 12] => quads.0[lane] as i32);
    a.min(b).min(c.min(d))
}

/// How the coordinates in the texture change along the window's x and y.
#[inline(always)]
fn gradients<S: Simd>(
    dimension: Dimension,
    lookup: &Lookup<&[Vector]>,
    index: usize,
) -> [[F32<S>; 3]; 2] {
    let point @ [s, t, r] = load_three::<S>(lookup.coordinates, index);
    let [x, y] = match lookup.lod {
        Lod::Gradient { x, y } => [load_three(x, index), load_three(y, index)],
        _ => [
            [s.coarse_derivative_x(), t.coarse_derivative_x(), r.coarse_derivative_x()],
            [s.coarse_derivative_y(), t.coarse_derivative_y(), r.coarse_derivative_y()],
        ],
    };
    let zero = F32::splat(0.0);
    match dimension {
        Dimension::D3 => [x, y],
        Dimension::Cube | Dimension::CubeArray => {
            // The quotient rule on the lane's own face, so that a quad may span several.
            let face = Face::facing(point);
            let [s, t, normal] = face.to_local(point);
            let inverse = F32::splat(1.0) / normal;
            let (s, t, scale) = (-s * inverse, -t * inverse, inverse * 0.5);
            unroll!(gradient in [x, y] => {
                let [ds, dt, dn] = face.to_local(gradient);
                [s.mul_add(dn, ds) * scale, t.mul_add(dn, dt) * scale, zero]
            })
        }
        _ => [[x[0], x[1], zero], [y[0], y[1], zero]],
    }
}

/// A squared length in texels of the base level.
#[inline(always)]
fn flat_square<S: Simd>(s: F32<S>, t: F32<S>, size: [f32; 3]) -> F32<S> {
    let (u, v) = (s * size[0], t * size[1]);
    u.mul_add(u, v * v)
}

/// Within 0.0005, and exact for powers of two.
#[inline(always)]
fn half_log2<S: Simd>(value: F32<S>) -> F32<S> {
    let bits = value.bits() & i32::MAX;
    let exponent = (bits.shift_right(23) - 127).to_float();
    let x = (bits & 0x007f_ffff).to_float() * (1.0 / 8_388_608.0);
    let slope = x.mul_add(0.0782, -0.2896).mul_add(x, 0.7114);
    slope.mul_add(x, exponent * 0.5)
}

impl Lines {
    /// Returns the squared length that one probe covers (EXT_texture_filter_anisotropic).
    #[inline(always)]
    fn fit<S: Simd>(
        &mut self,
        index: usize,
        [x, y]: [[F32<S>; 3]; 2],
        [x_square, y_square]: [F32<S>; 2],
        limit: f32,
    ) -> F32<S> {
        let (long, short) = (x_square.max(y_square), x_square.min(y_square));
        // Probes closer than a texel add nothing.
        let count = ((long / short.max(1.0)).sqrt() - PROBE_SLACK).ceil().clamp(1.0, limit);
        let share = F32::splat(1.0) / count;
        self.counts[index] = count.to_vector();
        for (axis, steps) in self.steps.iter_mut().enumerate() {
            let step = x[axis].when(x_square.gt(y_square), y[axis]) * share;
            steps[index] = step.when(count.gt(1.0), 0.0).to_vector();
        }
        long * share * share
    }
}
