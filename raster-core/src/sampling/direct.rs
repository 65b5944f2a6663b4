//! Nearest lookups and fetches of a plain image that is drawn at about 1:1, as image filters, compositors and
//! deferred shading make by the dozen. There is so little to do for a lane that a [`Pass`]'s stages
//! would cost more than the work, so here they are one loop.
//!
//! [`Pass`]: super::pass::Pass

use super::axis::Footprint;
use super::batch::{Batch, Output, VECTORS};
use super::decoding::Family;
use super::pass::{Pass, Plane};
use super::texels::{Any, Red, Texels, Unorm8};
use super::window::{COLUMNS, ROWS, TEXEL_BYTES};
use crate::resource::Wrap;
use crate::simd::{F32, I32, Mask, Simd, Vector, enter, set_bits, unroll};

/// How a lane finds its texel.
const CLAMPED: u8 = 0;
const REPEATED: u8 = 1;
const FETCHED: u8 = 2;

/// Does nothing, and says so, if the pass is not of that kind. A fetch has its levels as the third
/// coordinate.
#[inline(always)]
pub fn run<S: Simd>(pass: &Pass, output: &mut Output) -> bool {
    use Wrap::{ClampToEdge, Repeat};
    let storage = pass.probe.storage;
    macro_rules! with_addressing {
        ($texels:ty) => {
            match (pass.footprint, storage.sampler.wrap) {
                (Footprint::Nearest, [ClampToEdge, ClampToEdge, _]) => {
                    kernel::<S, $texels, CLAMPED>(pass, output)
                }
                (Footprint::Nearest, [Repeat, Repeat, _]) => {
                    kernel::<S, $texels, REPEATED>(pass, output)
                }
                (Footprint::Texel, _) if storage.levels.len() == 1 => {
                    kernel::<S, $texels, FETCHED>(pass, output)
                }
                _ => false,
            }
        };
    }
    u32::from(pass.decoding().format.bytes) == TEXEL_BYTES
        && match pass.decoding().family {
            Family::Unorm8 => with_addressing!(Unorm8),
            Family::Red => with_addressing!(Red),
            Family::OneWord => with_addressing!(Any<1>),
            _ => false,
        }
}

/// A texel's row and column, in the two halves of a word, and whether there is such a texel.
#[inline(always)]
fn place<S: Simd, const ADDRESSING: u8>(
    plane: &Plane,
    offset: [i8; 3],
    at: [&Batch; 3],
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
    let place = y.shift_left(16) | x;
    if ADDRESSING != FETCHED {
        return (place, Mask::from_bits(!0));
    }
    let exists = plane.contains(x, y, I32::splat(0)) & I32::<S>::load(&at[2][index]).eq(0);
    (place.when(exists, 0), exists)
}

#[inline(always)]
fn kernel<S: Simd, T: Texels, const ADDRESSING: u8>(pass: &Pass, output: &mut Output) -> bool {
    const OUTSIDE: u32 = !((ROWS - 1) << 16 | (COLUMNS - 1));
    let ([s, t, r], offset, live) = (pass.probe.coordinates, pass.probe.offset, pass.lanes.live);
    let (Some(s), Some(t), Some(r)) = (s.first_chunk(), t.first_chunk(), r.first_chunk()) else {
        return false;
    };
    enter!(
        S,
        #[inline(always)]
        move || {
            let plane = pass.plane();
            let Plane { bytes, row_bytes, .. } = plane;
            let mut channels = output.channels.each_mut().map(|it| it.first_chunk_mut::<VECTORS>());

            // The first vector shows where in a window a block's first lane lies.
            let first = live.trailing_zeros() as usize % VECTORS;
            let (places, _) = place::<S, ADDRESSING>(&plane, offset, [s, t, r], first);
            let Vector([start, .., end]) = places.to_vector();
            let column = if end & 0xffff < start & 0xffff { COLUMNS - 1 } else { 0 };
            let row = if end >> 16 < start >> 16 { ROWS - 1 } else { 0 };
            let (lead, lead_bytes) = (row << 16 | column, row * row_bytes + column * TEXEL_BYTES);
            let within =
                |places: I32<S>, start: u32| places - I32::from_bits(start.wrapping_sub(lead));
            if !(within(places, start) & I32::from_bits(OUTSIDE)).eq(0).all() {
                return false;
            }

            let window_bytes = ((ROWS - 1) * row_bytes + COLUMNS * TEXEL_BYTES) as usize;
            for index in set_bits(live) {
                let index = index % VECTORS;
                let (places, exists) = place::<S, ADDRESSING>(&plane, offset, [s, t, r], index);
                let start = places.to_vector().0[0];
                let within = within(places, start);
                // A window may run into the next row: no lane picks those texels.
                let origin = ((start >> 16) * row_bytes + (start & 0xffff) * TEXEL_BYTES)
                    .wrapping_sub(lead_bytes) as usize;
                let word = match bytes.get(origin..origin + window_bytes) {
                    Some(window) if (within & I32::from_bits(OUTSIDE)).eq(0).all() => S::pick(
                        window,
                        row_bytes,
                        (within.shift_right(16 - COLUMNS.ilog2()) | within).0,
                    ),
                    _ => {
                        let rows = places.shift_right(16) * row_bytes as i32;
                        S::gather(
                            bytes,
                            (rows + (places & 0xffff).shift_left(TEXEL_BYTES.ilog2())).0,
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
