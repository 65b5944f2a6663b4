//! Framebuffer fetch and pixel local storage: shader inputs that come from tile memory.

use super::batch::FragmentBatch;
use super::tile_buffer::Plane;
use crate::base::Rect;
use crate::scene::{FetchConstants, FetchSource};
use crate::shading::Machine;
use crate::simd::{I32, Mask, Simd, enter, unroll};

impl FetchConstants {
    /// Loads the shader's inputs from tile memory. Helper lanes see `first_sample`. Outside
    /// `bounds`, where tile memory holds whatever came before, they see zeros.
    #[inline(never)]
    pub(super) fn fetch<S: Simd>(
        &self,
        batch: &FragmentBatch,
        planes: &[Plane],
        first_sample: usize,
        bounds: Option<&Rect>,
        machine: &mut Machine,
    ) {
        enter!(
            S,
            #[inline(always)]
            || {
                for vector in 0..batch.vectors() {
                    let (mut channels, mut stencil) = ([I32::<S>::splat(0); 4], I32::splat(0));
                    if let Some(FetchSource { planes: range, .. }) = &self.source {
                        let (address, info) = (batch.address(vector), range.format.info());
                        let mut words =
                            range.read::<S>(range.format, planes, address, first_sample);
                        // A fragment must see a sample that it covers.
                        for (sample, lanes) in
                            batch.coverage(vector).filter(|&(sample, _)| sample > first_sample)
                        {
                            let covered = range.read::<S>(range.format, planes, address, sample);
                            words = unroll!(word in [0, 1, 2, 3] => {
                                covered[word].when(Mask::from_bits(lanes), words[word])
                            });
                        }
                        if let Some(bounds) = bounds {
                            let inside = Mask::from_bits(batch.lanes_within(vector, bounds));
                            words = unroll!(word in [0, 1, 2, 3] => words[word].when(inside, 0));
                        }
                        channels = if range.is_one_raw_word() {
                            [words[0], channels[1], channels[2], I32::splat(1)]
                        } else {
                            info.unpack(&words)
                        };
                        if self.stencil.is_some() {
                            stencil = info.stencil.extract(&words);
                        }
                    }
                    let [r, g, b, a] = channels;
                    machine.set_some(self.channels, vector, [r.0, g.0, b.0, a.0]);
                    machine.set_some([self.stencil], vector, [stencil.0]);
                }
            },
        );
    }
}
