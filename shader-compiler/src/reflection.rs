//! The interface of a linked program, as the API's queries report it and as draws bind it.

use std::ops::Range;

use crate::ir::{Dimension, GeometryInput, GeometryOutput, Spacing, TessellationMode};
use crate::limits::{MAX_DRAW_BUFFERS, MAX_DUAL_SOURCE_DRAW_BUFFERS};
use crate::options::Stage;

/// The type of one component. Each takes a 32-bit word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// `float`.
    Float,
    /// `int`.
    Int,
    /// `uint`.
    Uint,
    /// `bool`.
    Bool,
}

/// The type of a sampler or an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SamplerType {
    /// The kind of texture that must be bound.
    pub dimension: Dimension,
    /// The type of the components that a lookup returns.
    pub result: Scalar,
    /// Whether lookups compare with a reference, as those of `sampler2DShadow` do.
    pub shadow: bool,
    /// Whether the type is `samplerExternalOES`.
    pub external: bool,
}

/// A type that is neither an array nor a structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BasicType {
    /// A scalar, vector or matrix. A scalar is 1x1, and a vector has one column.
    Numeric {
        /// The type of each component.
        scalar: Scalar,
        /// The number of columns, from 1 to 4.
        columns: u8,
        /// The number of components in a column, from 1 to 4.
        rows: u8,
    },
    /// A sampler type, such as `sampler2D`.
    Sampler(SamplerType),
    /// An image type, such as `image2D`.
    Image(SamplerType),
    /// `atomic_uint`.
    AtomicCounter,
}

/// An active variable, with structures flattened: `lights[1].color`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resource {
    /// The name, without the `[0]` that the API appends for an array.
    pub name: String,
    /// The type of the variable, or of one element.
    pub ty: BasicType,
    /// The length, if the variable is an array. It is zero for the unsized array at the end of a
    /// storage block.
    pub array_length: Option<u32>,
    /// The stages in which the variable is active.
    pub referenced_by: Vec<Stage>,
}

/// An input or output of a stage.
#[derive(Clone, Debug)]
pub struct Located {
    /// The variable's name and type.
    pub resource: Resource,
    /// The first location; each further column or element takes the next. Built-in variables have
    /// none, and variables between stages have one only if they declare it.
    pub location: Option<u32>,
    /// The [`ColorSlot::index`] of an output that a fragment shader declares.
    pub color_index: Option<u32>,
    /// Whether the variable is qualified as `patch`.
    pub is_per_patch: bool,
}

/// The destination of a fragment output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ColorSlot {
    /// The draw buffer.
    pub location: u32,
    /// The source of dual-source blending: 0 for the colour that is blended, and 1 for the colour
    /// that supplies factors.
    pub index: u32,
}

impl ColorSlot {
    /// Returns how many locations exist for `index`, or `None` if the index is invalid.
    pub fn locations(index: u32) -> Option<u32> {
        [MAX_DRAW_BUFFERS, MAX_DUAL_SOURCE_DRAW_BUFFERS].get(index as usize).copied()
    }
}

/// An active uniform, of the default block or of a uniform block.
#[derive(Clone, Debug)]
pub struct Uniform {
    /// The uniform's name and type.
    pub resource: Resource,
    /// Where shaders read the uniform's value.
    pub storage: UniformStorage,
    /// The first location, if the uniform has one. Each further element takes the next.
    pub location: Option<u32>,
}

/// Where the value of a uniform or a buffer variable is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UniformStorage {
    /// The value is in [`crate::ir::Buffer::DefaultUniforms`], column-major and without padding. A
    /// boolean is 0 or 1.
    Default {
        /// The offset in 32-bit words.
        first_word: u32,
    },
    /// The uniform is a sampler, and each element has a texture slot.
    Texture {
        /// An index into [`Reflection::texture_slots`].
        first_slot: u32,
    },
    /// The uniform is an image, and each element has an image slot.
    Image {
        /// An index into [`Reflection::image_slots`].
        first_slot: u32,
    },
    /// The uniform is an atomic counter.
    Counter {
        /// An index into [`Reflection::counter_buffers`].
        buffer: u32,
        /// The offset in bytes.
        offset: u32,
        /// The bytes between elements, or zero outside an array.
        array_stride: u32,
    },
    /// The variable is a member of a uniform block or a storage block.
    Block {
        /// The index of the block, or of the first in an array of blocks.
        block: u32,
        /// The offset in bytes.
        offset: u32,
        /// The bytes between elements, or zero outside an array.
        array_stride: u32,
        /// The bytes between columns or rows, or zero outside a matrix.
        matrix_stride: u32,
        /// Whether the variable is a matrix that is stored by rows.
        row_major: bool,
    },
    /// The uniform is `gl_NumSamples` or a member of `gl_DepthRange`, which has no location.
    BuiltIn,
}

/// A member of a storage block. Of an array of structures or arrays, only the first element is
/// listed.
#[derive(Clone, Debug)]
pub struct BufferVariable {
    /// The variable's name and type.
    pub resource: Resource,
    /// The variable's place, which is always a [`UniformStorage::Block`] with an index into
    /// [`Reflection::storage_blocks`].
    pub storage: UniformStorage,
    /// The value of `GL_TOP_LEVEL_ARRAY_SIZE`.
    pub top_level_array_size: u32,
    /// The value of `GL_TOP_LEVEL_ARRAY_STRIDE`, in bytes.
    pub top_level_array_stride: u32,
}

/// A uniform block, a storage block, one element of an array of either, or a counter buffer.
#[derive(Clone, Debug)]
pub struct Block {
    /// The block's name, with a subscript for an element of an array. A counter buffer's is empty.
    pub name: String,
    /// The least size of a buffer for the block. An unsized array counts as one element.
    pub size_in_bytes: u32,
    /// The binding point that the block starts with.
    pub binding: u32,
    /// Indices into [`Reflection::uniforms`], or for a storage block into
    /// [`Reflection::buffer_variables`].
    pub members: Vec<u32>,
    /// The stages that use the block.
    pub referenced_by: Vec<Stage>,
}

/// The layout qualifiers that the stages declare about themselves, and related facts.
#[derive(Clone, Copy, Debug, Default)]
pub struct ProgramLayout {
    /// The size of a compute shader's work group.
    pub local_size: Option<[u32; 3]>,
    /// The number of vertices in the tessellation control shader's output patch.
    pub patch_vertices: Option<u32>,
    /// The layout of the tessellation evaluation shader, if there is one.
    pub tessellation: Option<TessellationLayout>,
    /// The layout of the geometry shader, if there is one.
    pub geometry: Option<GeometryLayout>,
    /// The vertex shader's `num_views`, from `OVR_multiview`.
    pub views: Option<u32>,
    /// The size of the fragment shader's pixel local storage, or zero if it declares none.
    pub local_storage_bytes: u32,
    /// One bit for each advanced blend equation that the fragment shader supports, in the order of
    /// the equations' GL enums.
    pub blend_support: u32,
    /// Whether the fragment shader reads a `gl_LastFrag*ARM`.
    pub reads_framebuffer: bool,
}

/// The input layout of a tessellation evaluation shader.
#[derive(Clone, Copy, Debug)]
pub struct TessellationLayout {
    /// The domain that is subdivided.
    pub mode: TessellationMode,
    /// How edges are divided.
    pub spacing: Spacing,
    /// Whether triangles are wound clockwise (`cw`).
    pub clockwise: bool,
    /// Whether each vertex becomes a point (`point_mode`).
    pub point_mode: bool,
}

/// The input and output layouts of a geometry shader.
#[derive(Clone, Copy, Debug)]
pub struct GeometryLayout {
    /// The primitive that the shader takes.
    pub input: GeometryInput,
    /// The primitives that the shader emits.
    pub output: GeometryOutput,
    /// The most vertices that one invocation may emit.
    pub max_vertices: u32,
    /// How many times the shader runs for each input primitive.
    pub invocations: u32,
}

/// The active resources of a linked program.
#[derive(Clone, Debug, Default)]
pub struct Reflection {
    /// The program's stages, in the order of the pipeline.
    pub stages: Vec<Stage>,
    /// What the stages declare about themselves.
    pub layout: ProgramLayout,
    /// The inputs of the first stage.
    pub inputs: Vec<Located>,
    /// The outputs of the last stage.
    pub outputs: Vec<Located>,
    /// The `inputs`, if the first stage is a vertex shader.
    pub attributes: Vec<Located>,
    /// The `outputs`, if the last stage is a fragment shader.
    pub fragment_outputs: Vec<Located>,
    /// The uniforms of the default block, followed by the members of uniform blocks.
    pub uniforms: Vec<Uniform>,
    /// The locations that are declared for uniforms which are not active.
    pub inactive_locations: Vec<Range<u32>>,
    /// The members of storage blocks.
    pub buffer_variables: Vec<BufferVariable>,
    /// The uniform blocks. Shaders read block `n` through [`crate::ir::Buffer::UniformBlock`]`(n)`.
    pub uniform_blocks: Vec<Block>,
    /// The storage blocks, which take the first slots of [`crate::ir::Space::Storage`].
    pub storage_blocks: Vec<Block>,
    /// The atomic counter buffers, whose storage slots follow those of the storage blocks.
    pub counter_buffers: Vec<Block>,
    /// The size of the default uniform block, in 32-bit words.
    pub default_uniform_words: u32,
    /// The sampler type of each texture slot. All stages share the slots.
    pub texture_slots: Vec<SamplerType>,
    /// The texture unit that each texture slot starts with.
    pub texture_units: Vec<u32>,
    /// The image type of each image slot. All stages share the slots.
    pub image_slots: Vec<SamplerType>,
    /// The image unit of each image slot.
    pub image_units: Vec<u32>,
    /// Transform feedback's varyings, named and ordered as requested. Their components, in order
    /// and without padding, are [`crate::ir::Output::Capture`]`(0..)`.
    pub captures: Vec<Resource>,
}
