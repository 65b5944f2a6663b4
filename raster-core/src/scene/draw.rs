//! Everything that one draw reads.

use super::program::Program;
use super::state::DrawState;
use crate::resource::{BufferView, ImageBinding, StorageView, TextureBinding};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

/// The renderer copies what it needs, so a caller can keep these parts from draw to draw.
#[derive(Clone, Copy, Debug)]
pub struct Draw<'a> {
    pub program: &'a Arc<Program>,
    pub state: &'a DrawState,
    pub vertices: &'a Vertices,
    /// Indexed by location. Only the locations that the program reads matter; one past the end
    /// reads as zero.
    pub attributes: &'a [Attribute],
    pub default_uniforms: &'a [u32],
    /// Indexed by the program's block number. What is unbound or out of range reads as zero.
    pub uniform_blocks: &'a [Option<BufferView>],
    /// Indexed by the program's texture slot.
    pub textures: &'a [TextureBinding],
    /// Indexed by the program's storage slot. What is unbound or out of range reads as zero.
    pub storage: &'a [Option<StorageView>],
    /// Indexed by the program's image slot.
    pub images: &'a [Option<ImageBinding>],
    /// The primitives that the last stage before the rasterizer makes are added to this, at the
    /// latest when the pass runs.
    pub generated: Option<&'a Arc<AtomicU64>>,
    /// When the pass runs, the samples that pass the depth and stencil tests are added to this.
    pub occlusion: Option<&'a Arc<AtomicU64>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topology {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
    LinesAdjacency,
    LineStripAdjacency,
    TrianglesAdjacency,
    TriangleStripAdjacency,
    /// Of this many vertices, at least one. For programs with tessellation, and only for those.
    Patches(u8),
}

/// Which vertices a draw takes, and how they join.
#[derive(Clone, Debug)]
pub struct Vertices {
    pub topology: Topology,
    /// The first vertex, or what is added to every index.
    pub base: i32,
    /// Of vertices or indices. Indices past the end of their buffer are not drawn.
    pub count: u32,
    pub indices: Option<Indices>,
    pub instances: u32,
}

#[derive(Clone, Debug)]
pub struct Indices {
    /// Starts at the first index, at any alignment.
    pub buffer: BufferView,
    pub ty: IndexType,
    /// Whether the type's largest value restarts the primitive.
    pub restart: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexType {
    U8,
    U16,
    U32,
}

impl IndexType {
    pub fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16 => 2,
            Self::U32 => 4,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Attribute {
    /// The bits of four floats or integers.
    Constant([u32; 4]),
    Array(AttributeArray),
}

/// An element that is not wholly inside the buffer reads as zeros.
#[derive(Clone, Debug)]
pub struct AttributeArray {
    /// Starts at element `first_element`, at any alignment.
    pub buffer: BufferView,
    /// Not zero when only the drawn part of a client's array was copied.
    pub first_element: u32,
    pub stride: u32,
    /// Instances an element; zero to advance with each vertex.
    pub divisor: u32,
    pub format: AttributeFormat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AttributeFormat {
    pub ty: ComponentType,
    /// From 1 to 4.
    pub components: u8,
    /// Applies to the integer types.
    pub conversion: Conversion,
}

impl AttributeFormat {
    pub fn bytes(&self) -> usize {
        use ComponentType::*;
        match self.ty {
            I8 | U8 => usize::from(self.components),
            I16 | U16 | F16 => usize::from(self.components) * 2,
            I32 | U32 | F32 | Fixed => usize::from(self.components) * 4,
            I2_10_10_10 | U2_10_10_10 => 4,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ComponentType {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F16,
    F32,
    /// Signed 16.16.
    Fixed,
    I2_10_10_10,
    U2_10_10_10,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    ToFloat,
    Normalize,
    KeepInteger,
}

/// Where transform feedback puts some words of each vertex's record.
#[derive(Debug)]
pub struct CaptureTarget<'a> {
    /// The `Output::Capture` words that go here, one vertex after another.
    pub words: std::ops::Range<u32>,
    pub bytes: &'a mut [u8],
}
