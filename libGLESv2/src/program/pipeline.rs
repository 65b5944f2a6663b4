//! Program pipeline objects.

use super::active::LinkedPipelines;
use super::binary::LinkSources;
use super::shader::concatenate;
use super::{InUse, Program, terminated_length};
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::object::{Handle, NameTable, unbind};
use crate::typed_enum::GlEnum;
use crate::value::Value;
use tegula_shader::{Policy, Stage};

/// The shader stages in the order in which they run, each with its bit for `glUseProgramStages`.
pub const STAGES: [(Stage, u32); 6] = [
    (Stage::Vertex, gl::VERTEX_SHADER_BIT),
    (Stage::TessControl, gl::TESS_CONTROL_SHADER_BIT),
    (Stage::TessEvaluation, gl::TESS_EVALUATION_SHADER_BIT),
    (Stage::Geometry, gl::GEOMETRY_SHADER_BIT),
    (Stage::Fragment, gl::FRAGMENT_SHADER_BIT),
    (Stage::Compute, gl::COMPUTE_SHADER_BIT),
];

#[derive(Default)]
pub struct Pipeline {
    /// The program of each stage, indexed by stage.
    programs: [Option<InUse<Program>>; STAGES.len()],
    /// The program whose uniforms `glUniform*` sets.
    pub(super) active: Option<InUse<Program>>,
    is_validated: bool,
    log: String,
}

impl Pipeline {
    pub fn program(&self, stage: Stage) -> Option<&Handle<Program>> {
        self.programs[stage as usize].as_deref()
    }
}

/// A context's pipeline objects, its binding, and the cache of their linked code.
#[derive(Default)]
pub struct Pipelines {
    pub names: NameTable<Pipeline>,
    pub bound: Option<Handle<Pipeline>>,
    pub(super) linked: LinkedPipelines,
}

impl Pipelines {
    fn find(&self, name: u32) -> Result<Handle<Pipeline>> {
        let pipeline = self.names.get_generated(name, Pipeline::default)?;
        pipeline.ok_or_else(|| {
            error!(InvalidOperation, "the name {name} was not generated, or was deleted")
        })
    }
}

impl Context {
    pub fn gen_program_pipelines(&mut self, count: usize, names: Output<u32>) -> Result {
        self.pipelines.names.generate(count, names)
    }

    pub fn delete_program_pipelines(&mut self, count: usize, names: Input<u32>) -> Result {
        for pipeline in self.pipelines.names.delete(count, names)? {
            unbind(&mut self.pipelines.bound, &pipeline);
        }
        Ok(())
    }

    pub fn is_program_pipeline(&mut self, name: u32) -> bool {
        self.pipelines.names.get(name).is_some()
    }

    pub fn bind_program_pipeline(&mut self, name: u32) -> Result {
        self.feedback.bound.lock().check_not_capturing()?;
        self.pipelines.bound = (name != 0).then(|| self.pipelines.find(name)).transpose()?;
        Ok(())
    }

    pub fn use_program_stages(&mut self, pipeline: u32, bits: u32, program: u32) -> Result {
        let unknown = STAGES.iter().fold(bits, |rest, (_, bit)| rest & !bit);
        let is_valid = unknown == 0 || bits == gl::ALL_SHADER_BITS;
        ensure!(is_valid, InvalidValue, "stages has unknown bits ({unknown:#x})");
        let program = self.linked_program_or_none(program)?;
        let mut stages = Vec::new();
        if let Some(program) = &program {
            let mut program = program.lock();
            let linked = program.linked()?;
            let is_separable = linked.inputs.settings.is_separable;
            ensure!(is_separable, InvalidOperation, "the program was not linked as separable");
            stages.clone_from(&linked.reflection.stages);
        }
        let pipeline = self.pipelines.find(pipeline)?;
        if self.program.is_none() && self.pipelines.bound.as_ref() == Some(&pipeline) {
            self.feedback.bound.lock().check_not_capturing()?;
        }
        for (stage, _) in STAGES.into_iter().filter(|(_, bit)| bits & bit != 0) {
            let program = program.clone().filter(|_| stages.contains(&stage));
            pipeline.lock().programs[stage as usize] = self.put_in_use(program);
        }
        Ok(())
    }

    pub fn active_shader_program(&mut self, pipeline: u32, program: u32) -> Result {
        let program = self.linked_program_or_none(program)?;
        self.pipelines.find(pipeline)?.lock().active = self.put_in_use(program);
        Ok(())
    }

    pub fn validate_program_pipeline(&mut self, name: u32) -> Result {
        let pipeline = self.pipelines.find(name)?;
        let mut pipeline = pipeline.lock();
        let problem = self.pipelines.linked.validate(&pipeline).err();
        pipeline.is_validated = problem.is_none();
        pipeline.log =
            problem.map(|error| format!("error: {}\n", error.message())).unwrap_or_default();
        Ok(())
    }

    pub fn get_program_pipelineiv(
        &mut self,
        pipeline: u32,
        name: u32,
        data: Output<i32>,
    ) -> Result {
        let pipeline = self.pipelines.find(pipeline)?;
        let pipeline = pipeline.lock();
        let value: Value = match (name, Stage::from_gl(name)) {
            (_, Some(stage)) => pipeline.program(stage).map_or(0, Handle::name).into(),
            (gl::ACTIVE_PROGRAM, _) => pipeline.active.as_deref().map_or(0, Handle::name).into(),
            (gl::VALIDATE_STATUS, _) => pipeline.is_validated.into(),
            (gl::INFO_LOG_LENGTH, _) => terminated_length(pipeline.log.len()).into(),
            _ => bail!(InvalidEnum, "{} is not a parameter of pipelines", gl::Name(name)),
        };
        value.write(&data);
        Ok(())
    }

    pub fn get_program_pipeline_info_log(
        &mut self,
        name: u32,
        capacity: usize,
        length: Output<i32>,
        log: Output<u8>,
    ) -> Result {
        let Ok(pipeline) = self.pipelines.find(name) else {
            bail!(InvalidValue, "there is no pipeline named {name}");
        };
        log.write_text(&pipeline.lock().log, capacity, &length);
        Ok(())
    }

    pub fn create_shader_programv(
        &mut self,
        stage: Stage,
        count: usize,
        strings: Input<*const u8>,
    ) -> Result<u32> {
        let source = concatenate(&strings.pointers(count)?, &[])?;
        let name = self.create_program()?;
        self.program_parameteri(name, gl::PROGRAM_SEPARABLE, 1)?;
        let outcome = self.relink(name, |program| {
            LinkSources { sources: vec![(stage, source)], settings: program.settings.clone() }
                .link(Policy::STRICT)
        });
        outcome.map(|()| name).inspect_err(|_| drop(self.shared.programs.programs.remove(name)))
    }
}
