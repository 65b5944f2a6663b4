//! Everything that one draw reads.

use super::program::Program;
use super::state::DrawState;
use crate::resource::{BufferView, ImageBinding, StorageView, TextureBinding};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

/// The inputs of one draw. The renderer copies what it needs, so a caller can keep these parts from
/// draw to draw.
#[derive(Clone, Copy, Debug)]
pub struct Draw<'a> {
    /// The shaders. Consecutive draws with the same `Arc` and equal state share derived state.
    pub program: &'a Arc<Program>,
    /// The fixed-function state.
    pub state: &'a DrawState,
    /// The vertices to draw.
    pub vertices: &'a Vertices,
    /// The vertex attributes, by location. Only the locations that the program reads matter, and a
    /// location past the end reads as zero.
    pub attributes: &'a [Attribute],
    /// The words of the uniforms that are in no block.
    pub default_uniforms: &'a [u32],
    /// The uniform buffers, by the program's block number. What is unbound or out of range reads as
    /// zero.
    pub uniform_blocks: &'a [Option<BufferView>],
    /// The textures, by the program's texture slot.
    pub textures: &'a [TextureBinding],
    /// The storage and atomic counter buffers, by the program's storage slot. What is unbound or
    /// out of range reads as zero.
    pub storage: &'a [Option<StorageView>],
    /// The image units, by the program's image slot.
    pub images: &'a [Option<ImageBinding>],
    /// A query's counter of the primitives that the last stage before the rasterizer makes. They
    /// are added at the latest when the pass runs.
    pub generated: Option<&'a Arc<AtomicU64>>,
    /// A query's counter of the samples that pass the depth and stencil tests. They are added when
    /// the render pass runs.
    pub occlusion: Option<&'a Arc<AtomicU64>>,
}

/// The way in which a draw's vertices form primitives (ES 3.2 section 10.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topology {
    /// Each vertex is a point.
    Points,
    /// Each pair of vertices is a line.
    Lines,
    /// A line strip whose last vertex is joined to its first.
    LineLoop,
    /// Each vertex is joined to the one before.
    LineStrip,
    /// Each three vertices are a triangle.
    Triangles,
    /// Each vertex makes a triangle with the two before.
    TriangleStrip,
    /// Each vertex makes a triangle with the one before and the first.
    TriangleFan,
    /// Each four vertices are a line, with a neighbour at each end.
    LinesAdjacency,
    /// A line strip whose first and last vertices are only neighbours.
    LineStripAdjacency,
    /// Each six vertices are a triangle, with a neighbour across each edge.
    TrianglesAdjacency,
    /// A triangle strip in which every other vertex is only a neighbour.
    TriangleStripAdjacency,
    /// Patches of this many vertices, at least one. Programs with tessellation need this topology,
    /// and no other program may have it.
    Patches(u8),
}

/// Which vertices a draw takes, and how they join.
#[derive(Clone, Debug)]
pub struct Vertices {
    /// The way in which the vertices form primitives.
    pub topology: Topology,
    /// The first vertex, or what is added to every index.
    pub base: i32,
    /// The number of vertices or indices. Indices past the end of their buffer are not drawn.
    pub count: u32,
    /// The index buffer, or `None` to draw consecutive vertices.
    pub indices: Option<Indices>,
    /// The number of instances, which is one for a draw that is not instanced.
    pub instances: u32,
}

/// The index buffer of a draw.
#[derive(Clone, Debug)]
pub struct Indices {
    /// The buffer from the first index on, at any alignment.
    pub buffer: BufferView,
    /// The type of each index.
    pub ty: IndexType,
    /// Whether the type's largest value restarts the primitive.
    pub restart: bool,
}

/// The type of the indices in an index buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexType {
    /// `GL_UNSIGNED_BYTE`.
    U8,
    /// `GL_UNSIGNED_SHORT`.
    U16,
    /// `GL_UNSIGNED_INT`.
    U32,
}

impl IndexType {
    /// The size of one index.
    pub fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16 => 2,
            Self::U32 => 4,
        }
    }
}

/// The source of one vertex attribute.
#[derive(Clone, Debug)]
pub enum Attribute {
    /// One value for all vertices, as the bits of four floats or integers.
    Constant([u32; 4]),
    /// An element of an array for each vertex or instance.
    Array(AttributeArray),
}

/// A vertex attribute's array. An element that is not wholly inside the buffer reads as zeros.
#[derive(Clone, Debug)]
pub struct AttributeArray {
    /// The buffer from element `first_element` on, at any alignment.
    pub buffer: BufferView,
    /// The element at the start of `buffer`. It is zero unless only the drawn part of a client's
    /// array was copied.
    pub first_element: u32,
    /// The bytes from one element to the next. Zero repeats one element.
    pub stride: u32,
    /// The number of instances that share an element, or zero to advance with each vertex.
    pub divisor: u32,
    /// The layout of one element.
    pub format: AttributeFormat,
}

/// The layout of one element of a vertex attribute's array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AttributeFormat {
    /// The type in which the components are stored.
    pub ty: ComponentType,
    /// The number of components, from 1 to 4. The missing ones read as those of (0, 0, 0, 1).
    pub components: u8,
    /// The conversion of an integer type to what the shader reads.
    pub conversion: Conversion,
}

impl AttributeFormat {
    /// The size of one element, without any padding up to the stride.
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

/// The stored type of a vertex attribute's components.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ComponentType {
    /// A signed byte.
    I8,
    /// An unsigned byte.
    U8,
    /// A signed 16-bit integer.
    I16,
    /// An unsigned 16-bit integer.
    U16,
    /// A signed 32-bit integer.
    I32,
    /// An unsigned 32-bit integer.
    U32,
    /// A half-precision float.
    F16,
    /// A single-precision float.
    F32,
    /// A signed 16.16 fixed-point number.
    Fixed,
    /// Four signed components in one word: ten bits each for x, y and z from the lowest, and two
    /// for w.
    I2_10_10_10,
    /// Four unsigned components, packed as those of [`Self::I2_10_10_10`] are.
    U2_10_10_10,
}

/// The way in which a stored integer becomes a shader's input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    /// The integer becomes the float of the same value.
    ToFloat,
    /// The type's range maps to the floats from 0, or from -1 if it is signed, to 1.
    Normalize,
    /// The shader reads an integer.
    KeepInteger,
}

/// Where transform feedback puts some words of each vertex's record.
#[derive(Debug)]
pub struct CaptureTarget<'a> {
    /// The `Output::Capture` words that go here, one vertex after another.
    pub words: std::ops::Range<u32>,
    /// The part of the buffer that is still free. Capture starts at its first byte.
    pub bytes: &'a mut [u8],
}
