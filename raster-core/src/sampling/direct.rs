//! Nearest lookups of a plain image that is drawn at about 1:1, as image filters, compositors and
//! deferred shading make by the dozen. There is so little to do for a lane that a [`Pass`]'s stages
//! would cost more than the work, so here they are one loop.
//!
//! [`Pass`]: super::pass::Pass

use super::axis::Axis;
use super::batch::{Batch, Output, VECTORS};
use super::decoding::Family;
use super::pass::{Pass, Plane};
use super::texels::{Any, Red, Texels, Unorm8};
use super::window::{COLUMNS, ROWS, TEXEL_BYTES};
use crate::Wrap;
use crate::simd::{F32, I32, Simd, Vector, set_bits, unroll};

/// Does nothing, and says so, if the pass is not of that kind.
#[inline(always)]
pub fn nearest<S: Simd>(pass: &Pass, output: &mut Output) -> bool {
    let storage = pass.probe.storage;
    macro_rules! with_wrap {
        ($texels:ty) => {
            match storage.sampler.wrap {
                [Wrap::ClampToEdge, Wrap::ClampToEdge, _] => run::<S, $texels, false>(pass, output),
                [Wrap::Repeat, Wrap::Repeat, _] => run::<S, $texels, true>(pass, output),
                _ => false,
            }
        };
    }
    u32::from(storage.filtered.format.bytes) == TEXEL_BYTES
        && match storage.filtered.family {
            Family::Unorm8 => with_wrap!(Unorm8),
            Family::Red => with_wrap!(Red),
            Family::OneWord => with_wrap!(Any<1>),
            _ => false,
        }
}

/// A texel's row and column, in the two halves of a word.
#[inline(always)]
fn place<S: Simd, const REPEATS: bool>(axes: &[Axis; 2], at: [&Vector; 2]) -> I32<S> {
    let [x, y] = unroll!(axis in [0, 1] => {
        let coordinate = F32::<S>::load(at[axis]);
        if REPEATS { axes[axis].nearest_repeated(coordinate) } else { axes[axis].nearest_clamped(coordinate) }
    });
    y.shift_left(16) | x
}

#[inline(always)]
fn run<S: Simd, T: Texels, const REPEATS: bool>(pass: &Pass, output: &mut Output) -> bool {
    const OUTSIDE: u32 = !((ROWS - 1) << 16 | (COLUMNS - 1));
    let ([s, t, _], live) = (pass.probe.coordinates, pass.lanes.live);
    let (Some::<&Batch>(s), Some::<&Batch>(t)) = (s.first_chunk(), t.first_chunk()) else {
        return false;
    };
    S::enter(
        #[inline(always)]
        move || {
            let plane = pass.plane();
            let Plane { bytes, row_bytes, axes, .. } = plane;
            let mut channels = output.channels.each_mut().map(|it| it.first_chunk_mut::<VECTORS>());

            // The first vector shows where in a window a block's first lane lies.
            let first = live.trailing_zeros() as usize % VECTORS;
            let places = place::<S, REPEATS>(&axes, [&s[first], &t[first]]);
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
                let places = place::<S, REPEATS>(&axes, [&s[index], &t[index]]);
                let start = places.to_vector().0[0];
                let within = within(places, start);
                // A window may run into the next row: no lane picks those texels.
                let offset = ((start >> 16) * row_bytes + (start & 0xffff) * TEXEL_BYTES)
                    .wrapping_sub(lead_bytes) as usize;
                let word = match bytes.get(offset..offset + window_bytes) {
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
                let color = T::decode::<S>(&plane, index, [I32(word); 2]);
                unroll!(channel in [0, 1, 2, 3] => if let Some(vectors) = &mut channels[channel] {
                    vectors[index] = color[channel].to_vector();
                });
            }
            true
        },
    )
}
