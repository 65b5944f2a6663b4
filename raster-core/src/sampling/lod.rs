//! The level of detail (section 8.14.1), and the line of an anisotropic lookup.

use super::batch::{Batch, Selection, ZEROS};
use super::bound::Storage;
use super::cube::{Face, load_three};
use crate::simd::{F32, I32, Mask, Simd, Vector, unroll};
use crate::{Dimension, Filter};
use tegula_shader::ir::{Lod, Lookup};

/// Steps between two levels. Rounding to them spares a second level when a texture is drawn at 1:1.
const STEPS: f32 = 256.0;
/// How far a footprint's aspect ratio may exceed a whole number before it takes another probe.
const PROBE_SLACK: f32 = 1.0 / 16.0;

/// The place of each lane in the chain of levels.
pub struct Detail {
    /// A level, or a point between two. It is -1 for the magnification filter, if that differs.
    pub places: Batch,
    /// Bit `n + 1` is set if a lane reads level `n`.
    pub used: u32,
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
    mut lines: Option<&mut Lines>,
) {
    S::enter(
        #[inline(always)]
        move || {
            let (sampler, base) = (storage.sampler, &storage.levels[0]);
            let size = unroll!(axis in [0, 1, 2] => base.size[axis] as f32);
            let last_level = (storage.levels.len() - 1) as f32;
            let magnified = if sampler.magnify == sampler.minify { 0.0 } else { -1.0 };
            let mut used = I32::<S>::splat(0);
            for (index, active) in lanes.iter() {
                let mut lod = if let Lod::Explicit(lods) = lookup.lod {
                    F32::load(&lods[index])
                } else {
                    let gradients = gradients::<S>(storage.dimension, lookup, index);
                    let squares =
                        [squared_length(gradients[0], size), squared_length(gradients[1], size)];
                    half_log2(match &mut lines {
                        Some(lines) => lines.fit(index, gradients, squares, sampler.max_anisotropy),
                        None => squares[0].max(squares[1]),
                    })
                };
                if let Lod::Bias(biases) = lookup.lod {
                    lod += F32::load(&biases[index]);
                }
                let lod =
                    (lod.clamp(sampler.min_lod, sampler.max_lod) * STEPS).round() * (1.0 / STEPS);
                let minified = match sampler.mipmap {
                    None => F32::splat(0.0),
                    Some(Filter::Nearest) => (lod - 0.5).ceil().min(last_level),
                    Some(Filter::Linear) => lod.min(last_level),
                };
                let place = minified.when(lod.gt(0.0), magnified);
                detail.places[index] = place.to_vector();
                let levels = level_bit(place.floor()) | level_bit(place.ceil());
                used |= levels.when(Mask::from_bits(active), 0);
            }
            detail.used = used.to_vector().0.iter().fold(0, |all, lane| all | lane);
        },
    );
}

#[inline(always)]
fn level_bit<S: Simd>(level: F32<S>) -> I32<S> {
    I32(S::splat(1).shift_left((level.truncate_to_int() + 1).0))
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
            [s.derivative_x(), t.derivative_x(), r.derivative_x()],
            [s.derivative_y(), t.derivative_y(), r.derivative_y()],
        ],
    };
    let zero = F32::splat(0.0);
    match dimension {
        Dimension::D3 => [x, y],
        Dimension::D2 | Dimension::D2Array => [[x[0], x[1], zero], [y[0], y[1], zero]],
        Dimension::Cube => {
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
    }
}

/// In texels of the base level.
#[inline(always)]
fn squared_length<S: Simd>([s, t, r]: [F32<S>; 3], size: [f32; 3]) -> F32<S> {
    let (u, v, w) = (s * size[0], t * size[1], r * size[2]);
    u.mul_add(u, v.mul_add(v, w * w))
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
