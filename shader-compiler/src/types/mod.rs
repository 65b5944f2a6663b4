//! The types of GLSL ES. They express what naga's cannot: opaque types, precision and matrix order.
//!
//! [`qualifiers`] holds what a declaration adds to a type, [`formats`] the format qualifiers, and
//! [`layout`] the offsets of a type's parts in memory.

pub mod formats;
pub mod layout;
mod qualifiers;

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use qualifiers::{BlockPacking, Decorations, MemoryQualifiers, Storage};

use crate::ir::Dimension;
use crate::reflection::{BasicType, SamplerType, Scalar};

use layout::Placements;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    Low,
    Medium,
    High,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Void,
    Basic(BasicType),
    /// An element type and a length. The length is [`UNSIZED`] until it is known, and for the array
    /// that ends a storage block.
    Array(Arc<Type>, u32),
    Struct(Arc<Struct>),
}

pub const UNSIZED: u32 = 0;

/// A structure, or the members of an interface block. Two of them are equal only if they come from
/// the same declaration.
#[derive(Debug)]
pub struct Struct {
    pub name: String,
    pub members: Vec<Member>,
    pub placements: Placements,
    positions: FxHashMap<String, usize>,
    words: u32,
    contents: Contents,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub name: String,
    pub ty: Type,
    pub decorations: Decorations,
}

/// A summary of what a type is or contains, at any depth.
#[derive(Clone, Copy, Debug, Default)]
pub struct Contents {
    pub arrays: bool,
    pub booleans: bool,
    pub integers: bool,
    pub opaque: bool,
    /// Whether the type contains an array without a size.
    pub open_ended: bool,
    /// How deeply arrays and structures nest.
    pub depth: u32,
    /// The number of basic types in the type, with each array counted as one element.
    pub fields: u32,
}

impl Struct {
    pub fn new(name: String, members: Vec<Member>) -> Self {
        let mut contents = Contents::default();
        let mut words = 0_u32;
        for member in &members {
            let inner = member.ty.contents();
            contents.arrays |= inner.arrays;
            contents.booleans |= inner.booleans;
            contents.integers |= inner.integers;
            contents.opaque |= inner.opaque;
            contents.open_ended |= inner.open_ended;
            contents.depth = contents.depth.max(inner.depth + 1);
            contents.fields = contents.fields.saturating_add(inner.fields);
            words = words.saturating_add(member.ty.words());
        }
        let positions = members.iter().map(|member| member.name.clone()).zip(0..).collect();
        Self { name, placements: Placements::new(&members), positions, members, words, contents }
    }

    /// Returns the index of the member with this name.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }
}

impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Struct {}

impl std::hash::Hash for Struct {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

/// A scalar, a vector (one column) or a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub scalar: Scalar,
    pub columns: u8,
    pub rows: u8,
}

impl Shape {
    pub fn is_scalar(self) -> bool {
        self.rows == 1
    }

    pub fn is_matrix(self) -> bool {
        self.columns > 1
    }

    pub fn is_integer(self) -> bool {
        matches!(self.scalar, Scalar::Int | Scalar::Uint)
    }
}

impl Type {
    pub const ATOMIC_COUNTER: Type = Type::Basic(BasicType::AtomicCounter);
    pub const BOOL: Type = Type::vector(Scalar::Bool, 1);
    pub const FLOAT: Type = Type::vector(Scalar::Float, 1);
    pub const INT: Type = Type::vector(Scalar::Int, 1);
    pub const UINT: Type = Type::vector(Scalar::Uint, 1);

    /// Returns a vector type, or a scalar type for a size of one.
    pub const fn vector(scalar: Scalar, size: u8) -> Type {
        Type::Basic(BasicType::Numeric { scalar, columns: 1, rows: size })
    }

    pub const fn matrix(columns: u8, rows: u8) -> Type {
        Type::Basic(BasicType::Numeric { scalar: Scalar::Float, columns, rows })
    }

    pub fn array(self, length: u32) -> Type {
        Type::Array(Arc::new(self), length)
    }

    pub fn shape(&self) -> Option<Shape> {
        match *self {
            Type::Basic(BasicType::Numeric { scalar, columns, rows }) => {
                Some(Shape { scalar, columns, rows })
            }
            _ => None,
        }
    }

    pub fn is_integer_scalar(&self) -> bool {
        *self == Type::INT || *self == Type::UINT
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Type::Array(..))
    }

    pub fn array_length(&self) -> Option<u32> {
        match self {
            Type::Array(_, length) => Some(*length),
            _ => None,
        }
    }

    /// Returns how many values of [`Type::innermost`] the type holds. The count saturates.
    pub fn elements(&self) -> u32 {
        match self {
            Type::Array(element, length) => element.elements().saturating_mul(*length),
            _ => 1,
        }
    }

    pub fn is_unsized(&self) -> bool {
        matches!(self, Type::Array(element, length) if *length == UNSIZED || element.is_unsized())
    }

    /// Returns the type without any of its array dimensions.
    pub fn innermost(&self) -> &Type {
        match self {
            Type::Array(element, _) => element.innermost(),
            _ => self,
        }
    }

    pub fn as_struct(&self) -> Option<&Arc<Struct>> {
        match self {
            Type::Struct(structure) => Some(structure),
            _ => None,
        }
    }

    /// Returns the type that a subscript yields, and the number of valid subscripts.
    pub fn element(&self) -> Option<(Type, u32)> {
        match (self, self.shape()) {
            (Type::Array(element, length), _) => Some((Type::clone(element), *length)),
            (_, Some(shape)) if shape.is_matrix() => {
                Some((Type::vector(shape.scalar, shape.rows), shape.columns.into()))
            }
            (_, Some(shape)) if !shape.is_scalar() => {
                Some((Type::vector(shape.scalar, 1), shape.rows.into()))
            }
            _ => None,
        }
    }

    /// Returns the size in words without padding, which saturates. An opaque type is a handle of
    /// one word.
    pub fn words(&self) -> u32 {
        match self {
            Type::Void => 0,
            Type::Basic(_) => self.shape().map_or(1, |shape| (shape.columns * shape.rows).into()),
            Type::Array(element, length) => element.words().saturating_mul(*length),
            Type::Struct(structure) => structure.words,
        }
    }

    /// Adds up a measure of each basic type that the type contains. The sum saturates.
    pub fn sum_over_basic_types(&self, measure: &impl Fn(BasicType) -> u32) -> u32 {
        match self {
            Type::Void => 0,
            Type::Basic(basic) => measure(*basic),
            Type::Array(element, length) => {
                element.sum_over_basic_types(measure).saturating_mul(*length)
            }
            Type::Struct(structure) => (structure.members.iter())
                .map(|member| member.ty.sum_over_basic_types(measure))
                .fold(0, u32::saturating_add),
        }
    }

    pub fn contents(&self) -> Contents {
        match self {
            Type::Void => Contents::default(),
            Type::Basic(_) => Contents {
                booleans: self.shape().is_some_and(|shape| shape.scalar == Scalar::Bool),
                integers: self.shape().is_some_and(Shape::is_integer),
                opaque: self.shape().is_none(),
                fields: 1,
                ..Contents::default()
            },
            Type::Array(element, length) => {
                let inner = element.contents();
                Contents {
                    arrays: true,
                    open_ended: inner.open_ended || *length == UNSIZED,
                    depth: inner.depth + 1,
                    ..inner
                }
            }
            Type::Struct(structure) => structure.contents,
        }
    }

    /// Returns the scalar type of each word. The handle of an opaque type is a `uint`.
    pub fn scalars(&self) -> Vec<Scalar> {
        match self {
            Type::Array(element, length) => element.scalars().repeat(*length as usize),
            Type::Struct(structure) => {
                structure.members.iter().flat_map(|member| member.ty.scalars()).collect()
            }
            _ => {
                vec![self.shape().map_or(Scalar::Uint, |shape| shape.scalar); self.words() as usize]
            }
        }
    }

    /// Returns the basic type, or `void`, that has this name in GLSL.
    pub fn named(name: &str) -> Option<Type> {
        let size = |digit: &str| digit.parse().ok().filter(|size| (2..=4).contains(size));
        match name {
            "void" => return Some(Type::Void),
            "atomic_uint" => return Some(Type::ATOMIC_COUNTER),
            _ => {}
        }
        if let Some(sizes) = name.strip_prefix("mat") {
            let (columns, rows) = sizes.split_once('x').unwrap_or((sizes, sizes));
            return Some(Type::matrix(size(columns)?, size(rows)?));
        }
        SCALAR_NAMES.iter().find_map(|&(scalar, scalar_name, prefix)| {
            if name == scalar_name {
                return Some(Type::vector(scalar, 1));
            }
            let name = name.strip_prefix(prefix)?;
            if let Some(rows) = name.strip_prefix("vec") {
                return Some(Type::vector(scalar, size(rows)?));
            }
            let (is_image, name) = match name.strip_prefix("image") {
                Some(name) => (true, name),
                None => (false, name.strip_prefix("sampler")?),
            };
            let (plain, external) = (name.strip_suffix("Shadow"), name == "ExternalOES");
            let spelling = if external { "2D" } else { plain.unwrap_or(name) };
            let &(dimension, _) = DIMENSION_NAMES.iter().find(|entry| entry.1 == spelling)?;
            let sampler =
                SamplerType { dimension, result: scalar, shadow: plain.is_some(), external };
            Some(Type::Basic(if is_image {
                BasicType::Image(sampler)
            } else {
                BasicType::Sampler(sampler)
            }))
        })
    }
}

/// Each scalar type, its name, and the prefix of the types made from it.
const SCALAR_NAMES: [(Scalar, &str, &str); 4] = [
    (Scalar::Float, "float", ""),
    (Scalar::Int, "int", "i"),
    (Scalar::Uint, "uint", "u"),
    (Scalar::Bool, "bool", "b"),
];

const DIMENSION_NAMES: &[(Dimension, &str)] = &[
    (Dimension::D2, "2D"),
    (Dimension::D2Array, "2DArray"),
    (Dimension::D3, "3D"),
    (Dimension::Cube, "Cube"),
    (Dimension::CubeArray, "CubeArray"),
    (Dimension::Buffer, "Buffer"),
    (Dimension::D2Multisample, "2DMS"),
    (Dimension::D2MultisampleArray, "2DMSArray"),
];

fn dimension_name(dimension: Dimension) -> &'static str {
    DIMENSION_NAMES.iter().find(|entry| entry.0 == dimension).map_or("", |entry| entry.1)
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Void => f.write_str("void"),
            Type::Struct(structure) => f.write_str(&structure.name),
            Type::Array(..) => {
                write!(f, "{}", self.innermost())?;
                let mut ty = self;
                while let Type::Array(element, length) = ty {
                    match *length {
                        UNSIZED => f.write_str("[]")?,
                        length => write!(f, "[{length}]")?,
                    }
                    ty = element;
                }
                Ok(())
            }
            &Type::Basic(BasicType::Numeric { scalar, columns, rows }) => {
                let (_, name, prefix) = SCALAR_NAMES[scalar as usize];
                match (columns, rows) {
                    (1, 1) => f.write_str(name),
                    (1, _) => write!(f, "{prefix}vec{rows}"),
                    _ if columns == rows => write!(f, "mat{rows}"),
                    _ => write!(f, "mat{columns}x{rows}"),
                }
            }
            Type::Basic(BasicType::AtomicCounter) => f.write_str("atomic_uint"),
            Type::Basic(BasicType::Sampler(sampler)) if sampler.external => {
                f.write_str("samplerExternalOES")
            }
            Type::Basic(basic @ (BasicType::Sampler(sampler) | BasicType::Image(sampler))) => {
                let kind = if matches!(basic, BasicType::Image(_)) { "image" } else { "sampler" };
                let prefix = SCALAR_NAMES[sampler.result as usize].2;
                let suffix = if sampler.shadow { "Shadow" } else { "" };
                write!(f, "{prefix}{kind}{}{suffix}", dimension_name(sampler.dimension))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_survive_a_round_trip() {
        for name in ["uint", "bvec3", "mat4", "mat2x3", "isampler2DArray", "samplerCubeShadow"] {
            assert_eq!(Type::named(name).unwrap().to_string(), name);
        }
        assert_eq!(Type::named("vec5"), None);
        assert_eq!(Type::FLOAT.array(3).array(2).to_string(), "float[2][3]");
    }
}
