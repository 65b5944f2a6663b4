//! The division of an image into tiles of 64x64 pixels, and of a tile into blocks of 4x4.

use super::rect::Rect;

pub(crate) const TILE_SIZE: i32 = 64;

pub(crate) const BLOCK_SIZE: i32 = 4;

pub(crate) const BLOCKS_ACROSS: usize = (TILE_SIZE / BLOCK_SIZE) as usize;

pub(crate) const TILE_BLOCKS: usize = BLOCKS_ACROSS * BLOCKS_ACROSS;

#[inline(always)]
pub(crate) fn tile_bounds(column: i32, row: i32) -> Rect {
    let (left, bottom) = (column * TILE_SIZE, row * TILE_SIZE);
    Rect { left, bottom, right: left + TILE_SIZE, top: bottom + TILE_SIZE }
}

/// The columns and rows of the blocks that `area` touches, counted from the tile's corner. `area`
/// must touch the tile.
#[inline(always)]
pub(crate) fn blocks_within(area: &Rect, tile: &Rect) -> Rect {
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
pub(crate) fn block_at(column: i32, row: i32) -> u8 {
    (row * BLOCKS_ACROSS as i32 + column) as u8
}

/// The window coordinates of a block's first pixel.
#[inline(always)]
pub(crate) fn block_corner(block: u8, tile: &Rect) -> [i32; 2] {
    let (block, across) = (i32::from(block), BLOCKS_ACROSS as i32);
    [tile.left + block % across * BLOCK_SIZE, tile.bottom + block / across * BLOCK_SIZE]
}

/// The lanes of a block whose pixels lie in `area`.
#[inline]
pub(crate) fn lanes_within(block: u8, area: &Rect, tile: &Rect) -> u16 {
    /// The lanes in a block's first columns, and in its first rows, by their number.
    const COLUMNS: [u16; 5] = [0, 0x0505, 0x0f0f, 0x5f5f, 0xffff];
    const ROWS: [u16; 5] = [0, 0x0033, 0x00ff, 0x33ff, 0xffff];
    let [x, y] = block_corner(block, tile);
    let before = |edge: i32, first: i32| edge.saturating_sub(first).clamp(0, BLOCK_SIZE) as usize;
    (COLUMNS[before(area.right, x)] & !COLUMNS[before(area.left, x)])
        & (ROWS[before(area.top, y)] & !ROWS[before(area.bottom, y)])
}
