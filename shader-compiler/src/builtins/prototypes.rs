//! Expands the generic prototypes of the tables into overloads.
//!
//! A table writes prototypes as GLSL does, without parameter names and separated by `;`. In a type,
//!
//! | Mark | Stands for |
//! | --- | --- |
//! | `#` | 1 to 4, where `vec1` is `float` |
//! | `@`, `%` | 2 to 4, independently of each other |
//! | `$` | nothing, `i` and `u` |
//! | `&` | `i` and `u` |
//!
//! A `const` parameter takes only constant expressions, and a `place` parameter takes a variable
//! itself. A last parameter `bias` is a `float` that only fragment shaders can pass, and may leave
//! out.

use std::collections::BTreeMap;

use super::{Availability, Definition, Function, effects, functions, texture};
use crate::types::Type;
use tegula_host::{Lazy, Once};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    /// An `in` parameter whose argument must be a constant expression.
    Constant,
    Out,
    InOut,
    /// A parameter that is passed by reference: the function gets the variable itself.
    InPlace,
}

impl Direction {
    pub fn reads(self) -> bool {
        matches!(self, Direction::In | Direction::Constant | Direction::InOut)
    }

    pub fn writes(self) -> bool {
        matches!(self, Direction::Out | Direction::InOut)
    }
}

#[derive(Clone, Debug)]
pub struct Overload {
    pub availability: Availability,
    pub parameters: Vec<(Direction, Type)>,
    pub result: Type,
    pub definition: &'static Definition,
}

/// The overloads of one name. They are expanded when a shader first calls it.
#[derive(Default)]
struct OverloadSet {
    prototypes: Vec<(&'static Function, &'static str)>,
    overloads: Once<Vec<Overload>>,
}

/// The overloads by name. This is a B-tree because a hash table is held by a pointer into its
/// middle, which leak checkers report as lost.
static OVERLOAD_SETS: Lazy<BTreeMap<&str, OverloadSet>> = Lazy::new(|| {
    let mut sets = BTreeMap::<_, OverloadSet>::default();
    for function in functions::FUNCTIONS.iter().chain(texture::FUNCTIONS).chain(effects::FUNCTIONS)
    {
        for prototype in function.prototypes.split(';').map(str::trim) {
            sets.entry(name_of(prototype)).or_default().prototypes.push((function, prototype));
        }
    }
    sets
});

pub fn name_of(prototype: &str) -> &str {
    prototype.split([' ', '(']).nth(1).unwrap_or_default()
}

/// Returns every built-in function of this name, whichever shaders it is available to.
pub fn overloads(name: &str) -> &'static [Overload] {
    let Some(set) = OVERLOAD_SETS.get(name) else { return &[] };
    set.overloads.get_or_init(|| {
        let mut overloads = Vec::new();
        for &(function, prototype) in &set.prototypes {
            for instance in instances(prototype) {
                overloads.extend(parse(function, &instance).into_iter().flatten());
            }
        }
        overloads
    })
}

fn instances(prototype: &str) -> Vec<String> {
    const SIZES: &[&str] = &["1", "2", "3", "4"];
    let marks = [
        ('#', SIZES),
        ('@', &SIZES[1..]),
        ('%', &SIZES[1..]),
        ('$', &["", "i", "u"]),
        ('&', &["i", "u"]),
    ];
    let mut instances = vec![prototype.to_owned()];
    for (mark, choices) in marks.into_iter().filter(|&(mark, _)| prototype.contains(mark)) {
        let choose = |text: String| choices.iter().map(move |choice| text.replace(mark, choice));
        instances = instances.into_iter().flat_map(choose).collect();
    }
    instances
}

fn parse_type(name: &str) -> Option<Type> {
    if let Some(element) = name.strip_suffix("[4]") {
        return Some(Type::named(element)?.array(4));
    }
    Type::named(match name {
        "vec1" | "bias" => "float",
        "ivec1" => "int",
        "uvec1" => "uint",
        "bvec1" => "bool",
        _ => name,
    })
}

fn parse(function: &'static Function, prototype: &str) -> Option<Vec<Overload>> {
    let (head, list) = prototype.strip_suffix(')')?.split_once('(')?;
    let parameters = list.split_terminator(", ").map(|parameter| {
        let (direction, ty) = match parameter.split_once(' ') {
            Some(("const", ty)) => (Direction::Constant, ty),
            Some(("out", ty)) => (Direction::Out, ty),
            Some(("place", ty)) => (Direction::InPlace, ty),
            _ => (Direction::In, parameter),
        };
        Some((direction, parse_type(ty)?))
    });
    let mut overload = Overload {
        availability: function.availability,
        parameters: parameters.collect::<Option<_>>()?,
        result: parse_type(head.split_once(' ')?.0)?,
        definition: &function.definition,
    };
    if !list.ends_with("bias") {
        return Some(vec![overload]);
    }
    let biased = Overload { availability: overload.availability.fragment(), ..overload.clone() };
    overload.parameters.pop();
    Some(vec![overload, biased])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_prototype_parses() {
        for &(function, prototype) in OVERLOAD_SETS.values().flat_map(|set| &set.prototypes) {
            for instance in instances(prototype) {
                assert!(parse(function, &instance).is_some(), "{instance}");
            }
        }
        assert_eq!(overloads("outerProduct").len(), 9);
    }
}
