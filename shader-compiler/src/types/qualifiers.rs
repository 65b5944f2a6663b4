//! What the qualifiers of a declaration leave on its variable or member once it is checked.

use super::Precision;
use super::formats::Format;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Storage {
    #[default]
    Private,
    /// A constant that naga has no literal for, or that is indexed at run time.
    Constant,
    Input,
    Output,
    Uniform,
    UniformBlock,
    /// A shader storage block.
    BufferBlock,
    Shared,
    /// A block of pixel local storage. Its [`MemoryQualifiers`] tells the three kinds apart.
    PixelLocal,
}

/// The layout that a block declares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BlockPacking {
    #[default]
    Shared,
    Packed,
    Std140,
    Std430,
}

/// The memory qualifiers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MemoryQualifiers {
    pub read_only: bool,
    pub write_only: bool,
    pub coherent: bool,
    pub volatile: bool,
    pub restrict: bool,
}

impl MemoryQualifiers {
    pub fn union(self, other: Self) -> Self {
        Self {
            read_only: self.read_only || other.read_only,
            write_only: self.write_only || other.write_only,
            coherent: self.coherent || other.coherent,
            volatile: self.volatile || other.volatile,
            restrict: self.restrict || other.restrict,
        }
    }
}

/// What the qualifiers of a variable or member mean to other stages and to the API. A member of a
/// block has inherited all of the block's but `location` and `binding`; one of a structure has
/// only a precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decorations {
    pub precision: Option<Precision>,
    pub flat: bool,
    pub centroid: bool,
    pub sample: bool,
    pub patch: bool,
    pub invariant: bool,
    /// A fragment output that is `inout`.
    pub fetches: bool,
    pub location: Option<u32>,
    /// Which of blending's two source colours a fragment output is.
    pub index: Option<u32>,
    pub binding: Option<u32>,
    /// In bytes. Every atomic counter has one, and a binding.
    pub offset: Option<u32>,
    pub packing: BlockPacking,
    /// For a member of a uniform or storage block. It holds for all that the member contains.
    pub row_major: Option<bool>,
    pub format: Option<&'static Format>,
    pub access: MemoryQualifiers,
}
