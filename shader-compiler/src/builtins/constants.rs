//! The built-in constants: GLSL ES 3.20, section 7.2.

use super::features::*;
use crate::limits::*;

const UNIFORM_COMPONENTS: u32 = MAX_UNIFORM_VECTORS * 4;

/// The availability, name and value of each constant, which is an `int` or a vector of them.
#[rustfmt::skip]
pub static CONSTANTS: &[(Availability, &str, &[u32])] = &[
    (ALL, "gl_MaxVertexAttribs", &[MAX_VERTEX_ATTRIBUTES]),
    (ALL, "gl_MaxVertexUniformVectors", &[MAX_UNIFORM_VECTORS]),
    (ES100_ONLY, "gl_MaxVaryingVectors", &[MAX_VARYING_VECTORS]),
    (ES300, "gl_MaxVertexOutputVectors", &[MAX_VARYING_VECTORS]),
    (ES300, "gl_MaxFragmentInputVectors", &[MAX_VARYING_VECTORS]),
    (ALL, "gl_MaxVertexTextureImageUnits", &[MAX_TEXTURES_PER_STAGE]),
    (ALL, "gl_MaxCombinedTextureImageUnits", &[MAX_COMBINED_TEXTURES]),
    (ALL, "gl_MaxTextureImageUnits", &[MAX_TEXTURES_PER_STAGE]),
    (ALL, "gl_MaxFragmentUniformVectors", &[MAX_UNIFORM_VECTORS]),
    (ALL, "gl_MaxDrawBuffers", &[MAX_DRAW_BUFFERS]),
    (DUAL_SOURCE, "gl_MaxDualSourceDrawBuffersEXT", &[MAX_DUAL_SOURCE_DRAW_BUFFERS]),
    (ES300, "gl_MinProgramTexelOffset", &[MIN_TEXEL_OFFSET.cast_unsigned()]),
    (ES300, "gl_MaxProgramTexelOffset", &[MAX_TEXEL_OFFSET.cast_unsigned()]),
    (CLIP_CULL_DISTANCE, "gl_MaxClipDistances", &[MAX_DISTANCES]),
    (CLIP_CULL_DISTANCE, "gl_MaxCullDistances", &[MAX_DISTANCES]),
    (CLIP_CULL_DISTANCE, "gl_MaxCombinedClipAndCullDistances", &[MAX_DISTANCES]),

    (ES310, "gl_MaxImageUnits", &[MAX_IMAGE_UNITS]),
    (ES310, "gl_MaxCombinedImageUniforms", &[MAX_COMBINED_IMAGES]),
    (ES310, "gl_MaxCombinedShaderOutputResources", &[MAX_COMBINED_OUTPUT_RESOURCES]),
    (ES310, "gl_MaxCombinedAtomicCounters", &[MAX_ATOMIC_COUNTERS]),
    (ES310, "gl_MaxCombinedAtomicCounterBuffers", &[MAX_COMBINED_ATOMIC_COUNTER_BUFFERS]),
    (ES310, "gl_MaxAtomicCounterBindings", &[MAX_ATOMIC_COUNTER_BINDINGS]),
    (ES310, "gl_MaxAtomicCounterBufferSize", &[MAX_ATOMIC_COUNTER_BUFFER_BYTES]),
    (ES310, "gl_MaxComputeWorkGroupCount", &MAX_WORK_GROUP_COUNT),
    (ES310, "gl_MaxComputeWorkGroupSize", &MAX_WORK_GROUP_SIZE),

    (ES310, "gl_MaxVertexImageUniforms", &[MAX_IMAGES_PER_STAGE]),
    (ES310, "gl_MaxVertexAtomicCounters", &[MAX_ATOMIC_COUNTERS]),
    (ES310, "gl_MaxVertexAtomicCounterBuffers", &[MAX_ATOMIC_COUNTER_BUFFERS_PER_STAGE]),

    (ES310, "gl_MaxFragmentImageUniforms", &[MAX_IMAGES_PER_STAGE]),
    (ES310, "gl_MaxFragmentAtomicCounters", &[MAX_ATOMIC_COUNTERS]),
    (ES310, "gl_MaxFragmentAtomicCounterBuffers", &[MAX_ATOMIC_COUNTER_BUFFERS_PER_STAGE]),

    (ES310, "gl_MaxComputeImageUniforms", &[MAX_IMAGES_PER_STAGE]),
    (ES310, "gl_MaxComputeAtomicCounters", &[MAX_ATOMIC_COUNTERS]),
    (ES310, "gl_MaxComputeAtomicCounterBuffers", &[MAX_ATOMIC_COUNTER_BUFFERS_PER_STAGE]),
    (ES310, "gl_MaxComputeUniformComponents", &[UNIFORM_COMPONENTS]),
    (ES310, "gl_MaxComputeTextureImageUnits", &[MAX_TEXTURES_PER_STAGE]),

    (GEOMETRY, "gl_MaxGeometryImageUniforms", &[MAX_IMAGES_PER_STAGE]),
    (GEOMETRY, "gl_MaxGeometryAtomicCounters", &[MAX_ATOMIC_COUNTERS]),
    (GEOMETRY, "gl_MaxGeometryAtomicCounterBuffers", &[MAX_ATOMIC_COUNTER_BUFFERS_PER_STAGE]),
    (GEOMETRY, "gl_MaxGeometryUniformComponents", &[UNIFORM_COMPONENTS]),
    (GEOMETRY, "gl_MaxGeometryTextureImageUnits", &[MAX_TEXTURES_PER_STAGE]),
    (GEOMETRY, "gl_MaxGeometryInputComponents", &[MAX_VARYING_COMPONENTS]),
    (GEOMETRY, "gl_MaxGeometryOutputComponents", &[MAX_VARYING_COMPONENTS]),

    (TESSELLATION, "gl_MaxTessControlImageUniforms", &[MAX_IMAGES_PER_STAGE]),
    (TESSELLATION, "gl_MaxTessControlAtomicCounters", &[MAX_ATOMIC_COUNTERS]),
    (TESSELLATION, "gl_MaxTessControlAtomicCounterBuffers", &[MAX_ATOMIC_COUNTER_BUFFERS_PER_STAGE]),
    (TESSELLATION, "gl_MaxTessControlUniformComponents", &[UNIFORM_COMPONENTS]),
    (TESSELLATION, "gl_MaxTessControlTextureImageUnits", &[MAX_TEXTURES_PER_STAGE]),
    (TESSELLATION, "gl_MaxTessControlInputComponents", &[MAX_VARYING_COMPONENTS]),
    (TESSELLATION, "gl_MaxTessControlOutputComponents", &[MAX_VARYING_COMPONENTS]),

    (TESSELLATION, "gl_MaxTessEvaluationImageUniforms", &[MAX_IMAGES_PER_STAGE]),
    (TESSELLATION, "gl_MaxTessEvaluationAtomicCounters", &[MAX_ATOMIC_COUNTERS]),
    (TESSELLATION, "gl_MaxTessEvaluationAtomicCounterBuffers", &[MAX_ATOMIC_COUNTER_BUFFERS_PER_STAGE]),
    (TESSELLATION, "gl_MaxTessEvaluationUniformComponents", &[UNIFORM_COMPONENTS]),
    (TESSELLATION, "gl_MaxTessEvaluationTextureImageUnits", &[MAX_TEXTURES_PER_STAGE]),
    (TESSELLATION, "gl_MaxTessEvaluationInputComponents", &[MAX_VARYING_COMPONENTS]),
    (TESSELLATION, "gl_MaxTessEvaluationOutputComponents", &[MAX_VARYING_COMPONENTS]),

    (GEOMETRY, "gl_MaxGeometryOutputVertices", &[MAX_GEOMETRY_VERTICES]),
    (GEOMETRY, "gl_MaxGeometryTotalOutputComponents", &[MAX_GEOMETRY_TOTAL_COMPONENTS]),
    (TESSELLATION, "gl_MaxTessControlTotalOutputComponents", &[MAX_TESS_CONTROL_TOTAL_COMPONENTS]),
    (TESSELLATION, "gl_MaxTessPatchComponents", &[MAX_PATCH_COMPONENTS]),
    (TESSELLATION, "gl_MaxPatchVertices", &[MAX_PATCH_VERTICES]),
    (TESSELLATION, "gl_MaxTessGenLevel", &[MAX_TESSELLATION_LEVEL]),
    (SAMPLE_VARIABLES, "gl_MaxSamples", &[MAX_SAMPLES]),
    (LOCAL_STORAGE, "gl_MaxShaderPixelLocalStorageFastSizeEXT", &[MAX_LOCAL_STORAGE_BYTES]),
    (LOCAL_STORAGE, "gl_MaxShaderPixelLocalStorageSizeEXT", &[MAX_LOCAL_STORAGE_BYTES]),
    (LOCAL_STORAGE2, "gl_MaxShaderCombinedLocalStorageFastSizeEXT", &[MAX_COMBINED_LOCAL_STORAGE_BYTES]),
    (LOCAL_STORAGE2, "gl_MaxShaderCombinedLocalStorageSizeEXT", &[MAX_COMBINED_LOCAL_STORAGE_BYTES]),
];
