//! Passes over formats of normalised bytes, filtered two channels to a lane in 16-bit integers.

use super::axis::{FRACTION_BITS, Span, WHOLE};
use super::batch::{Output, Selection};
use super::pass::{Pass, Plane};
use super::window::Windows;
use crate::Dimension;
use crate::simd::{F32, I32, Simd};

const EVEN_BYTES: i32 = 0x00ff_00ff;

pub fn nearest<S: Simd>(pass: &Pass, output: &mut Output) {
    S::enter(
        #[inline(always)]
        move || {
            let (plane, mut windows) = (pass.plane(), Windows::new(pass));
            let Pass { footprint, combine, .. } = *pass;
            for (index, lanes) in pass.lanes.iter() {
                let x = plane.axes[0].index::<S>(footprint, plane.coordinate(0, index));
                let y = plane.axes[1].index::<S>(footprint, plane.coordinate(1, index));
                let texels = match windows.find(x, y, 0) {
                    Some(window) => window.texels(0, 0),
                    None => I32(S::gather(plane.bytes, plane.offset(x, y, plane.layer(index)).0)),
                };
                output.write(combine, index, lanes, unpack(texels));
            }
        },
    );
}

/// Returns the lanes that it leaves undone: those on an edge of a cube.
pub fn linear<S: Simd>(pass: &Pass, output: &mut Output) -> Selection {
    S::enter(
        #[inline(always)]
        move || {
            let (plane, mut windows) = (pass.plane(), Windows::new(pass));
            let (combine, mut left) = (pass.combine, Selection::default());
            for (index, mut lanes) in pass.lanes.iter() {
                let x = plane.axes[0].span::<S>(plane.coordinate(0, index));
                let y = plane.axes[1].span::<S>(plane.coordinate(1, index));
                let texels = if let Some(window) = windows.find(x.first, y.first, 1) {
                    if (x.fraction | y.fraction).eq(0).all() {
                        output.write(combine, index, lanes, unpack(window.texels(0, 0)));
                        continue;
                    }
                    [
                        [window.texels(0, 0), window.texels(1, 0)],
                        [window.texels(0, 1), window.texels(1, 1)],
                    ]
                } else {
                    if plane.dimension == Dimension::Cube {
                        let edge = (plane.axes[0].overhangs(x) | plane.axes[1].overhangs(y)).bits();
                        left.insert(index, lanes & edge);
                        lanes &= !edge;
                    }
                    gather_squares(&plane, [x, y], plane.layer(index), lanes)
                };
                output.write(combine, index, lanes, interpolate(texels, x.fraction, y.fraction));
            }
            left
        },
    )
}

/// Two rows of two texels for each lane. One load reads both texels of a row, unless the row
/// repeats between them.
#[inline(always)]
fn gather_squares<S: Simd>(
    plane: &Plane,
    [x, y]: [Span<S>; 2],
    layer: I32<S>,
    lanes: u16,
) -> [[I32<S>; 2]; 2] {
    let ([left, right], [bottom, top]) = (plane.axes[0].indices(x), plane.axes[1].indices(y));
    let mut texels = [
        gather_neighbours(plane, plane.offset(left, bottom, layer)),
        gather_neighbours(plane, plane.offset(left, top, layer)),
    ];
    if (right.eq(0) & x.fraction.gt(0)).bits() & lanes != 0 {
        for (pair, row) in texels.iter_mut().zip([bottom, top]) {
            pair[1] = I32(S::gather(plane.bytes, plane.offset(right, row, layer).0));
        }
    }
    texels
}

/// The bytes above a narrow texel hold anything.
#[inline(always)]
fn gather_neighbours<S: Simd>(plane: &Plane, offsets: I32<S>) -> [I32<S>; 2] {
    if plane.texel_bytes == 4 {
        let [first, second] = S::gather_pairs(plane.bytes, offsets.0);
        [I32(first), I32(second)]
    } else {
        let both = I32(S::gather(plane.bytes, offsets.0));
        [both, both.shift_right(8 * plane.texel_bytes)]
    }
}

#[inline(always)]
fn unpack<S: Simd>(texels: I32<S>) -> [F32<S>; 4] {
    let (green, blue) = (texels.shift_right(8) & 0xff, texels.shift_right(16) & 0xff);
    normalize([texels & 0xff, green, blue, texels.shift_right(24)], 1.0 / 255.0)
}

#[inline(always)]
fn normalize<S: Simd>([r, g, b, a]: [I32<S>; 4], unit: f32) -> [F32<S>; 4] {
    [r.to_float() * unit, g.to_float() * unit, b.to_float() * unit, a.to_float() * unit]
}

/// The result is within 1/65280 of the exact one, and is exact where the rows are equal.
#[inline(always)]
fn interpolate<S: Simd>([bottom, top]: [[I32<S>; 2]; 2], x: I32<S>, y: I32<S>) -> [F32<S>; 4] {
    let right = x | x.shift_left(16);
    let left = I32::splat(WHOLE << 16 | WHOLE) - right;
    let up = (y | y.shift_left(16)).shift_left(16 - FRACTION_BITS);
    let mut halves = [x; 2];
    for (half, shift) in halves.iter_mut().zip([0, 8]) {
        let low = mix(bottom, shift, [left, right]);
        let high = mix(top, shift, [left, right]);
        *half = low - I32(low.0.mul_halves_high(up.0)) + I32(high.0.mul_halves_high(up.0));
    }
    let [even, odd] = halves;
    let channels = [even & 0xffff, odd & 0xffff, even.shift_right(16), odd.shift_right(16)];
    normalize(channels, 1.0 / 255.0 / WHOLE as f32)
}

/// Mixes every second byte of two texels into 8.8 fixed point.
#[inline(always)]
fn mix<S: Simd>([a, b]: [I32<S>; 2], shift: u32, weights: [I32<S>; 2]) -> I32<S> {
    let (a, b) = (a.shift_right(shift) & EVEN_BYTES, b.shift_right(shift) & EVEN_BYTES);
    I32(a.0.mul_halves_low(weights[0].0)) + I32(b.0.mul_halves_low(weights[1].0))
}
