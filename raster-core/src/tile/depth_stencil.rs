//! The stencil and depth tests (ES 3.2 sections 13.8.4 and 13.8.5).

use super::memory::{Plane, Site};
use super::surfaces::{PlaneRange, SurfaceSet, Surfaces};
use crate::format::{Channel, Encoding, FormatInfo};
use crate::simd::{F32, I32, Mask, Simd};
use crate::{Compare, DepthState, DrawState, StencilOp, StencilState};

#[derive(Clone, Copy)]
pub(super) struct DepthStencilPlan {
    depth: Option<DepthPlan>,
    stencil: Option<(Field, [StencilState; 2])>,
}

#[derive(Clone, Copy)]
struct DepthPlan {
    field: Field,
    state: DepthState,
    outcomes: Outcomes,
    /// The largest stored value; `None` for floats, whose bits compare as integers do.
    scale: Option<f32>,
}

/// Some bits of a surface's texels.
#[derive(Clone, Copy)]
struct Field {
    surface: usize,
    planes: PlaneRange,
    word: usize,
    shift: u32,
    max: u32,
}

impl Field {
    fn new(surfaces: &Surfaces, surface: usize, pick: fn(&FormatInfo) -> Channel) -> Self {
        let planes = surfaces.list[surface].planes;
        let channel = pick(planes.format.info());
        Self { surface, planes, word: channel.word(), shift: channel.shift(), max: channel.max() }
    }

    #[inline(always)]
    fn read<S: Simd>(&self, planes: &[Plane], at: &Fragments<S>) -> I32<S> {
        planes[self.planes.plane(at.sample, self.word)].read(at.site).shift_right(self.shift)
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
            at.site,
            value.shift_left(self.shift),
            mask,
        );
    }
}

/// A comparison as data, so that one kernel serves all eight: every lane or none, for each outcome.
#[derive(Clone, Copy)]
struct Outcomes {
    less: u16,
    equal: u16,
    greater: u16,
}

impl Outcomes {
    #[inline(always)]
    fn passing(compare: Compare) -> Self {
        use Compare::*;
        let all_if = |passes: bool| u16::from(passes).wrapping_neg();
        Self {
            less: all_if(matches!(compare, Less | LessEqual | NotEqual | Always)),
            equal: all_if(matches!(compare, Equal | LessEqual | GreaterEqual | Always)),
            greater: all_if(matches!(compare, Greater | GreaterEqual | NotEqual | Always)),
        }
    }

    #[inline(always)]
    fn test<S: Simd>(self, incoming: I32<S>, stored: I32<S>) -> u16 {
        let (less, greater) = (incoming.lt(stored).bits(), incoming.gt(stored).bits());
        less & self.less | greater & self.greater | !(less | greater) & self.equal
    }
}

/// One sample of a vector of fragments.
#[derive(Clone, Copy)]
pub(super) struct Fragments<S> {
    pub site: Site,
    pub sample: usize,
    pub lanes: u16,
    pub front_lanes: u16,
    pub depth: F32<S>,
}

impl DepthStencilPlan {
    pub fn new(state: &DrawState, surfaces: &Surfaces) -> Option<Self> {
        let matters = |state: &DepthState| state.write || state.compare != Compare::Always;
        let depth = surfaces.depth.zip(state.depth.filter(matters)).map(|(surface, state)| {
            let field = Field::new(surfaces, surface, |info| info.channels[0]);
            let is_float = field.planes.format.info().encoding == Encoding::Float;
            let outcomes = Outcomes::passing(state.compare);
            DepthPlan { field, state, outcomes, scale: (!is_float).then_some(field.max as f32) }
        });
        let stencil =
            surfaces.stencil.map(|surface| Field::new(surfaces, surface, |info| info.stencil));
        let stencil = stencil.zip(state.stencil);
        (depth.is_some() || stencil.is_some()).then_some(Self { depth, stencil })
    }

    /// A test that writes nothing, and fails only what this one will, even if it runs before earlier
    /// fragments have written their depth.
    pub fn cautious_version(&self) -> Option<Self> {
        let mut depth = self.depth.filter(|_| self.stencil.is_none())?;
        let wrote = std::mem::take(&mut depth.state.write);
        (!wrote || depth.state.compare != Compare::NotEqual)
            .then_some(Self { depth: Some(depth), stencil: None })
    }

    pub fn used(&self) -> SurfaceSet {
        let fields = [self.depth.map(|depth| depth.field), self.stencil.map(|(field, _)| field)];
        fields.into_iter().flatten().map(|field| field.surface).collect()
    }

    pub fn written(&self) -> SurfaceSet {
        let depth = self.depth.filter(|depth| depth.state.write);
        let stencil = self.stencil.filter(|(_, faces)| faces.iter().any(StencilState::writes));
        Self { depth, stencil }.used()
    }

    /// Updates the buffers, and returns the lanes that pass.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, planes: &mut [Plane], fragments: Fragments<S>) -> u16 {
        let Some(plan) = &self.depth else { return self.apply_stencil(planes, fragments, !0) };
        let depth = fragments.depth.saturate();
        let incoming = match plan.scale {
            Some(scale) => (depth * scale).round_to_int(),
            None => depth.bits(),
        };
        let nearer = plan.outcomes.test(incoming, plan.field.read(planes, &fragments));
        let passed = match self.stencil {
            Some(_) => self.apply_stencil(planes, fragments, nearer),
            None => fragments.lanes & nearer,
        };
        if plan.state.write {
            plan.field.write(planes, &fragments, incoming, passed, plan.field.max);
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
        S::enter(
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
                    let matched =
                        Outcomes::passing(face.compare).test(reference & mask, stored & mask);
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

impl StencilState {
    #[inline(always)]
    fn writes(&self) -> bool {
        self.write_mask != 0
            && [self.on_stencil_fail, self.on_depth_fail, self.on_pass] != [StencilOp::Keep; 3]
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
