//! Multisampled rendering to an image of one sample. The image gets the resolved tile, and keeps
//! the samples of only those pixels in which they differ.

use super::tile_buffer::{Plane, TileAddress};
use crate::base::{Rect, TILE_BLOCKS, lanes_within};
use crate::resource::KeptSamples;
use crate::scene::PlaneRange;
use crate::simd::{F32, I32, Mask, Simd, Vector, enter, unroll};

/// The planes of one surface.
pub(super) struct SamplePlanes<'a> {
    pub planes: &'a mut [Plane],
    pub range: PlaneRange,
    pub samples: usize,
}

/// For each block, the pixels whose samples are not all the same.
pub(super) struct EdgePixels([u16; TILE_BLOCKS]);

impl EdgePixels {
    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = (u8, u16)> {
        (0..=u8::MAX).zip(self.0).filter(|&(_, lanes)| lanes != 0)
    }
}

impl SamplePlanes<'_> {
    #[inline(always)]
    fn all(&mut self) -> &mut [Plane] {
        &mut self.planes[self.range.plane(0, 0)..self.range.plane(self.samples, 0)]
    }

    /// Fills every sample from the first, which has the image's texels, and from the kept samples.
    /// Returns the number of bytes that it read of the latter.
    #[inline(never)]
    pub fn restore<S: Simd>(&mut self, kept: &KeptSamples) -> u64 {
        let (words, samples) = (self.range.words, self.samples);
        let stencil = self.range.format.info().stencil;
        let planes = self.all();
        let (first, others) = planes.split_at_mut(words);
        others.chunks_exact_mut(words).for_each(|sample| sample.clone_from_slice(first));
        enter!(
            S,
            #[inline(always)]
            || {
                let mut bytes = 0;
                for (block, vectors) in kept.blocks(samples) {
                    for word in 0..words {
                        let bits = if word == stencil.word() { stencil.mask() } else { 0 };
                        let mask = I32::<S>::from_bits(!bits).when(Mask::from_bits(block.lanes), 0)
                            | I32::from_bits(bits).when(Mask::from_bits(block.stencil_lanes), 0);
                        for plane in (word..vectors.len()).step_by(words) {
                            let value = I32::load(&vectors[plane]);
                            planes[plane].write(TileAddress::Block(block.block), value, mask);
                        }
                    }
                    bytes += size_of_val(vectors) as u64;
                }
                bytes
            },
        )
    }

    /// Finds the pixels whose samples differ. What lies outside `tile` is left over from other
    /// tiles, and does not count.
    #[inline(never)]
    pub fn find_edges<S: Simd>(&self, tile: &Rect) -> EdgePixels {
        let Self { planes, range, samples } = self;
        let mut edges = EdgePixels([0; _]);
        enter!(
            S,
            #[inline(always)]
            || {
                for (block, lanes) in (0..=u8::MAX).zip(&mut edges.0) {
                    let (address, mut agreement) = (TileAddress::Block(block), !0);
                    for word in 0..range.words {
                        let first = planes[range.plane(0, word)].read::<S>(address);
                        for sample in 1..*samples {
                            let other = planes[range.plane(sample, word)].read(address);
                            agreement &= other.eq(first).bits();
                        }
                    }
                    if agreement != !0 {
                        *lanes = !agreement & lanes_within(block, tile, tile);
                    }
                }
            },
        );
        edges
    }

    /// Adds the blocks with edges to `kept`, and returns their bytes.
    #[inline(never)]
    pub fn keep<S: Simd>(&mut self, edges: &EdgePixels, kept: &mut KeptSamples) -> u64 {
        let blocks = edges.iter().count();
        kept.reserve_or_fault(self.samples, blocks, self.range.words);
        let planes = self.all();
        enter!(
            S,
            #[inline(always)]
            || {
                for (block, lanes) in edges.iter() {
                    kept.push(block, lanes, planes.iter().map(|it| it.0[usize::from(block)]));
                }
            },
        );
        (blocks * planes.len() * size_of::<Vector>()) as u64
    }

    /// Leaves the mean of the samples in the first. Depth, stencil and integers keep the first.
    #[inline(never)]
    pub fn resolve<S: Simd>(&mut self, edges: &EdgePixels) {
        let Self { planes, range, samples } = self;
        let (format, info) = (range.format, range.format.info());
        if format.is_integer() || info.is_depth {
            return;
        }
        enter!(
            S,
            #[inline(always)]
            || {
                for (block, lanes) in edges.iter() {
                    let address = TileAddress::Block(block);
                    let mut sum = [F32::<S>::splat(0.0); 4];
                    for sample in 0..*samples {
                        let color = info.unpack(&range.read::<S>(format, planes, address, sample));
                        sum = unroll!(c in [0, 1, 2, 3] => sum[c] + color[c].as_float());
                    }
                    let mean =
                        info.pack(&unroll!(c in [0, 1, 2, 3] => (sum[c] / *samples as f32).bits()));
                    // The mean of equal floats may round, and the texel is all that is kept of
                    // them.
                    let mask = I32::splat(!0).when(Mask::from_bits(lanes), 0);
                    for (word, &value) in mean.iter().enumerate().take(range.words) {
                        planes[range.plane(0, word)].write(address, value, mask);
                    }
                }
            },
        );
    }
}
