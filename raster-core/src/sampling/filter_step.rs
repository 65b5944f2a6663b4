//! A filter step: one filter, applied in one mip level, to one 2D plane for each lane.

use super::addressing::{FRACTION_BITS, Footprint, Span, TextureAxis};
use super::batch::{ActiveLanes, BatchWords, ChannelOutput, Combine, VECTORS, ZEROS};
use super::bound::{EdgeMode, MipLevel, SampledImage};
use super::decoding::{Decoding, FormatFamily};
use super::families::{AnyFormat, Red, Srgb8, Unorm8};
use super::window::Windows;
use super::{general, specialised};
use crate::format::{Encoding, FormatInfo};
use crate::resource::{Compare, Dimension};
use crate::simd::{F32, I32, Mask, Simd, Vector, enter, prefetch, unroll};

/// A level of this size is likely to stay in the second-level cache.
const CACHED_BYTES: usize = 128 << 10;

/// The points at which a texture is looked up.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    pub sampled: &'a SampledImage,
    /// The third coordinate is an integer layer or face. Only a 3D texture has a float there, until
    /// its slices are chosen.
    pub coordinates: [&'a [Vector]; 3],
    pub offset: [i8; 3],
    /// The function and the reference values of a shadow lookup.
    pub comparison: Option<(Compare, &'a [Vector])>,
}

/// One term of the weighted sum that makes a lookup.
#[derive(Clone, Copy)]
pub struct FilterStep<'a> {
    pub probe: &'a Probe<'a>,
    pub level: &'a MipLevel,
    pub footprint: Footprint,
    pub lanes: &'a ActiveLanes,
    pub combine: Combine<'a>,
}

impl FilterStep<'_> {
    pub fn run<S: Simd>(&self, output: &mut ChannelOutput) {
        if self.lanes.live == 0 {
            return;
        }
        let mut positions = [ZEROS; 2];
        enter!(
            S as locate,
            #[inline(always)]
            || {
                for (axis, positions) in positions.iter_mut().enumerate() {
                    let coordinates = self.probe.coordinates[axis];
                    self.axis(axis).locate::<S>(
                        self.footprint,
                        coordinates,
                        self.lanes.live,
                        positions,
                    );
                }
                self.prefetch::<S>(&positions);
            },
        );
        match self.decoding().family {
            FormatFamily::Unorm8 => specialised::run::<S, Unorm8>(self, &positions, output),
            FormatFamily::Srgb8 => specialised::run::<S, Srgb8>(self, &positions, output),
            FormatFamily::Red => specialised::run::<S, Red>(self, &positions, output),
            FormatFamily::OneWord => specialised::run::<S, AnyFormat<1>>(self, &positions, output),
            FormatFamily::TwoWords => specialised::run::<S, AnyFormat<2>>(self, &positions, output),
            FormatFamily::General => general::filter::<S>(self, &positions, output),
        }
    }

    /// A gather's loads fill the processor's queues, so by themselves they wait for memory one
    /// vector at a time. Prefetching starts the loads of the whole batch at once.
    #[inline(always)]
    fn prefetch<S: Simd>(&self, positions: &[BatchWords; 2]) {
        let first = self.lanes.live.trailing_zeros() as usize % VECTORS;
        if self.level.bytes().len() <= CACHED_BYTES
            || Windows::new(self)
                .find::<S>([&positions[0][first], &positions[1][first]], self.footprint)
                .is_some()
        {
            return;
        }
        let (plane, is_linear) = (self.plane(), self.footprint == Footprint::Linear);
        let (shift, up) = if is_linear { (FRACTION_BITS, plane.row_bytes) } else { (0, 0) };
        for (index, _) in self.lanes.iter() {
            let [x, y] = unroll!(axis in [0, 1] => I32::<S>::load(&positions[axis][index]).shift_right(shift));
            let offsets = plane.offset(x, y, plane.layer(index)).to_vector();
            let offsets = std::hint::black_box(&offsets);
            // The two diagonals of a block of pixels meet all of its rows, however it is turned.
            unroll!(lane in [0, 3, 12, 15] => prefetch(plane.bytes, offsets.0[lane] as usize));
            unroll!(lane in [5, 6, 9, 10] => prefetch(plane.bytes, offsets.0[lane] as usize + up as usize));
        }
    }

    #[inline(always)]
    pub fn decoding(&self) -> &Decoding {
        let sampled = self.probe.sampled;
        if self.footprint == Footprint::Texel { &sampled.fetched } else { &sampled.filtered }
    }

    #[inline(always)]
    pub fn axis(&self, axis: usize) -> TextureAxis {
        let Probe { sampled, offset, .. } = self.probe;
        let wrap = (sampled.edges != EdgeMode::Seamless).then_some(sampled.sampler.wrap[axis]);
        TextureAxis::new(wrap, self.level.size[axis], self.level.texel_size[axis], offset[axis])
    }

    /// Copies out what a kernel's loop reads, so that its stores cannot force a reload.
    #[inline(always)]
    pub fn plane(&self) -> Plane<'_> {
        let (sampled, format) = (self.probe.sampled, self.decoding().format);
        Plane {
            bytes: self.level.bytes(),
            axes: [self.axis(0), self.axis(1)],
            layers: self.probe.coordinates[2],
            is_layered: sampled.dimension != Dimension::D2,
            edges: sampled.edges,
            border: &sampled.border,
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

/// Returns the results for a reference that is less than a depth, equal to it, and neither.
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

/// Where a step finds its texels.
pub struct Plane<'a> {
    pub bytes: &'a [u8],
    pub axes: [TextureAxis; 2],
    layers: &'a [Vector],
    is_layered: bool,
    pub edges: EdgeMode,
    pub border: &'a [u32; 4],
    pub size: [u32; 3],
    pub format: FormatInfo,
    /// The [`outcomes`] and the reference values of a shadow lookup.
    comparison: Option<([f32; 3], &'a [Vector])>,
    pub texel_bytes: u32,
    pub row_bytes: u32,
    plane_bytes: u32,
}

impl Plane<'_> {
    /// Returns one or zero for a depth that is compared (section 8.20), and otherwise `red` itself.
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

    /// Returns the lanes whose four texels are all the plane's own.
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
