//! Counts the lookups that would have gained from mipmaps, while a render pass is inspected.

use super::batch::{ActiveLanes, ZEROS};
use super::bound::{BoundTexture, Contents};
use super::lod::measure_footprints;
use crate::format::Encoding;
use crate::simd::{F32, Simd, Vector, enter};
use tegula_shader::ir::{Lod, Lookup};

/// Halving an image with a bilinear filter still reads every texel.
const MOST_TEXELS_A_PIXEL: f32 = 2.1;

pub struct MinifiedCounts {
    /// The number of lookups.
    pub count: u64,
    /// How many of the lookups skip texels.
    pub minified: u64,
}

/// Counts a batch's lookups. Returns `None` where mipmaps are in use or would be of no use.
#[cold]
pub fn count_minified<S: Simd>(
    texture: &BoundTexture,
    lookup: &Lookup<&[Vector]>,
    live: u32,
    active: &[u16; 16],
) -> Option<MinifiedCounts> {
    let Contents::Images(sampled) = &texture.contents else { return None };
    let has_footprint = matches!(lookup.lod, Lod::Implicit | Lod::Bias(_) | Lod::Gradient { .. });
    let format = sampled.fetched.format;
    let is_data = format.is_depth || matches!(format.encoding, Encoding::Uint | Encoding::Sint);
    if sampled.sampler.mipmap.is_some() || !has_footprint || is_data {
        return None;
    }
    let lanes = ActiveLanes { live: live & 0xffff, active: *active };
    enter!(
        S,
        #[inline(always)]
        || {
            let (mut squares, mut count, mut minified) = (ZEROS, 0, 0);
            measure_footprints::<S>(sampled, lookup, &lanes, &mut squares, None);
            for (index, active) in lanes.iter() {
                let is_wide = F32::<S>::load(&squares[index]).gt(MOST_TEXELS_A_PIXEL.powi(2));
                count += u64::from(active.count_ones());
                minified += u64::from((active & is_wide.bits()).count_ones());
            }
            Some(MinifiedCounts { count, minified })
        },
    )
}
