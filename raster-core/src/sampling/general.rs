//! The loop of a filter step that serves any format and any lane, one tap at a time.

use super::addressing::{Footprint, Span};
use super::batch::{BatchWords, ChannelOutput};
use super::bound::EdgeMode;
use super::cube;
use super::families::accumulate;
use super::filter_step::{FilterStep, Plane};
use crate::simd::{F32, I32, Mask, Simd, enter, unroll};

/// One texel a lane, and its share of the result.
#[derive(Clone, Copy)]
pub struct Tap<S> {
    pub offset: I32<S>,
    pub weight: F32<S>,
    /// The lanes that read a texel. The others read the border colour.
    inside: Mask<S>,
}

impl<S: Simd> Tap<S> {
    #[inline(always)]
    pub fn at(plane: &Plane, x: I32<S>, y: I32<S>, layer: I32<S>) -> Self {
        let inside = match plane.edges {
            EdgeMode::Bordered => plane.contains(x, y, layer),
            EdgeMode::Wrapped | EdgeMode::Seamless => Mask::from_bits(u16::MAX),
        };
        Self { offset: plane.offset(x, y, layer), weight: F32::splat(1.0), inside }
    }
}

pub fn filter<S: Simd>(step: &FilterStep, positions: &[BatchWords; 2], output: &mut ChannelOutput) {
    enter!(
        S,
        #[inline(always)]
        move || {
            let plane = step.plane();
            let is_linear = step.footprint == Footprint::Linear;
            for (index, lanes) in step.lanes.iter() {
                let taps = taps::<S>(step, &plane, positions, index, lanes);
                let mut color = [F32::splat(0.0); 4];
                for tap in &taps[..if is_linear { 4 } else { 1 }] {
                    if tap.weight.gt(0.0).bits() & lanes != 0 {
                        let texel = read(&plane, index, tap);
                        color =
                            if is_linear { accumulate(color, texel, tap.weight) } else { texel };
                    }
                }
                output.write(step.combine, index, lanes, color);
            }
        },
    );
}

/// Returns the taps of one vector. Only a linear lookup uses more than the first.
#[inline(always)]
fn taps<S: Simd>(
    step: &FilterStep,
    plane: &Plane,
    positions: &[BatchWords; 2],
    index: usize,
    lanes: u16,
) -> [Tap<S>; 4] {
    let [across, along] = &plane.axes;
    let (x, y, layer) = (&positions[0][index], &positions[1][index], plane.layer(index));
    if step.footprint != Footprint::Linear {
        return [Tap::at(plane, I32::load(x), I32::load(y), layer); 4];
    }
    let (x, y) = (Span::at(x), Span::at(y));
    let (columns, rows) = (across.indices(x), along.indices(y));
    let mut taps = unroll!((column, row) in [(0, 0), (1, 0), (0, 1), (1, 1)] => Tap {
        weight: x.weights()[column] * y.weights()[row],
        ..Tap::at(plane, columns[column], rows[row], layer)
    });
    if plane.edges == EdgeMode::Seamless
        && lanes & !plane.contains_square([x, y], layer).bits() != 0
    {
        cube::cross_edges(plane, [x.first, y.first, layer], &mut taps);
    }
    taps
}

#[inline(always)]
pub fn read<S: Simd>(plane: &Plane, index: usize, tap: &Tap<S>) -> [F32<S>; 4] {
    let texel = plane.format.unpack(&load(plane, tap.offset));
    let [red, green, blue, alpha] = unroll!(channel in [0, 1, 2, 3] => {
        texel[channel].when(tap.inside, I32::from_bits(plane.border[channel])).as_float()
    });
    [plane.compare(index, red), green, blue, alpha]
}

/// Loads the words of a texel for each lane. The bits above a narrow texel are undefined.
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
