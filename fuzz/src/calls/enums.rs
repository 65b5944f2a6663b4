//! The enums that are likely to suit a parameter. They need not all be valid.

use crate::registry::{self, matches};
use std::sync::LazyLock;

pub const TEXTURES: &str = "TEXTURE_2D TEXTURE_3D TEXTURE_2D_ARRAY TEXTURE_CUBE_MAP \
    TEXTURE_CUBE_MAP_ARRAY TEXTURE_2D_MULTISAMPLE TEXTURE_2D_MULTISAMPLE_ARRAY TEXTURE_BUFFER";
pub const SIZED_FORMATS: &str = "R8* RG8* RGB8* RGBA8* R16* RG16* RGB16* RGBA16* R32* RG32* RGB32* \
    RGBA32* RGB565 RGB5_A1 RGBA4 RGB10_A2* R11F* RGB9_E5 SR*8* BGRA8* DEPTH*_STENCIL8 \
    DEPTH_COMPONENT16 DEPTH_COMPONENT24 DEPTH_COMPONENT32F STENCIL_INDEX8";
pub const PRIMITIVES: &str = "POINTS LINES* LINE_LOOP LINE_STRIP* TRIANGLE* PATCHES";
const BUFFERS: &str = "*ARRAY_BUFFER COPY_*_BUFFER PIXEL_*_BUFFER *_INDIRECT_BUFFER TEXTURE_BUFFER \
    UNIFORM_BUFFER SHADER_STORAGE_BUFFER ATOMIC_COUNTER_BUFFER TRANSFORM_FEEDBACK_BUFFER";
const ATTACHMENTS: &str = "COLOR_ATTACHMENT0 COLOR_ATTACHMENT1 COLOR_ATTACHMENT7 DEPTH*ATTACHMENT \
    STENCIL_ATTACHMENT BACK COLOR DEPTH STENCIL NONE";
const CAPABILITIES: &str = "BLEND CULL_FACE *_TEST DITHER POLYGON_OFFSET_FILL PRIMITIVE_RESTART* \
    RASTERIZER_DISCARD SAMPLE_ALPHA_TO* SAMPLE_COVERAGE SAMPLE_MASK SAMPLE_SHADING DEBUG_OUTPUT* \
    CLIP_DISTANCE0* DEPTH_CLAMP* FRAMEBUFFER_SRGB* SHADER_PIXEL_LOCAL_STORAGE_EXT FETCH_PER_SAMPLE*";
const SAMPLING: &str = "TEXTURE_*_FILTER TEXTURE_WRAP_* TEXTURE_*_LOD TEXTURE_*_LEVEL \
    TEXTURE_COMPARE* TEXTURE_SWIZZLE* TEXTURE_BORDER_COLOR TEXTURE_MAX_ANISOTROPY* \
    TEXTURE_*DECODE* DEPTH_STENCIL_TEXTURE_MODE";
const FUNCTIONS: &str = "NEVER LESS *EQUAL GREATER ALWAYS";
const STAGES: &str = "VERTEX_SHADER TESS_*_SHADER GEOMETRY_SHADER FRAGMENT_SHADER COMPUTE_SHADER";
const RESOURCE_PROPERTIES: &str = "NAME_LENGTH TYPE *ARRAY_SIZE OFFSET BLOCK_INDEX *_STRIDE \
    IS_* BUFFER_BINDING BUFFER_DATA_SIZE *ACTIVE_VARIABLES REFERENCED_BY_* LOCATION*";

/// Patterns of the command, of the parameter and of the enums. The first row that fits counts.
const ROWS: &[(&str, &str, &str)] = &[
    ("*Hint", "target", "*_HINT"),
    ("*Hint", "mode", "FASTEST NICEST DONT_CARE"),
    ("*Quer*", "target", "*SAMPLES_PASSED* *PRIMITIVES_WRITTEN PRIMITIVES_GENERATED TIME*"),
    ("*Quer*", "pname", "QUERY_RESULT* CURRENT_QUERY QUERY_COUNTER_BITS*"),
    ("*Framebuffer* *Discard*", "target", "FRAMEBUFFER DRAW_FRAMEBUFFER READ_FRAMEBUFFER"),
    ("*Renderbuffer*", "*target", "RENDERBUFFER"),
    ("*TransformFeedback", "target", "TRANSFORM_FEEDBACK"),
    ("glTexBuffer*", "target", "TEXTURE_BUFFER"),
    ("*Buffer*", "*arget", BUFFERS),
    ("glGet*i_v*", "target", "*_BUFFER_BINDING *_BUFFER_S* *_BINDING_* BLEND_* *MASK*"),
    ("*able* *Enabled*", "target cap", CAPABILITIES),
    ("*Image2D* *Level*", "*target", "TEXTURE_2D TEXTURE_CUBE_MAP_POS* TEXTURE_CUBE_MAP_NEG*"),
    ("*", "*arget", TEXTURES),
    ("*", "attachment* bufs", ATTACHMENTS),
    ("glReadBuffer", "src", ATTACHMENTS),
    ("glClearBuffer*", "buffer", "COLOR DEPTH STENCIL DEPTH_STENCIL"),
    ("glActiveTexture", "texture", "TEXTURE0 TEXTURE1 TEXTURE2 TEXTURE31"),
    ("*BlendEquation*", "mode*", "FUNC_* MIN MAX MULTIPLY SOFTLIGHT COLORBURN HSL_*"),
    ("*BlendFunc*", "*", "ZERO ONE ONE_MINUS_* SRC*_COLOR* SRC*_ALPHA* DST_* CONSTANT_*"),
    ("glCullFace *Stencil*", "mode face", "FRONT BACK FRONT_AND_BACK"),
    ("glFrontFace", "mode", "CW CCW"),
    ("glClipControl*", "*", "*ER_LEFT* *_TO_ONE_EXT"),
    ("*", "mode primitiveMode", PRIMITIVES),
    ("*", "func", FUNCTIONS),
    ("*", "*fail *pass", "KEEP ZERO REPLACE INCR* DECR* INVERT"),
    ("*", "filter", "NEAREST LINEAR"),
    ("*", "usage", "STREAM_* STATIC_* DYNAMIC_*"),
    ("*", "access", "READ_ONLY WRITE_ONLY READ_WRITE"),
    ("*", "bufferMode", "INTERLEAVED_ATTRIBS SEPARATE_ATTRIBS"),
    ("*", "condition", "SYNC_GPU_COMMANDS_COMPLETE"),
    ("*", "identifier", "BUFFER SHADER PROGRAM VERTEX_ARRAY QUERY SAMPLER TEXTURE FRAMEBUFFER"),
    (
        "*",
        "programInterface",
        "UNIFORM UNIFORM_BLOCK PROGRAM_*PUT BUFFER_VARIABLE *STORAGE_BLOCK *FEEDBACK_VARYING",
    ),
    ("*", "props", RESOURCE_PROPERTIES),
    ("*", "precisiontype", "LOW_* MEDIUM_* HIGH_*"),
    ("*", "source", "DEBUG_SOURCE_* DONT_CARE"),
    ("*", "severity", "DEBUG_SEVERITY_* DONT_CARE"),
    ("*Debug*", "type", "DEBUG_TYPE_* DONT_CARE"),
    ("*Shader*", "*type", STAGES),
    ("*Elements*", "type", "UNSIGNED_BYTE UNSIGNED_SHORT UNSIGNED_INT"),
    ("*Attrib*", "type", "*BYTE *SHORT INT UNSIGNED_INT FLOAT HALF_FLOAT* FIXED *INT_2_10*"),
    ("*", "type", "BYTE SHORT INT FLOAT HALF_FLOAT* FLOAT_32* UNSIGNED_*"),
    ("*Compressed*", "*format", "COMPRESSED_* ETC1* PALETTE*"),
    ("glBindImageTexture", "format", SIZED_FORMATS),
    ("*", "internalformat", SIZED_FORMATS),
    (
        "*",
        "format",
        "RED RG RGB RGBA *_INTEGER BGRA* ALPHA LUMINANCE* DEPTH_COMPONENT DEPTH_STENCIL",
    ),
    ("glGetString*", "name", "VENDOR RENDERER VERSION EXTENSIONS SHADING_LANGUAGE_VERSION"),
    ("*TexParameter* *SamplerParameter*", "pname", SAMPLING),
    (
        "*TexParameter* *SamplerParameter*",
        "param*",
        "NEAREST* LINEAR* *REPEAT *CLAMP_TO_* COMPARE_REF* LESS RED ALPHA STENCIL_INDEX *DECODE_EXT RGBA8",
    ),
    ("*TexLevel*", "pname", "TEXTURE_*"),
    ("glPixelStore*", "pname", "PACK_* UNPACK_*"),
    ("*Attachment*", "pname", "FRAMEBUFFER_ATTACHMENT_*"),
    ("*Framebuffer*", "pname", "FRAMEBUFFER_DEFAULT_*"),
    ("*Renderbuffer*", "pname", "RENDERBUFFER_*"),
    ("*Buffer*", "pname", "BUFFER_*"),
    ("*UniformBlock*", "pname", "UNIFORM_BLOCK_*"),
    ("*Uniforms*", "pname", "UNIFORM_*"),
    ("*Interface*", "pname", "ACTIVE_RESOURCES MAX_NAME_LENGTH MAX_NUM_ACTIVE_VARIABLES"),
    ("glProgramParameter*", "pname", "PROGRAM_SEPARABLE PROGRAM_BINARY_RETRIEVABLE_HINT"),
    ("*Program* *Shader*", "pname", "*_STATUS *_LENGTH ACTIVE_* GEOMETRY_* TESS_* *GROUP_SIZE"),
    ("*Attrib*", "pname", "VERTEX_ATTRIB_* CURRENT_VERTEX_ATTRIB"),
    ("*Internalformat*", "pname", "SAMPLES NUM_SAMPLE_COUNTS"),
    ("*Multisample*", "pname", "SAMPLE_POSITION"),
    ("*Patch*", "pname", "PATCH_VERTICES"),
    ("*Sync*", "pname", "SYNC_* OBJECT_TYPE"),
    ("*Pointer*", "pname", "DEBUG_CALLBACK_*"),
    ("glGet*", "pname", "*"),
];

static VALUES: LazyLock<Vec<Vec<u32>>> =
    LazyLock::new(|| ROWS.iter().map(|row| values(row.2)).collect());

pub fn values(patterns: &str) -> Vec<u32> {
    registry::enums(patterns).into_iter().map(|(_, value)| value).collect()
}

pub fn any_matches(patterns: &str, name: &str) -> bool {
    patterns.split_ascii_whitespace().any(|pattern| matches(pattern, name))
}

pub fn likely(command: &str, parameter: &str) -> Option<&'static [u32]> {
    let fits = |row: &(_, _, _)| any_matches(row.1, parameter) && any_matches(row.0, command);
    ROWS.iter().position(fits).map(|row| &VALUES[row][..])
}
