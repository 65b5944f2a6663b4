//! Connects the stages, and lowers and optimises each.

use super::{Code, LinkedShader, Result, matching, records, stages, varyings};
use crate::builtins::BuiltIn;
use crate::ir::{self, Interpolation, Naming, Output};
use crate::options::Stage;
use crate::passes::{self, Rounding};
use crate::reflection::{GeometryLayout, TessellationLayout};
use crate::types::Storage;
use crate::{headroom, lower};

impl LinkedShader<'_> {
    fn lower(&self) -> Result<ir::Shader> {
        let shader = lower::lower(self.module, &self.interface)
            .map_err(|cause| format!("in the {} shader, {cause}", self.module.stage.name()))?;
        ir::debug_validate(&shader, "lower", Naming::Unique, Some(&self.resources));
        Ok(shader)
    }

    pub(super) fn optimized(&self) -> Result<ir::Shader> {
        let mut shader = self.lower()?;
        headroom::expect_memory(shader.size() * headroom::OPTIMIZED_OPERATION);
        let rounding = if self.module.precise { Rounding::Precise } else { Rounding::Relaxed };
        passes::optimize(&mut shader, rounding, Some(&self.resources));
        Ok(shader)
    }

    /// Drops the transform feedback outputs, which only the last stage before the rasterizer
    /// writes.
    fn without_captures(mut self) -> Self {
        self.interface.outputs.retain(|(output, _)| !matches!(output, Output::Capture(_)));
        self
    }
}

/// Generates the code of a program or pipeline, whose shaders are in the order of their stages.
pub(super) fn generate(shaders: Vec<LinkedShader>) -> Result<Code> {
    let has = |stage| shaders.iter().any(|linked| linked.module.stage == stage);
    match &shaders[..] {
        [linked] if has(Stage::Compute) => Ok(Code::Compute(Box::new(ir::ComputeExecutable {
            local_size: stages::local_size(linked.module)?,
            shared_words: linked.module.shared_words(),
            shader: linked.optimized()?,
        }))),
        _ if has(Stage::Vertex) && has(Stage::TessControl) == has(Stage::TessEvaluation) => {
            graphics(shaders).map(|executable| Code::Graphics(Box::new(executable)))
        }
        _ => {
            // The program cannot run yet, but whatever would fail in a pipeline must fail now.
            shaders
                .windows(2)
                .try_for_each(|pair| matching::pairs(&pair[0], &pair[1]).map(drop))?;
            shaders.iter().try_for_each(|linked| linked.lower().map(drop))?;
            Ok(Code::Incomplete)
        }
    }
}

fn graphics(mut shaders: Vec<LinkedShader>) -> Result<ir::Executable> {
    let fragment_shader = shaders.pop_if(|linked| linked.module.stage == Stage::Fragment);
    let mut last = shaders.pop().ok_or("there is no vertex shader")?;
    let early_fragment_tests =
        fragment_shader.as_ref().is_some_and(|linked| linked.module.layout.early_fragment_tests);
    let per_sample = fragment_shader.as_ref().is_some_and(runs_per_sample);
    let (fragment, varyings) = match fragment_shader {
        Some(mut linked) => {
            let sources = varyings::connect(&mut last, &mut linked)?;
            // Only the optimised fragment shader shows which varyings must be computed.
            let mut shader = linked.optimized()?;
            let varyings = varyings::pack(&sources, &mut last.interface.outputs, &mut shader);
            (shader, varyings)
        }
        None => (ir::Shader::empty(Stage::Fragment), Vec::new()),
    };
    varyings::write_built_ins(&mut last);

    let mut shaders: Vec<LinkedShader> =
        shaders.into_iter().map(LinkedShader::without_captures).chain([last]).collect();
    let mut input_words = Vec::new();
    for index in 1..shaders.len() {
        let (earlier, later) = shaders.split_at_mut(index);
        input_words.push(records::connect(&mut earlier[index - 1], &mut later[0])?);
    }
    let tessellation = match (&shaders[..], &input_words[..]) {
        ([_, control, evaluation, ..], &[input_record_words, patch_words, ..]) => {
            Some(tessellation([control, evaluation], input_record_words, patch_words)?)
        }
        _ => None,
    };
    let geometry = shaders.last().filter(|linked| linked.module.stage == Stage::Geometry);
    let geometry =
        geometry.zip(input_words.last()).map(|(linked, &words)| self::geometry(linked, words));
    Ok(ir::Executable {
        vertex: shaders[0].optimized()?,
        tessellation,
        geometry: geometry.transpose()?,
        fragment,
        varyings,
        early_fragment_tests,
        per_sample,
    })
}

fn tessellation(
    [control, evaluation]: [&LinkedShader; 2],
    input_record_words: u32,
    patch_words: u32,
) -> Result<ir::Tessellation> {
    let TessellationLayout { mode, spacing, clockwise, point_mode } =
        stages::tessellation(evaluation.module)?;
    Ok(ir::Tessellation {
        control: control.optimized()?,
        evaluation: evaluation.optimized()?,
        input_record_words,
        output_vertices: stages::patch_vertices(control.module)?,
        patch_words,
        mode,
        spacing,
        clockwise,
        point_mode,
    })
}

fn geometry(linked: &LinkedShader, input_record_words: u32) -> Result<ir::Geometry> {
    let GeometryLayout { input, output, max_vertices, invocations } =
        stages::geometry(linked.module)?;
    let shader = linked.optimized()?;
    Ok(ir::Geometry { shader, input_record_words, input, output, max_vertices, invocations })
}

/// Returns whether the shader runs for each sample. Static use decides, even where the optimiser
/// drops the use (OpenGL ES 3.2, section 14.2.2).
pub(super) fn runs_per_sample(fragment: &LinkedShader) -> bool {
    use BuiltIn::{LastFragData, SampleId, SamplePosition};
    let used = |storage| {
        fragment.module.variables(storage).map(|(_, global)| global).filter(|it| it.referenced)
    };
    stages::uses_any(fragment.module, &[SampleId, SamplePosition, LastFragData])
        || used(Storage::Output).any(|output| output.decorations.fetches)
        || used(Storage::Input).flat_map(varyings::parts).any(|(_, it)| it == Interpolation::Sample)
}
