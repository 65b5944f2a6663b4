//! The versions, extensions and stages that have each feature of the language.

use crate::extension::{Extension, Extension as X};
use crate::options::{Stage, Version};

/// The versions, extensions and stages in which a feature exists.
#[derive(Clone, Copy, Debug)]
pub struct Availability {
    since: Option<Version>,
    until: Option<Version>,
    /// The extensions, any of which makes the feature available before `since`.
    pub extensions: &'static [Extension],
    /// The stages that have the feature. An empty list means all stages.
    stages: &'static [Stage],
}

pub const ALL: Availability = Availability::since(Version::Es100);
pub const ES100_ONLY: Availability = Availability { until: Some(Version::Es100), ..ALL };
pub const ES300: Availability = Availability::since(Version::Es300);
pub const ES310: Availability = Availability::since(Version::Es310);
pub const ES320: Availability = Availability::since(Version::Es320);

pub const ADVANCED_BLENDING: Availability = ES320.or(&[X::AdvancedBlending]);
pub const COMPUTE: Availability = ES310.only(&[Stage::Compute]);
pub const GEOMETRY: Availability = ES320.or(&[X::Geometry]);
pub const GEOMETRY_POINT_SIZE: Availability = ALL.with(&[X::GeometryPointSize]);
pub const GPU_SHADER5: Availability = ES320.or(&[X::GpuShader5]);
pub const IMAGE_ATOMICS: Availability = ES320.or(&[X::ImageAtomics]);
pub const IO_BLOCKS: Availability = ES320.or(&[X::IoBlocks]);
pub const SAMPLE_INTERPOLATION: Availability = ES320.or(&[X::SampleInterpolation]);
pub const SAMPLE_VARIABLES: Availability = ES320.or(&[X::SampleVariables]);
pub const TESSELLATION: Availability = ES320.or(&[X::Tessellation]);
pub const TESSELLATION_POINT_SIZE: Availability = ALL.with(&[X::TessellationPointSize]);

pub const CLIP_CULL_DISTANCE: Availability = ALL.with(&[X::ClipCullDistance]);
pub const COHERENT_FETCH: Availability = ALL.with(&[X::Fetch]).fragment();
pub const CONSERVATIVE_DEPTH: Availability = ALL.with(&[X::ConservativeDepth]).fragment();
pub const DUAL_SOURCE: Availability = ALL.with(&[X::BlendFuncExtended]);
pub const FETCH: Availability = ALL.with(&[X::Fetch, X::FetchNonCoherent]).fragment();
pub const LOCAL_STORAGE: Availability = ALL.with(&[X::LocalStorage, X::LocalStorage2]);
pub const LOCAL_STORAGE2: Availability = ALL.with(&[X::LocalStorage2]);
pub const MULTIVIEW: Availability = ALL.with(&[X::Multiview]);
pub const NON_COHERENT_FETCH: Availability = ALL.with(&[X::FetchNonCoherent]).fragment();

impl Availability {
    const fn since(version: Version) -> Self {
        Self { since: Some(version), until: None, extensions: &[], stages: &[] }
    }

    /// Makes the feature depend on one of these extensions, within the same stages and last
    /// version.
    pub(super) const fn with(self, extensions: &'static [Extension]) -> Self {
        Self { since: None, extensions, ..self }
    }

    /// Makes the feature available in earlier versions too, with one of these extensions.
    pub(super) const fn or(self, extensions: &'static [Extension]) -> Self {
        Self { extensions, ..self }
    }

    pub(super) const fn only(self, stages: &'static [Stage]) -> Self {
        Self { stages, ..self }
    }

    pub(super) const fn vertex(self) -> Self {
        self.only(&[Stage::Vertex])
    }

    pub const fn fragment(self) -> Self {
        self.only(&[Stage::Fragment])
    }

    pub fn has_stage(&self, stage: Stage) -> bool {
        self.stages.is_empty() || self.stages.contains(&stage)
    }

    pub fn includes(
        &self,
        stage: Stage,
        version: Version,
        is_enabled: impl Fn(Extension) -> bool,
    ) -> bool {
        self.has_stage(stage)
            && self.until.is_none_or(|until| version <= until)
            && (self.since.is_some_and(|since| version >= since)
                || self.extensions.iter().copied().any(is_enabled))
    }

    /// Explains why a shader lacks the feature, as a sentence without its subject.
    pub fn explain(&self, stage: Stage, version: Version) -> String {
        if !self.has_stage(stage) {
            return format!("is not available in a {} shader", stage.name());
        }
        if self.until.is_some_and(|until| version > until) {
            return format!("is not available in `#version {} es`", version.number());
        }
        let since = self.since.map(|since| format!("`#version {} es`", since.number()));
        let extensions = self.extensions.iter().map(|extension| extension.name().to_owned());
        format!("needs {}", Vec::from_iter(since.into_iter().chain(extensions)).join(" or "))
    }
}
