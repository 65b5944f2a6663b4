//! The kernel that makes each target texel a weighted sum of source texels.

use super::PixelsMut;
use super::average::Average;
use super::axis::Axis;
use crate::format::Format;
use crate::resource::ImageReader;
use crate::resource::row::{self, Columns, to_vectors};
use crate::simd::{F32, I32, Kernel, LANES, Simd, Vector, dispatch, kernel_entry, unroll};
use smallvec::SmallVec;

/// The bytes from the start of a source row on, and the weight of the row.
pub(super) type WeightedRow<'a> = (&'a [u8], f32);

/// Filters between the planes, rows and columns of an image.
pub(super) struct Resampler<'a> {
    source: &'a ImageReader,
    formats: [Format; 2],
    rows: &'a Axis,
    /// Each side of the horizontal taps, with its weights.
    columns: Vec<(Columns, Vec<Vector>)>,
    average: Option<Average>,
}

impl<'a> Resampler<'a> {
    /// `formats` say how the bits of the source and of the target are to be taken.
    pub fn new(
        source: &'a ImageReader,
        formats: [Format; 2],
        columns: &Axis,
        rows: &'a Axis,
    ) -> Self {
        let side = |side: usize| {
            let weights = columns.taps.iter().map(|tap| [1.0 - tap.fraction, tap.fraction][side]);
            (columns.columns(side, formats[0].texel_bytes()), to_vectors(weights.map(f32::to_bits)))
        };
        Self {
            source,
            formats,
            rows,
            columns: (0..1 + usize::from(columns.is_filtered())).map(side).collect(),
            average: Average::new(formats, columns),
        }
    }

    /// `planes` are byte offsets into the source, with their weights.
    pub fn fill(&self, planes: &[(usize, f32)], target: PixelsMut) {
        let (bytes, row_bytes) = (self.source.bytes().padded(), self.source.layout.row_bytes());
        target.for_each_row(&|y, target| {
            let mut rows = SmallVec::<[WeightedRow; 16]>::new();
            for &(plane, plane_weight) in planes {
                rows.extend(self.rows.taps[y].weighted().map(|(row, weight)| {
                    (&bytes[plane + row as usize * row_bytes..], plane_weight * weight)
                }));
            }
            match self.average {
                Some(average) if Average::accepts(&rows) => average.fill_row(&rows, target),
                _ => dispatch(FilterRow { resampler: self, rows: &rows, target }),
            }
        });
    }
}

struct FilterRow<'a> {
    resampler: &'a Resampler<'a>,
    rows: &'a [WeightedRow<'a>],
    target: &'a mut [u8],
}

impl Kernel for FilterRow<'_> {
    type Output = ();

    kernel_entry!();

    #[inline(always)]
    fn run<S: Simd>(self) {
        let [from, to] = self.resampler.formats;
        for (vector, bytes) in self.target.chunks_mut(LANES * to.texel_bytes()).enumerate() {
            let mut sum = [I32::<S>::splat(0); 4];
            for (columns, column_weights) in &self.resampler.columns {
                for &(row, row_weight) in self.rows {
                    let weight = F32::load(&column_weights[vector]) * row_weight;
                    // An infinity must not spread to where it has no weight.
                    let unused = weight.eq(0.0);
                    let color = from.info().unpack(&columns.fetch::<S>(from, row, vector));
                    sum = unroll!(index in [0, 1, 2, 3] => {
                        let more = color[index].as_float().mul_add(weight, sum[index].as_float());
                        sum[index].when(unused, more.bits())
                    });
                }
            }
            row::store(to, &to.info().pack(&sum), bytes);
        }
    }
}
