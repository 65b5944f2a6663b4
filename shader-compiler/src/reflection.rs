//! What a linked program tells the API about its interface.

use crate::Stage;
use crate::ir::Dimension;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Float,
    Int,
    Uint,
    Bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SamplerType {
    pub dimension: Dimension,
    pub result: Scalar,
    pub shadow: bool,
}

/// A type that is neither an array nor a structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BasicType {
    /// A scalar is 1x1, and a vector has one column.
    Numeric {
        scalar: Scalar,
        columns: u8,
        rows: u8,
    },
    Sampler(SamplerType),
}

/// An active variable, with structures flattened: `lights[1].color`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resource {
    /// Without the `[0]` that the API appends to an array's name.
    pub name: String,
    pub ty: BasicType,
    pub array_length: Option<u32>,
}

/// A vertex input or a fragment output.
#[derive(Clone, Debug)]
pub struct Located {
    pub resource: Resource,
    /// Each further column or element takes the next location. Built-in variables have none.
    pub location: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Uniform {
    pub resource: Resource,
    pub storage: UniformStorage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UniformStorage {
    /// In [`crate::ir::Buffer::DefaultUniforms`]: column-major and without padding, from this
    /// 32-bit word on. A boolean is 0 or 1.
    Default { first_word: u32 },
    /// One texture slot an element, from this one on.
    Texture { first_slot: u32 },
    /// In a uniform block (the first, of an array of blocks). Offset and strides are in bytes.
    Block { block: u32, offset: u32, array_stride: u32, matrix_stride: u32, row_major: bool },
    /// A member of `gl_DepthRange`: active, but without a location.
    BuiltIn,
}

/// A uniform block, or one element of an array of them.
#[derive(Clone, Debug)]
pub struct UniformBlock {
    /// With its subscript, for an element.
    pub name: String,
    pub size_in_bytes: u32,
    /// Indices into [`Reflection::uniforms`].
    pub members: Vec<u32>,
    pub referenced_by: Vec<Stage>,
}

#[derive(Clone, Debug, Default)]
pub struct Reflection {
    pub attributes: Vec<Located>,
    pub fragment_outputs: Vec<Located>,
    pub uniforms: Vec<Uniform>,
    /// Block `n` is read through [`crate::ir::Buffer::UniformBlock`]`(n)`.
    pub uniform_blocks: Vec<UniformBlock>,
    pub default_uniform_words: u32,
    /// The sampler type of each texture slot. All stages share the slots.
    pub texture_slots: Vec<SamplerType>,
    /// Transform feedback's varyings, named and ordered as requested. Their components, in order
    /// and without padding, are [`crate::ir::Output::Capture`]`(0..)`.
    pub captures: Vec<Resource>,
}
