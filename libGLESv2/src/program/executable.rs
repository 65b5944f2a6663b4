//! The result of a link, with the state that a link resets.

use super::binary::LinkSources;
use super::code::Code;
use super::shader::CompiledSource;
use super::uniforms::Uniforms;
use crate::error::Result;
use crate::limits::MAX_COMBINED_TEXTURES;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use tegula_raster::FloatMode;
use tegula_shader::reflection::{ColorSlot, Reflection, SamplerType};
use tegula_shader::{CompiledShader, CompilerOutOfMemory, LinkRequest, LinkedProgram, Stage};

/// Why compiling or linking failed.
#[derive(Clone, Debug)]
pub enum Failure {
    /// The shaders are invalid, for the reasons in this info log.
    Rejected(String),
    OutOfMemory,
}

/// The result of compiling or linking.
pub type BuildResult<T> = std::result::Result<T, Failure>;

impl From<String> for Failure {
    fn from(log: String) -> Self {
        Self::Rejected(log)
    }
}

impl From<CompilerOutOfMemory> for Failure {
    fn from(_: CompilerOutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

gl_enum! {
    #[derive(Default)]
    pub enum CaptureMode {
        #[default]
        Interleaved = INTERLEAVED_ATTRIBS,
        Separate = SEPARATE_ATTRIBS,
    }
}

/// What the application sets before a link.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LinkSettings {
    pub attribute_bindings: Vec<(String, u32)>,
    pub output_bindings: Vec<(String, ColorSlot)>,
    pub captures: Vec<String>,
    pub capture_mode: CaptureMode,
    pub is_separable: bool,
}

/// The inputs of a link. Pipelines and program binaries link them again.
#[derive(Clone)]
pub struct LinkInputs {
    pub shaders: Vec<Arc<CompiledSource>>,
    pub settings: LinkSettings,
}

impl LinkInputs {
    /// The most generous limit that the policy of any of the shaders sets.
    pub fn max_live_words(&self) -> usize {
        self.shaders.iter().map(|shader| shader.module.policy().max_live_words).fold(0, usize::max)
    }

    pub fn modules(&self) -> Vec<&CompiledShader> {
        self.shaders.iter().map(|shader| &shader.module).collect()
    }

    pub fn request<'a>(&'a self, modules: &'a [&'a CompiledShader]) -> LinkRequest<'a> {
        LinkRequest {
            shaders: modules,
            attribute_bindings: &self.settings.attribute_bindings,
            output_bindings: &self.settings.output_bindings,
            captures: &self.settings.captures,
            separate_captures: self.settings.capture_mode == CaptureMode::Separate,
            separable: self.settings.is_separable,
        }
    }
}

/// A successfully linked program, with its uniform values.
pub struct Executable {
    /// An id that is unique to this link, and never zero.
    pub id: u64,
    pub code: Code,
    /// The program's interface. `glUniformBlockBinding` updates the bindings in it.
    pub reflection: Reflection,
    pub uniforms: Uniforms,
    pub(super) inputs: LinkInputs,
}

impl Executable {
    pub(super) fn link(inputs: LinkInputs) -> BuildResult<Self> {
        static LINKS: AtomicU64 = AtomicU64::new(1);
        let _mode = FloatMode::enter();
        let (code, reflection) = tegula_shader::with_compiler_stack(|| {
            let LinkedProgram { code, reflection } =
                tegula_shader::link(&inputs.request(&inputs.modules()))?;
            Code::new(&code, &reflection, inputs.max_live_words()).map(|code| (code, reflection))
        })??;
        let id = LINKS.fetch_add(1, Ordering::Relaxed);
        Ok(Self { id, code, uniforms: Uniforms::new(&reflection), reflection, inputs })
    }

    pub fn has_stage(&self, stage: Stage) -> bool {
        self.reflection.stages.contains(&stage)
    }

    pub fn sources(&self) -> Vec<(Stage, Arc<[u8]>)> {
        let source =
            |shader: &Arc<CompiledSource>| (shader.module.stage(), Arc::clone(&shader.source));
        self.inputs.shaders.iter().map(source).collect()
    }

    /// Returns what a program binary stores. The attribute locations that the linker chose become
    /// explicit bindings, so that a later release's linker cannot move them.
    pub(super) fn link_sources(&self) -> LinkSources {
        let attribute_bindings = (self.reflection.attributes.iter())
            .filter_map(|attribute| Some((attribute.resource.name.clone(), attribute.location?)))
            .collect();
        LinkSources {
            sources: self.sources(),
            settings: LinkSettings { attribute_bindings, ..self.inputs.settings.clone() },
        }
    }

    /// The type and the texture unit of each texture slot.
    pub fn samplers(&self) -> impl Iterator<Item = (SamplerType, u32)> {
        self.reflection
            .texture_slots
            .iter()
            .copied()
            .zip(self.uniforms.texture_units.iter().copied())
    }

    /// Checks that no two samplers of different types use one unit. The result is cached.
    #[inline]
    pub fn check_samplers(&mut self) -> Result {
        if !self.uniforms.units_are_checked {
            UnitSamplerTypes::default().add(self)?;
            self.uniforms.units_are_checked = true;
        }
        Ok(())
    }
}

/// The sampler type that uses each texture unit. Samplers of different types must not share a unit
/// (ES 3.2, section 7.9).
pub struct UnitSamplerTypes([Option<SamplerType>; MAX_COMBINED_TEXTURES as usize]);

impl Default for UnitSamplerTypes {
    fn default() -> Self {
        Self([None; _])
    }
}

impl UnitSamplerTypes {
    pub fn add(&mut self, executable: &Executable) -> Result {
        for (ty, unit) in executable.samplers() {
            let agrees = *self.0[unit as usize].get_or_insert(ty) == ty;
            ensure!(
                agrees,
                InvalidOperation,
                "samplers of different types use texture unit {unit}"
            );
        }
        Ok(())
    }
}
