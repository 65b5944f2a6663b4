//! The kernel for the exact mean of 8-bit unorm texels, which is what most resolves and mipmaps
//! are. Halves round up.

use super::mapping::AxisMapping;
use super::resample::{Formats, WeightedRow};
use crate::format::{Encoding, Format, unzip};
use crate::resource::row;
use crate::simd::{I32, Kernel, LANES, Simd, dispatch, kernel_entry};

const EVEN_BYTES: i32 = 0x00ff_00ff;

#[derive(Clone, Copy, Debug)]
pub(super) struct Average {
    format: Format,
    /// The byte of a source row at which its first texel lies.
    start: usize,
    /// The number of source columns in each target column: one or two.
    span: usize,
}

impl Average {
    /// Returns `None` unless the formats and the columns suit this kernel.
    pub fn new(Formats { source: format, target }: Formats, columns: &AxisMapping) -> Option<Self> {
        let info = format.info();
        if format != target || info.encoding != Encoding::Unorm || info.channels[0].bits != 8 {
            return None;
        }
        let span = [1, 2].into_iter().find(|&span| columns.is_box(span))? as usize;
        Some(Self {
            format,
            start: columns.pairs[0].pixels[0] as usize * format.texel_bytes(),
            span,
        })
    }

    /// Whether the rows have equal weights, and a count that a shift can divide by.
    pub fn accepts(rows: &[WeightedRow]) -> bool {
        rows.len().is_power_of_two() && rows.iter().all(|row| row.weight == rows[0].weight)
    }

    pub fn fill_row(self, rows: &[WeightedRow], target: &mut [u8]) {
        dispatch(AverageRow { average: self, rows, target });
    }
}

struct AverageRow<'a> {
    average: Average,
    /// An image's padding follows the rows, so sixteen texels can be loaded from any texel of a
    /// row.
    rows: &'a [WeightedRow<'a>],
    target: &'a mut [u8],
}

impl Kernel for AverageRow<'_> {
    type Output = ();

    kernel_entry!();

    #[inline(always)]
    fn run<S: Simd>(self) {
        let Average { format, start, span } = self.average;
        let (vector_bytes, count) = (LANES * format.texel_bytes(), self.rows.len() * span);
        let zero = I32::<S>::splat(0);
        for (vector, bytes) in self.target.chunks_mut(vector_bytes).enumerate() {
            // The even and the odd bytes are summed apart, in 16 bits each.
            let mut sums = [[zero; 2]; 2];
            for (half, sums) in sums.iter_mut().enumerate() {
                if half * vector_bytes < bytes.len() * span {
                    let offset = start + (vector * span + half) * vector_bytes;
                    for row in self.rows {
                        let [texels, ..] = format.load_texels(&row.bytes[offset..]);
                        sums[0] += texels & EVEN_BYTES;
                        sums[1] += texels.shift_right(8) & EVEN_BYTES;
                    }
                }
            }
            let mut mean = zero;
            for parity in (0..2).rev() {
                let mut sum = sums[0][parity];
                if span == 2 {
                    let [left, right] = unzip(sum.0, sums[1][parity].0);
                    sum = I32(left) + I32(right);
                }
                let rounded = sum + count as i32 / 2 * 0x0001_0001;
                mean = mean.shift_left(8) | rounded.shift_right(count.ilog2()) & EVEN_BYTES;
            }
            row::store(format, &[mean, zero, zero, zero], bytes);
        }
    }
}
