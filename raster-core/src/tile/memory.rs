//! Tile memory. A surface is loaded only when a draw needs it, and stored only if it changed.

use super::images::{Rows, TileImages};
use super::resolve::{resolve, spread_first_sample};
use super::surfaces::{MAX_SURFACES, PlaneRange, SurfaceSet, Surfaces};
use super::{BLOCKS_ACROSS, TILE_BLOCKS};
use crate::simd::{I32, LANES, Quad, Simd, Vector, unroll};
use crate::{Counters, Format};

/// The words of one texel.
pub(super) type Texel = [u32; 4];

/// One word of each pixel, block by block.
#[derive(Clone)]
pub(super) struct Plane(pub [Vector; TILE_BLOCKS]);

/// Where a vector of fragments lands.
#[derive(Clone, Copy)]
pub(super) enum Site {
    Block(u8),
    /// Each is four times its block, plus its place in the block. They need not differ.
    Quads([u16; 4]),
}

impl Site {
    #[inline(always)]
    pub fn block(column: i32, row: i32) -> Self {
        Self::Block((row * BLOCKS_ACROSS as i32 + column) as u8)
    }
}

impl Plane {
    #[inline(always)]
    pub fn read<S: Simd>(&self, site: Site) -> I32<S> {
        match site {
            Site::Block(block) => I32::load(&self.0[usize::from(block)]),
            Site::Quads([a, b, c, d]) => {
                let quads: &[Quad] = bytemuck::cast_slice(&self.0);
                let quad = |index: u16| quads[usize::from(index) % (4 * TILE_BLOCKS)];
                I32(S::from_quads([quad(a), quad(b), quad(c), quad(d)]))
            }
        }
    }

    /// Replaces the bits that are set in `mask`. Quads are written in order.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, site: Site, value: I32<S>, mask: I32<S>) {
        match site {
            Site::Block(block) => {
                let old = self.read::<S>(site);
                self.0[usize::from(block)] = (old ^ ((old ^ value) & mask)).to_vector();
            }
            Site::Quads(indices) => {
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
    /// `format` is the range's own, passed so that it can be a constant.
    #[inline(always)]
    pub fn read<S: Simd>(
        &self,
        format: Format,
        planes: &[Plane],
        site: Site,
        sample: usize,
    ) -> [I32<S>; 4] {
        unroll!(word in [0, 1, 2, 3] => {
            if word < format.words() { planes[self.plane(sample, word)].read(site) } else { I32::splat(0) }
        })
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Contents {
    #[default]
    InImage,
    Invalid,
    /// Every sample has this value; the planes have not been filled with it.
    Uniform(Texel),
    InPlanes {
        is_changed: bool,
    },
}

#[derive(Default)]
pub(super) struct TileMemory {
    pub planes: Vec<Plane>,
    pub contents: [Contents; MAX_SURFACES],
    pub counters: Counters,
}

impl TileMemory {
    pub fn begin(&mut self, surfaces: &Surfaces) {
        if self.planes.len() < surfaces.plane_count {
            self.planes.resize(surfaces.plane_count, Plane([Vector::ZERO; TILE_BLOCKS]));
        }
        self.contents = Default::default();
        self.counters = Counters::default();
    }

    pub fn invalidate(&mut self, surfaces: SurfaceSet) {
        surfaces.iter().for_each(|surface| self.contents[surface] = Contents::Invalid);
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
                self.bring_in::<S>(surface, images);
            }
        }
        for surface in written.iter() {
            self.contents[surface] = Contents::InPlanes { is_changed: true };
        }
    }

    fn bring_in<S: Simd>(&mut self, index: usize, images: &mut TileImages) {
        let (surface, samples, before) =
            (&images.surfaces.list[index], images.surfaces.samples, self.contents[index]);
        let range = surface.planes;
        if before == Contents::InImage {
            for sample in 0..surface.stored_samples() {
                let rows = images.rows(index, sample);
                self.counters.bytes_loaded += rows.bytes();
                S::enter(
                    #[inline(always)]
                    || load::<S>(self.planes_of(range, sample), range.format, &rows),
                );
            }
            if surface.stored_samples() < samples {
                spread_first_sample(&mut self.planes, range, samples);
            }
        } else {
            // Any value would do for invalid contents, but the same on every run.
            let texel =
                if let Contents::Uniform(texel) = before { texel } else { Texel::default() };
            (0..samples).for_each(|sample| fill_planes::<S>(self.planes_of(range, sample), texel));
        }
        let is_changed = matches!(before, Contents::Uniform(_));
        self.contents[index] = Contents::InPlanes { is_changed };
    }

    pub fn store<S: Simd>(&mut self, images: &mut TileImages) {
        for (index, surface) in images.surfaces.list.iter().enumerate() {
            let (range, samples) = (surface.planes, images.surfaces.samples);
            let uniform = match self.contents[index] {
                _ if !images.is_writable(index) => continue,
                Contents::Uniform(texel) => Some(texel),
                Contents::InPlanes { is_changed: true } => None,
                _ => continue,
            };
            if uniform.is_none() && surface.stored_samples() < samples {
                resolve::<S>(&mut self.planes, range, samples);
            }
            for sample in 0..surface.stored_samples() {
                let mut rows = images.rows(index, sample);
                self.counters.bytes_stored += rows.bytes();
                S::enter(
                    #[inline(always)]
                    || match uniform {
                        Some(texel) => fill_rows(&mut rows, range.format, texel),
                        None => store::<S>(self.planes_of(range, sample), range.format, &mut rows),
                    },
                );
            }
        }
    }

    #[inline(always)]
    pub fn planes_of(&mut self, range: PlaneRange, sample: usize) -> &mut [Plane] {
        &mut self.planes[range.plane(sample, 0)..][..range.words]
    }
}

fn fill_planes<S: Simd>(planes: &mut [Plane], texel: Texel) {
    S::enter(
        #[inline(always)]
        || {
            for (plane, word) in planes.iter_mut().zip(texel) {
                plane.0.fill(S::splat(word).to_vector());
            }
        },
    );
}

#[inline(always)]
fn fill_rows(rows: &mut Rows, format: Format, texel: Texel) {
    let (bytes, last) = (bytemuck::bytes_of(&texel), format.texel_bytes() - 1);
    let pattern: [u8; size_of::<Vector>()] = std::array::from_fn(|byte| bytes[byte & last]);
    for y in 0..rows.count() {
        let (vectors, rest) = rows.get_mut(y).as_chunks_mut();
        vectors.fill(pattern);
        if !rest.is_empty() {
            rest.copy_from_slice(&pattern[..rest.len()]);
        }
    }
}

/// Room for sixteen of the largest texels, where a row ends with fewer.
type Staging = [u8; LANES * size_of::<Texel>()];

/// The first block of each run of four, with the run's first row and its first byte in a row.
#[inline(always)]
fn runs(rows: &Rows, format: Format) -> impl Iterator<Item = (usize, usize, usize)> + use<> {
    let (run_bytes, row_bytes, height) =
        (LANES * format.texel_bytes(), rows.get(0).len(), rows.count());
    (0..TILE_BLOCKS / 4)
        .map(move |run| {
            (run * 4, run * 4 / BLOCKS_ACROSS * 4, run % (BLOCKS_ACROSS / 4) * run_bytes)
        })
        .filter(move |&(_, y, start)| y < height && start < row_bytes)
}

#[inline(always)]
fn load<S: Simd>(planes: &mut [Plane], format: Format, rows: &Rows) {
    let run_bytes = LANES * format.texel_bytes();
    let mut staging: Staging = [0; _];
    for (block, y, start) in runs(rows, format) {
        let mut words = [[I32::<S>::splat(0); 4]; 4];
        for (row, words) in words.iter_mut().enumerate() {
            let mut bytes = rows.get(y + row).get(start..).unwrap_or_default();
            if bytes.len() < run_bytes {
                staging[..bytes.len()].copy_from_slice(bytes);
                bytes = &staging;
            }
            *words = format.load_texels(bytes);
        }
        for (word, plane) in planes.iter_mut().enumerate().take(4) {
            let [a, b] = words[0][word].0.interleave_pairs(words[1][word].0);
            let [c, d] = words[2][word].0.interleave_pairs(words[3][word].0);
            let blocks = S::transpose_quads([a, b, c, d]);
            unroll!(offset in [0, 1, 2, 3] => plane.0[block + offset] = blocks[offset].to_vector());
        }
    }
}

#[inline(always)]
fn store<S: Simd>(planes: &[Plane], format: Format, rows: &mut Rows) {
    let run_bytes = LANES * format.texel_bytes();
    let mut staging: Staging = [0; _];
    for (block, y, start) in runs(rows, format) {
        let mut words = [[I32::<S>::splat(0); 4]; 4];
        for (word, plane) in planes.iter().enumerate().take(4) {
            let blocks = &plane.0[block..block + 4];
            let [a, b, c, d] = S::transpose_quads([
                S::load(&blocks[0]),
                S::load(&blocks[1]),
                S::load(&blocks[2]),
                S::load(&blocks[3]),
            ]);
            [words[0][word].0, words[1][word].0] = a.interleave_pairs(b);
            [words[2][word].0, words[3][word].0] = c.interleave_pairs(d);
        }
        for (row, words) in words.iter().enumerate() {
            let bytes = rows.get_mut(y + row).get_mut(start..).unwrap_or_default();
            let is_whole = bytes.len() >= run_bytes;
            format.store_texels(words, if is_whole { &mut *bytes } else { &mut staging });
            if !is_whole {
                bytes.copy_from_slice(&staging[..bytes.len()]);
            }
        }
    }
}
