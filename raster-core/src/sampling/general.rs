//! Passes over any format, filtered in floats, with depth comparison and seamless cube edges.

use super::axis::Footprint;
use super::batch::Output;
use super::cube;
use super::pass::{Pass, Plane};
use crate::format::Encoding;
use crate::simd::{F32, I32, Mask, Simd};
use crate::{Compare, Dimension};

/// One texel a lane, and its share of the result.
#[derive(Clone, Copy)]
pub struct Tap<S> {
    pub offset: I32<S>,
    pub weight: F32<S>,
}

pub fn filter<S: Simd>(pass: &Pass, output: &mut Output) {
    S::enter(
        #[inline(always)]
        move || {
            let (plane, format) = (pass.plane(), &pass.probe.storage.format);
            let is_linear = pass.footprint == Footprint::Linear;
            for (index, lanes) in pass.lanes.iter() {
                let taps = taps::<S>(pass, &plane, index, lanes);
                let mut color = [F32::splat(0.0); 4];
                for tap in &taps[..if is_linear { 4 } else { 1 }] {
                    // A texel without weight must not count even if it is infinite.
                    let counts = tap.weight.gt(0.0);
                    if counts.bits() & lanes == 0 {
                        continue;
                    }
                    let mut texel = format.unpack(&load(&plane, tap.offset));
                    if let Some((compare, references)) = pass.probe.comparison {
                        let mut reference = F32::load(&references[index]);
                        if format.encoding == Encoding::Unorm {
                            reference = reference.saturate();
                        }
                        let passes = passes(compare, reference, texel[0].as_float());
                        texel[0] = F32::splat(1.0).when(passes, 0.0).bits();
                    }
                    for (sum, value) in color.iter_mut().zip(texel) {
                        let value = value.as_float();
                        let weighted = value.mul_add(tap.weight, *sum).when(counts, *sum);
                        *sum = if is_linear { weighted } else { value };
                    }
                }
                output.write(pass.combine, index, lanes, color);
            }
        },
    );
}

/// Only a linear lookup has more than the first.
#[inline(always)]
fn taps<S: Simd>(pass: &Pass, plane: &Plane, index: usize, lanes: u16) -> [Tap<S>; 4] {
    let [across, along] = &plane.axes;
    let (s, t, layer) =
        (plane.coordinate(0, index), plane.coordinate(1, index), plane.layer(index));
    let mut taps = [Tap { offset: layer, weight: F32::splat(1.0) }; 4];
    if pass.footprint != Footprint::Linear {
        let (x, y) = (across.index(pass.footprint, s), along.index(pass.footprint, t));
        taps[0].offset = plane.offset(x, y, layer);
        return taps;
    }
    let (x, y) = (across.span(s), along.span(t));
    let (columns, rows) = (across.indices(x), along.indices(y));
    for (corner, tap) in taps.iter_mut().enumerate() {
        tap.offset = plane.offset(columns[corner % 2], rows[corner / 2], layer);
        tap.weight = x.weights()[corner % 2] * y.weights()[corner / 2];
    }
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

#[inline(always)]
fn passes<S: Simd>(compare: Compare, reference: F32<S>, depth: F32<S>) -> Mask<S> {
    match compare {
        Compare::Never => Mask::from_bits(0),
        Compare::Less => reference.lt(depth),
        Compare::Equal => reference.eq(depth),
        Compare::LessEqual => reference.le(depth),
        Compare::Greater => reference.gt(depth),
        Compare::NotEqual => !reference.eq(depth),
        Compare::GreaterEqual => reference.ge(depth),
        Compare::Always => Mask::from_bits(u16::MAX),
    }
}
