//! Buffer textures (section 8.9).

use super::batch::{ActiveLanes, ChannelOutput, Combine};
use super::decoding::Decoding;
use crate::resource::BufferView;
use crate::simd::{I32, Simd, Vector, enter, unroll};

/// Returns the number of texels, as far as signed 32-bit byte offsets reach.
pub fn texel_count(view: &BufferView, decoding: &Decoding) -> u32 {
    view.bytes().len().min(i32::MAX as usize) as u32 / u32::from(decoding.format.bytes)
}

/// Every stored channel of a texel that does not exist reads as zero.
pub fn fetch<S: Simd>(
    view: &BufferView,
    decoding: &Decoding,
    texels: &[Vector],
    lanes: &ActiveLanes,
    output: &mut ChannelOutput,
) {
    let (count, format) = (texel_count(view, decoding) as i32, &decoding.format);
    enter!(
        S,
        #[inline(always)]
        move || {
            for (index, active) in lanes.iter() {
                let texel = I32::<S>::load(&texels[index]);
                let exists = texel.ge(0) & texel.lt(count);
                let words = S::gather_quads(view.padded(), (texel * i32::from(format.bytes)).0);
                let color = format.unpack(&unroll!(word in [0, 1, 2, 3] => I32(words[word])));
                let color =
                    unroll!(channel in [0, 1, 2, 3] => color[channel].when(exists, 0).as_float());
                output.write(Combine::Replace, index, active, color);
            }
        },
    );
}
