//! Connects the last stage before the rasterizer to the fragment shader.

use std::iter::repeat_n;

use super::matching::VaryingPair;
use super::{LinkedShader, Result, matching};
use crate::builtins::{BuiltIn, DISTANCES};
use crate::ir::{self, Expression, Input, Interpolation, Output, Statement};
use crate::limits::MAX_DISTANCES;
use crate::lower::{Binding, GlobalWord};
use crate::module::{Global, Module};
use crate::options::Stage;
use crate::types::Decorations;

/// One word that the fragment shader may read.
pub(super) struct Varying {
    source: GlobalWord,
    interpolation: Interpolation,
}

/// Makes the stage write what the rasterizer itself needs.
pub(super) fn write_built_ins(linked: &mut LinkedShader) {
    let planes: [u8; MAX_DISTANCES as usize] = std::array::from_fn(|plane| plane as u8);
    let built_ins: [(BuiltIn, &[Output]); 5] = [
        (BuiltIn::Position, &[0, 1, 2, 3].map(Output::Position)),
        (BuiltIn::PointSize, &[Output::PointSize]),
        (BuiltIn::Layer, &[Output::Layer]),
        (BuiltIn::ClipDistance, &planes.map(Output::ClipDistance)),
        (BuiltIn::CullDistance, &planes.map(Output::CullDistance)),
    ];
    for (variable, outputs) in built_ins {
        if let Some((global, output)) = linked.module.built_in(variable)
            && (output.active || !variable.is_distances())
        {
            let sources = (0..output.ty.words()).map(|word| GlobalWord { global, word });
            linked.interface.outputs.extend(outputs.iter().copied().zip(sources));
        }
    }
}

/// Binds the fragment shader's inputs. Until [`pack`] runs, `Input::Varying(n)` is entry `n` of the
/// result.
pub(super) fn connect(
    producer: &mut LinkedShader,
    fragment: &mut LinkedShader,
) -> Result<Vec<Varying>> {
    let mut pairs = matching::pairs(producer, fragment)?;
    let (writer, reader) = (producer.module, fragment.module);
    ensure_invariance(writer, reader)?;
    if writer.stage == Stage::Geometry {
        for variable in [BuiltIn::Layer, BuiltIn::PrimitiveId] {
            match (writer.built_in(variable), reader.built_in(variable)) {
                (Some((output, _)), Some((input, _))) => pairs.push(VaryingPair { output, input }),
                (None, Some((input, _))) => {
                    fragment.interface.bindings[input] =
                        Binding::Inputs(vec![Expression::Constant(0)]);
                }
                (_, None) => {}
            }
        }
    }
    let mut varyings = bind_inputs(fragment, pairs);
    for (variable, _) in DISTANCES {
        let Some((index, input)) = reader.built_in(variable) else { continue };
        let mut read = |word| match writer.built_in(variable) {
            Some((global, output)) if word < output.ty.words() => {
                let (source, interpolation) = (GlobalWord { global, word }, Interpolation::Smooth);
                varyings.push(Varying { source, interpolation });
                Expression::Input(Input::Varying(varyings.len() as u32 - 1))
            }
            _ => Expression::Constant(0),
        };
        fragment.interface.bindings[index] =
            Binding::Inputs((0..input.ty.words()).map(&mut read).collect());
    }
    Ok(varyings)
}

/// Binds the active inputs among `pairs`, and returns the varying for each of their words.
pub(super) fn bind_inputs(fragment: &mut LinkedShader, pairs: Vec<VaryingPair>) -> Vec<Varying> {
    let reader = fragment.module;
    let mut varyings = Vec::new();
    let active = pairs.into_iter().filter(|pair| reader.globals[pair.input].active);
    for VaryingPair { output: global, input } in active {
        let first = varyings.len() as u32;
        let element = parts(&reader.globals[input]);
        let words = element.iter().cycle().flat_map(|&(words, how)| repeat_n(how, words as usize));
        let words = words.take(reader.globals[input].ty.words() as usize);
        varyings.extend(words.zip(0..).map(|(interpolation, word)| Varying {
            source: GlobalWord { global, word },
            interpolation,
        }));
        let inputs = (first..varyings.len() as u32).map(|it| Expression::Input(Input::Varying(it)));
        fragment.interface.bindings[input] = Binding::Inputs(inputs.collect());
    }
    varyings
}

/// Returns the runs of words that interpolate alike, in an input or in one of its elements.
pub(super) fn parts(input: &Global) -> Vec<(u32, Interpolation)> {
    let interpolation = |decorations: Decorations| match decorations {
        _ if decorations.flat || input.built_in.is_some() => Interpolation::Flat,
        _ if decorations.sample => Interpolation::Sample,
        _ if decorations.centroid => Interpolation::Centroid,
        _ => Interpolation::Smooth,
    };
    match input.ty.innermost().as_struct().filter(|_| input.is_block) {
        Some(block) => {
            block.members.iter().map(|it| (it.ty.words(), interpolation(it.decorations))).collect()
        }
        None => vec![(input.ty.innermost().words(), interpolation(input.decorations))],
    }
}

/// Checks that invariant built-in inputs come from invariant outputs (GLSL ES 1.00, section 4.6.4).
fn ensure_invariance(vertex: &Module, fragment: &Module) -> Result {
    for (input, origin) in
        [(BuiltIn::FragCoord, BuiltIn::Position), (BuiltIn::PointCoord, BuiltIn::PointSize)]
    {
        if let (Some((_, input)), Some((_, origin))) =
            (fragment.built_in(input), vertex.built_in(origin))
            && input.decorations.invariant
            && !(origin.decorations.invariant || vertex.invariant_all)
        {
            return Err(format!("`{}` is invariant, but `{}` is not", input.name, origin.name));
        }
    }
    Ok(())
}

/// Packs the words that the fragment shader still reads, and adds them to the producer's outputs.
pub(super) fn pack(
    varyings: &[Varying],
    outputs: &mut Vec<(Output, GlobalWord)>,
    fragment: &mut ir::Shader,
) -> Vec<Interpolation> {
    let mut read = Vec::new();
    for_each_varying(&mut fragment.body, &mut |word| read.push(*word as usize));
    read.sort_unstable_by_key(|&word| (varyings[word].interpolation, word));
    read.dedup();

    let mut groups = Vec::new();
    let mut packed = vec![0; varyings.len()];
    let alike = read.chunk_by(|&a, &b| varyings[a].interpolation == varyings[b].interpolation);
    for group in alike.flat_map(|words| words.chunks(4)) {
        for (place, &word) in (groups.len() as u32 * 4..).zip(group) {
            packed[word] = place;
            outputs.push((Output::Varying(place), varyings[word].source));
        }
        groups.push(varyings[group[0]].interpolation);
    }
    for_each_varying(&mut fragment.body, &mut |word| *word = packed[*word as usize]);
    groups
}

fn for_each_varying(block: &mut ir::Block, visit: &mut impl FnMut(&mut u32)) {
    ir::visit_mut(block, &mut |statement| {
        if let Statement::Let(_, Expression::Input(input)) = statement
            && let Input::Varying(word) | Input::VertexVarying { word, .. } = input
        {
            visit(word);
        }
    });
}
