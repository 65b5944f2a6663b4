//! `textureGather` (section 8.14.2).

use super::addressing::Footprint;
use super::batch::{ActiveLanes, ChannelOutput, Combine};
use super::bound::EdgeMode;
use super::cube;
use super::filter_step::{FilterStep, Probe};
use super::general::{self, Tap};
use crate::format::Encoding;
use crate::simd::{F32, I32, Mask, Simd, Vector, enter, unroll};

/// Writes `channel` of the four texels to the output's four slices.
pub fn gather<S: Simd>(
    probe: &Probe,
    channel: usize,
    offsets: Option<[&[Vector]; 2]>,
    lanes: &ActiveLanes,
    output: &mut ChannelOutput,
) {
    let (level, combine) = (&probe.sampled.levels[0], Combine::Replace);
    let step = FilterStep { probe, level, footprint: Footprint::Linear, lanes, combine };
    enter!(
        S,
        #[inline(always)]
        move || {
            let plane = step.plane();
            for (index, active) in lanes.iter() {
                let [x, y] = unroll!(axis in [0, 1] => {
                    let offset = match offsets {
                        Some(offsets) => I32::<S>::load(&offsets[axis][index]),
                        None => I32::splat(0),
                    };
                    plane.axes[axis].unwrapped_first(F32::load(&probe.coordinates[axis][index]), offset)
                });
                let (columns, rows) = (plane.axes[0].wrap_pair(x), plane.axes[1].wrap_pair(y));
                let layer = plane.layer(index);
                let mut taps = unroll!(corner in [0, 1, 2, 3] => {
                    Tap::at(&plane, columns[corner % 2], rows[corner / 2], layer)
                });
                let mut missing = [Mask::from_bits(0); 4];
                if plane.edges == EdgeMode::Seamless {
                    missing = cube::cross_edges(&plane, [x, y, layer], &mut taps);
                }
                let mut values = [F32::splat(0.0); 4];
                for (value, tap) in values.iter_mut().zip(&taps) {
                    *value = general::read(&plane, index, tap)[channel];
                }
                if plane.edges == EdgeMode::Seamless
                    && !matches!(plane.format.encoding, Encoding::Uint | Encoding::Sint)
                {
                    values = fill_corners(values, missing);
                }
                output.write(combine, index, active, [values[2], values[3], values[1], values[0]]);
            }
        },
    );
}

/// A texel past a corner of a cube is the mean of the other three.
#[inline(always)]
fn fill_corners<S: Simd>(values: [F32<S>; 4], missing: [Mask<S>; 4]) -> [F32<S>; 4] {
    unroll!(corner in [0, 1, 2, 3] => {
        let [a, b, c] = unroll!(other in [1, 2, 3] => values[corner ^ other]);
        ((b - a) + (c - a)).mul_add(1.0 / 3.0, a).when(missing[corner], values[corner])
    })
}
