//! Matches the declarations of two shaders: OpenGL ES 3.2, section 7.4.1.

use rustc_hash::FxHashMap;

use super::{LinkedShader, Result, locations};
use crate::builtins::DISTANCES;
use crate::module::{Global, Module};
use crate::options::Version;
use crate::types::{Decorations, Member, Storage, Type};

/// Whether precision qualifiers take part in a comparison of two declarations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precisions {
    Compare,
    Ignore,
}

/// An output of one stage and the input that it feeds, each as an index into its module's globals.
#[derive(Clone, Copy)]
pub struct VaryingPair {
    pub output: usize,
    pub input: usize,
}

/// Compares types from different shaders, whose structures match by name and by members.
pub fn same_type(a: &Type, b: &Type, precisions: Precisions) -> bool {
    let same_member = |(a, b): (&Member, &Member)| {
        a.name == b.name
            && difference(a.decorations, b.decorations, precisions).is_none()
            && a.decorations.location == b.decorations.location
            && a.decorations.row_major == b.decorations.row_major
            && same_type(&a.ty, &b.ty, precisions)
    };
    match (a, b) {
        (Type::Array(a, a_length), Type::Array(b, b_length)) => {
            a_length == b_length && same_type(a, b, precisions)
        }
        (Type::Struct(a), Type::Struct(b)) => {
            a.name == b.name
                && a.members.len() == b.members.len()
                && a.members.iter().zip(&b.members).all(same_member)
        }
        _ => a == b,
    }
}

/// Names the first qualifier that must agree but does not (GLSL ES 3.20, section 9.2).
pub fn difference(a: Decorations, b: Decorations, precisions: Precisions) -> Option<&'static str> {
    let differences = [
        (a.flat != b.flat, "interpolation"),
        (a.patch != b.patch, "`patch` qualifier"),
        (a.format != b.format, "format"),
        (a.access != b.access, "memory qualifiers"),
        (a.precision != b.precision && precisions == Precisions::Compare, "precision"),
    ];
    differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
}

/// Returns the type that an input or output has for one vertex.
pub fn vertex_type(global: &Global) -> &Type {
    match &global.ty {
        Type::Array(element, _) if global.per_vertex => element,
        ty => ty,
    }
}

/// The key by which an input is matched to an output.
#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Block(&'a str),
    Location(u32),
    Name(&'a str),
}

impl<'a> Key<'a> {
    fn of(global: &'a Global) -> Self {
        match (global.ty.innermost().as_struct(), global.decorations.location) {
            (Some(block), _) if global.is_block => Key::Block(&block.name),
            (_, Some(location)) => Key::Location(location),
            _ => Key::Name(&global.name),
        }
    }
}

fn describe(global: &Global) -> String {
    match Key::of(global) {
        Key::Block(name) => format!("block `{name}`"),
        Key::Location(location) => format!("`{}` at location {location}", global.name),
        Key::Name(name) => format!("`{name}`"),
    }
}

/// Pairs each user-defined output with its input. Shaders from different programs must match
/// exactly: in precision too, and with nothing left over.
pub(super) fn pairs(producer: &LinkedShader, consumer: &LinkedShader) -> Result<Vec<VaryingPair>> {
    let is_exact = producer.program != consumer.program;
    let precisions = if is_exact { Precisions::Compare } else { Precisions::Ignore };
    let (producer, consumer) = (producer.module, consumer.module);
    for (variable, name) in DISTANCES {
        let mut written = producer.declared_distances(Storage::Output, variable);
        merge(&mut written, consumer.declared_distances(Storage::Input, variable), "size", name)?;
    }
    let is_declared = |(_, global): &(usize, &Global)| global.built_in.is_none();
    let outputs = producer.variables(Storage::Output).filter(is_declared);
    let mut outputs: FxHashMap<_, _> = outputs.map(|(index, it)| (Key::of(it), index)).collect();
    let lacks = |module: &Module, global| {
        format!("the {} shader does not declare {}", module.stage.name(), describe(global))
    };
    let mut pairs = Vec::new();
    for (index, input) in consumer.variables(Storage::Input).filter(is_declared) {
        match outputs.remove(&Key::of(input)) {
            Some(output) => {
                ensure_same(&producer.globals[output], input, producer, precisions)?;
                pairs.push(VaryingPair { output, input: index });
            }
            None if input.referenced || is_exact => return Err(lacks(producer, input)),
            None => {}
        }
    }
    match outputs.into_values().min() {
        Some(output) if is_exact => Err(lacks(consumer, &producer.globals[output])),
        _ => Ok(pairs),
    }
}

fn ensure_same(
    output: &Global,
    input: &Global,
    producer: &Module,
    precisions: Precisions,
) -> Result {
    let (written, read) = (output.decorations, input.decorations);
    let firsts = |global| locations::ranges(global).into_iter().map(|range| range.first);
    let checks_invariance = producer.version == Version::Es100 && !producer.invariant_all;
    let what = if !same_type(vertex_type(output), vertex_type(input), precisions) {
        "type"
    } else if let Some(what) = difference(written, read, precisions).filter(|_| !input.is_block) {
        what
    } else if !firsts(output).eq(firsts(input)) {
        "location"
    } else if checks_invariance && written.invariant != read.invariant {
        "invariance"
    } else {
        return Ok(());
    };
    Err(format!("the shaders disagree on the {what} of {}", describe(input)))
}

/// Merges a layout value that a shader may omit, but on which no two shaders may disagree.
pub(super) fn merge(known: &mut Option<u32>, new: Option<u32>, what: &str, name: &str) -> Result {
    if known.zip(new).is_some_and(|(known, new)| known != new) {
        return Err(format!("the shaders disagree on the {what} of `{name}`"));
    }
    *known = known.or(new);
    Ok(())
}
