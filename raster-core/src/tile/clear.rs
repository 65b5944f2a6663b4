//! Applies a clear to a tile. A clear that covers the tile costs nothing until the tile is drawn to
//! or stored.

use super::locked_images::TileImages;
use super::tile_buffer::{Contents, TileAddress, TileBuffer};
use super::{LANE_X, LANE_Y};
use crate::base::{block_at, block_corner, blocks_within};
use crate::scene::{PackedClear, SurfaceClear, SurfaceSet, Texel, all_bits, merge_bits};
use crate::simd::{I32, Simd};

impl PackedClear {
    #[inline(always)]
    pub(super) fn apply<S: Simd>(&self, buffer: &mut TileBuffer, images: &mut TileImages) {
        let area = self.bounds.intersection(&images.bounds);
        if area.is_empty() {
            return;
        }
        for &SurfaceClear { surface, value, mask } in &self.writes {
            let range = images.surfaces.list[surface].planes;
            let all_bits = all_bits(range.format.info());
            let beneath = match buffer.contents[surface] {
                Contents::Cleared(texel) => Some(texel),
                contents => {
                    (contents == Contents::Invalid || mask == all_bits).then_some(Texel::default())
                }
            };
            if let Some(beneath) = beneath.filter(|_| area == images.bounds) {
                buffer.contents[surface] = Contents::Cleared(merge_bits(beneath, value, mask));
                continue;
            }

            let only = SurfaceSet::from_iter([surface]);
            buffer.prepare::<S>(only, only, images);
            let blocks = blocks_within(&area, &images.bounds);
            for block in (blocks.bottom..blocks.top).flat_map(|row| {
                (blocks.left..blocks.right).map(move |column| block_at(column, row))
            }) {
                let [left, bottom] = block_corner(block, &images.bounds);
                let (x, y) = (I32::<S>::load(&LANE_X) + left, I32::<S>::load(&LANE_Y) + bottom);
                let inside =
                    x.ge(area.left) & x.lt(area.right) & y.ge(area.bottom) & y.lt(area.top);
                for sample in 0..images.surfaces.samples {
                    for (word, plane) in buffer.planes_of(range, sample).iter_mut().enumerate() {
                        plane.write(
                            TileAddress::Block(block),
                            I32::from_bits(value[word]),
                            I32::from_bits(mask[word]).when(inside, 0),
                        );
                    }
                }
            }
        }
    }
}
