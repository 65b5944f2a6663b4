//! Limits that shaders see as `gl_Max*` constants and that the linker enforces.

pub const MAX_VERTEX_ATTRIBUTES: u32 = 16;
/// In the default block of each stage.
pub const MAX_UNIFORM_VECTORS: u32 = 1024;
pub const MAX_VARYING_VECTORS: u32 = 32;
pub const MAX_TEXTURES_PER_STAGE: u32 = 16;
pub const MAX_COMBINED_TEXTURES: u32 = 96;
pub const MAX_DRAW_BUFFERS: u32 = 8;
pub const MIN_TEXEL_OFFSET: i32 = -8;
pub const MAX_TEXEL_OFFSET: i32 = 7;
pub const MAX_UNIFORM_BLOCKS_PER_STAGE: u32 = 14;
pub const MAX_COMBINED_UNIFORM_BLOCKS: u32 = 84;
pub const MAX_UNIFORM_BLOCK_BYTES: u32 = 65536;
pub const MAX_CAPTURE_BUFFERS: u32 = 4;
pub const MAX_INTERLEAVED_CAPTURE_COMPONENTS: u32 = 64;
pub const MAX_SEPARATE_CAPTURE_COMPONENTS: u32 = 4;

// Bounds on the compiler's own work, far above what real shaders need.
/// How deeply structures and arrays nest in one type.
pub const MAX_TYPE_DEPTH: u32 = 32;
/// The members of one structure or block, with those of inner structures.
pub const MAX_TYPE_FIELDS: u32 = 16384;
/// The scalars in one variable or value.
pub const MAX_VALUE_WORDS: u32 = 1 << 16;
/// The scalars that all the constant expressions of a shader compute.
pub const MAX_FOLDED_WORDS: usize = 1 << 23;
/// The scalars, in one invocation, of all variables that are indexed at run time.
pub const MAX_INDEXED_WORDS: u32 = 1 << 16;
/// The scalar operations of one stage, with every function inlined.
pub const MAX_INLINED_SIZE: usize = 1 << 22;
/// How deeply statements and calls nest, with every function inlined.
pub const MAX_INLINED_DEPTH: u32 = 512;
