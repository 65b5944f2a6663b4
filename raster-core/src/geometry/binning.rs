//! Sorts a job's primitives by tile, keeping their order within each.

use crate::base::{Grow, Rect, TILE_SIZE, tile_bounds};
use crate::scene::{Bins, Primitive};

/// A job may keep room for this many entries that it does not use.
const LOOSE_ENTRIES: usize = 64 << 10;

impl Bins {
    pub(super) fn fill(&mut self, primitives: &[Primitive], rows_in_layer: i32) {
        let tiles_of = |primitive: &Primitive| tiles_of(primitive, rows_in_layer);
        self.tiles =
            primitives.iter().map(tiles_of).reduce(|all, one| all.union(&one)).unwrap_or_default();
        self.ranges.clear();
        self.ranges.grow_to(self.tiles.width() as usize * self.tiles.height() as usize, [0; 2]);

        // Bins are sized by bounding boxes. Edges are tested only when the bins are filled.
        for primitive in primitives {
            for_each_tile(tiles_of(primitive), |column, row| {
                let index = self.index(column, row);
                self.ranges[index][1] += 1;
            });
        }
        let mut total = 0;
        for range in &mut self.ranges {
            total += std::mem::replace(range, [total; 2])[1];
        }
        self.entries.clear();
        self.entries.grow_to(total as usize, 0);

        for (number, primitive) in primitives.iter().enumerate() {
            let tiles = tiles_of(primitive);
            if tiles.width() == 1 || tiles.height() == 1 {
                for_each_tile(tiles, |column, row| self.push(column, row, number));
                continue;
            }
            let (edges, first_row) =
                (primitive.edges(), i32::from(primitive.layer) * rows_in_layer);
            for_each_tile(tiles, |column, row| {
                if edges.iter().all(|edge| edge.reaches(&tile_bounds(column, row - first_row))) {
                    self.push(column, row, number);
                }
            });
        }
        if self.entries.len() > LOOSE_ENTRIES {
            self.close_gaps();
        }
    }

    /// Frees the unused entries. Long thin primitives touch few of the tiles in their bounding
    /// boxes.
    #[cold]
    fn close_gaps(&mut self) {
        let mut used = 0;
        for range in &mut self.ranges {
            let [start, end] = *range;
            self.entries.copy_within(start as usize..end as usize, used as usize);
            *range = [used, used + (end - start)];
            used = range[1];
        }
        self.entries.truncate(used as usize);
        self.entries.shrink_to_fit();
    }

    #[inline(always)]
    fn push(&mut self, column: i32, row: i32, primitive: usize) {
        let index = self.index(column, row);
        let [_, end] = &mut self.ranges[index];
        self.entries[*end as usize] = primitive as u16;
        *end += 1;
    }
}

#[inline(always)]
fn tiles_of(primitive: &Primitive, rows_in_layer: i32) -> Rect {
    let [left, bottom, right, top] = primitive.bounds;
    let tile = |pixel: u16| i32::from(pixel / TILE_SIZE as u16);
    let row = |pixel: u16| tile(pixel) + i32::from(primitive.layer) * rows_in_layer;
    Rect {
        left: tile(left),
        bottom: row(bottom),
        right: tile(right - 1) + 1,
        top: row(top - 1) + 1,
    }
}

#[inline(always)]
fn for_each_tile(tiles: Rect, mut visit: impl FnMut(i32, i32)) {
    for row in tiles.bottom..tiles.top {
        (tiles.left..tiles.right).for_each(|column| visit(column, row));
    }
}
