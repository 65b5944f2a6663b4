//! From the vertex shader's outputs to the fragment shader's inputs.

use rustc_hash::FxHashMap;

use super::matching::same_type;
use super::{Result, Unit};
use crate::Version;
use crate::builtins::Variable;
use crate::ir::{self, Expression, Input, Interpolation, Output, Statement};
use crate::limits::MAX_VARYING_VECTORS;
use crate::lower::{Binding, Source};
use crate::module::{Global, Module, Storage};

/// One word that the fragment shader may read.
pub(super) struct Varying {
    source: Source,
    interpolation: Interpolation,
}

/// Binds the fragment shader's inputs. For now, `Input::Varying(n)` is entry `n` of the result.
pub(super) fn connect(vertex: &mut Unit, fragment: &mut Unit) -> Result<Vec<Varying>> {
    let mut outputs = FxHashMap::default();
    for (global, output) in vertex.module.variables(Storage::Output) {
        let source = |word: u8| Source { global, word: word.into() };
        match output.built_in {
            Some(Variable::Position) => {
                vertex.interface.outputs.extend((0..4).map(|n| (Output::Position(n), source(n))));
            }
            Some(_) => vertex.interface.outputs.push((Output::PointSize, source(0))),
            None => _ = outputs.insert(&output.name, (global, output)),
        }
    }
    let mut varyings = Vec::new();
    for (index, input) in fragment.module.variables(Storage::Input) {
        let name = &input.name;
        let inputs = match (input.built_in, outputs.get(name)) {
            (Some(variable), _) => built_in_input(variable, input, vertex.module)?,
            (None, None) if input.referenced => {
                return Err(format!("the vertex shader does not declare `{name}`"));
            }
            (None, None) => continue,
            (None, Some(&(global, output))) => {
                ensure_same(output, input, vertex.module)?;
                if !input.active {
                    continue;
                }
                let interpolation = match input.decorations {
                    decorations if decorations.flat => Interpolation::Flat,
                    decorations if decorations.centroid => Interpolation::Centroid,
                    _ => Interpolation::Smooth,
                };
                let first = varyings.len() as u32;
                let sources = (0..input.ty.words()).map(|word| Source { global, word });
                varyings.extend(sources.map(|source| Varying { source, interpolation }));
                (first..varyings.len() as u32).map(Input::Varying).collect()
            }
        };
        if varyings.len() > MAX_VARYING_VECTORS as usize * 4 {
            return Err(format!("the varyings exceed the limit of {MAX_VARYING_VECTORS} vectors"));
        }
        let inputs = inputs.into_iter().map(Expression::Input).collect();
        fragment.interface.bindings[index] = Binding::Inputs(inputs);
    }
    Ok(varyings)
}

fn built_in_input(variable: Variable, input: &Global, vertex: &Module) -> Result<Vec<Input>> {
    let (origin, inputs) = match variable {
        Variable::FragCoord => (Variable::Position, (0..4).map(Input::FragCoord).collect()),
        Variable::PointCoord => (Variable::PointSize, (0..2).map(Input::PointCoord).collect()),
        _ => (Variable::Position, vec![Input::FrontFacing]),
    };
    // GLSL ES 1.00, section 4.6.4.
    if let Some((_, origin)) = vertex.built_in(origin)
        && input.decorations.invariant
        && !(origin.decorations.invariant || vertex.invariant_all)
    {
        return Err(format!("`{}` is invariant, but `{}` is not", input.name, origin.name));
    }
    Ok(inputs)
}

fn ensure_same(output: &Global, input: &Global, vertex: &Module) -> Result {
    let (written, read) = (output.decorations, input.decorations);
    let invariance_differs = written.invariant != read.invariant && !vertex.invariant_all;
    let difference = if !same_type(&output.ty, &input.ty, false) {
        "type"
    } else if written.flat != read.flat {
        "interpolation"
    } else if invariance_differs && vertex.version == Version::Es100 {
        "invariance"
    } else {
        return Ok(());
    };
    Err(format!("the shaders disagree on the {difference} of `{}`", input.name))
}

/// Packs the words that the fragment shader still reads, and makes the vertex shader write them.
pub(super) fn pack(
    varyings: &[Varying],
    vertex: &mut Unit,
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
            vertex.interface.outputs.push((Output::Varying(place), varyings[word].source));
        }
        groups.push(varyings[group[0]].interpolation);
    }
    for_each_varying(&mut fragment.body, &mut |word| *word = packed[*word as usize]);
    groups
}

fn for_each_varying(block: &mut ir::Block, visit: &mut impl FnMut(&mut u32)) {
    ir::visit_mut(block, &mut |statement| {
        if let Statement::Let(_, Expression::Input(Input::Varying(word))) = statement {
            visit(word);
        }
    });
}
