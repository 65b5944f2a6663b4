//! Limits that shaders see as `gl_Max*` constants and that the linker enforces.

pub const MAX_VERTEX_ATTRIBUTES: u32 = 16;
/// In the default block of each stage.
pub const MAX_UNIFORM_VECTORS: u32 = 1024;
pub const MAX_VARYING_VECTORS: u32 = 32;
pub const MAX_TEXTURES_PER_STAGE: u32 = 16;
pub const MAX_COMBINED_TEXTURES: u32 = 96;
pub const MAX_DRAW_BUFFERS: u32 = 8;
pub const MAX_DUAL_SOURCE_DRAW_BUFFERS: u32 = 1;
pub const MIN_TEXEL_OFFSET: i32 = -8;
pub const MAX_TEXEL_OFFSET: i32 = 7;
pub const MAX_UNIFORM_BLOCKS_PER_STAGE: u32 = 14;
pub const MAX_COMBINED_UNIFORM_BLOCKS: u32 = 84;
pub const MAX_UNIFORM_BLOCK_BYTES: u32 = 65536;
pub const MAX_CAPTURE_BUFFERS: u32 = 4;
pub const MAX_INTERLEAVED_CAPTURE_COMPONENTS: u32 = 128;
pub const MAX_SEPARATE_CAPTURE_COMPONENTS: u32 = 128;
pub const MAX_UNIFORM_LOCATIONS: u32 = 4096;
pub const MAX_UNIFORM_BUFFER_BINDINGS: u32 = 84;
pub const MIN_GATHER_OFFSET: i32 = -32;
pub const MAX_GATHER_OFFSET: i32 = 31;
pub const MAX_SAMPLES: u32 = 16;
pub const MAX_VIEWS: u32 = 8;
/// Clip distances, cull distances, and the two together.
pub const MAX_DISTANCES: u32 = 8;
/// Pixel local storage, in bytes a pixel.
pub const MAX_LOCAL_STORAGE_BYTES: u32 = 32;
/// Pixel local storage and all colour outputs together.
pub const MAX_COMBINED_LOCAL_STORAGE_BYTES: u32 = MAX_LOCAL_STORAGE_BYTES + MAX_DRAW_BUFFERS * 16;

// Memory that shaders write.
pub const MAX_STORAGE_BLOCKS_PER_STAGE: u32 = 16;
pub const MAX_COMBINED_STORAGE_BLOCKS: u32 = 48;
pub const MAX_STORAGE_BUFFER_BINDINGS: u32 = 48;
pub const MAX_STORAGE_BLOCK_BYTES: u32 = 1 << 27;
pub const MAX_IMAGES_PER_STAGE: u32 = 8;
pub const MAX_COMBINED_IMAGES: u32 = 48;
pub const MAX_IMAGE_UNITS: u32 = 48;
pub const MAX_COMBINED_OUTPUT_RESOURCES: u32 =
    MAX_COMBINED_STORAGE_BLOCKS + MAX_COMBINED_IMAGES + MAX_DRAW_BUFFERS;
/// In each stage, and in all stages together.
pub const MAX_ATOMIC_COUNTERS: u32 = 1024;
pub const MAX_ATOMIC_COUNTER_BUFFERS_PER_STAGE: u32 = 8;
pub const MAX_COMBINED_ATOMIC_COUNTER_BUFFERS: u32 = 48;
pub const MAX_ATOMIC_COUNTER_BINDINGS: u32 = 8;
pub const MAX_ATOMIC_COUNTER_BUFFER_BYTES: u32 = 16384;

// Compute, tessellation and geometry shaders.
pub const MAX_WORK_GROUP_COUNT: [u32; 3] = [65535; 3];
pub const MAX_WORK_GROUP_SIZE: [u32; 3] = [1024, 1024, 64];
pub const MAX_WORK_GROUP_INVOCATIONS: u32 = 1024;
pub const MAX_SHARED_BYTES: u32 = 32768;
/// The inputs or the outputs of one vertex, in any stage.
pub const MAX_VARYING_COMPONENTS: u32 = MAX_VARYING_VECTORS * 4;
pub const MAX_PATCH_VERTICES: u32 = 32;
pub const MAX_PATCH_COMPONENTS: u32 = 120;
pub const MAX_TESS_CONTROL_TOTAL_COMPONENTS: u32 = 4096;
pub const MAX_TESSELLATION_LEVEL: u32 = 64;
pub const MAX_GEOMETRY_VERTICES: u32 = 256;
pub const MAX_GEOMETRY_TOTAL_COMPONENTS: u32 = 1024;
pub const MAX_GEOMETRY_INVOCATIONS: u32 = 32;

// Bounds on the compiler's own work, far above what real shaders need.
/// How deeply structures and arrays nest in one type.
pub const MAX_TYPE_DEPTH: u32 = 32;
/// The members of one structure or block, with those of inner structures.
pub const MAX_TYPE_FIELDS: u32 = 16384;
/// The same, summed over all global variables, which the linker walks whether they are used or not.
pub const MAX_GLOBAL_FIELDS: u64 = 1 << 21;
/// The variables that the API lists for a program's uniform blocks, and again for its storage blocks.
pub const MAX_BLOCK_VARIABLES: u32 = 1 << 18;
/// The names of all variables that the API lists for one stage.
pub const MAX_LISTED_NAME_BYTES: usize = 64 << 20;
/// The functions of one name.
pub const MAX_OVERLOADS: usize = 1024;
/// The scalars in one value, or in a global variable outside uniform and storage blocks.
pub const MAX_VALUE_WORDS: u32 = 1 << 16;
/// The scalars that all the constant expressions of a shader compute.
pub const MAX_FOLDED_WORDS: usize = 1 << 23;
/// The scalars, in one invocation, of all variables that are indexed at run time.
pub const MAX_INDEXED_WORDS: u32 = 1 << 16;
/// The scalars, in one invocation, of all other values and variables that are needed at once.
pub const MAX_LIVE_WORDS: usize = 1 << 17;
/// The scalar operations of one stage, with every function inlined.
pub const MAX_INLINED_SIZE: usize = 1 << 22;
/// How deeply statements and calls nest, with every function inlined.
pub const MAX_INLINED_DEPTH: u32 = 512;
