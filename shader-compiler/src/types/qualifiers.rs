//! What the qualifiers of a declaration leave on its variable or member once it is checked.

use super::Precision;
use super::formats::Format;

/// The storage class of a global variable.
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
    /// A block of pixel local storage. Its [`MemoryQualifiers`] say whether it is read, written or
    /// both.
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

/// The memory qualifiers of an image, a block or a member.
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

/// The qualifiers of a variable or member that matter to other stages and to the API. A member of a
/// block has inherited all of the block's except `location` and `binding`. A member of a structure
/// has only a precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decorations {
    pub precision: Option<Precision>,
    pub flat: bool,
    pub centroid: bool,
    pub sample: bool,
    pub patch: bool,
    pub invariant: bool,
    /// Whether the variable is an `inout` fragment output, which reads the framebuffer.
    pub fetches: bool,
    pub location: Option<u32>,
    /// Which of blending's two source colours a fragment output is.
    pub index: Option<u32>,
    pub binding: Option<u32>,
    /// The offset of an atomic counter, in bytes. Every counter has an offset and a binding.
    pub offset: Option<u32>,
    pub packing: BlockPacking,
    /// The matrix order of a member of a uniform or storage block. It applies to everything that
    /// the member contains.
    pub row_major: Option<bool>,
    pub format: Option<&'static Format>,
    pub access: MemoryQualifiers,
}
