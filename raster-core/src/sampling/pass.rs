//! One filter, applied in one plane a lane of one level.

use super::axis::{Axis, Footprint};
use super::batch::{Combine, Output, Selection};
use super::bound::{Level, Storage};
use super::{general, unorm8};
use crate::simd::{F32, I32, Simd, Vector};
use crate::{Compare, Dimension};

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
        if !self.probe.storage.is_unorm8 {
            return general::filter::<S>(self, output);
        }
        if self.footprint != Footprint::Linear {
            return unorm8::nearest::<S>(self, output);
        }
        let left = unorm8::linear::<S>(self, output);
        if left.live != 0 {
            let combine = match self.combine {
                Combine::Replace => Combine::Merge,
                other => other,
            };
            general::filter::<S>(&Pass { lanes: &left, combine, ..*self }, output);
        }
    }

    #[inline(always)]
    pub fn axis(&self, axis: usize) -> Axis {
        let Probe { storage, offset, .. } = self.probe;
        let wrap = (storage.dimension != Dimension::Cube).then_some(storage.sampler.wrap[axis]);
        Axis::new(wrap, self.level.size[axis], self.level.texel_size[axis], offset[axis])
    }

    /// Copies out what a kernel's loop reads, so that its stores cannot force a reload.
    #[inline(always)]
    pub fn plane(&self) -> Plane<'_> {
        let storage = self.probe.storage;
        Plane {
            bytes: self.level.bytes(),
            axes: [self.axis(0), self.axis(1)],
            coordinates: self.probe.coordinates,
            dimension: storage.dimension,
            texel_bytes: storage.format.bytes.into(),
            row_bytes: self.level.row_bytes,
            layer_bytes: self.level.layer_bytes,
        }
    }
}

/// Where a pass finds its texels.
pub struct Plane<'a> {
    pub bytes: &'a [u8],
    pub axes: [Axis; 2],
    coordinates: [&'a [Vector]; 3],
    pub dimension: Dimension,
    pub texel_bytes: u32,
    row_bytes: u32,
    layer_bytes: u32,
}

impl Plane<'_> {
    #[inline(always)]
    pub fn coordinate<S: Simd>(&self, axis: usize, index: usize) -> F32<S> {
        F32::load(&self.coordinates[axis][index])
    }

    #[inline(always)]
    pub fn layer<S: Simd>(&self, index: usize) -> I32<S> {
        if self.dimension == Dimension::D2 {
            I32::splat(0)
        } else {
            self.coordinate(2, index).bits()
        }
    }

    #[inline(always)]
    pub fn offset<S: Simd>(&self, x: I32<S>, y: I32<S>, layer: I32<S>) -> I32<S> {
        let within = x.shift_left(self.texel_bytes.trailing_zeros()) + y * self.row_bytes as i32;
        if self.dimension == Dimension::D2 {
            within
        } else {
            within + layer * self.layer_bytes as i32
        }
    }
}
