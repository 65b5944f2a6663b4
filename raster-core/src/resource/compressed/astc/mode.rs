//! The block mode (C.2.10), which describes the grid of weights.

use super::sequence;
use crate::resource::compressed::field;

pub(super) const MAX_WEIGHTS: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct BlockMode {
    pub grid: [i32; 3],
    /// The number of weights at each point of the grid: one or two.
    pub planes: usize,
    pub weight_count: usize,
    /// The quantization level of the weights.
    pub quant_level: usize,
    pub weight_bits: u32,
}

impl BlockMode {
    /// Returns `None` for a reserved mode, and for one that is illegal (C.2.24).
    pub fn parse(bits: u64, footprint: [u32; 3]) -> Option<Self> {
        // Bits 0 and 1 hold the top of the range, or are zero to say that bits 2 and 3 do.
        let is_regular = field(bits, 0, 2) != 0;
        let range_top = field(bits, if is_regular { 0 } else { 2 }, 2);
        let Grid { extent: grid, has_flags } = match footprint[2] {
            1 => grid_2d(bits, is_regular),
            _ => grid_3d(bits, is_regular),
        }?;
        let flags = if has_flags { field(bits, 9, 2) } else { 0 };
        let range = usize::try_from(2 * (range_top - 1) + field(bits, 4, 1)).ok()?;
        let (quant_level, planes) = (range + 6 * (flags as usize & 1), 1 + (flags as usize >> 1));
        let weight_count = grid.iter().product::<i32>() as usize * planes;
        let weight_bits = sequence::encoded_bits(quant_level, weight_count as u32);
        let is_legal = weight_count <= MAX_WEIGHTS
            && (24..=96).contains(&weight_bits)
            && grid.into_iter().zip(footprint).all(|(points, texels)| points <= texels as i32);
        is_legal.then_some(Self { grid, planes, weight_count, quant_level, weight_bits })
    }
}

struct Grid {
    extent: [i32; 3],
    /// Whether bits 9 and 10 of the mode are flags, rather than a part of the extent.
    has_flags: bool,
}

impl Grid {
    fn with_flags(extent: [i32; 3]) -> Self {
        Self { extent, has_flags: true }
    }

    fn without_flags(extent: [i32; 3]) -> Self {
        Self { extent, has_flags: false }
    }
}

/// Decodes the grid of a 2D block (table C.2.8).
fn grid_2d(bits: u64, is_regular: bool) -> Option<Grid> {
    let (a, b) = (field(bits, 5, 2), field(bits, 7, 2));
    let (width, height) = match (is_regular.then_some(field(bits, 2, 2)), b, a) {
        (Some(0), ..) => (b + 4, a + 2),
        (Some(1), ..) => (b + 8, a + 2),
        (Some(2), ..) => (a + 2, b + 8),
        (Some(_), 0 | 1, _) => (a + 2, b + 6),
        (Some(_), ..) => (b, a + 2),
        (None, 0, _) => (12, a + 2),
        (None, 1, _) => (a + 2, 12),
        (None, 2, _) => return Some(Grid::without_flags([a + 6, field(bits, 9, 2) + 6, 1])),
        (None, _, 0) => (6, 10),
        (None, _, 1) => (10, 6),
        _ => return None,
    };
    Some(Grid::with_flags([width, height, 1]))
}

/// Decodes the grid of a 3D block (table C.2.9).
fn grid_3d(bits: u64, is_regular: bool) -> Option<Grid> {
    let (a, b, top) = (field(bits, 5, 2), field(bits, 7, 2), field(bits, 9, 2));
    Some(match (b, a) {
        _ if is_regular => Grid::with_flags([a + 2, b + 2, field(bits, 2, 2) + 2]),
        (0, _) => Grid::without_flags([6, top + 2, a + 2]),
        (1, _) => Grid::without_flags([a + 2, 6, top + 2]),
        (2, _) => Grid::without_flags([a + 2, top + 2, 6]),
        (_, 0) => Grid::with_flags([6, 2, 2]),
        (_, 1) => Grid::with_flags([2, 6, 2]),
        (_, 2) => Grid::with_flags([2, 2, 6]),
        _ => return None,
    })
}
