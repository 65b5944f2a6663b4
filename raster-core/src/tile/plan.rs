//! What happens to a draw's fragments, worked out once from its state.

use super::depth_stencil::DepthStencilPlan;
use super::merge::TargetPlan;
use super::samples::{self, SamplePosition};
use super::surfaces::{SurfaceSet, Surfaces};
use crate::program::FragmentStage;
use crate::{DrawState, MAX_COLOR_TARGETS};
use smallvec::SmallVec;

pub(crate) struct FragmentPlan {
    pub used: SurfaceSet,
    pub written: SurfaceSet,
    pub(super) samples: SmallVec<[SamplePosition; 4]>,
    /// The samples that sample coverage leaves.
    pub(super) sample_mask: u16,
    pub(super) alpha_to_coverage: bool,
    /// Done while rasterizing, so that hidden fragments never join a batch.
    pub(super) early_tests: Option<DepthStencilPlan>,
    /// Done after shading, when the shader has a say in coverage or depth.
    pub(super) late_tests: Option<DepthStencilPlan>,
    pub(super) decides_late: bool,
    pub(super) targets: SmallVec<[TargetPlan; 1]>,
    /// Whether the shader has any effect.
    pub(super) shades: bool,
    /// Whether a fragment's fate depends on earlier ones, so that no vector may hold a pixel twice.
    pub(super) reads_tile: bool,
}

impl FragmentPlan {
    pub fn new(stage: &FragmentStage, state: &DrawState, surfaces: &Surfaces) -> Self {
        let is_multisampled = surfaces.samples > 1;
        let first_target_is_integer = surfaces.colors[0]
            .is_some_and(|surface| surfaces.list[surface].planes.format.is_integer());
        let alpha_to_coverage =
            is_multisampled && state.coverage.alpha_to_coverage && !first_target_is_integer;
        let mut sample_mask = state.coverage.sample_mask.map_or(u16::MAX, |mask| mask as u16);
        if let Some(coverage) = state.coverage.sample_coverage.filter(|_| is_multisampled) {
            let count = (coverage.value.clamp(0.0, 1.0) * surfaces.samples as f32).round() as u32;
            sample_mask &= ((1_u32 << count) - 1) as u16 ^ if coverage.invert { !0 } else { 0 };
        }

        let tests = DepthStencilPlan::new(state, surfaces);
        let decides_late =
            stage.code.discards || alpha_to_coverage || (stage.depth.is_some() && tests.is_some());
        let (early_tests, late_tests) = match tests {
            Some(tests) if stage.depth.is_some() => (None, Some(tests)),
            Some(tests) if decides_late => (tests.cautious_version(), Some(tests)),
            tests => (tests, None),
        };

        let targets: SmallVec<[TargetPlan; 1]> = (0..MAX_COLOR_TARGETS)
            .filter_map(|target| TargetPlan::new(target, stage, state, surfaces))
            .collect();
        let colors: SurfaceSet = targets.iter().map(|target| target.surface).collect();
        let (mut used, mut written) = (colors, colors);
        if let Some(tests) = tests {
            used |= tests.used();
            written |= tests.written();
        }
        Self {
            used,
            written,
            samples: samples::positions(surfaces.samples).collect(),
            sample_mask,
            alpha_to_coverage,
            early_tests,
            late_tests,
            decides_late,
            shades: decides_late || !targets.is_empty(),
            reads_tile: late_tests.is_some() || targets.iter().any(TargetPlan::blends),
            targets,
        }
    }
}
