//! The stencil and depth tests (ES 3.2 sections 13.8.4 and 13.8.5).

use super::tile_buffer::{Plane, TileAddress};
use crate::resource::Compare;
use crate::scene::{BitField, DepthConstants, DepthStencilConstants, StencilOp};
use crate::simd::{F32, I32, Mask, Simd, enter};

impl BitField {
    #[inline(always)]
    fn read<S: Simd>(&self, planes: &[Plane], at: &Fragments<S>) -> I32<S> {
        planes[self.planes.plane(at.sample, self.word)].read(at.address).shift_right(self.shift)
            & I32::from_bits(self.max)
    }

    #[inline(always)]
    fn write<S: Simd>(
        &self,
        planes: &mut [Plane],
        at: &Fragments<S>,
        value: I32<S>,
        lanes: u16,
        bits: u32,
    ) {
        let mask = I32::from_bits(bits << self.shift).when(Mask::from_bits(lanes), 0);
        planes[self.planes.plane(at.sample, self.word)].write(
            at.address,
            value.shift_left(self.shift),
            mask,
        );
    }
}

/// The values of `incoming - stored` that pass a comparison. As data, all eight comparisons share
/// one kernel.
#[derive(Clone, Copy)]
struct DifferenceRange<S> {
    lowest: I32<S>,
    /// The highest difference less the lowest, as an unsigned number.
    span: I32<S>,
}

impl<S: Simd> DifferenceRange<S> {
    /// Values are never negative, so no difference is `i32::MIN`.
    #[inline(always)]
    fn passing(compare: Compare) -> Self {
        let (lowest, highest) = match compare {
            Compare::Never => (i32::MIN, i32::MIN),
            Compare::Less => (i32::MIN, -1),
            Compare::Equal => (0, 0),
            Compare::LessEqual => (i32::MIN, 0),
            Compare::Greater => (1, i32::MAX),
            Compare::NotEqual => (1, -1),
            Compare::GreaterEqual => (0, i32::MAX),
            Compare::Always => (i32::MIN, i32::MAX),
        };
        Self { lowest: I32::splat(lowest), span: I32::splat(highest.wrapping_sub(lowest)) }
    }

    #[inline(always)]
    fn test(&self, incoming: I32<S>, stored: I32<S>) -> Mask<S> {
        (incoming - self.lowest - stored).unsigned_le(self.span)
    }
}

/// A depth test with its constants in vectors.
#[derive(Clone, Copy)]
pub(super) struct DepthTest<S> {
    differences: DifferenceRange<S>,
    range: [F32<S>; 2],
    scale: Option<f32>,
    shift: S,
    max: I32<S>,
    /// The bits of a word that hold depth, or none if depth is not written.
    write_bits: I32<S>,
    is_ordering: bool,
}

impl DepthConstants {
    #[inline(always)]
    pub(super) fn plane(&self, sample: usize) -> usize {
        self.field.planes.plane(sample, self.field.word)
    }

    #[inline(always)]
    pub(super) fn test<S: Simd>(&self) -> DepthTest<S> {
        let Self { field: BitField { shift, max, .. }, state, range: [low, high], scale } = *self;
        DepthTest {
            differences: DifferenceRange::passing(state.compare),
            range: [F32::splat(low), F32::splat(high)],
            scale,
            shift: S::splat(shift),
            // The sign of a float zero must not count.
            max: I32::from_bits(max) & i32::MAX,
            write_bits: I32::from_bits(if state.write { max << shift } else { 0 }),
            is_ordering: !matches!(state.compare, Compare::Equal | Compare::NotEqual),
        }
    }
}

impl<S: Simd> DepthTest<S> {
    /// Tests `lanes`, writes the depths of those that pass, and returns them.
    #[inline(always)]
    pub fn apply(
        &self,
        plane: &mut Plane,
        address: TileAddress,
        lanes: Mask<S>,
        depth: F32<S>,
    ) -> Mask<S> {
        let passed = lanes & self.passes(plane, address, depth);
        self.write(plane, address, passed, depth);
        passed
    }

    /// Whether every depth between the lanes of `extremes` fails against every one of `stored`.
    #[inline(always)]
    pub fn rejects_between(&self, extremes: F32<S>, stored: [i32; 2]) -> bool {
        let (differences, incoming) = (&self.differences, self.quantize(extremes));
        let passes = differences.test(incoming, I32::splat(stored[0]))
            | differences.test(incoming, I32::splat(stored[1]));
        self.is_ordering && !passes.any()
    }

    #[inline(always)]
    pub fn stored_range(&self, plane: &Plane) -> [i32; 2] {
        let (mut lowest, mut highest) = (I32::splat(i32::MAX), I32::splat(0));
        for block in &plane.0 {
            let stored = self.extract(I32::load(block));
            (lowest, highest) = (lowest.min(stored), highest.max(stored));
        }
        let (lowest, highest) =
            (lowest.to_vector().0.into_iter(), highest.to_vector().0.into_iter());
        [lowest.fold(u32::MAX, u32::min) as i32, highest.fold(0, u32::max) as i32]
    }

    #[inline(always)]
    fn passes(&self, plane: &Plane, address: TileAddress, depth: F32<S>) -> Mask<S> {
        self.differences.test(self.quantize(depth), self.extract(plane.read(address)))
    }

    #[inline(always)]
    fn write(&self, plane: &mut Plane, address: TileAddress, lanes: Mask<S>, depth: F32<S>) {
        plane.write(
            address,
            I32(self.quantize(depth).0.shift_left(self.shift)),
            self.write_bits.when(lanes, 0),
        );
    }

    #[inline(always)]
    fn extract(&self, words: I32<S>) -> I32<S> {
        I32(words.0.shift_right(self.shift)) & self.max
    }

    #[inline(always)]
    fn quantize(&self, depth: F32<S>) -> I32<S> {
        let depth = depth.clamp(self.range[0], self.range[1]);
        match self.scale {
            Some(scale) => (depth * scale).round_to_int(),
            None => depth.bits(),
        }
    }
}

/// One sample of a vector of fragments.
#[derive(Clone, Copy)]
pub(super) struct Fragments<S> {
    pub address: TileAddress,
    pub sample: usize,
    pub lanes: u16,
    pub front_lanes: u16,
    pub depth: F32<S>,
}

impl DepthStencilConstants {
    /// Updates the buffers, and returns the lanes that pass.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(&self, planes: &mut [Plane], fragments: Fragments<S>) -> u16 {
        let Some(constants) = &self.depth else { return self.apply_stencil(planes, fragments, !0) };
        let (test, plane) = (constants.test::<S>(), constants.plane(fragments.sample));
        let nearer = test.passes(&planes[plane], fragments.address, fragments.depth).bits();
        let passed = match self.stencil {
            Some(_) => self.apply_stencil(planes, fragments, nearer),
            None => fragments.lanes & nearer,
        };
        if constants.state.write {
            test.write(
                &mut planes[plane],
                fragments.address,
                Mask::from_bits(passed),
                fragments.depth,
            );
        }
        passed
    }

    #[inline(always)]
    fn apply_stencil<S: Simd>(
        &self,
        planes: &mut [Plane],
        fragments: Fragments<S>,
        nearer: u16,
    ) -> u16 {
        let Fragments { lanes, front_lanes, .. } = fragments;
        let Some((field, faces)) = &self.stencil else { return lanes };
        enter!(
            S,
            #[inline(always)]
            move || {
                let mut passed = 0;
                for (face, lanes) in faces.iter().zip([lanes & front_lanes, lanes & !front_lanes]) {
                    if lanes == 0 {
                        continue;
                    }
                    let stored = field.read::<S>(planes, &fragments);
                    let (reference, mask) =
                        (I32::splat(face.reference.into()), i32::from(face.compare_mask));
                    let matched = DifferenceRange::passing(face.compare)
                        .test(reference & mask, stored & mask)
                        .bits();
                    passed |= lanes & matched & nearer;
                    if face.writes() {
                        let value = face.on_pass.apply(stored, reference);
                        let value = value.when(
                            Mask::from_bits(nearer),
                            face.on_depth_fail.apply(stored, reference),
                        );
                        let value = value.when(
                            Mask::from_bits(matched),
                            face.on_stencil_fail.apply(stored, reference),
                        );
                        field.write(planes, &fragments, value, lanes, face.write_mask.into());
                    }
                }
                passed
            },
        )
    }
}

impl StencilOp {
    /// Only the low eight bits of the result count.
    #[inline(always)]
    fn apply<S: Simd>(self, stored: I32<S>, reference: I32<S>) -> I32<S> {
        match self {
            Self::Keep => stored,
            Self::Zero => I32::splat(0),
            Self::Replace => reference,
            Self::Increment => (stored + 1).min(0xff),
            Self::Decrement => (stored - 1).max(0),
            Self::Invert => stored ^ 0xff,
            Self::IncrementWrap => stored + 1,
            Self::DecrementWrap => stored - 1,
        }
    }
}
