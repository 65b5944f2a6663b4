//! Whether declarations in two shaders agree: OpenGL ES 3.2, section 7.4.1.

use rustc_hash::FxHashMap;

use super::{Result, Unit, locations};
use crate::builtins::DISTANCES;
use crate::module::{Global, Module};
use crate::options::Version;
use crate::types::{Decorations, Member, Storage, Type};

/// Structures of different shaders match by their name and their members.
pub fn same_type(a: &Type, b: &Type, with_precision: bool) -> bool {
    let same_member = |(a, b): (&Member, &Member)| {
        a.name == b.name
            && difference(a.decorations, b.decorations, with_precision).is_none()
            && a.decorations.location == b.decorations.location
            && a.decorations.row_major == b.decorations.row_major
            && same_type(&a.ty, &b.ty, with_precision)
    };
    match (a, b) {
        (Type::Array(a, a_length), Type::Array(b, b_length)) => {
            a_length == b_length && same_type(a, b, with_precision)
        }
        (Type::Struct(a), Type::Struct(b)) => {
            a.name == b.name
                && a.members.len() == b.members.len()
                && a.members.iter().zip(&b.members).all(same_member)
        }
        _ => a == b,
    }
}

/// The first of the qualifiers that must agree, and do not (GLSL ES 3.20, section 9.2).
pub fn difference(a: Decorations, b: Decorations, with_precision: bool) -> Option<&'static str> {
    let differences = [
        (a.flat != b.flat, "interpolation"),
        (a.patch != b.patch, "`patch` qualifier"),
        (a.format != b.format, "format"),
        (a.access != b.access, "memory qualifiers"),
        (a.precision != b.precision && with_precision, "precision"),
    ];
    differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
}

/// The type of an input or output, for one vertex.
pub fn vertex_type(global: &Global) -> &Type {
    match &global.ty {
        Type::Array(element, _) if global.per_vertex => element,
        ty => ty,
    }
}

/// What an input finds its output by.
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

/// Each user-defined output that has an input, with that input, as indices of globals. Shaders of
/// different programs must match exactly: in precision too, and with nothing left over.
pub(super) fn pairs(producer: &Unit, consumer: &Unit) -> Result<Vec<(usize, usize)>> {
    let is_exact = producer.program != consumer.program;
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
                ensure_same(&producer.globals[output], input, producer, is_exact)?;
                pairs.push((output, index));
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

fn ensure_same(output: &Global, input: &Global, producer: &Module, is_exact: bool) -> Result {
    let (written, read) = (output.decorations, input.decorations);
    let firsts = |global| locations::spans(global).into_iter().map(|span| span.first);
    let checks_invariance = producer.version == Version::Es100 && !producer.invariant_all;
    let what = if !same_type(vertex_type(output), vertex_type(input), is_exact) {
        "type"
    } else if let Some(what) = difference(written, read, is_exact).filter(|_| !input.is_block) {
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

/// A layout value that one shader may leave to another.
pub(super) fn merge(known: &mut Option<u32>, new: Option<u32>, what: &str, name: &str) -> Result {
    if known.zip(new).is_some_and(|(known, new)| known != new) {
        return Err(format!("the shaders disagree on the {what} of `{name}`"));
    }
    *known = known.or(new);
    Ok(())
}
