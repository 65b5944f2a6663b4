//! The limits that shaders see as `gl_Max*` constants, that the API reports and that the linker
//! enforces, followed by the bounds on the compiler's own work.

/// `GL_MAX_VERTEX_ATTRIBS`.
pub const MAX_VERTEX_ATTRIBUTES: u32 = 16;
/// The four-component vectors in the default uniform block of each stage.
pub const MAX_UNIFORM_VECTORS: u32 = 1024;
/// `GL_MAX_VARYING_VECTORS`.
pub const MAX_VARYING_VECTORS: u32 = 32;
/// `GL_MAX_TEXTURE_IMAGE_UNITS`, and its equivalent in every other stage.
pub const MAX_TEXTURES_PER_STAGE: u32 = 16;
/// `GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS`.
pub const MAX_COMBINED_TEXTURES: u32 = 96;
/// `GL_MAX_DRAW_BUFFERS`.
pub const MAX_DRAW_BUFFERS: u32 = 8;
/// `GL_MAX_DUAL_SOURCE_DRAW_BUFFERS_EXT`.
pub const MAX_DUAL_SOURCE_DRAW_BUFFERS: u32 = 1;
/// `GL_MIN_PROGRAM_TEXEL_OFFSET`.
pub const MIN_TEXEL_OFFSET: i32 = -8;
/// `GL_MAX_PROGRAM_TEXEL_OFFSET`.
pub const MAX_TEXEL_OFFSET: i32 = 7;
/// `GL_MAX_VERTEX_UNIFORM_BLOCKS`, and its equivalent in every other stage.
pub const MAX_UNIFORM_BLOCKS_PER_STAGE: u32 = 14;
/// `GL_MAX_COMBINED_UNIFORM_BLOCKS`.
pub const MAX_COMBINED_UNIFORM_BLOCKS: u32 = 84;
/// `GL_MAX_UNIFORM_BLOCK_SIZE`.
pub const MAX_UNIFORM_BLOCK_BYTES: u32 = 65536;
/// `GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS`.
pub const MAX_CAPTURE_BUFFERS: u32 = 4;
/// `GL_MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS`.
pub const MAX_INTERLEAVED_CAPTURE_COMPONENTS: u32 = 128;
/// `GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS`.
pub const MAX_SEPARATE_CAPTURE_COMPONENTS: u32 = 128;
/// `GL_MAX_UNIFORM_LOCATIONS`.
pub const MAX_UNIFORM_LOCATIONS: u32 = 4096;
/// `GL_MAX_UNIFORM_BUFFER_BINDINGS`.
pub const MAX_UNIFORM_BUFFER_BINDINGS: u32 = 84;
/// `GL_MIN_PROGRAM_TEXTURE_GATHER_OFFSET`.
pub const MIN_GATHER_OFFSET: i32 = -32;
/// `GL_MAX_PROGRAM_TEXTURE_GATHER_OFFSET`.
pub const MAX_GATHER_OFFSET: i32 = 31;
/// `gl_MaxSamples`, the most samples that a pixel can have.
pub const MAX_SAMPLES: u32 = 16;
/// `GL_MAX_VIEWS_OVR`.
pub const MAX_VIEWS: u32 = 8;
/// The limit on clip distances, on cull distances, and on the two together.
pub const MAX_DISTANCES: u32 = 8;
/// The bytes of pixel local storage that one pixel can have.
pub const MAX_LOCAL_STORAGE_BYTES: u32 = 32;
/// The bytes of pixel local storage and of all colour outputs together, in one pixel.
pub const MAX_COMBINED_LOCAL_STORAGE_BYTES: u32 = MAX_LOCAL_STORAGE_BYTES + MAX_DRAW_BUFFERS * 16;

// The following limits concern memory that shaders write.
/// `GL_MAX_COMPUTE_SHADER_STORAGE_BLOCKS`, and its equivalent in every other stage.
pub const MAX_STORAGE_BLOCKS_PER_STAGE: u32 = 16;
/// `GL_MAX_COMBINED_SHADER_STORAGE_BLOCKS`.
pub const MAX_COMBINED_STORAGE_BLOCKS: u32 = 48;
/// `GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS`.
pub const MAX_STORAGE_BUFFER_BINDINGS: u32 = 48;
/// `GL_MAX_SHADER_STORAGE_BLOCK_SIZE`.
pub const MAX_STORAGE_BLOCK_BYTES: u32 = 1 << 27;
/// `GL_MAX_COMPUTE_IMAGE_UNIFORMS`, and its equivalent in every other stage.
pub const MAX_IMAGES_PER_STAGE: u32 = 8;
/// `GL_MAX_COMBINED_IMAGE_UNIFORMS`.
pub const MAX_COMBINED_IMAGES: u32 = 48;
/// `GL_MAX_IMAGE_UNITS`.
pub const MAX_IMAGE_UNITS: u32 = 48;
/// `GL_MAX_COMBINED_SHADER_OUTPUT_RESOURCES`.
pub const MAX_COMBINED_OUTPUT_RESOURCES: u32 =
    MAX_COMBINED_STORAGE_BLOCKS + MAX_COMBINED_IMAGES + MAX_DRAW_BUFFERS;
/// The limit on atomic counters in each stage, and in all stages together.
pub const MAX_ATOMIC_COUNTERS: u32 = 1024;
/// `GL_MAX_COMPUTE_ATOMIC_COUNTER_BUFFERS`, and its equivalent in every other stage.
pub const MAX_ATOMIC_COUNTER_BUFFERS_PER_STAGE: u32 = 8;
/// `GL_MAX_COMBINED_ATOMIC_COUNTER_BUFFERS`.
pub const MAX_COMBINED_ATOMIC_COUNTER_BUFFERS: u32 = 48;
/// `GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS`.
pub const MAX_ATOMIC_COUNTER_BINDINGS: u32 = 8;
/// `GL_MAX_ATOMIC_COUNTER_BUFFER_SIZE`.
pub const MAX_ATOMIC_COUNTER_BUFFER_BYTES: u32 = 16384;

// The following limits concern compute, tessellation and geometry shaders.
/// `GL_MAX_COMPUTE_WORK_GROUP_COUNT`, in x, y and z.
pub const MAX_WORK_GROUP_COUNT: [u32; 3] = [65535; 3];
/// `GL_MAX_COMPUTE_WORK_GROUP_SIZE`, in x, y and z.
pub const MAX_WORK_GROUP_SIZE: [u32; 3] = [1024, 1024, 64];
/// `GL_MAX_COMPUTE_WORK_GROUP_INVOCATIONS`.
pub const MAX_WORK_GROUP_INVOCATIONS: u32 = 1024;
/// `GL_MAX_COMPUTE_SHARED_MEMORY_SIZE`.
pub const MAX_SHARED_BYTES: u32 = 32768;
/// The components of one vertex's inputs, or of its outputs, in any stage.
pub const MAX_VARYING_COMPONENTS: u32 = MAX_VARYING_VECTORS * 4;
/// `GL_MAX_PATCH_VERTICES`.
pub const MAX_PATCH_VERTICES: u32 = 32;
/// `GL_MAX_TESS_PATCH_COMPONENTS`.
pub const MAX_PATCH_COMPONENTS: u32 = 120;
/// `GL_MAX_TESS_CONTROL_TOTAL_OUTPUT_COMPONENTS`.
pub const MAX_TESS_CONTROL_TOTAL_COMPONENTS: u32 = 4096;
/// `GL_MAX_TESS_GEN_LEVEL`.
pub const MAX_TESSELLATION_LEVEL: u32 = 64;
/// `GL_MAX_GEOMETRY_OUTPUT_VERTICES`.
pub const MAX_GEOMETRY_VERTICES: u32 = 256;
/// `GL_MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS`.
pub const MAX_GEOMETRY_TOTAL_COMPONENTS: u32 = 1024;
/// `GL_MAX_GEOMETRY_SHADER_INVOCATIONS`.
pub const MAX_GEOMETRY_INVOCATIONS: u32 = 32;

// The following limits bound the compiler's own work, and are far above what real shaders need.
/// How deeply structures and arrays nest in one type.
pub const MAX_TYPE_DEPTH: u32 = 32;
/// The members of one structure or block, with those of inner structures.
pub const MAX_TYPE_FIELDS: u32 = 16384;
/// The members of all global variables together, which the linker walks whether they are used or
/// not.
pub const MAX_GLOBAL_FIELDS: u64 = 1 << 21;
/// The variables that the API lists for a program's uniform blocks, and separately for its storage
/// blocks.
pub const MAX_BLOCK_VARIABLES: u32 = 1 << 18;
/// The bytes in the names of all the variables that the API lists for one stage.
pub const MAX_LISTED_NAME_BYTES: usize = 64 << 20;
/// The functions that share one name.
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
