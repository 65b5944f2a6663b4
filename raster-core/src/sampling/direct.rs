//! Nearest lookups and fetches of a plain image that is drawn at about 1:1, as image filters,
//! compositors and deferred shading make by the dozen. There is so little to do for a lane that a
//! [`FilterStep`]'s stages would cost more than the work, so here they are one loop.
//!
//! [`FilterStep`]: super::filter_step::FilterStep

use super::addressing::Footprint;
use super::batch::{BatchWords, ChannelOutput, VECTORS};
use super::decoding::FormatFamily;
use super::families::{AnyFormat, FamilyKernel, Red, Unorm8};
use super::filter_step::{FilterStep, Plane};
use super::window::{COLUMNS, ROWS, TEXEL_BYTES};
use crate::resource::Wrap;
use crate::simd::{F32, I32, Mask, Simd, Vector, enter, set_bits, unroll};

// These constants say how a lane finds its texel. They are numbers because a const parameter cannot
// be an enum.
const CLAMPED: u8 = 0;
const REPEATED: u8 = 1;
const FETCHED: u8 = 2;

/// Runs the step and returns true, or does nothing and returns false if the shortcut does not
/// apply. A fetch has its levels as the third coordinate.
#[inline(always)]
pub fn try_run<S: Simd>(step: &FilterStep, output: &mut ChannelOutput) -> bool {
    use Wrap::{ClampToEdge, Repeat};
    let sampled = step.probe.sampled;
    macro_rules! with_addressing {
        ($texels:ty) => {
            match (step.footprint, sampled.sampler.wrap) {
                (Footprint::Nearest, [ClampToEdge, ClampToEdge, _]) => {
                    kernel::<S, $texels, CLAMPED>(step, output)
                }
                (Footprint::Nearest, [Repeat, Repeat, _]) => {
                    kernel::<S, $texels, REPEATED>(step, output)
                }
                (Footprint::Texel, _) if sampled.levels.len() == 1 => {
                    kernel::<S, $texels, FETCHED>(step, output)
                }
                _ => false,
            }
        };
    }
    u32::from(step.decoding().format.bytes) == TEXEL_BYTES
        && match step.decoding().family {
            FormatFamily::Unorm8 => with_addressing!(Unorm8),
            FormatFamily::Red => with_addressing!(Red),
            FormatFamily::OneWord => with_addressing!(AnyFormat<1>),
            _ => false,
        }
}

/// Returns a texel's row and column, in the two halves of a word, and whether there is such a
/// texel.
#[inline(always)]
fn find_texel<S: Simd, const ADDRESSING: u8>(
    plane: &Plane,
    offset: [i8; 3],
    at: [&BatchWords; 3],
    index: usize,
) -> (I32<S>, Mask<S>) {
    let [x, y] = unroll!(axis in [0, 1] => {
        let coordinate = F32::<S>::load(&at[axis][index]);
        match ADDRESSING {
            CLAMPED => plane.axes[axis].nearest_clamped(coordinate),
            REPEATED => plane.axes[axis].nearest_repeated(coordinate),
            _ => coordinate.bits() + i32::from(offset[axis]),
        }
    });
    let texel = y.shift_left(16) | x;
    if ADDRESSING != FETCHED {
        return (texel, Mask::from_bits(!0));
    }
    let exists = plane.contains(x, y, I32::splat(0)) & I32::<S>::load(&at[2][index]).eq(0);
    (texel.when(exists, 0), exists)
}

#[inline(always)]
fn kernel<S: Simd, T: FamilyKernel, const ADDRESSING: u8>(
    step: &FilterStep,
    output: &mut ChannelOutput,
) -> bool {
    const OUTSIDE: u32 = !((ROWS - 1) << 16 | (COLUMNS - 1));
    let ([s, t, r], offset, live) = (step.probe.coordinates, step.probe.offset, step.lanes.live);
    let (Some(s), Some(t), Some(r)) = (s.first_chunk(), t.first_chunk(), r.first_chunk()) else {
        return false;
    };
    enter!(
        S,
        #[inline(always)]
        move || {
            let plane = step.plane();
            let Plane { bytes, row_bytes, .. } = plane;
            let mut channels = output.channels.each_mut().map(|it| it.first_chunk_mut::<VECTORS>());

            // The first vector shows where in a window a block's first lane lies.
            let first = live.trailing_zeros() as usize % VECTORS;
            let (texels, _) = find_texel::<S, ADDRESSING>(&plane, offset, [s, t, r], first);
            let Vector([start, .., end]) = texels.to_vector();
            let column = if end & 0xffff < start & 0xffff { COLUMNS - 1 } else { 0 };
            let row = if end >> 16 < start >> 16 { ROWS - 1 } else { 0 };
            let (corner, corner_bytes) =
                (row << 16 | column, row * row_bytes + column * TEXEL_BYTES);
            let within =
                |texels: I32<S>, start: u32| texels - I32::from_bits(start.wrapping_sub(corner));
            if !(within(texels, start) & I32::from_bits(OUTSIDE)).eq(0).all() {
                return false;
            }

            let window_bytes = ((ROWS - 1) * row_bytes + COLUMNS * TEXEL_BYTES) as usize;
            for index in set_bits(live) {
                let index = index % VECTORS;
                let (texels, exists) =
                    find_texel::<S, ADDRESSING>(&plane, offset, [s, t, r], index);
                let start = texels.to_vector().0[0];
                let within = within(texels, start);
                // A window may run into the next row: no lane picks those texels.
                let origin = ((start >> 16) * row_bytes + (start & 0xffff) * TEXEL_BYTES)
                    .wrapping_sub(corner_bytes) as usize;
                let word = match bytes.get(origin..origin + window_bytes) {
                    Some(window) if (within & I32::from_bits(OUTSIDE)).eq(0).all() => S::pick(
                        window,
                        row_bytes,
                        (within.shift_right(16 - COLUMNS.ilog2()) | within).0,
                    ),
                    _ => {
                        let rows = texels.shift_right(16) * row_bytes as i32;
                        S::gather(
                            bytes,
                            (rows + (texels & 0xffff).shift_left(TEXEL_BYTES.ilog2())).0,
                        )
                    }
                };
                let word =
                    if ADDRESSING == FETCHED { I32(word).when(exists, 0) } else { I32(word) };
                let color = T::decode::<S>(&plane, index, [word; 2]);
                unroll!(channel in [0, 1, 2, 3] => if let Some(vectors) = &mut channels[channel] {
                    vectors[index] = color[channel].to_vector();
                });
            }
            true
        },
    )
}
