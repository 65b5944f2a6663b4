//! The constants of the fragment pipeline: which tests run when, and which surfaces a draw touches.

use super::depth_stencil::DepthStencilConstants;
use super::fetch::FetchConstants;
use super::target::TargetConstants;
use crate::base::MAX_COLOR_TARGETS;
use crate::scene::fragment_stage::FragmentStage;
use crate::scene::local_storage::LOCAL_STORAGE_WORDS;
use crate::scene::sample_positions::{SamplePosition, sample_positions};
use crate::scene::state::{CoverageState, DrawState};
use crate::scene::surfaces::{SurfaceSet, Surfaces};
use smallvec::SmallVec;
use tegula_shader::ir::Input;

pub(crate) struct FragmentConstants {
    /// The surfaces that the draw changes.
    pub written: SurfaceSet,
    /// The surfaces that the depth and stencil tests read. They write `written_by_tests`.
    pub tested: SurfaceSet,
    pub written_by_tests: SurfaceSet,
    /// The surfaces that shading reads or writes. It writes `target_surfaces`.
    pub shaded: SurfaceSet,
    pub target_surfaces: SurfaceSet,
    /// Whether every fragment that passes the early tests replaces all its targets' bits.
    pub is_opaque: bool,
    /// Whether the draw's fragments must be shaded before any later ones are tested, hidden or not.
    pub shades_immediately: bool,
    pub samples: SmallVec<[SamplePosition; 4]>,
    /// The samples that sample coverage and the sample mask leave.
    pub sample_mask: u16,
    pub per_sample: bool,
    pub alpha_to_coverage: bool,
    /// The tests that run while rasterizing, so that hidden fragments never join a batch.
    pub early_tests: Option<DepthStencilConstants>,
    /// The tests that run after shading, when the shader has a say in them or must see what came
    /// before.
    pub late_tests: Option<DepthStencilConstants>,
    /// Whether coverage can still change after shading.
    pub has_late_coverage: bool,
    /// Whether occlusion queries count samples after shading, rather than before.
    pub counts_late: bool,
    pub fetches: Vec<FetchConstants>,
    pub targets: SmallVec<[TargetConstants; 1]>,
    /// Whether the shader has any effect.
    pub shades: bool,
    /// Whether a fragment's fate depends on earlier ones, so that no vector may hold a pixel twice.
    /// With `fetches`, no batch may.
    pub reads_tile: bool,
}

impl FragmentConstants {
    pub fn new(stage: &FragmentStage, state: &DrawState, surfaces: &Surfaces) -> Self {
        let is_multisampled = surfaces.samples > 1;
        let coverage = if is_multisampled { state.coverage } else { CoverageState::default() };
        let is_integer = |surface: usize| surfaces.list[surface].planes.format.is_integer();
        let alpha_to_coverage =
            coverage.alpha_to_coverage && !surfaces.colors[0].is_some_and(is_integer);
        let drops_samples = stage.code.discards
            || alpha_to_coverage
            || (is_multisampled && stage.sample_mask.is_some());

        let tests = DepthStencilConstants::new(state, surfaces);
        let sees_samples = is_multisampled
            && (stage.uses_centroid || !stage.fetches.is_empty() || stage.reads(Input::SampleMask));
        let sees_coverage = sees_samples || stage.sees_helpers;
        let PlacedTests { early: early_tests, late: late_tests } =
            place_tests(tests, stage, drops_samples, sees_coverage);
        let has_late_coverage = drops_samples || late_tests.is_some();

        let colors = (0..MAX_COLOR_TARGETS)
            .filter_map(|target| TargetConstants::new(target, stage, state, surfaces));
        let words = (0..LOCAL_STORAGE_WORDS)
            .filter_map(|word| TargetConstants::for_local_storage(word, stage, surfaces));
        let targets: SmallVec<[TargetConstants; 1]> = colors.chain(words).collect();
        let fetches = FetchConstants::all(stage, surfaces);

        let target_surfaces: SurfaceSet = targets.iter().map(|target| target.surface).collect();
        let fetched: SurfaceSet =
            fetches.iter().filter_map(|fetch| Some(fetch.source?.surface)).collect();
        let written_by_tests = tests.map_or(SurfaceSet::EMPTY, |tests| tests.written());
        let shades_immediately = late_tests.is_some()
            || stage.code.writes_memory
            || stage.fetches_depth_or_stencil()
            || sees_coverage;
        Self {
            written: target_surfaces | written_by_tests,
            tested: tests.map_or(SurfaceSet::EMPTY, |tests| tests.used()),
            written_by_tests,
            shaded: target_surfaces | fetched,
            target_surfaces,
            is_opaque: !shades_immediately
                && !has_late_coverage
                && fetches.is_empty()
                && targets.iter().all(TargetConstants::replaces),
            shades_immediately,
            samples: sample_positions(surfaces.samples).collect(),
            sample_mask: sample_mask(&coverage, surfaces.samples),
            per_sample: is_multisampled
                && (stage.per_sample
                    || coverage.min_sample_shading * surfaces.samples as f32 > 1.0),
            alpha_to_coverage,
            early_tests,
            late_tests,
            has_late_coverage,
            counts_late: has_late_coverage && !stage.early_tests,
            shades: has_late_coverage || stage.code.writes_memory || !targets.is_empty(),
            reads_tile: late_tests.is_some() || targets.iter().any(TargetConstants::blends),
            fetches,
            targets,
        }
    }

    /// The surfaces that the draw reads or writes.
    pub fn used(&self) -> SurfaceSet {
        self.tested | self.shaded
    }

    pub fn hides_others(&self) -> bool {
        self.is_opaque && self.shades
    }
}

/// The depth and stencil tests that run before the fragment shader, and those that run after it.
struct PlacedTests {
    early: Option<DepthStencilConstants>,
    late: Option<DepthStencilConstants>,
}

/// Runs the tests as early as the shader allows.
fn place_tests(
    tests: Option<DepthStencilConstants>,
    stage: &FragmentStage,
    drops_samples: bool,
    sees_coverage: bool,
) -> PlacedTests {
    let Some(tests) = tests.filter(|_| !stage.early_tests) else {
        return PlacedTests { early: tests, late: None };
    };
    if stage.depth.is_some() || stage.code.writes_memory || stage.reads(Input::SampleMask) {
        return PlacedTests { early: None, late: Some(tests) };
    }

    if (drops_samples || stage.fetches_depth_or_stencil()) && tests.written() != SurfaceSet::EMPTY {
        // What a conservative test rejects depends on how much of the draw has been shaded by then.
        let early = tests.conservative_version().filter(|_| !sees_coverage);
        return PlacedTests { early, late: Some(tests) };
    }
    PlacedTests { early: Some(tests), late: None }
}

fn sample_mask(coverage: &CoverageState, samples: usize) -> u16 {
    let covered = coverage.sample_coverage.map_or(u16::MAX, |coverage| {
        let count = (coverage.value.clamp(0.0, 1.0) * samples as f32).round() as u32;
        ((1_u32 << count) - 1) as u16 ^ if coverage.invert { !0 } else { 0 }
    });
    covered & coverage.sample_mask.map_or(u16::MAX, |mask| mask as u16)
}
