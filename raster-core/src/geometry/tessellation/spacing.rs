//! How a tessellation level divides an edge (ES 3.2 section 11.2.2).

use tegula_shader::ir::Spacing;
use tegula_shader::limits::MAX_TESSELLATION_LEVEL;

/// Coordinates count in steps of 2^-24, so that each of them and its complement are exact floats.
pub(super) const ONE: u32 = 1 << 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Division {
    pub segments: u32,
    /// All segments but two are `1 / level` long.
    level: f32,
}

impl Division {
    pub fn new(level: f32, spacing: Spacing) -> Self {
        let highest = MAX_TESSELLATION_LEVEL as f32;
        // Unlike `clamp`, this turns NaN into the lowest level.
        let within = |low: f32, high: f32| level.max(low).min(high);
        let (level, parity) = match spacing {
            Spacing::Equal => (within(1.0, highest).ceil(), None),
            Spacing::FractionalEven => (within(2.0, highest), Some(0)),
            Spacing::FractionalOdd => (within(1.0, highest - 1.0), Some(1)),
        };
        let whole = level.ceil() as u32;
        Self { segments: whole + parity.map_or(0, |parity| (whole + parity) % 2), level }
    }

    /// An inner level has to leave room for vertices inside the patch, so one counts as
    /// 1 + epsilon. With odd spacing that adds two segments of no length.
    pub fn split(self, spacing: Spacing) -> Self {
        match spacing {
            _ if self.segments > 1 => self,
            Spacing::FractionalOdd => Self { segments: 3, ..self },
            _ => Self::new(2.0, spacing),
        }
    }

    /// Where vertex `index` lies. The two halves mirror each other exactly, so neighbouring patches
    /// agree on an edge whichever way they run along it. The short segments are next to the middle.
    pub fn position(self, index: u32) -> u32 {
        let lengths = |count: f64| (count * f64::from(ONE) / f64::from(self.level) + 0.5) as u32;
        match self.segments.checked_sub(2 * index) {
            None => ONE - self.position(self.segments - index),
            Some(0) => ONE / 2,
            Some(1) => ONE / 2 - lengths(0.5),
            Some(_) => lengths(index.into()),
        }
    }
}
