//! The level of detail (section 8.14.1), and the line of an anisotropic lookup.

use super::batch::{ActiveLanes, BatchWords, ZEROS};
use super::bound::SampledImage;
use super::cube::{Face, load_three};
use crate::resource::{Dimension, Filter};
use crate::simd::{F32, I32, Mask, Simd, Vector, enter, unroll};
use tegula_shader::ir::{Lod, Lookup};

/// The fixed-point steps from one mip level to the next. Rounding to them spares a second level for
/// a texture that is drawn at 1:1.
pub const LOD_SCALE: i32 = 256;
/// Levels of detail that lie below and above every mip level.
const LOD_LIMITS: [f32; 2] = [-1.0, 32.0];
/// How far a footprint's aspect ratio may exceed a whole number before it takes another probe.
const PROBE_SLACK: f32 = 1.0 / 16.0;

/// The position of each lane in the chain of mip levels.
pub struct LevelOfDetail {
    /// Each lane's level of detail, times [`LOD_SCALE`]. Level -1 stands for the magnification
    /// filter, if that differs from the minification filter.
    pub lods: BatchWords,
    /// The finest and the coarsest level that a lane reads.
    pub levels: [i32; 2],
}

impl LevelOfDetail {
    pub const EMPTY: Self = Self { lods: ZEROS, levels: [0; 2] };
}

/// The probes of anisotropic lookups, spread evenly over the long axis of each footprint.
pub struct ProbeLines {
    /// The number of probes of each lane, as a float.
    pub counts: BatchWords,
    /// The change of each coordinate from one probe to the next.
    pub steps: [BatchWords; 3],
}

impl ProbeLines {
    pub const EMPTY: Self = Self { counts: ZEROS, steps: [ZEROS; 3] };
}

/// Computes each lane's level of detail. `lines` is filled for a lookup that has derivatives.
pub fn measure<S: Simd>(
    sampled: &SampledImage,
    lookup: &Lookup<&[Vector]>,
    lanes: &ActiveLanes,
    detail: &mut LevelOfDetail,
    lines: Option<&mut ProbeLines>,
) {
    enter!(
        S,
        #[inline(always)]
        move || {
            if !matches!(lookup.lod, Lod::Explicit(_)) {
                measure_footprints::<S>(sampled, lookup, lanes, &mut detail.lods, lines);
            }
            choose_levels::<S>(sampled, lookup.lod, lanes, detail);
        },
    );
}

/// Writes the square of each lane's scale factor to `squares`.
#[inline(always)]
pub fn measure_footprints<S: Simd>(
    sampled: &SampledImage,
    lookup: &Lookup<&[Vector]>,
    lanes: &ActiveLanes,
    squares: &mut BatchWords,
    mut lines: Option<&mut ProbeLines>,
) {
    let size = unroll!(axis in [0, 1, 2] => sampled.levels[0].size[axis] as f32);
    let is_flat = matches!(sampled.dimension, Dimension::D2 | Dimension::D2Array);
    if is_flat && lines.is_none() && !matches!(lookup.lod, Lod::Gradient { .. }) {
        // This is the usual case of the loop below, without its branches.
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
        let gradients = gradients::<S>(sampled.dimension, lookup, index);
        let [x, y] = unroll!([s, t, r] in [gradients[0], gradients[1]] => {
            (r * size[2]).mul_add(r * size[2], flat_square(s, t, size))
        });
        let square = match &mut lines {
            Some(lines) => lines.fit(index, gradients, [x, y], sampled.sampler.max_anisotropy),
            None => x.max(y),
        };
        squares[index] = square.to_vector();
    }
}

/// Turns the squared scale factors in `detail` into levels of detail.
#[inline(always)]
fn choose_levels<S: Simd>(
    sampled: &SampledImage,
    source: Lod<&[Vector]>,
    lanes: &ActiveLanes,
    detail: &mut LevelOfDetail,
) {
    let sampler = &sampled.sampler;
    let [low, high] = unroll!(lod in [sampler.min_lod, sampler.max_lod] => {
        if lod > LOD_LIMITS[0] { lod.min(LOD_LIMITS[1]) } else { LOD_LIMITS[0] }
    });
    let (rounding, kept_bits) = match sampler.mipmap {
        None => (0, 0),
        Some(Filter::Nearest) => (LOD_SCALE / 2 - 1, -LOD_SCALE),
        Some(Filter::Linear) => (0, -1),
    };
    let last = (sampled.levels.len() as i32 - 1) * LOD_SCALE;
    let magnified = if sampler.magnify == sampler.minify { 0 } else { -LOD_SCALE };
    let (mut finest, mut coarsest) = (I32::<S>::splat(last), I32::<S>::splat(magnified));
    for (index, active) in lanes.iter() {
        let square = F32::<S>::load(&detail.lods[index]);
        let lod = match source {
            Lod::Explicit(lods) => F32::load(&lods[index]),
            Lod::Bias(biases) => half_log2(square) + F32::load(&biases[index]),
            _ => half_log2(square),
        };
        let lod = (lod.clamp(low, high) * LOD_SCALE as f32).round_to_int();
        let position = ((lod + rounding) & kept_bits).min(last).when(lod.gt(0), magnified);
        detail.lods[index] = position.to_vector();
        finest = finest.min(position).when(Mask::from_bits(active), finest);
        coarsest = coarsest.max(position).when(Mask::from_bits(active), coarsest);
    }
    let [finest, coarsest] = [smallest(finest), -smallest(I32::splat(0) - coarsest)];
    detail.levels =
        [finest.div_euclid(LOD_SCALE), (coarsest + LOD_SCALE - 1).div_euclid(LOD_SCALE)];
}

#[inline(always)]
fn smallest<S: Simd>(values: I32<S>) -> i32 {
    let pairs = values.min(I32(values.0.shuffle_in_quads::<0x4e>()));
    let quads = pairs.min(I32(pairs.0.shuffle_in_quads::<0xb1>())).to_vector();
    let [a, b, c, d] = unroll!(lane in [0, 4, 8, 12] => quads.0[lane] as i32);
    a.min(b).min(c.min(d))
}

/// Returns how the coordinates in the texture change along the window's x and y.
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
            // This is the quotient rule on the lane's own face, so that a quad may span several.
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

/// Returns a squared length in texels of the base level.
#[inline(always)]
fn flat_square<S: Simd>(s: F32<S>, t: F32<S>, size: [f32; 3]) -> F32<S> {
    let (u, v) = (s * size[0], t * size[1]);
    u.mul_add(u, v * v)
}

/// Returns half the base-2 logarithm, to within 0.0005, and exactly for powers of two.
#[inline(always)]
fn half_log2<S: Simd>(value: F32<S>) -> F32<S> {
    let bits = value.bits() & i32::MAX;
    let exponent = (bits.shift_right(23) - 127).to_float();
    let x = (bits & 0x007f_ffff).to_float() * (1.0 / 8_388_608.0);
    let slope = x.mul_add(0.0782, -0.2896).mul_add(x, 0.7114);
    slope.mul_add(x, exponent * 0.5)
}

impl ProbeLines {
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
