//! Lays out the vertex records and patches that carry data between the stages before the
//! rasterizer.

use super::matching::{self, VaryingPair, vertex_type};
use super::{LinkedShader, Result, stages};
use crate::builtins::BuiltIn;
use crate::ir::{Expression, Output};
use crate::limits::MAX_TESS_CONTROL_TOTAL_COMPONENTS;
use crate::lower::{Binding, GlobalWord};
use crate::module::Global;
use crate::options::Stage;
use crate::types::Storage;

const OUTER_LEVELS: u32 = 0;
const INNER_LEVELS: u32 = 4;
const LEVEL_WORDS: u32 = 6;

/// Connects two stages. Returns the size in words of a vertex's record, or after a control shader
/// that of the patch.
pub(super) fn connect(producer: &mut LinkedShader, consumer: &mut LinkedShader) -> Result<u32> {
    let pairs = matching::pairs(producer, consumer)?;
    match producer.module.stage {
        Stage::TessControl => lay_out_patch(producer, consumer, &pairs),
        _ => Ok(lay_out_record(producer, consumer, &pairs)),
    }
}

/// Returns the size of each member of a block, in words.
fn member_words(global: &Global) -> impl Iterator<Item = u32> {
    let block = global.ty.innermost().as_struct().into_iter();
    block.flat_map(|block| block.members.iter().map(|member| member.ty.words()))
}

/// Lays out a vertex's record, which holds only what the consumer reads.
fn lay_out_record(
    producer: &mut LinkedShader,
    consumer: &mut LinkedShader,
    pairs: &[VaryingPair],
) -> u32 {
    let (writer, reader) = (producer.module, consumer.module);
    let mut write = |global: usize, first_word: u32, max_words: u32| {
        let words = 0..writer.globals[global].ty.words().min(max_words);
        let outputs =
            words.map(|word| (Output::Word(first_word + word), GlobalWord { global, word }));
        producer.interface.outputs.extend(outputs);
    };
    let mut starts = Vec::new();
    let mut stride = 0;
    let mut inputs = reader.variables(Storage::Input);
    if let Some((index, input)) =
        inputs.find(|(_, input)| input.built_in == Some(BuiltIn::PerVertex))
        && input.active
    {
        use BuiltIn::{ClipDistance, CullDistance, PointSize, Position};
        for (variable, words) in
            [Position, PointSize, ClipDistance, CullDistance].into_iter().zip(member_words(input))
        {
            if let Some((global, _)) = writer.built_in(variable) {
                write(global, stride, words);
            }
            stride += words;
        }
        starts.push((index, 0));
    }
    for &VaryingPair { output, input } in pairs.iter().filter(|it| reader.globals[it.input].active)
    {
        write(output, stride, u32::MAX);
        starts.push((input, stride));
        stride += writer.globals[output].ty.words();
    }
    for (input, first_word) in starts {
        consumer.interface.bindings[input] = Binding::StageInput { first_word, stride };
    }
    stride
}

/// Lays out a patch. It holds every active output of the control shader, because the invocations
/// read each other's outputs.
fn lay_out_patch(
    control: &mut LinkedShader,
    evaluation: &mut LinkedShader,
    pairs: &[VaryingPair],
) -> Result<u32> {
    let vertices = stages::patch_vertices(control.module)?;
    let reader = evaluation.module;
    let mut end = LEVEL_WORDS;
    let mut declared_words = 0;
    for (index, output) in control.module.variables(Storage::Output).filter(|(_, it)| it.active) {
        let stride = vertex_type(output).words();
        let words = if output.per_vertex { stride * vertices } else { stride };
        let first_word = match output.built_in {
            Some(BuiltIn::TessLevelOuter) => OUTER_LEVELS,
            Some(BuiltIn::TessLevelInner) => INNER_LEVELS,
            _ => end,
        };
        end = end.max(first_word + words);
        declared_words += if output.built_in.is_none() { words } else { 0 };
        if declared_words > MAX_TESS_CONTROL_TOTAL_COMPONENTS {
            let limit = MAX_TESS_CONTROL_TOTAL_COMPONENTS;
            return Err(format!("the outputs of a patch exceed the limit of {limit} components"));
        }
        control.interface.bindings[index] = Binding::PatchMemory { first_word, stride };
        let input = match output.built_in {
            Some(variable) => reader.built_in(variable).map(|(input, _)| input),
            None => pairs.iter().find(|pair| pair.output == index).map(|pair| pair.input),
        };
        if let Some(input) = input {
            let mut sizes = member_words(output).zip(member_words(&reader.globals[input]));
            if sizes.any(|(written, read)| written != read) {
                return Err(
                    "the tessellation shaders disagree on the sizes in `gl_PerVertex`".into()
                );
            }
            evaluation.interface.bindings[input] = Binding::StageInput { first_word, stride };
        }
    }
    if let Some((input, _)) = reader.built_in(BuiltIn::PatchVertices) {
        evaluation.interface.bindings[input] =
            Binding::Inputs(vec![Expression::Constant(vertices)]);
    }
    Ok(end)
}
