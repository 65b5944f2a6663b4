//! Views of a rectangle of pixels, in client memory or in an image.

use crate::base::{FloatMode, Rect, workers};
use crate::format::Format;
use crate::resource::{ImageReader, ImageWriter};
use std::ops::Range;

/// A view of a rectangle of pixels. Its rows may overlap.
#[derive(Clone, Copy, Debug)]
pub struct Pixels<'a> {
    /// The bytes from the first pixel of the first row to at least the last pixel of the last row.
    pub bytes: &'a [u8],
    /// The format of a pixel, which may be one that no image can have.
    pub format: Format,
    /// The number of pixels in a row.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
    /// The distance in bytes from the start of one row to the start of the next.
    pub row_stride: usize,
}

/// A writable view of a rectangle of pixels. The bytes between its rows are never written.
#[derive(Debug)]
pub struct PixelsMut<'a> {
    /// The bytes from the first pixel of the first row to at least the last pixel of the last row.
    pub bytes: &'a mut [u8],
    /// The format of a pixel, which may be one that no image can have.
    pub format: Format,
    /// The number of pixels in a row.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
    /// The distance in bytes from the start of one row to the start of the next.
    pub row_stride: usize,
}

macro_rules! view_methods {
    ($view:ident, $($mutable:tt)?) => {
        impl<'a> $view<'a> {
            /// Makes a view whose rows have no padding between them.
            pub fn packed(
                bytes: &'a $($mutable)? [u8],
                format: Format,
                width: u32,
                height: u32,
            ) -> Self {
                let row_stride = width as usize * format.texel_bytes();
                Self { bytes, format, width, height, row_stride }
            }

            /// Returns the part of the view that lies inside `rect`.
            pub fn crop(self, rect: Rect) -> Self {
                let rect = rect.intersection(&Rect::sized(0, 0, self.width, self.height));
                if rect.is_empty() {
                    return Self { width: 0, height: 0, ..self };
                }
                let start = rect.bottom as usize * self.row_stride
                    + rect.left as usize * self.format.texel_bytes();
                let bytes = &$($mutable)? self.bytes[start..];
                Self { bytes, width: rect.width(), height: rect.height(), ..self }
            }

            /// Returns the size of a row's pixels, without the padding that follows them.
            #[inline]
            pub fn row_bytes(&self) -> usize {
                self.width as usize * self.format.texel_bytes()
            }
        }
    };
}

view_methods!(Pixels,);
view_methods!(PixelsMut, mut);

impl ImageReader {
    /// Returns a view of one sample of one layer.
    pub fn plane(&self, layer: u32, sample: u32) -> Pixels<'_> {
        let layout = &self.layout;
        let bytes = &self.bytes()[layout.plane_offset(layer, sample)..];
        Pixels::packed(bytes, layout.format, layout.width, layout.height)
    }
}

impl ImageWriter<'_> {
    /// Returns a view of one sample of one layer.
    pub fn plane(&mut self, layer: u32, sample: u32) -> PixelsMut<'_> {
        let layout = self.layout;
        let bytes = &mut self.bytes_mut()[layout.plane_offset(layer, sample)..];
        PixelsMut::packed(bytes, layout.format, layout.width, layout.height)
    }

    /// Sets every sample of `area`, in those of `layers` that exist, to the first texel of `texel`.
    pub fn fill(&mut self, area: Rect, layers: Range<u32>, texel: &[u8]) {
        let layout = self.layout;
        // A texel's size is a power of two, so whole texels fill the pattern.
        let pattern: [u8; 64] = std::array::from_fn(|at| texel[at % layout.format.texel_bytes()]);
        for layer in layers.start..layers.end.min(layout.layers) {
            for sample in 0..layout.samples {
                self.plane(layer, sample).crop(area).for_each_row(&|_, row| {
                    let (whole, rest) = row.as_chunks_mut();
                    whole.fill(pattern);
                    rest.copy_from_slice(&pattern[..rest.len()]);
                });
            }
        }
    }
}

/// A band of this many pixels is enough work to be worth waking a thread for.
const BAND_PIXELS: usize = 1 << 16;

impl PixelsMut<'_> {
    /// Calls `work` with the number and the bytes of each row, in the pipeline's floating-point
    /// mode, and on all threads if there are many.
    pub(crate) fn for_each_row(self, work: &(dyn Fn(usize, &mut [u8]) + Sync)) {
        let (height, stride, row_bytes) = (self.height as usize, self.row_stride, self.row_bytes());
        if height == 0 || row_bytes == 0 {
            return;
        }
        let run_band = |first: usize, count: usize, bytes: &mut [u8]| {
            for row in 0..count {
                work(first + row, &mut bytes[row * stride..][..row_bytes]);
            }
        };
        let band_rows = BAND_PIXELS.div_ceil(self.width as usize);
        if height <= band_rows || stride < row_bytes {
            let _mode = FloatMode::enter();
            return run_band(0, height, self.bytes);
        }
        let bands = self.bytes[..(height - 1) * stride + row_bytes].chunks_mut(band_rows * stride);
        workers::for_each(bands.enumerate(), |(band, bytes)| {
            let first = band * band_rows;
            run_band(first, band_rows.min(height - first), bytes);
        });
    }
}
