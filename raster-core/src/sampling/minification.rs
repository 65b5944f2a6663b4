//! Counts the lookups that would have gained from mipmaps, while a pass is inspected.

use super::batch::{Selection, ZEROS};
use super::bound::{BoundTexture, Contents};
use super::lod::measure_footprints;
use crate::format::Encoding;
use crate::simd::{F32, Simd, Vector, enter};
use tegula_shader::ir::{Lod, Lookup};

/// Halving an image with a bilinear filter still reads every texel.
const MOST_TEXELS_A_PIXEL: f32 = 2.1;

/// The lookups, and how many of them are minified. `None` where mipmaps are in use or of no use.
#[cold]
pub fn count_minified<S: Simd>(
    texture: &BoundTexture,
    lookup: &Lookup<&[Vector]>,
    live: u32,
    active: &[u16; 16],
) -> Option<[u64; 2]> {
    let Contents::Images(storage) = &texture.contents else { return None };
    let has_footprint = matches!(lookup.lod, Lod::Implicit | Lod::Bias(_) | Lod::Gradient { .. });
    let format = storage.fetched.format;
    let is_data = format.is_depth || matches!(format.encoding, Encoding::Uint | Encoding::Sint);
    if storage.sampler.mipmap.is_some() || !has_footprint || is_data {
        return None;
    }
    let lanes = Selection { live: live & 0xffff, active: *active };
    enter!(
        S,
        #[inline(always)]
        || {
            let (mut squares, mut count, mut minified) = (ZEROS, 0, 0);
            measure_footprints::<S>(storage, lookup, &lanes, &mut squares, None);
            for (index, active) in lanes.iter() {
                let is_wide = F32::<S>::load(&squares[index]).gt(MOST_TEXELS_A_PIXEL.powi(2));
                count += u64::from(active.count_ones());
                minified += u64::from((active & is_wide.bits()).count_ones());
            }
            Some([count, minified])
        },
    )
}
