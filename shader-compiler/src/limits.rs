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
