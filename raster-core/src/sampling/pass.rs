//! One filter, applied in one plane a lane of one level.

use super::axis::{Axis, FRACTION_BITS, Footprint, Span};
use super::batch::{Batch, Combine, Output, Selection, VECTORS, ZEROS};
use super::bound::{Edges, Level, Storage};
use super::decoding::{Decoding, Family};
use super::texels::{Any, Red, Srgb8, Unorm8};
use super::window::Windows;
use super::{general, kernels};
use crate::format::{Encoding, FormatInfo};
use crate::resource::Compare;
use crate::resource::Dimension;
use crate::simd::{F32, I32, Mask, Simd, Vector, enter, prefetch, unroll};

/// A level of this size is likely to stay in the second-level cache.
const CACHED_BYTES: usize = 128 << 10;

/// The points at which a texture is looked up.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    pub storage: &'a Storage,
    /// The third is an integer layer or face. Only a 3D texture has a coordinate there, until its
    /// slices are chosen.
    pub coordinates: [&'a [Vector]; 3],
    pub offset: [i8; 3],
    pub comparison: Option<(Compare, &'a [Vector])>,
}

#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub probe: &'a Probe<'a>,
    pub level: &'a Level,
    pub footprint: Footprint,
    pub lanes: &'a Selection,
    pub combine: Combine<'a>,
}

impl Pass<'_> {
    pub fn run<S: Simd>(&self, output: &mut Output) {
        if self.lanes.live == 0 {
            return;
        }
        let mut places = [ZEROS; 2];
        enter!(
            S as locate,
            #[inline(always)]
            || {
                for (axis, places) in places.iter_mut().enumerate() {
                    let coordinates = self.probe.coordinates[axis];
                    self.axis(axis).locate::<S>(
                        self.footprint,
                        coordinates,
                        self.lanes.live,
                        places,
                    );
                }
                self.prefetch::<S>(&places);
            },
        );
        match self.decoding().family {
            Family::Unorm8 => kernels::run::<S, Unorm8>(self, &places, output),
            Family::Srgb8 => kernels::run::<S, Srgb8>(self, &places, output),
            Family::Red => kernels::run::<S, Red>(self, &places, output),
            Family::OneWord => kernels::run::<S, Any<1>>(self, &places, output),
            Family::TwoWords => kernels::run::<S, Any<2>>(self, &places, output),
            Family::General => general::filter::<S>(self, &places, output),
        }
    }

    /// A gather's loads fill the processor's queues, so by themselves they wait for memory one
    /// vector at a time. This starts the whole batch's at once.
    #[inline(always)]
    fn prefetch<S: Simd>(&self, places: &[Batch; 2]) {
        let first = self.lanes.live.trailing_zeros() as usize % VECTORS;
        if self.level.bytes().len() <= CACHED_BYTES
            || Windows::new(self)
                .find::<S>([&places[0][first], &places[1][first]], self.footprint)
                .is_some()
        {
            return;
        }
        let (plane, is_linear) = (self.plane(), self.footprint == Footprint::Linear);
        let (shift, up) = if is_linear { (FRACTION_BITS, plane.row_bytes) } else { (0, 0) };
        for (index, _) in self.lanes.iter() {
            let [x, y] =
                unroll!(axis in [0, 1] => I32::<S>::load(&places[axis][index]).shift_right(shift));
            let offsets = plane.offset(x, y, plane.layer(index)).to_vector();
            let offsets = std::hint::black_box(&offsets);
            // The two diagonals of a block of pixels meet all of its rows, however it is turned.
            unroll!(lane in [0, 3, 12, 15] => prefetch(plane.bytes, offsets.0[lane] as usize));
            unroll!(lane in [5, 6, 9, 10] => prefetch(plane.bytes, offsets.0[lane] as usize + up as usize));
        }
    }

    #[inline(always)]
    pub fn decoding(&self) -> &Decoding {
        let storage = self.probe.storage;
        if self.footprint == Footprint::Texel { &storage.fetched } else { &storage.filtered }
    }

    #[inline(always)]
    pub fn axis(&self, axis: usize) -> Axis {
        let Probe { storage, offset, .. } = self.probe;
        let wrap = (storage.edges != Edges::Seamless).then_some(storage.sampler.wrap[axis]);
        Axis::new(wrap, self.level.size[axis], self.level.texel_size[axis], offset[axis])
    }

    /// Copies out what a kernel's loop reads, so that its stores cannot force a reload.
    #[inline(always)]
    pub fn plane(&self) -> Plane<'_> {
        let (storage, format) = (self.probe.storage, self.decoding().format);
        Plane {
            bytes: self.level.bytes(),
            axes: [self.axis(0), self.axis(1)],
            layers: self.probe.coordinates[2],
            is_layered: storage.dimension != Dimension::D2,
            edges: storage.edges,
            border: &storage.border,
            size: self.level.size,
            format,
            comparison: self
                .probe
                .comparison
                .map(|(compare, references)| (outcomes(compare), references)),
            texel_bytes: format.bytes.into(),
            row_bytes: self.level.row_bytes,
            plane_bytes: self.level.plane_bytes,
        }
    }
}

#[inline(always)]
fn outcomes(compare: Compare) -> [f32; 3] {
    match compare {
        Compare::Never => [0.0, 0.0, 0.0],
        Compare::Less => [1.0, 0.0, 0.0],
        Compare::Equal => [0.0, 1.0, 0.0],
        Compare::LessEqual => [1.0, 1.0, 0.0],
        Compare::Greater => [0.0, 0.0, 1.0],
        Compare::NotEqual => [1.0, 0.0, 1.0],
        Compare::GreaterEqual => [0.0, 1.0, 1.0],
        Compare::Always => [1.0, 1.0, 1.0],
    }
}

/// Where a pass finds its texels.
pub struct Plane<'a> {
    pub bytes: &'a [u8],
    pub axes: [Axis; 2],
    layers: &'a [Vector],
    is_layered: bool,
    pub edges: Edges,
    pub border: &'a [u32; 4],
    pub size: [u32; 3],
    pub format: FormatInfo,
    /// The results for a reference that is less than a depth, equal to it, and neither.
    comparison: Option<([f32; 3], &'a [Vector])>,
    pub texel_bytes: u32,
    pub row_bytes: u32,
    plane_bytes: u32,
}

impl Plane<'_> {
    /// One or zero for a depth that is compared (section 8.20); otherwise `red` itself.
    #[inline(always)]
    pub fn compare<S: Simd>(&self, index: usize, red: F32<S>) -> F32<S> {
        let Some((outcomes, references)) = self.comparison else { return red };
        let mut reference = F32::load(&references[index]);
        if self.format.encoding == Encoding::Unorm {
            reference = reference.saturate();
        }
        let [less, equal, otherwise] = outcomes;
        F32::splat(less)
            .when(reference.lt(red), F32::splat(equal).when(reference.eq(red), otherwise))
    }

    #[inline(always)]
    pub fn layer<S: Simd>(&self, index: usize) -> I32<S> {
        if self.is_layered { I32::load(&self.layers[index]) } else { I32::splat(0) }
    }

    #[inline(always)]
    pub fn contains<S: Simd>(&self, x: I32<S>, y: I32<S>, layer: I32<S>) -> Mask<S> {
        let [width, height, depth] = unroll!(axis in [0, 1, 2] => self.size[axis] as i32);
        x.unsigned_le(width - 1) & y.unsigned_le(height - 1) & layer.unsigned_le(depth - 1)
    }

    /// The lanes whose four texels are all the plane's own.
    #[inline(always)]
    pub fn contains_square<S: Simd>(&self, [x, y]: [Span<S>; 2], layer: I32<S>) -> Mask<S> {
        self.contains(x.first, y.first, layer) & self.contains(x.first + 1, y.first + 1, layer)
    }

    #[inline(always)]
    pub fn offset<S: Simd>(&self, x: I32<S>, y: I32<S>, layer: I32<S>) -> I32<S> {
        let within = x.shift_left(self.texel_bytes.trailing_zeros()) + y * self.row_bytes as i32;
        if self.is_layered { within + layer * self.plane_bytes as i32 } else { within }
    }
}
