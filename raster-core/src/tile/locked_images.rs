//! Lends each tile its own part of the attached images, so that all can be stored at once.

use crate::base::{Rect, TILE_SIZE, tile_bounds};
use crate::resource::{Access, ImageReader, ImageTiles, ImageWriter, TileState};
use crate::scene::{SurfaceSet, Surfaces};
use crate::simd::unroll;
use smallvec::SmallVec;
use std::ops::Range;
use tegula_host::OutOfMemory;
use tegula_host::sync::MutexGuard;

pub(crate) struct LockedImages<'a> {
    surfaces: &'a Surfaces,
    /// The texels of each surface. They point into `_writers` and `_readers`.
    texels: SmallVec<[SurfaceTexels<'a>; 4]>,
    _writers: Vec<ImageWriter<'a>>,
    _readers: Vec<ImageReader>,
}

#[derive(Clone, Copy)]
struct SurfaceTexels<'a> {
    /// The state of the image's tiles, or `None` if the image is not locked.
    tiles: Option<&'a ImageTiles>,
    start: *mut u8,
    len: usize,
    is_writable: bool,
}

// SAFETY: only `TileImages` follows the pointer, and each reaches bytes that no other does.
unsafe impl Sync for SurfaceTexels<'_> {}

impl<'a> LockedImages<'a> {
    /// Locks the images of the `used` surfaces. An image that the pass only reads is not copied if
    /// a draw samples it. Such an image is locked only if the pass needs the samples that it keeps,
    /// since a reader has just the texels.
    pub fn new(
        surfaces: &'a Surfaces,
        used: SurfaceSet,
        written: SurfaceSet,
    ) -> Result<Self, OutOfMemory> {
        let mut images: SmallVec<[_; 4]> =
            used.iter().map(|surface| &surfaces.list[surface].attachment.image).collect();
        images.sort_by_key(|image| image.address());
        images.dedup();

        let unset =
            SurfaceTexels { tiles: None, start: std::ptr::null_mut(), len: 0, is_writable: false };
        let mut texels = SmallVec::from_elem(unset, surfaces.list.len());
        let (mut writers, mut readers) = (Vec::new(), Vec::new());
        for image in images {
            let fits =
                surfaces.bounds.is_empty() || image.layout().bounds().contains(&surfaces.bounds);
            let has_samples = [1, surfaces.samples].contains(&(image.layout().samples as usize));
            assert!(fits && has_samples, "the framebuffer is complete");
            let holders = surfaces.holding(image);
            let is_writable = holders.intersects(written);
            let first_layer = |surface: usize| surfaces.list[surface].attachment.layer;
            let mut tiles = None;
            let bytes: *mut [u8] = if is_writable {
                let (mut writer, locked) = image.lock_tiles(Access::Write)?;
                for first in holders.iter().filter(|&it| written.contains(it)).map(first_layer) {
                    let layers = first..first + surfaces.layers.count();
                    locked.begin_pass(&mut writer, &surfaces.bounds, layers, surfaces.samples);
                }
                tiles = Some(locked);
                std::ptr::from_mut(writers.push_mut(writer).bytes_mut())
            } else if surfaces.samples > image.layout().samples as usize {
                let (held, locked) = image.lock_tiles(Access::Read)?;
                tiles = Some(locked);
                std::ptr::from_ref(writers.push_mut(held).bytes()).cast_mut()
            } else {
                let reader = image.read();
                let bytes = std::ptr::from_ref::<[u8]>(reader.bytes()).cast_mut();
                readers.push(reader);
                bytes
            };
            // Two attachments of one image may overlap in their layers. Neither is then stored, so
            // that no two tiles share bytes.
            for surface in holders.iter() {
                let overlaps = |other: usize| {
                    other != surface
                        && first_layer(other).abs_diff(first_layer(surface))
                            < surfaces.layers.count()
                };
                let is_writable = is_writable && !holders.iter().any(overlaps);
                texels[surface] =
                    SurfaceTexels { tiles, start: bytes.cast(), len: bytes.len(), is_writable };
            }
        }
        Ok(Self { surfaces, texels, _writers: writers, _readers: readers })
    }

    pub(super) fn tiles(&mut self) -> impl ExactSizeIterator<Item = TileImages<'_>> + Send {
        let (surfaces, texels) = (self.surfaces, &self.texels[..]);
        let (across, rows) = (surfaces.tiles_across(), surfaces.tile_rows());
        (0..surfaces.tile_count()).map(move |tile| {
            let (column, row) = (tile % across, tile / across);
            let bounds =
                tile_bounds(column as i32, (row % rows) as i32).intersection(&surfaces.bounds);
            TileImages {
                surfaces,
                texels,
                bounds,
                layer: (row / rows) as u32,
                bin: [column as i32, row as i32],
            }
        })
    }
}

/// One tile's part of every surface.
pub(super) struct TileImages<'a> {
    pub surfaces: &'a Surfaces,
    texels: &'a [SurfaceTexels<'a>],
    pub bounds: Rect,
    pub layer: u32,
    /// The tile's column, and its row counted through all layers.
    pub bin: [i32; 2],
}

pub(super) struct LockedTile<'a> {
    pub tiles: &'a ImageTiles,
    pub state: MutexGuard<'a, TileState>,
    /// The part of the image that the tile covers, which may reach beyond the framebuffer.
    pub bounds: Rect,
}

/// The rows of one sample of one surface within a tile.
pub(super) struct TileRows<'a> {
    texels: &'a SurfaceTexels<'a>,
    first: Range<usize>,
    stride: usize,
    count: usize,
}

impl<'a> TileImages<'a> {
    /// The image's metadata for this tile, or `None` if the image is not locked.
    pub fn state(&self, surface: usize) -> Option<LockedTile<'a>> {
        let tiles = self.texels[surface].tiles?;
        let layer = self.surfaces.list[surface].attachment.layer + self.layer;
        let (column, row) = (self.bounds.left / TILE_SIZE, self.bounds.bottom / TILE_SIZE);
        let (state, bounds) = tiles.get(column, row, layer);
        Some(LockedTile { tiles, state, bounds })
    }

    #[inline(always)]
    pub fn is_writable(&self, surface: usize) -> bool {
        self.texels[surface].is_writable
    }

    #[inline(always)]
    pub fn rows(&mut self, surface: usize, sample: usize) -> TileRows<'_> {
        let attachment = &self.surfaces.list[surface].attachment;
        let layout = attachment.image.layout();
        assert!(sample < layout.samples as usize);
        let (stride, texel_bytes) = (layout.row_bytes(), layout.format.texel_bytes());
        let start = layout.plane_offset(attachment.layer + self.layer, sample as u32)
            + self.bounds.bottom as usize * stride
            + self.bounds.left as usize * texel_bytes;
        let first = start..start + self.bounds.width() as usize * texel_bytes;
        let (texels, count) = (&self.texels[surface], self.bounds.height() as usize);
        assert!(first.end + (count - 1) * stride <= texels.len);
        TileRows { texels, first, stride, count }
    }
}

impl TileRows<'_> {
    #[inline(always)]
    pub fn bytes(&self) -> u64 {
        (self.first.len() * self.count) as u64
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    /// The bytes of row `y`. A row above the tile is empty.
    #[inline(always)]
    pub fn get(&self, y: usize) -> &[u8] {
        if y >= self.count {
            return &[];
        }
        // SAFETY: `rows` checked the bounds, and no other tile writes these bytes.
        unsafe { std::slice::from_raw_parts(self.start(y), self.first.len()) }
    }

    /// The four rows from `first` on; those above the tile are empty.
    #[inline(always)]
    pub fn four_mut(&mut self, first: usize) -> [&mut [u8]; 4] {
        assert!(self.texels.is_writable);
        unroll!(y in [first, first + 1, first + 2, first + 3] => {
            let (y, len) = if y < self.count { (y, self.first.len()) } else { (0, 0) };
            // SAFETY: `rows` checked the bounds, the image is locked for writing, no other tile
            // reaches these bytes, we borrow this one mutably, and the rows do not overlap.
            unsafe { std::slice::from_raw_parts_mut(self.start(y), len) }
        })
    }

    #[inline(always)]
    fn start(&self, y: usize) -> *mut u8 {
        self.texels.start.wrapping_add(self.first.start + y * self.stride)
    }
}
