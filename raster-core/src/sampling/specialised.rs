//! The fast loops of a filter step, compiled for each family of formats. They differ from the
//! general loop in loading several texels at once.

use super::addressing::{Footprint, Span};
use super::batch::{ActiveLanes, BatchWords, ChannelOutput, Combine};
use super::bound::EdgeMode;
use super::families::{FamilyKernel, Square, Words};
use super::filter_step::{FilterStep, Plane};
use super::general;
use super::window::Windows;
use crate::simd::{I32, Simd, enter, unroll};

pub fn run<S: Simd, T: FamilyKernel>(
    step: &FilterStep,
    places: &[BatchWords; 2],
    output: &mut ChannelOutput,
) {
    // Lanes on an edge of a cube or in a border are left for the general loop.
    let mut deferred = ActiveLanes::default();
    if step.footprint == Footprint::Linear {
        linear::<S, T>(step, places, output, &mut deferred);
    } else {
        nearest::<S, T>(step, places, output, &mut deferred);
    }
    if deferred.live != 0 {
        let combine = match step.combine {
            Combine::Replace => Combine::Masked,
            other => other,
        };
        general::filter::<S>(&FilterStep { lanes: &deferred, combine, ..*step }, places, output);
    }
}

fn nearest<S: Simd, T: FamilyKernel>(
    step: &FilterStep,
    places: &[BatchWords; 2],
    output: &mut ChannelOutput,
    deferred: &mut ActiveLanes,
) {
    enter!(
        S,
        #[inline(always)]
        move || {
            let (plane, mut windows, combine) = (step.plane(), Windows::new(step), step.combine);
            for (index, mut lanes) in step.lanes.iter() {
                let (x, y) = (&places[0][index], &places[1][index]);
                let words = if T::WORDS == 1
                    && let Some(window) = windows.find([x, y], Footprint::Nearest)
                {
                    [window.texels(0, 0); 2]
                } else {
                    let (x, y, layer) = (I32::load(x), I32::load(y), plane.layer(index));
                    if plane.edges == EdgeMode::Bordered {
                        lanes = deferred.defer_unless(index, lanes, plane.contains(x, y, layer));
                    }
                    gather::<S, T>(&plane, plane.offset(x, y, layer))
                };
                output.write(combine, index, lanes, T::decode(&plane, index, words));
            }
        },
    );
}

fn linear<S: Simd, T: FamilyKernel>(
    step: &FilterStep,
    places: &[BatchWords; 2],
    output: &mut ChannelOutput,
    deferred: &mut ActiveLanes,
) {
    enter!(
        S,
        #[inline(always)]
        move || {
            let (plane, mut windows, combine) = (step.plane(), Windows::new(step), step.combine);
            for (index, mut lanes) in step.lanes.iter() {
                let positions = [&places[0][index], &places[1][index]];
                let (x, y) = (Span::<S>::at(positions[0]), Span::at(positions[1]));
                let square = if T::WORDS == 1
                    && let Some(window) = windows.find(positions, Footprint::Linear)
                {
                    if T::CENTRES_ARE_EXACT && (x.fraction | y.fraction).eq(0).all() {
                        let color = T::decode(&plane, index, [window.texels(0, 0); 2]);
                        output.write(combine, index, lanes, color);
                        continue;
                    }
                    unroll!((right, up) in [(0, 0), (1, 0), (0, 1), (1, 1)] => [window.texels(right, up); 2])
                } else {
                    let layer = plane.layer(index);
                    if plane.edges != EdgeMode::Wrapped {
                        lanes = deferred.defer_unless(
                            index,
                            lanes,
                            plane.contains_square([x, y], layer),
                        );
                    }
                    gather_square::<S, T>(&plane, [x, y], layer, lanes)
                };
                output.write(combine, index, lanes, T::interpolate(&plane, index, square, [x, y]));
            }
        },
    );
}

/// One load reads both texels of a row, unless the row repeats between them.
#[inline(always)]
fn gather_square<S: Simd, T: FamilyKernel>(
    plane: &Plane,
    [x, y]: [Span<S>; 2],
    layer: I32<S>,
    lanes: u16,
) -> Square<S> {
    let ([left, right], [bottom, top]) = (plane.axes[0].repeated(x), plane.axes[1].repeated(y));
    let repeats = (right.eq(0) & x.fraction.gt(0)).bits() & lanes != 0;
    let [[a, b], [c, d]] = unroll!(row in [bottom, top] => {
        let mut pair = gather_neighbours::<S, T>(plane, plane.offset(left, row, layer));
        if repeats {
            pair[1] = gather::<S, T>(plane, plane.offset(right, row, layer));
        }
        pair
    });
    [a, b, c, d]
}

#[inline(always)]
fn gather<S: Simd, T: FamilyKernel>(plane: &Plane, offsets: I32<S>) -> Words<S> {
    if T::WORDS == 1 {
        [I32(S::gather(plane.bytes, offsets.0)); 2]
    } else {
        let [low, high] = S::gather_pairs(plane.bytes, offsets.0);
        [I32(low), I32(high)]
    }
}

#[inline(always)]
fn gather_neighbours<S: Simd, T: FamilyKernel>(plane: &Plane, offsets: I32<S>) -> [Words<S>; 2] {
    if T::WORDS == 2 {
        let [a, b, c, d] = S::gather_quads(plane.bytes, offsets.0);
        [[I32(a), I32(b)], [I32(c), I32(d)]]
    } else if plane.texel_bytes == 4 {
        let [first, second] = S::gather_pairs(plane.bytes, offsets.0);
        [[I32(first); 2], [I32(second); 2]]
    } else {
        let both = I32(S::gather(plane.bytes, offsets.0));
        [[both; 2], [both.shift_right(8 * plane.texel_bytes); 2]]
    }
}
