//! What a linked program tells the API about its interface.

use std::ops::Range;

use crate::ir::{Dimension, GeometryInput, GeometryOutput, Spacing, TessellationMode};
use crate::limits::{MAX_DRAW_BUFFERS, MAX_DUAL_SOURCE_DRAW_BUFFERS};
use crate::options::Stage;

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
    /// `samplerExternalOES`.
    pub external: bool,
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
    Image(SamplerType),
    AtomicCounter,
}

/// An active variable, with structures flattened: `lights[1].color`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resource {
    /// Without the `[0]` that the API appends to an array's name.
    pub name: String,
    pub ty: BasicType,
    /// Zero for the array at the end of a storage block that has no size.
    pub array_length: Option<u32>,
    pub referenced_by: Vec<Stage>,
}

/// An input or output of a stage.
#[derive(Clone, Debug)]
pub struct Located {
    pub resource: Resource,
    /// Each further column or element takes the next location. Built-in variables have none, and
    /// variables between stages have only those that they declare.
    pub location: Option<u32>,
    /// The [`ColorSlot::index`] of an output that a fragment shader declares.
    pub color_index: Option<u32>,
    pub is_per_patch: bool,
}

/// Where a fragment output goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ColorSlot {
    pub location: u32,
    /// 0 for the colour that is blended, and 1 for the second one, which gives factors.
    pub index: u32,
}

impl ColorSlot {
    /// How many locations have this index, if it exists.
    pub fn locations(index: u32) -> Option<u32> {
        [MAX_DRAW_BUFFERS, MAX_DUAL_SOURCE_DRAW_BUFFERS].get(index as usize).copied()
    }
}

#[derive(Clone, Debug)]
pub struct Uniform {
    pub resource: Resource,
    pub storage: UniformStorage,
    /// Each further element takes the next location.
    pub location: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UniformStorage {
    /// In [`crate::ir::Buffer::DefaultUniforms`]: column-major and without padding, from this
    /// 32-bit word on. A boolean is 0 or 1.
    Default { first_word: u32 },
    /// One texture slot an element, from this one on.
    Texture { first_slot: u32 },
    /// One image slot an element, from this one on.
    Image { first_slot: u32 },
    /// In one of [`Reflection::counter_buffers`]. Offset and stride are in bytes.
    Counter { buffer: u32, offset: u32, array_stride: u32 },
    /// In a block (the first, of an array of blocks). Offset and strides are in bytes.
    Block { block: u32, offset: u32, array_stride: u32, matrix_stride: u32, row_major: bool },
    /// A member of `gl_DepthRange`, or `gl_NumSamples`: active, but without a location.
    BuiltIn,
}

/// A member of a storage block. Of an array of structures or arrays, only the first element is
/// listed.
#[derive(Clone, Debug)]
pub struct BufferVariable {
    pub resource: Resource,
    /// Always [`UniformStorage::Block`], with an index into [`Reflection::storage_blocks`].
    pub storage: UniformStorage,
    pub top_level_array_size: u32,
    pub top_level_array_stride: u32,
}

/// A uniform block, a storage block, one element of an array of either, or a counter buffer.
#[derive(Clone, Debug)]
pub struct Block {
    /// With its subscript, for an element. A counter buffer has none.
    pub name: String,
    /// An array without a size counts as one element.
    pub size_in_bytes: u32,
    pub binding: u32,
    /// Indices into [`Reflection::uniforms`], or for a storage block into
    /// [`Reflection::buffer_variables`].
    pub members: Vec<u32>,
    pub referenced_by: Vec<Stage>,
}

/// What the stages declare about themselves.
#[derive(Clone, Copy, Debug, Default)]
pub struct ProgramLayout {
    pub local_size: Option<[u32; 3]>,
    /// The vertices that the tessellation control shader gives a patch.
    pub patch_vertices: Option<u32>,
    pub tessellation: Option<TessellationLayout>,
    pub geometry: Option<GeometryLayout>,
    pub views: Option<u32>,
    /// Zero without a block of pixel local storage.
    pub local_storage_bytes: u32,
    /// One bit for each advanced blend equation, in the order of their enums.
    pub blend_support: u32,
    /// Whether the fragment shader reads a `gl_LastFrag*ARM`.
    pub reads_framebuffer: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct TessellationLayout {
    pub mode: TessellationMode,
    pub spacing: Spacing,
    pub clockwise: bool,
    pub point_mode: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct GeometryLayout {
    pub input: GeometryInput,
    pub output: GeometryOutput,
    pub max_vertices: u32,
    pub invocations: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Reflection {
    /// In the order of the pipeline.
    pub stages: Vec<Stage>,
    pub layout: ProgramLayout,
    /// Of the first stage.
    pub inputs: Vec<Located>,
    /// Of the last stage.
    pub outputs: Vec<Located>,
    /// The `inputs`, if the first stage is a vertex shader.
    pub attributes: Vec<Located>,
    /// The `outputs`, if the last stage is a fragment shader.
    pub fragment_outputs: Vec<Located>,
    pub uniforms: Vec<Uniform>,
    /// The locations that are declared for uniforms which are not active.
    pub inactive_locations: Vec<Range<u32>>,
    pub buffer_variables: Vec<BufferVariable>,
    /// Block `n` is read through [`crate::ir::Buffer::UniformBlock`]`(n)`.
    pub uniform_blocks: Vec<Block>,
    /// The first slots of [`crate::ir::Space::Storage`].
    pub storage_blocks: Vec<Block>,
    /// The storage slots that follow those of the blocks.
    pub counter_buffers: Vec<Block>,
    pub default_uniform_words: u32,
    /// The sampler type of each texture slot. All stages share the slots.
    pub texture_slots: Vec<SamplerType>,
    /// The unit that each texture slot starts with.
    pub texture_units: Vec<u32>,
    pub image_slots: Vec<SamplerType>,
    /// The unit of each image slot.
    pub image_units: Vec<u32>,
    /// Transform feedback's varyings, named and ordered as requested. Their components, in order
    /// and without padding, are [`crate::ir::Output::Capture`]`(0..)`.
    pub captures: Vec<Resource>,
}
