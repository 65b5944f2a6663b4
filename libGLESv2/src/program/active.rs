//! Selects the programs that a draw or a dispatch runs: the current program, or else those of the
//! bound pipeline.

use super::Program;
use super::code::{Code, GraphicsCode};
use super::executable::{BuildResult, Failure, LinkInputs, UnitSamplerTypes};
use super::pipeline::{Pipeline, STAGES};
use crate::context::Context;
use crate::error::Result;
use crate::object::Handle;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::collections::hash_map::Entry;
use std::sync::Arc;
use tegula_raster::{ComputeProgram, FloatMode};
use tegula_shader::reflection::Reflection;
use tegula_shader::{CompilerOutOfMemory, PipelinePart, Stage};

/// The stages before the rasterizer, from the last to the first.
const VERTEX_STAGES: [Stage; 4] =
    [Stage::Geometry, Stage::TessEvaluation, Stage::TessControl, Stage::Vertex];
/// The cache of linked pipelines is cleared when it has this many combinations.
const MAX_LINKED_PIPELINES: usize = 256;

type Programs = SmallVec<[Handle<Program>; 5]>;

/// The code of a linked pipeline, or the info log of its failure.
type PipelineLinkResult = std::result::Result<Arc<GraphicsCode>, String>;

/// The code that a draw or a dispatch runs, and the programs that supply its uniforms.
pub struct ActivePrograms<T> {
    pub code: Arc<T>,
    /// The programs, whose uniforms, blocks and slots the code expects one after another.
    pub programs: Programs,
}

/// The cache of linked pipelines. A pipeline runs as one program, which is linked again from its
/// programs' shaders. The key is the id of each program's executable, in the order of their stages.
#[derive(Default)]
pub struct LinkedPipelines(FxHashMap<SmallVec<[u64; 5]>, PipelineLinkResult>);

impl LinkedPipelines {
    /// Validates a pipeline (ES 3.2, section 11.1.3.11) and links it if it is not cached. Returns
    /// `None` if the pipeline has nothing to draw with.
    pub fn validate(
        &mut self,
        pipeline: &Pipeline,
    ) -> Result<Option<ActivePrograms<GraphicsCode>>> {
        let mut programs = Programs::new();
        let (mut key, mut units, mut is_empty) =
            (SmallVec::new(), UnitSamplerTypes::default(), true);
        for (stage, _) in STAGES {
            let Some(handle) = pipeline.program(stage) else { continue };
            let program = handle.lock();
            let Some(linked) = program.executable.as_ref().filter(|it| it.has_stage(stage)) else {
                continue;
            };
            let name = handle.name();
            let is_separable = linked.inputs.settings.is_separable;
            ensure!(is_separable, InvalidOperation, "program {name} is no longer separable");
            let is_whole =
                linked.reflection.stages.iter().all(|&it| pipeline.program(it) == Some(handle));
            ensure!(is_whole, InvalidOperation, "only some stages of program {name} are in use");
            is_empty = false;
            if stage != Stage::Compute && programs.last() != Some(handle) {
                let is_split = programs.contains(handle);
                ensure!(
                    !is_split,
                    InvalidOperation,
                    "another program runs between the stages of {name}"
                );
                units.add(linked)?;
                programs.push(handle.clone());
                key.push(linked.id);
            }
        }
        ensure!(!is_empty, InvalidOperation, "the pipeline has no programs");
        if pipeline.program(Stage::Vertex).is_none() {
            let lacks_input = VERTEX_STAGES.iter().any(|&stage| pipeline.program(stage).is_some());
            ensure!(!lacks_input, InvalidOperation, "the pipeline has no vertex shader");
            return Ok(None);
        }
        if self.0.len() >= MAX_LINKED_PIPELINES && !self.0.contains_key(&key) {
            self.0.clear();
        }
        let outcome = match self.0.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => slot.insert(match link(&programs) {
                Ok(code) => Ok(code),
                Err(Failure::Rejected(log)) => Err(log),
                // This failure is not cached, since the next attempt may find the memory.
                Err(Failure::OutOfMemory) => return Err(CompilerOutOfMemory.into()),
            }),
        };
        match outcome {
            Ok(code) => Ok(Some(ActivePrograms { code: Arc::clone(code), programs })),
            Err(log) => bail!(InvalidOperation, "{}", log.trim_start_matches("error: ").trim_end()),
        }
    }
}

/// Copies the part of a reflection that linking a pipeline reads. The rest may be large.
fn pipeline_reflection(Reflection { stages, layout, attributes, .. }: &Reflection) -> Reflection {
    let (stages, layout, attributes) = (stages.clone(), *layout, attributes.clone());
    Reflection { stages, layout, attributes, ..Reflection::default() }
}

fn link(programs: &Programs) -> BuildResult<Arc<GraphicsCode>> {
    let copy = |program: &Handle<Program>| {
        let program = program.lock();
        program
            .executable
            .as_ref()
            .map(|linked| (linked.inputs.clone(), pipeline_reflection(&linked.reflection)))
    };
    let sources: Vec<(LinkInputs, Reflection)> = programs.iter().filter_map(copy).collect();
    let (Some((_, first)), Some((_, last))) = (sources.first(), sources.last()) else {
        return Err("the pipeline has no programs".to_owned().into());
    };
    let modules = Vec::from_iter(sources.iter().map(|(inputs, _)| inputs.modules()));
    let parts = sources.iter().zip(&modules).map(|((inputs, reflection), modules)| PipelinePart {
        request: inputs.request(modules),
        stages: &reflection.stages,
    });
    let parts = Vec::from_iter(parts);
    let _mode = FloatMode::enter();
    tegula_shader::with_compiler_stack(|| match tegula_shader::link_pipeline(&parts)? {
        tegula_shader::Code::Graphics(stages) => {
            let max_live_words =
                sources.iter().map(|(inputs, _)| inputs.max_live_words()).fold(0, usize::max);
            GraphicsCode::new(&stages, first, last, max_live_words).map(Arc::new)
        }
        _ => Err("the pipeline lacks a stage that its others need".to_owned().into()),
    })?
}

impl Context {
    /// Returns the programs that a draw runs. The result is `None` where the specification leaves
    /// the draw undefined, which is not an error.
    #[inline]
    pub fn active_graphics(&mut self) -> Result<Option<ActivePrograms<GraphicsCode>>> {
        let Some(handle) = self.program.as_deref() else {
            let Some(pipeline) = &self.pipelines.bound else { return Ok(None) };
            return self.pipelines.linked.validate(&pipeline.lock());
        };
        let mut program = handle.lock();
        let Some(linked) = &mut program.executable else { return Ok(None) };
        linked.check_samplers()?;
        if let Code::Graphics(code) = &linked.code {
            return Ok(Some(ActivePrograms {
                code: Arc::clone(code),
                programs: smallvec![handle.clone()],
            }));
        }
        let is_partial = VERTEX_STAGES.iter().any(|&stage| linked.has_stage(stage));
        ensure!(!is_partial, InvalidOperation, "the program lacks a stage that its others need");
        Ok(None)
    }

    pub fn active_compute(&self) -> Result<ActivePrograms<ComputeProgram>> {
        if let Some(handle) = self.program_for(&[Stage::Compute])
            && let Some(linked) = &mut handle.lock().executable
            && let Code::Compute(code) = linked.code.clone()
        {
            linked.check_samplers()?;
            return Ok(ActivePrograms { code, programs: smallvec![handle.clone()] });
        }
        bail!(InvalidOperation, "no program with a compute shader is in use")
    }

    /// The program whose outputs transform feedback captures.
    pub fn capturing_program(&self) -> Option<Handle<Program>> {
        self.program_for(&VERTEX_STAGES)
    }

    /// The current program, or else the bound pipeline's for the first of `stages` that has one.
    fn program_for(&self, stages: &[Stage]) -> Option<Handle<Program>> {
        self.program.as_deref().cloned().or_else(|| {
            let pipeline = self.pipelines.bound.as_ref()?.lock();
            stages.iter().find_map(|&stage| pipeline.program(stage).cloned())
        })
    }
}
