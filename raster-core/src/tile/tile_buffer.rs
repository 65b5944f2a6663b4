//! Tile memory. A surface is loaded only when a draw needs it, and stored only if it changed.

use super::interpolate::Weights;
use super::load_store::{fill_rows, load, store};
use super::locked_images::{LockedTile, TileImages};
use super::probe::TileTraffic;
use super::queue::SampleLanes;
use super::resolve::SamplePlanes;
use crate::base::{Grow, TILE_BLOCKS};
use crate::format::Format;
use crate::resource::Aspect;
use crate::scene::{Counters, MAX_SURFACES, PlaneRange, SurfaceSet, Surfaces, Texel};
use crate::simd::{I32, Quad, Simd, Vector, enter, unroll};

/// One word of each pixel, block by block.
#[derive(Clone)]
pub(super) struct Plane(pub [Vector; TILE_BLOCKS]);

/// The pixels of a tile that a vector of fragments reads and writes.
#[derive(Clone, Copy)]
pub(super) enum TileAddress {
    /// A whole block, by its index in the tile.
    Block(u8),
    /// Any four quads, which need not differ. Each is four times its block, plus its place in it.
    Quads([u16; 4]),
}

impl Plane {
    #[inline(always)]
    pub fn read<S: Simd>(&self, address: TileAddress) -> I32<S> {
        match address {
            TileAddress::Block(block) => I32::load(&self.0[usize::from(block)]),
            TileAddress::Quads([a, b, c, d]) => {
                let quads: &[Quad] = bytemuck::cast_slice(&self.0);
                let quad = |index: u16| quads[usize::from(index) % (4 * TILE_BLOCKS)];
                I32(S::from_quads([quad(a), quad(b), quad(c), quad(d)]))
            }
        }
    }

    /// Replaces the bits that are set in `mask`. Quads are written in order.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, address: TileAddress, value: I32<S>, mask: I32<S>) {
        match address {
            TileAddress::Block(block) => {
                let old = self.read::<S>(address);
                self.0[usize::from(block)] = (old ^ ((old ^ value) & mask)).to_vector();
            }
            TileAddress::Quads(indices) => {
                let quads: &mut [Quad] = bytemuck::cast_slice_mut(&mut self.0);
                let (values, masks) = (value.to_vector(), mask.to_vector());
                for (which, &index) in indices.iter().enumerate() {
                    let quad = &mut quads[usize::from(index) % (4 * TILE_BLOCKS)];
                    let (old, value, mask) = (*quad, values.quads()[which], masks.quads()[which]);
                    *quad = std::array::from_fn(|lane| {
                        old[lane] ^ ((old[lane] ^ value[lane]) & mask[lane])
                    });
                }
            }
        }
    }
}

impl PlaneRange {
    /// Reads the words of one sample. `format` is the range's own, passed so that it can be a
    /// constant.
    #[inline(always)]
    pub(super) fn read<S: Simd>(
        &self,
        format: Format,
        planes: &[Plane],
        address: TileAddress,
        sample: usize,
    ) -> [I32<S>; 4] {
        unroll!(word in [0, 1, 2, 3] => {
            if word < format.words() {
                planes[self.plane(sample, word)].read(address)
            } else {
                I32::splat(0)
            }
        })
    }
}

/// The place where a surface's present contents for this tile are.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Contents {
    /// The tile has not been loaded.
    #[default]
    InImage,
    /// Every sample is zero, and need not be stored.
    Invalid,
    /// Every sample has this value; the planes have not been filled with it.
    Cleared(Texel),
    /// The planes hold the samples.
    InPlanes { is_changed: bool },
}

/// What a multisampled primitive covers in one block.
#[derive(Clone, Copy, Default)]
pub(super) struct BlockSamples {
    /// The lanes in which the primitive covers any sample.
    pub touched: u16,
    /// For each sample, the lanes that passed the early tests.
    pub passed: SampleLanes,
}

/// The working copy of one tile of every surface, which a GPU would hold on chip.
pub(super) struct TileBuffer {
    pub planes: Vec<Plane>,
    pub contents: [Contents; MAX_SURFACES],
    /// The surfaces whose images are out of date even if nothing is drawn.
    invalidated: SurfaceSet,
    pub counters: Counters,
    pub traffic: TileTraffic,
    /// The lowest and the highest stored depth, if they are known.
    pub depth_range: Option<[i32; 2]>,
    /// The coverage of the multisampled primitive at hand. Every entry is empty between primitives.
    pub sample_lanes: Box<[BlockSamples; TILE_BLOCKS]>,
    pub weights: Weights,
}

impl Default for TileBuffer {
    fn default() -> Self {
        Self {
            planes: Vec::new(),
            contents: Default::default(),
            invalidated: SurfaceSet::EMPTY,
            counters: Counters::default(),
            traffic: TileTraffic::NONE,
            depth_range: None,
            weights: Weights::default(),
            sample_lanes: Box::new([Default::default(); TILE_BLOCKS]),
        }
    }
}

impl TileBuffer {
    pub fn begin(&mut self, surfaces: &Surfaces) {
        if self.planes.len() < surfaces.plane_count {
            self.planes.grow_to(surfaces.plane_count, Plane([Vector::ZERO; TILE_BLOCKS]));
        }
        self.contents = Default::default();
        self.invalidated = SurfaceSet::EMPTY;
        self.counters = Counters::default();
        self.traffic = TileTraffic::NONE;
    }

    pub fn invalidate(&mut self, surfaces: SurfaceSet) {
        surfaces.iter().for_each(|surface| self.contents[surface] = Contents::Invalid);
        self.invalidated |= surfaces;
    }

    /// Declares that every sample of these surfaces is about to be replaced.
    pub fn skip_loading(&mut self, surfaces: SurfaceSet) {
        surfaces
            .iter()
            .for_each(|surface| self.contents[surface] = Contents::InPlanes { is_changed: true });
    }

    /// Brings the `used` surfaces into the planes.
    #[inline(always)]
    pub fn prepare<S: Simd>(
        &mut self,
        used: SurfaceSet,
        written: SurfaceSet,
        images: &mut TileImages,
    ) {
        for surface in used.iter() {
            if !matches!(self.contents[surface], Contents::InPlanes { .. }) {
                self.load_surface::<S>(surface, images);
            }
        }
        for surface in written.iter() {
            self.contents[surface] = Contents::InPlanes { is_changed: true };
        }
    }

    fn load_surface<S: Simd>(&mut self, index: usize, images: &mut TileImages) {
        let (surface, samples, before) =
            (&images.surfaces.list[index], images.surfaces.samples, self.contents[index]);
        let (range, tile) = (surface.planes, images.state(index));
        let known_value = match before {
            Contents::Cleared(texel) => Some(texel),
            Contents::InImage => {
                self.traffic.needed.insert(index);
                tile.as_ref().and_then(|tile| tile.state.known_value())
            }
            _ => Some(Texel::default()),
        };
        if let Some(texel) = known_value {
            (0..samples).for_each(|sample| fill_planes::<S>(self.planes_of(range, sample), texel));
        } else {
            let mut bytes = 0;
            for sample in 0..surface.stored_samples() {
                let rows = images.rows(index, sample);
                bytes += rows.bytes();
                load::<S>(self.planes_of(range, sample), range.format, &rows);
            }
            if surface.stored_samples() < samples {
                let tile = tile.expect("an image that keeps samples is locked");
                let mut planes = SamplePlanes { planes: &mut self.planes, range, samples };
                bytes += planes.restore::<S>(&tile.state.samples);
            }
            self.counters.bytes_loaded += bytes;
            self.traffic.loaded[index] += bytes;
        }
        let is_changed = matches!(before, Contents::Cleared(_));
        self.contents[index] = Contents::InPlanes { is_changed };
    }

    pub fn store<S: Simd>(&mut self, images: &mut TileImages) {
        for index in 0..images.surfaces.list.len() {
            let is_changed = matches!(
                self.contents[index],
                Contents::Cleared(_) | Contents::InPlanes { is_changed: true }
            );
            if !images.is_writable(index) || !(is_changed || self.invalidated.contains(index)) {
                continue;
            }
            let mut tile = images.state(index).expect("an image that is written is locked");
            let known_value = match self.contents[index] {
                Contents::Cleared(texel) => Some(texel),
                _ if is_changed => None,
                _ if tile.bounds == images.bounds => {
                    tile.tiles.invalidate(&mut tile.state);
                    continue;
                }
                // The image's tile goes on beyond the framebuffer, so it stays valid.
                _ => Some(Texel::default()),
            };
            let bytes = self.store_surface::<S>(index, known_value, tile, images);
            self.counters.bytes_stored += bytes;
            self.traffic.stored[index] = bytes;
        }
    }

    /// Stores `known_value`, or else the planes. Returns the bytes that it wrote.
    fn store_surface<S: Simd>(
        &mut self,
        index: usize,
        known_value: Option<Texel>,
        LockedTile { mut state, bounds, .. }: LockedTile,
        images: &mut TileImages,
    ) -> u64 {
        let (surface, samples) = (&images.surfaces.list[index], images.surfaces.samples);
        let (range, mut bytes) = (surface.planes, 0);
        state.is_invalid = false;
        if known_value.is_some() && state.clear_value == known_value {
            return 0;
        }
        state.clear_value = known_value.filter(|_| bounds == images.bounds);
        if surface.stored_samples() < samples {
            state.samples.forget(&images.bounds, &bounds, Aspect::Color);
            if known_value.is_none() {
                let mut planes = SamplePlanes { planes: &mut self.planes, range, samples };
                let edges = planes.find_edges::<S>(&images.bounds);
                if surface.keeps_samples {
                    bytes += planes.keep::<S>(&edges, &mut state.samples);
                }
                planes.resolve::<S>(&edges);
            }
            state.samples.free_if_empty();
        }
        for sample in 0..surface.stored_samples() {
            let mut rows = images.rows(index, sample);
            bytes += rows.bytes();
            match known_value {
                Some(texel) => fill_rows::<S>(&mut rows, range.format, texel),
                None => store::<S>(self.planes_of(range, sample), range.format, &mut rows),
            }
        }
        bytes
    }

    #[inline(always)]
    pub fn planes_of(&mut self, range: PlaneRange, sample: usize) -> &mut [Plane] {
        &mut self.planes[range.plane(sample, 0)..][..range.words]
    }
}

fn fill_planes<S: Simd>(planes: &mut [Plane], texel: Texel) {
    enter!(
        S,
        #[inline(always)]
        || {
            for (plane, word) in planes.iter_mut().zip(texel) {
                plane.0.fill(S::splat(word).to_vector());
            }
        },
    );
}
