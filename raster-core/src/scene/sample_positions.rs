//! The positions of a pixel's samples. These are the standard patterns, which most GPUs share.

use crate::base::SUBPIXEL_BITS;

pub(crate) const MAX_SAMPLES: usize = 16;

/// The position of each sample, in sixteenths of a pixel.
#[rustfmt::skip]
fn pattern(samples: usize) -> &'static [[u8; 2]] {
    match samples {
        4 => &[[6, 2], [14, 6], [2, 10], [10, 14]],
        8 => &[[9, 5], [7, 11], [13, 9], [5, 3], [3, 13], [1, 7], [11, 15], [15, 1]],
        16 => &[
            [9, 9], [7, 5], [5, 10], [12, 7], [3, 6], [10, 13], [13, 11], [11, 3],
            [6, 14], [8, 1], [4, 2], [2, 12], [0, 8], [15, 4], [14, 15], [1, 0],
        ],
        _ => &[[8, 8]],
    }
}

/// The position of one of a pixel's `samples`, in pixels from its bottom left corner. Returns
/// `None` for a sample that does not exist.
pub fn sample_position(samples: u32, sample: u32) -> Option<[f32; 2]> {
    let position = pattern(samples as usize).get(sample as usize)?;
    Some(position.map(|sixteenths| f32::from(sixteenths) / 16.0))
}

#[derive(Clone, Copy)]
pub(crate) struct SamplePosition {
    /// The offset from the pixel's corner, in subpixels.
    pub subpixels: [i32; 2],
    /// The offset from the pixel's centre, in pixels.
    pub from_center: [f32; 2],
}

pub(crate) const PIXEL_CENTER: SamplePosition =
    SamplePosition { subpixels: [1 << (SUBPIXEL_BITS - 1); 2], from_center: [0.0; 2] };

pub(crate) fn sample_positions(samples: usize) -> impl Iterator<Item = SamplePosition> {
    pattern(samples).iter().map(|position| SamplePosition {
        subpixels: position.map(|sixteenths| i32::from(sixteenths) << (SUBPIXEL_BITS - 4)),
        from_center: position.map(|sixteenths| f32::from(sixteenths) / 16.0 - 0.5),
    })
}
