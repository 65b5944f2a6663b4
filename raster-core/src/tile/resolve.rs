//! Multisampled rendering to an image of one sample: the samples never leave the tile.

use super::TILE_BLOCKS;
use super::memory::{Plane, Site};
use super::surfaces::PlaneRange;
use crate::simd::{F32, Simd, unroll};

/// Gives every sample the value of the first.
pub(super) fn spread_first_sample(planes: &mut [Plane], range: PlaneRange, samples: usize) {
    let all = &mut planes[range.plane(0, 0)..range.plane(samples, 0)];
    let (first, others) = all.split_at_mut(range.words);
    others.chunks_exact_mut(range.words).for_each(|sample| sample.clone_from_slice(first));
}

/// Leaves the mean of the samples in the first. Depth, stencil and integers keep the first as it is.
#[inline(never)]
pub(super) fn resolve<S: Simd>(planes: &mut [Plane], range: PlaneRange, samples: usize) {
    let (format, info) = (range.format, range.format.info());
    if format.is_integer() || info.is_depth {
        return;
    }
    S::enter(
        #[inline(always)]
        || {
            for block in 0..TILE_BLOCKS {
                let site = Site::Block(block as u8);
                let mut agreement = !0;
                for word in 0..range.words {
                    let first = planes[range.plane(0, word)].read::<S>(site);
                    for sample in 1..samples {
                        agreement &= planes[range.plane(sample, word)].read(site).eq(first).bits();
                    }
                }
                // Most blocks hold no edge.
                if agreement == !0 {
                    continue;
                }
                let mut sum = [F32::<S>::splat(0.0); 4];
                for sample in 0..samples {
                    let color = info.unpack(&range.read::<S>(format, planes, site, sample));
                    sum = unroll!(c in [0, 1, 2, 3] => sum[c] + color[c].as_float());
                }
                let mean =
                    info.pack(&unroll!(c in [0, 1, 2, 3] => (sum[c] / samples as f32).bits()));
                for (word, value) in mean.iter().enumerate().take(range.words) {
                    planes[range.plane(0, word)].0[block] = value.to_vector();
                }
            }
        },
    );
}
