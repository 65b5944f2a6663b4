//! Seeded numbers, the same in every run.

use crate::Rgba;
use std::ops::Range;

/// A 64-bit linear congruential generator, of which only the high bits are used.
pub struct Random(pub u64);

impl Random {
    pub fn bits(&mut self) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 32) as u32
    }

    pub fn integer(&mut self, range: Range<i32>) -> i32 {
        range.start + (self.bits() % range.len() as u32) as i32
    }

    pub fn float(&mut self, range: Range<f32>) -> f32 {
        range.start + (range.end - range.start) * ((self.bits() >> 8) as f32 / (1 << 24) as f32)
    }

    pub fn color(&mut self) -> Rgba {
        self.bits().to_le_bytes()
    }
}
