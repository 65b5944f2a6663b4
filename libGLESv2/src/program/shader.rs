//! Shader objects.

use super::executable::{BuildResult, Failure};
use super::names::{self, Lifetime};
use super::terminated_length;
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::value::Value;
use crate::{gl, settings};
use std::sync::Arc;
use tegula_raster::{FloatMode, OutOfMemory, headroom};
use tegula_shader::{CompiledShader, CompilerOutOfMemory, Policy, Stage};

gl_enum!(impl Stage {
    Vertex = VERTEX_SHADER,
    TessControl = TESS_CONTROL_SHADER,
    TessEvaluation = TESS_EVALUATION_SHADER,
    Geometry = GEOMETRY_SHADER,
    Fragment = FRAGMENT_SHADER,
    Compute = COMPUTE_SHADER,
});

pub struct Shader {
    pub(super) stage: Stage,
    source: Arc<[u8]>,
    log: String,
    pub(super) compiled: Option<Arc<CompiledSource>>,
    lifetime: Lifetime,
}

impl AsMut<Lifetime> for Shader {
    fn as_mut(&mut self) -> &mut Lifetime {
        &mut self.lifetime
    }
}

/// A compiled shader with its source. Later changes to the shader object do not affect it.
pub struct CompiledSource {
    pub source: Arc<[u8]>,
    pub module: CompiledShader,
}

impl CompiledSource {
    pub fn new(stage: Stage, source: Arc<[u8]>, policy: Policy) -> BuildResult<Self> {
        let _mode = FloatMode::enter();
        let options = tegula_shader::Options { policy, ..settings().compiler_options() };
        let module = tegula_shader::with_compiler_stack(|| {
            tegula_shader::compile(stage, &source, &options)
        })??;
        Ok(Self { source, module })
    }
}

/// Joins the strings of a source. A string with a negative or missing length is null-terminated.
pub fn concatenate(strings: &[Input<u8>], lengths: &[i32]) -> Result<Arc<[u8]>> {
    let mut source = Vec::new();
    for (index, string) in strings.iter().enumerate() {
        let text = string.text(lengths.get(index).copied().unwrap_or(-1))?;
        source.try_reserve(text.len()).map_err(|_| OutOfMemory)?;
        source.extend_from_slice(text);
    }
    headroom::expect(source.len())?;
    Ok(source.into())
}

impl Context {
    pub fn create_shader(&mut self, stage: Stage) -> Result<u32> {
        let name = self.shared.programs.unused_name();
        self.shared.programs.shaders.get_or_create(name, || Shader {
            stage,
            source: Arc::default(),
            log: String::new(),
            compiled: None,
            lifetime: Lifetime::default(),
        })?;
        Ok(name)
    }

    pub fn delete_shader(&mut self, name: u32) -> Result {
        if name != 0 {
            names::delete(self.shared.programs.shader(name)?, &self.shared.programs.shaders);
        }
        Ok(())
    }

    pub fn is_shader(&mut self, name: u32) -> bool {
        self.shared.programs.shaders.get(name).is_some()
    }

    pub fn shader_source(
        &mut self,
        name: u32,
        count: usize,
        strings: Input<*const u8>,
        lengths: Input<i32>,
    ) -> Result {
        let shader = self.shared.programs.shader(name)?;
        let lengths = lengths.slice(if lengths.is_null() { 0 } else { count })?;
        shader.lock().source = concatenate(&strings.pointers(count)?, &lengths)?;
        Ok(())
    }

    pub fn compile_shader(&mut self, name: u32) -> Result {
        let shader = self.shared.programs.shader(name)?;
        let mut shader = shader.lock();
        match CompiledSource::new(shader.stage, Arc::clone(&shader.source), Policy::STRICT) {
            Ok(compiled) => {
                shader.log = compiled.module.log().to_owned();
                shader.compiled = Some(Arc::new(compiled));
            }
            Err(Failure::Rejected(log)) => {
                self.debug.report_log("shader", name, &log);
                (shader.log, shader.compiled) = (log, None);
            }
            Err(Failure::OutOfMemory) => {
                shader.log = CompilerOutOfMemory.into();
                return Err(CompilerOutOfMemory.into());
            }
        }
        Ok(())
    }

    /// Keeps the hint for queries. Compiling and linking are complete when their commands return.
    pub fn max_shader_compiler_threads(&mut self, count: u32) {
        self.compiler_threads = count;
    }

    /// Does nothing, since the compiler keeps no state between shaders.
    pub fn release_shader_compiler(&mut self) {}

    pub fn shader_binary(
        &mut self,
        _count: usize,
        _shaders: Input<u32>,
        format: u32,
        _binary: Input<u8>,
        _length: usize,
    ) -> Result {
        bail!(InvalidEnum, "{} is not a shader binary format: there are none", gl::Name(format))
    }

    pub fn get_shaderiv(&mut self, shader: u32, name: u32, data: Output<i32>) -> Result {
        let shader = self.shared.programs.shader(shader)?;
        let shader = shader.lock();
        let value: Value = match name {
            gl::SHADER_TYPE => shader.stage.into(),
            gl::DELETE_STATUS => shader.lifetime.is_deleted.into(),
            gl::COMPILE_STATUS => shader.compiled.is_some().into(),
            gl::COMPLETION_STATUS_KHR => true.into(),
            gl::INFO_LOG_LENGTH => terminated_length(shader.log.len()).into(),
            gl::SHADER_SOURCE_LENGTH => terminated_length(shader.source.len()).into(),
            _ => bail!(InvalidEnum, "{} is not a parameter of shaders", gl::Name(name)),
        };
        value.write(&data);
        Ok(())
    }

    pub fn get_shader_info_log(
        &mut self,
        name: u32,
        capacity: usize,
        length: Output<i32>,
        log: Output<u8>,
    ) -> Result {
        log.write_text(&self.shared.programs.shader(name)?.lock().log, capacity, &length);
        Ok(())
    }

    pub fn get_shader_source(
        &mut self,
        name: u32,
        capacity: usize,
        length: Output<i32>,
        source: Output<u8>,
    ) -> Result {
        source.write_text(&self.shared.programs.shader(name)?.lock().source, capacity, &length);
        Ok(())
    }

    pub fn get_shader_precision_format(
        &mut self,
        stage: u32,
        ty: u32,
        range: Output<i32>,
        precision: Output<i32>,
    ) -> Result {
        let is_known = matches!(stage, gl::VERTEX_SHADER | gl::FRAGMENT_SHADER);
        ensure!(is_known, InvalidEnum, "{} has no precision formats", gl::Name(stage));
        let (exponents, bits) = match ty {
            gl::LOW_FLOAT | gl::MEDIUM_FLOAT if settings().half_precision => ([15, 15], 10),
            gl::LOW_FLOAT | gl::MEDIUM_FLOAT | gl::HIGH_FLOAT => ([127, 127], 23),
            gl::LOW_INT | gl::MEDIUM_INT | gl::HIGH_INT => ([31, 30], 0),
            _ => bail!(InvalidEnum, "{} is not a precision", gl::Name(ty)),
        };
        range.write_all(exponents);
        precision.write(bits);
        Ok(())
    }
}
