//! What happens to a draw's fragments, worked out once from its state.

use super::depth_stencil::DepthStencilPlan;
use super::fetch::FetchPlan;
use super::merge::TargetPlan;
use super::samples::{self, SamplePosition};
use super::stage::FragmentStage;
use super::surfaces::{SurfaceSet, Surfaces};
use crate::base::MAX_COLOR_TARGETS;
use crate::scene::{CoverageState, DrawState, LOCAL_STORAGE_WORDS};
use smallvec::SmallVec;
use tegula_shader::ir::Input;

pub(crate) struct FragmentPlan {
    /// All that the draw changes.
    pub written: SurfaceSet,
    /// What the depth and stencil tests read, and write.
    pub(super) tested: SurfaceSet,
    pub(super) written_by_tests: SurfaceSet,
    /// What shading reads or writes, and what it writes.
    pub(super) shaded: SurfaceSet,
    pub(super) target_surfaces: SurfaceSet,
    /// Whether every fragment that passes the early tests replaces all its targets' bits.
    pub(super) is_opaque: bool,
    /// Whether its fragments must be shaded before any later ones are tested, hidden or not.
    pub(super) cannot_wait: bool,
    pub(super) samples: SmallVec<[SamplePosition; 4]>,
    /// The samples that sample coverage and the sample mask leave.
    pub(super) sample_mask: u16,
    pub(super) per_sample: bool,
    pub(super) alpha_to_coverage: bool,
    /// Done while rasterizing, so that hidden fragments never join a batch.
    pub(super) early_tests: Option<DepthStencilPlan>,
    /// Done after shading, when the shader has a say in them or must see what came before.
    pub(super) late_tests: Option<DepthStencilPlan>,
    /// Whether coverage can still change after shading.
    pub(super) settles_late: bool,
    /// Whether occlusion queries wait for that.
    pub(super) counts_late: bool,
    pub(super) fetches: Vec<FetchPlan>,
    pub(super) targets: SmallVec<[TargetPlan; 1]>,
    /// Whether the shader has any effect.
    pub(super) shades: bool,
    /// Whether a fragment's fate depends on earlier ones, so that no vector may hold a pixel twice.
    /// With `fetches`, no batch may.
    pub(super) reads_tile: bool,
}

impl FragmentPlan {
    pub fn new(stage: &FragmentStage, state: &DrawState, surfaces: &Surfaces) -> Self {
        let is_multisampled = surfaces.samples > 1;
        let coverage = if is_multisampled { state.coverage } else { CoverageState::default() };
        let is_integer = |surface: usize| surfaces.list[surface].planes.format.is_integer();
        let alpha_to_coverage =
            coverage.alpha_to_coverage && !surfaces.colors[0].is_some_and(is_integer);
        let drops_samples = stage.code.discards
            || alpha_to_coverage
            || (is_multisampled && stage.sample_mask.is_some());

        let tests = DepthStencilPlan::new(state, surfaces);
        let sees_samples = is_multisampled
            && (stage.uses_centroid || !stage.fetches.is_empty() || stage.reads(Input::SampleMask));
        let sees_coverage = sees_samples || stage.sees_helpers;
        let (early_tests, late_tests) = place_tests(tests, stage, drops_samples, sees_coverage);
        let settles_late = drops_samples || late_tests.is_some();

        let colors = (0..MAX_COLOR_TARGETS)
            .filter_map(|target| TargetPlan::new(target, stage, state, surfaces));
        let words = (0..LOCAL_STORAGE_WORDS)
            .filter_map(|word| TargetPlan::for_local_storage(word, stage, surfaces));
        let targets: SmallVec<[TargetPlan; 1]> = colors.chain(words).collect();
        let fetches = FetchPlan::all(stage, surfaces);

        let target_surfaces: SurfaceSet = targets.iter().map(|target| target.surface).collect();
        let fetched: SurfaceSet =
            fetches.iter().filter_map(|fetch| Some(fetch.source?.0)).collect();
        let written_by_tests = tests.map_or(SurfaceSet::EMPTY, |tests| tests.written());
        let cannot_wait = late_tests.is_some()
            || stage.code.writes_memory
            || stage.fetches_depth_or_stencil()
            || sees_coverage;
        Self {
            written: target_surfaces | written_by_tests,
            tested: tests.map_or(SurfaceSet::EMPTY, |tests| tests.used()),
            written_by_tests,
            shaded: target_surfaces | fetched,
            target_surfaces,
            is_opaque: !cannot_wait
                && !settles_late
                && fetches.is_empty()
                && targets.iter().all(TargetPlan::replaces),
            cannot_wait,
            samples: samples::positions(surfaces.samples).collect(),
            sample_mask: sample_mask(&coverage, surfaces.samples),
            per_sample: is_multisampled
                && (stage.per_sample
                    || coverage.min_sample_shading * surfaces.samples as f32 > 1.0),
            alpha_to_coverage,
            early_tests,
            late_tests,
            settles_late,
            counts_late: settles_late && !stage.early_tests,
            shades: settles_late || stage.code.writes_memory || !targets.is_empty(),
            reads_tile: late_tests.is_some() || targets.iter().any(TargetPlan::blends),
            fetches,
            targets,
        }
    }

    /// All that the draw reads or writes.
    pub fn used(&self) -> SurfaceSet {
        self.tested | self.shaded
    }

    pub fn hides_others(&self) -> bool {
        self.is_opaque && self.shades
    }
}

/// The tests to do before shading, and after.
fn place_tests(
    tests: Option<DepthStencilPlan>,
    stage: &FragmentStage,
    drops_samples: bool,
    sees_coverage: bool,
) -> (Option<DepthStencilPlan>, Option<DepthStencilPlan>) {
    let Some(tests) = tests.filter(|_| !stage.early_tests) else { return (tests, None) };
    if stage.depth.is_some() || stage.code.writes_memory || stage.reads(Input::SampleMask) {
        return (None, Some(tests));
    }

    if (drops_samples || stage.fetches_depth_or_stencil()) && tests.written() != SurfaceSet::EMPTY {
        // What a cautious test rejects depends on how much of the draw has been shaded by then.
        return (tests.cautious_version().filter(|_| !sees_coverage), Some(tests));
    }
    (Some(tests), None)
}

fn sample_mask(coverage: &CoverageState, samples: usize) -> u16 {
    let covered = coverage.sample_coverage.map_or(u16::MAX, |coverage| {
        let count = (coverage.value.clamp(0.0, 1.0) * samples as f32).round() as u32;
        ((1_u32 << count) - 1) as u16 ^ if coverage.invert { !0 } else { 0 }
    });
    covered & coverage.sample_mask.map_or(u16::MAX, |mask| mask as u16)
}
