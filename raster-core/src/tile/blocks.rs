//! The blocks of a tile that a rectangle touches.

use super::{BLOCK_SIZE, BLOCKS_ACROSS};
use crate::Rect;

/// In blocks from the tile's corner; `area` must touch the tile.
#[inline(always)]
pub(super) fn blocks_within(area: &Rect, tile: &Rect) -> Rect {
    let Rect { left, bottom, right, top } = area.intersection(tile);
    let block = |pixel: i32| (pixel >> BLOCK_SIZE.ilog2()) & (BLOCKS_ACROSS as i32 - 1);
    Rect {
        left: block(left),
        bottom: block(bottom),
        right: block(right - 1) + 1,
        top: block(top - 1) + 1,
    }
}

/// The index of a block in a plane.
#[inline(always)]
pub(super) fn block_at(column: i32, row: i32) -> u8 {
    (row * BLOCKS_ACROSS as i32 + column) as u8
}

/// The window coordinates of a block's first pixel.
#[inline(always)]
pub(super) fn block_corner(block: u8, tile: &Rect) -> [i32; 2] {
    let (block, across) = (i32::from(block), BLOCKS_ACROSS as i32);
    [tile.left + block % across * BLOCK_SIZE, tile.bottom + block / across * BLOCK_SIZE]
}
