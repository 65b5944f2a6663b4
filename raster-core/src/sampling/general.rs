//! The pass that serves any format and any lane, one tap at a time.

use super::axis::{Footprint, Span};
use super::batch::{Batch, Output};
use super::cube;
use super::pass::{Pass, Plane};
use super::texels::{accumulate, decode_any};
use crate::Dimension;
use crate::simd::{F32, I32, Simd, unroll};

/// One texel a lane, and its share of the result.
#[derive(Clone, Copy)]
pub struct Tap<S> {
    pub offset: I32<S>,
    pub weight: F32<S>,
}

pub fn filter<S: Simd>(pass: &Pass, places: &[Batch; 2], output: &mut Output) {
    S::enter(
        #[inline(always)]
        move || {
            let plane = pass.plane();
            let is_linear = pass.footprint == Footprint::Linear;
            for (index, lanes) in pass.lanes.iter() {
                let taps = taps::<S>(pass, &plane, places, index, lanes);
                let mut color = [F32::splat(0.0); 4];
                for tap in &taps[..if is_linear { 4 } else { 1 }] {
                    if tap.weight.gt(0.0).bits() & lanes != 0 {
                        let texel = decode_any(&plane, index, load(&plane, tap.offset));
                        color =
                            if is_linear { accumulate(color, texel, tap.weight) } else { texel };
                    }
                }
                output.write(pass.combine, index, lanes, color);
            }
        },
    );
}

/// Only a linear lookup has more than the first.
#[inline(always)]
fn taps<S: Simd>(
    pass: &Pass,
    plane: &Plane,
    places: &[Batch; 2],
    index: usize,
    lanes: u16,
) -> [Tap<S>; 4] {
    let [across, along] = &plane.axes;
    let (x, y, layer) = (&places[0][index], &places[1][index], plane.layer(index));
    let mut taps = [Tap { offset: layer, weight: F32::splat(1.0) }; 4];
    if pass.footprint != Footprint::Linear {
        taps[0].offset = plane.offset(I32::load(x), I32::load(y), layer);
        return taps;
    }
    let (x, y) = (Span::at(x), Span::at(y));
    let (columns, rows) = (across.indices(x), along.indices(y));
    taps = unroll!((column, row) in [(0, 0), (1, 0), (0, 1), (1, 1)] => Tap {
        offset: plane.offset(columns[column], rows[row], layer),
        weight: x.weights()[column] * y.weights()[row],
    });
    if plane.dimension == Dimension::Cube
        && (across.overhangs(x) | along.overhangs(y)).bits() & lanes != 0
    {
        cube::cross_edges(plane, pass.level.size[0], [x.first, y.first, layer], &mut taps);
    }
    taps
}

/// The bits above a narrow texel hold anything.
#[inline(always)]
fn load<S: Simd>(plane: &Plane, offsets: I32<S>) -> [I32<S>; 4] {
    let [a, b, c, d] = match plane.texel_bytes {
        16 => S::gather_quads(plane.bytes, offsets.0),
        8 => {
            let [low, high] = S::gather_pairs(plane.bytes, offsets.0);
            [low, high, low, high]
        }
        _ => [S::gather(plane.bytes, offsets.0); 4],
    };
    [I32(a), I32(b), I32(c), I32(d)]
}
