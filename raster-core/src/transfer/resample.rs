//! The kernel that makes each target texel a weighted sum of source texels.

use super::PixelsMut;
use super::average::Average;
use super::mapping::AxisMapping;
use crate::format::Format;
use crate::resource::ImageReader;
use crate::resource::row::{self, Columns, to_vectors};
use crate::simd::{F32, I32, Kernel, LANES, Simd, Vector, dispatch, kernel_entry, unroll};
use smallvec::SmallVec;

/// How the bits of the source and of the target are to be read.
#[derive(Clone, Copy)]
pub(super) struct Formats {
    pub source: Format,
    pub target: Format,
}

/// A sample or a slice of the source, and its share of the result.
pub(super) struct WeightedPlane {
    /// The plane's offset in the source, in bytes.
    pub offset: usize,
    pub weight: f32,
}

/// A row of the source, and its share of the result.
pub(super) struct WeightedRow<'a> {
    /// The bytes from the start of the row on.
    pub bytes: &'a [u8],
    pub weight: f32,
}

/// Filters between the planes, rows and columns of an image.
pub(super) struct Resampler<'a> {
    source: &'a ImageReader,
    formats: Formats,
    rows: &'a AxisMapping,
    /// The first and, if the columns are filtered, the second pixel of each pair, with its weights.
    columns: Vec<(Columns, Vec<Vector>)>,
    average: Option<Average>,
}

impl<'a> Resampler<'a> {
    pub fn new(
        source: &'a ImageReader,
        formats: Formats,
        columns: &AxisMapping,
        rows: &'a AxisMapping,
    ) -> Self {
        let side = |side: usize| {
            let weights =
                columns.pairs.iter().map(|pair| [1.0 - pair.fraction, pair.fraction][side]);
            (
                columns.columns(side, formats.source.texel_bytes()),
                to_vectors(weights.map(f32::to_bits)),
            )
        };
        Self {
            source,
            formats,
            rows,
            columns: (0..1 + usize::from(columns.is_filtered())).map(side).collect(),
            average: Average::new(formats, columns),
        }
    }

    /// Fills `target` with the weighted sum of `planes`.
    pub fn fill(&self, planes: &[WeightedPlane], target: PixelsMut) {
        let (bytes, row_bytes) = (self.source.bytes().padded(), self.source.layout.row_bytes());
        target.for_each_row(&|y, target| {
            let mut rows = SmallVec::<[WeightedRow; 16]>::new();
            for plane in planes {
                rows.extend(self.rows.pairs[y].weighted().map(|(row, weight)| WeightedRow {
                    bytes: &bytes[plane.offset + row as usize * row_bytes..],
                    weight: plane.weight * weight,
                }));
            }
            match self.average {
                Some(average) if Average::accepts(&rows) => average.fill_row(&rows, target),
                _ => dispatch(ResampleRow { resampler: self, rows: &rows, target }),
            }
        });
    }
}

struct ResampleRow<'a> {
    resampler: &'a Resampler<'a>,
    rows: &'a [WeightedRow<'a>],
    target: &'a mut [u8],
}

impl Kernel for ResampleRow<'_> {
    type Output = ();

    kernel_entry!();

    #[inline(always)]
    fn run<S: Simd>(self) {
        let Formats { source: from, target: to } = self.resampler.formats;
        for (vector, bytes) in self.target.chunks_mut(LANES * to.texel_bytes()).enumerate() {
            let mut sum = [I32::<S>::splat(0); 4];
            for (columns, column_weights) in &self.resampler.columns {
                for &WeightedRow { bytes: row, weight: row_weight } in self.rows {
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
