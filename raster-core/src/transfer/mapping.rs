//! Maps the pixels of a target onto those of a source, along one axis and without rounding errors.

use crate::resource::Filter;
use crate::resource::row::{Columns, to_vectors};
use std::ops::Range;

/// The two source pixels that a target pixel is made of. They are the same if nothing is filtered.
#[derive(Clone, Copy, Debug)]
pub(super) struct SourcePair {
    pub pixels: [u32; 2],
    /// The weight of the second pixel.
    pub fraction: f32,
}

impl SourcePair {
    /// Returns the pixels that have any weight, with their weights.
    pub fn weighted(self) -> impl Iterator<Item = (u32, f32)> {
        let weights = [1.0 - self.fraction, self.fraction];
        self.pixels.into_iter().zip(weights).filter(|&(_, weight)| weight != 0.0)
    }
}

/// The source pixels for each of a run of target pixels.
#[derive(Debug)]
pub(super) struct AxisMapping {
    /// The target pixel of the first pair.
    pub start: i32,
    pub pairs: Vec<SourcePair>,
}

impl AxisMapping {
    /// Stretches the edges `source` onto the edges `target`. Only pixels in `clip` whose centre
    /// falls in the first `source_size` pixels get a pair.
    pub fn new(
        source: [i32; 2],
        source_size: u32,
        target: [i32; 2],
        clip: Range<i32>,
        filter: Filter,
    ) -> Self {
        let (mut source, mut target) = (source.map(i128::from), target.map(i128::from));
        if target[0] > target[1] {
            source.reverse();
            target.reverse();
        }
        // Source positions count in steps so small that every centre is on one.
        let (half, last) = (target[1] - target[0], i128::from(source_size) - 1);
        let unit = 2 * half;
        let mut axis = Self { start: 0, pairs: Vec::new() };
        for pixel in target[0].max(clip.start.into())..target[1].min(clip.end.into()) {
            let centre = source[0] * unit + (2 * (pixel - target[0]) + 1) * (source[1] - source[0]);
            if !(0..(last + 1) * unit).contains(&centre) {
                continue;
            }
            let position = match filter {
                Filter::Nearest => centre - centre % unit,
                Filter::Linear => (centre - half).clamp(0, last * unit),
            };
            let (first, rest) = ((position / unit) as u32, (position % unit) as i64);
            if axis.pairs.is_empty() {
                axis.start = pixel as i32;
            }
            let fraction = rest as f32 / unit as i64 as f32;
            axis.pairs.push(SourcePair { pixels: [first, first + u32::from(rest != 0)], fraction });
        }
        axis
    }

    /// Maps the whole of one extent onto the whole of another, with a linear filter.
    pub fn linear(source: u32, target: u32) -> Self {
        Self::new([0, source as i32], source, [0, target as i32], 0..i32::MAX, Filter::Linear)
    }

    pub fn is_filtered(&self) -> bool {
        self.pairs.iter().any(|pair| pair.fraction != 0.0)
    }

    /// Whether each target pixel is the mean of the next `span` source pixels, one or two.
    pub fn is_box(&self, span: u32) -> bool {
        let (Some(first), fraction) = (self.pairs.first(), (span - 1) as f32 / 2.0) else {
            return false;
        };
        let starts = (first.pixels[0]..).step_by(span as usize);
        self.pairs
            .iter()
            .zip(starts)
            .all(|(pair, start)| pair.pixels[0] == start && pair.fraction == fraction)
    }

    /// Returns where pixel `side` of each pair lies in a row.
    pub fn columns(&self, side: usize, texel_bytes: usize) -> Columns {
        if self.is_box(1) {
            return Columns::Consecutive(self.pairs[0].pixels[0] as usize * texel_bytes);
        }
        Columns::Scattered(to_vectors(
            self.pairs.iter().map(|pair| pair.pixels[side] * texel_bytes as u32),
        ))
    }
}
