//! Generates the code of one stage without its neighbours, for tools. The code cannot run: every
//! input is assumed to have a source, and every output to be read.

use super::codegen::runs_per_sample;
use super::matching::{VaryingPair, vertex_type};
use super::{LinkRequest, LinkedShader, ResourceBases, Result, bind, log, varyings};
use crate::builtins::BuiltIn;
use crate::compile::CompiledShader;
use crate::ir::{self, Output};
use crate::lower::{Binding, GlobalWord};
use crate::options::Stage;
use crate::stack;
use crate::types::Storage;

/// The code of a stage that was linked without its neighbours.
#[derive(Debug)]
pub enum StageCode {
    /// A fragment shader. It comes as a whole program, because the rasterizer needs the varyings
    /// and the flags of one to analyse it.
    Fragment(Box<ir::Executable>),
    /// A shader of any other stage.
    Other(Box<ir::Shader>),
}

/// Links one shader without the other stages, for analysis. The error is an info log.
pub fn link_standalone(shader: &CompiledShader) -> Result<StageCode> {
    let request = LinkRequest { shaders: &[shader], separable: true, ..LinkRequest::default() };
    let result = stack::with_compiler_stack(|| {
        let mut linked =
            bind(&request, ResourceBases::default())?.0.pop().ok_or("there is no shader")?;
        match shader.stage() {
            Stage::Fragment => {
                return fragment(linked).map(|code| StageCode::Fragment(code.into()));
            }
            Stage::Compute => {}
            Stage::Vertex => write_outputs(&mut linked),
            Stage::TessControl => {
                lay_out(&mut linked, Storage::Input);
                lay_out(&mut linked, Storage::Output);
            }
            Stage::TessEvaluation | Stage::Geometry => {
                lay_out(&mut linked, Storage::Input);
                write_outputs(&mut linked);
            }
        }
        Ok(StageCode::Other(linked.optimized()?.into()))
    })?;
    result.map_err(log)
}

fn fragment(mut linked: LinkedShader) -> Result<ir::Executable> {
    let inputs = linked.module.variables(Storage::Input);
    let inputs = inputs.filter(|(_, input)| input.built_in.is_none_or(BuiltIn::is_distances));
    let pairs = inputs.map(|(index, _)| VaryingPair { output: index, input: index }).collect();
    let sources = varyings::bind_inputs(&mut linked, pairs);
    let mut fragment = linked.optimized()?;
    Ok(ir::Executable {
        vertex: ir::Shader::empty(Stage::Vertex),
        tessellation: None,
        geometry: None,
        varyings: varyings::pack(&sources, &mut Vec::new(), &mut fragment),
        fragment,
        early_fragment_tests: linked.module.layout.early_fragment_tests,
        per_sample: runs_per_sample(&linked),
    })
}

/// Puts the variables that pass between stages one after another in a record or a patch.
fn lay_out(linked: &mut LinkedShader, storage: Storage) {
    use BuiltIn::{PerVertex, TessLevelInner, TessLevelOuter};
    let mut first_word = 0;
    for (index, global) in linked.module.variables(storage) {
        if matches!(global.built_in, None | Some(PerVertex | TessLevelInner | TessLevelOuter)) {
            let stride = vertex_type(global).words();
            linked.interface.bindings[index] = match storage {
                Storage::Input => Binding::StageInput { first_word, stride },
                _ => Binding::PatchMemory { first_word, stride },
            };
            first_word = first_word.saturating_add(global.ty.words());
        }
    }
}

fn write_outputs(linked: &mut LinkedShader) {
    varyings::write_built_ins(linked);
    let declared = linked.module.variables(Storage::Output).filter(|(_, it)| it.built_in.is_none());
    let words = declared.flat_map(|(global, output)| {
        (0..output.ty.words()).map(move |word| GlobalWord { global, word })
    });
    linked.interface.outputs.extend((0..).map(Output::Varying).zip(words));
}
