//! When the lanes of a vector lie close together, as a block of pixels drawn at 1:1 or magnified
//! does, a few row loads and a permutation replace sixteen separate loads.

use super::addressing::{FRACTION_BITS, Footprint};
use super::filter_step::FilterStep;
use crate::resource::Dimension;
use crate::simd::{I32, Simd, Vector, unroll};

pub const TEXEL_BYTES: u32 = 4;
pub const COLUMNS: u32 = 8;
pub const ROWS: u32 = 4;

/// Finds windows for the vectors of one step.
pub struct Windows<'a> {
    /// The bytes of the mip level.
    bytes: &'a [u8],
    row_bytes: u32,
    size: [u32; 2],
    /// The vectors of a batch are alike, so after one that is spread out the rest are not tried.
    is_worth_trying: bool,
}

/// A small rectangle of texels that includes those of every lane.
pub struct Window<'a, S> {
    /// The bytes from the window's first texel on.
    bytes: &'a [u8],
    row_bytes: u32,
    indices: I32<S>,
}

impl<'a> Windows<'a> {
    #[inline(always)]
    pub fn new(step: &FilterStep<'a>) -> Self {
        let (sampled, level) = (step.probe.sampled, step.level);
        Self {
            bytes: level.bytes(),
            row_bytes: level.row_bytes,
            size: [level.size[0], level.size[1]],
            is_worth_trying: sampled.dimension == Dimension::D2
                && u32::from(step.decoding().format.bytes) == TEXEL_BYTES,
        }
    }

    /// Returns a window with the texels that every lane reads, given where
    /// [`super::addressing::TextureAxis::locate`] put the lanes.
    #[inline(always)]
    pub fn find<S: Simd>(
        &mut self,
        positions: [&Vector; 2],
        footprint: Footprint,
    ) -> Option<Window<'a, S>> {
        if !self.is_worth_trying {
            return None;
        }
        let (shift, reach) =
            if footprint == Footprint::Linear { (FRACTION_BITS, 1) } else { (0, 0) };
        // These lanes are opposite corners of a block of pixels.
        let [left, bottom] = unroll!(Vector([first, .., last]) in [*positions[0], *positions[1]] => first.min(last) >> shift);
        if left.saturating_add(COLUMNS) > self.size[0]
            || bottom.saturating_add(ROWS + reach) > self.size[1]
        {
            return None;
        }
        let [x, y] =
            unroll!(axis in [0, 1] => I32::<S>::load(positions[axis]).shift_right_signed(shift));
        let within = (y.shift_left(16) | x) - I32::from_bits(bottom << 16 | left);
        let excess = (within | (within + reach as i32))
            & I32::from_bits(!((ROWS - 1) << 16 | (COLUMNS - 1)));
        self.is_worth_trying = excess.eq(0).all();
        if !self.is_worth_trying {
            return None;
        }
        Some(Window {
            bytes: self.bytes.get((bottom * self.row_bytes + left * TEXEL_BYTES) as usize..)?,
            row_bytes: self.row_bytes,
            indices: within.shift_right(16 - COLUMNS.ilog2()) | within,
        })
    }
}

impl<S: Simd> Window<'_, S> {
    /// Returns the texel that lies this far from each lane's own.
    #[inline(always)]
    pub fn texels(&self, right: i32, up: u32) -> I32<S> {
        let bytes = &self.bytes[(up * self.row_bytes) as usize..];
        I32(S::pick(bytes, self.row_bytes, (self.indices + right).0))
    }
}
