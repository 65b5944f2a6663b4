//! Implementation limits, and the queries that report them.

use crate::error::Result;
use crate::gl;
use crate::value::Value;
use tegula_raster::{MAX_EXTENT, MAX_LINE_WIDTH, MAX_POINT_SIZE, SUBPIXEL_BITS};
pub use tegula_shader::limits::*;

/// The offset alignment of uniform and storage buffer bindings, in bytes.
pub const BLOCK_OFFSET_ALIGNMENT: usize = 16;
pub const MAX_VERTEX_STRIDE: u32 = 2048;
pub const MAX_VERTEX_RELATIVE_OFFSET: u32 = 2047;
pub const SAMPLE_MASK_WORDS: u32 = MAX_SAMPLES.div_ceil(u32::BITS);
/// This length includes the terminator, as does that of a label.
pub const MAX_DEBUG_MESSAGE_LENGTH: usize = 4096;
pub const MAX_LABEL_LENGTH: usize = 256;
pub const MAX_DEBUG_LOGGED_MESSAGES: usize = 256;
pub const MAX_DEBUG_GROUP_DEPTH: usize = 64;
/// This size is only a recommendation, since draws of any size are equally fast.
const RECOMMENDED_DRAW_SIZE: u32 = 1 << 20;

/// Checks an index against a limit. `what` names the things counted.
#[inline]
pub fn index_below(index: u32, limit: u32, what: &str) -> Result<usize> {
    ensure!(index < limit, InvalidValue, "there is no {what} {index}: there are {limit}");
    Ok(index as usize)
}

/// Answers `glGet*` for the limits of shaders and of the fixed-function stages.
pub fn parameter(name: u32) -> Option<Value> {
    let shader_limit = stage_limit(name).map(i64::from).or_else(|| program_limit(name));
    shader_limit.map(Value::from).or_else(|| fixed_function_limit(name))
}

pub fn indexed_parameter(name: u32, index: u32) -> Result<Option<Value>> {
    let limits = match name {
        gl::MAX_COMPUTE_WORK_GROUP_COUNT => MAX_WORK_GROUP_COUNT,
        gl::MAX_COMPUTE_WORK_GROUP_SIZE => MAX_WORK_GROUP_SIZE,
        _ => return Ok(None),
    };
    Ok(Some(limits[index_below(index, 3, "axis")?].into()))
}

fn fixed_function_limit(name: u32) -> Option<Value> {
    Some(match name {
        gl::ALIASED_LINE_WIDTH_RANGE | gl::MULTISAMPLE_LINE_WIDTH_RANGE => {
            [1.0, MAX_LINE_WIDTH].into()
        }
        gl::MULTISAMPLE_LINE_WIDTH_GRANULARITY => (1.0 / (1 << SUBPIXEL_BITS) as f32).into(),
        gl::ALIASED_POINT_SIZE_RANGE => [1.0, MAX_POINT_SIZE].into(),
        gl::MAX_VIEWPORT_DIMS => [MAX_EXTENT; 2].into(),
        gl::SUBPIXEL_BITS | gl::FRAGMENT_INTERPOLATION_OFFSET_BITS => SUBPIXEL_BITS.into(),
        gl::MIN_FRAGMENT_INTERPOLATION_OFFSET => (-0.5).into(),
        gl::MAX_FRAGMENT_INTERPOLATION_OFFSET => 0.5.into(),
        gl::MAX_SAMPLE_MASK_WORDS => SAMPLE_MASK_WORDS.into(),
        gl::LAYER_PROVOKING_VERTEX => gl::LAST_VERTEX_CONVENTION.into(),
        gl::PRIMITIVE_RESTART_FOR_PATCHES_SUPPORTED
        | gl::FRAGMENT_SHADER_FRAMEBUFFER_FETCH_MRT_ARM
        | gl::FRAGMENT_SHADER_DISCARDS_SAMPLES_EXT => true.into(),

        gl::MAX_ELEMENT_INDEX => u32::MAX.into(),
        gl::MAX_ELEMENTS_INDICES | gl::MAX_ELEMENTS_VERTICES => RECOMMENDED_DRAW_SIZE.into(),
        gl::MAX_VERTEX_ATTRIB_STRIDE => MAX_VERTEX_STRIDE.into(),
        gl::MAX_VERTEX_ATTRIB_RELATIVE_OFFSET => MAX_VERTEX_RELATIVE_OFFSET.into(),
        gl::UNIFORM_BUFFER_OFFSET_ALIGNMENT | gl::SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT => {
            BLOCK_OFFSET_ALIGNMENT.into()
        }
        gl::MAX_SERVER_WAIT_TIMEOUT => 0.into(),

        gl::MAX_DEBUG_MESSAGE_LENGTH => MAX_DEBUG_MESSAGE_LENGTH.into(),
        gl::MAX_DEBUG_LOGGED_MESSAGES => MAX_DEBUG_LOGGED_MESSAGES.into(),
        gl::MAX_DEBUG_GROUP_STACK_DEPTH => MAX_DEBUG_GROUP_DEPTH.into(),
        gl::MAX_LABEL_LENGTH => MAX_LABEL_LENGTH.into(),
        _ => return None,
    })
}

/// Answers the limits that each stage has under a name of its own. All stages have the same values.
fn stage_limit(name: u32) -> Option<u32> {
    Some(match name {
        gl::MAX_VERTEX_UNIFORM_VECTORS | gl::MAX_FRAGMENT_UNIFORM_VECTORS => MAX_UNIFORM_VECTORS,
        gl::MAX_VERTEX_UNIFORM_COMPONENTS
        | gl::MAX_TESS_CONTROL_UNIFORM_COMPONENTS
        | gl::MAX_TESS_EVALUATION_UNIFORM_COMPONENTS
        | gl::MAX_GEOMETRY_UNIFORM_COMPONENTS
        | gl::MAX_FRAGMENT_UNIFORM_COMPONENTS
        | gl::MAX_COMPUTE_UNIFORM_COMPONENTS => MAX_UNIFORM_VECTORS * 4,
        gl::MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS
        | gl::MAX_COMBINED_TESS_CONTROL_UNIFORM_COMPONENTS
        | gl::MAX_COMBINED_TESS_EVALUATION_UNIFORM_COMPONENTS
        | gl::MAX_COMBINED_GEOMETRY_UNIFORM_COMPONENTS
        | gl::MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS
        | gl::MAX_COMBINED_COMPUTE_UNIFORM_COMPONENTS => {
            MAX_UNIFORM_BLOCKS_PER_STAGE * MAX_UNIFORM_BLOCK_BYTES / 4 + MAX_UNIFORM_VECTORS * 4
        }
        gl::MAX_VERTEX_UNIFORM_BLOCKS
        | gl::MAX_TESS_CONTROL_UNIFORM_BLOCKS
        | gl::MAX_TESS_EVALUATION_UNIFORM_BLOCKS
        | gl::MAX_GEOMETRY_UNIFORM_BLOCKS
        | gl::MAX_FRAGMENT_UNIFORM_BLOCKS
        | gl::MAX_COMPUTE_UNIFORM_BLOCKS => MAX_UNIFORM_BLOCKS_PER_STAGE,
        gl::MAX_VERTEX_TEXTURE_IMAGE_UNITS
        | gl::MAX_TESS_CONTROL_TEXTURE_IMAGE_UNITS
        | gl::MAX_TESS_EVALUATION_TEXTURE_IMAGE_UNITS
        | gl::MAX_GEOMETRY_TEXTURE_IMAGE_UNITS
        | gl::MAX_TEXTURE_IMAGE_UNITS
        | gl::MAX_COMPUTE_TEXTURE_IMAGE_UNITS => MAX_TEXTURES_PER_STAGE,
        gl::MAX_VERTEX_SHADER_STORAGE_BLOCKS
        | gl::MAX_TESS_CONTROL_SHADER_STORAGE_BLOCKS
        | gl::MAX_TESS_EVALUATION_SHADER_STORAGE_BLOCKS
        | gl::MAX_GEOMETRY_SHADER_STORAGE_BLOCKS
        | gl::MAX_FRAGMENT_SHADER_STORAGE_BLOCKS
        | gl::MAX_COMPUTE_SHADER_STORAGE_BLOCKS => MAX_STORAGE_BLOCKS_PER_STAGE,
        gl::MAX_VERTEX_IMAGE_UNIFORMS
        | gl::MAX_TESS_CONTROL_IMAGE_UNIFORMS
        | gl::MAX_TESS_EVALUATION_IMAGE_UNIFORMS
        | gl::MAX_GEOMETRY_IMAGE_UNIFORMS
        | gl::MAX_FRAGMENT_IMAGE_UNIFORMS
        | gl::MAX_COMPUTE_IMAGE_UNIFORMS => MAX_IMAGES_PER_STAGE,
        gl::MAX_VERTEX_ATOMIC_COUNTERS
        | gl::MAX_TESS_CONTROL_ATOMIC_COUNTERS
        | gl::MAX_TESS_EVALUATION_ATOMIC_COUNTERS
        | gl::MAX_GEOMETRY_ATOMIC_COUNTERS
        | gl::MAX_FRAGMENT_ATOMIC_COUNTERS
        | gl::MAX_COMPUTE_ATOMIC_COUNTERS => MAX_ATOMIC_COUNTERS,
        gl::MAX_VERTEX_ATOMIC_COUNTER_BUFFERS
        | gl::MAX_TESS_CONTROL_ATOMIC_COUNTER_BUFFERS
        | gl::MAX_TESS_EVALUATION_ATOMIC_COUNTER_BUFFERS
        | gl::MAX_GEOMETRY_ATOMIC_COUNTER_BUFFERS
        | gl::MAX_FRAGMENT_ATOMIC_COUNTER_BUFFERS
        | gl::MAX_COMPUTE_ATOMIC_COUNTER_BUFFERS => MAX_ATOMIC_COUNTER_BUFFERS_PER_STAGE,
        gl::MAX_VERTEX_OUTPUT_COMPONENTS
        | gl::MAX_TESS_CONTROL_OUTPUT_COMPONENTS
        | gl::MAX_TESS_EVALUATION_OUTPUT_COMPONENTS
        | gl::MAX_GEOMETRY_OUTPUT_COMPONENTS
        | gl::MAX_TESS_CONTROL_INPUT_COMPONENTS
        | gl::MAX_TESS_EVALUATION_INPUT_COMPONENTS
        | gl::MAX_GEOMETRY_INPUT_COMPONENTS
        | gl::MAX_FRAGMENT_INPUT_COMPONENTS => MAX_VARYING_COMPONENTS,
        _ => return None,
    })
}

fn program_limit(name: u32) -> Option<i64> {
    Some(match name {
        gl::MAX_DUAL_SOURCE_DRAW_BUFFERS_EXT => MAX_DUAL_SOURCE_DRAW_BUFFERS.into(),
        gl::MAX_VERTEX_ATTRIBS | gl::MAX_VERTEX_ATTRIB_BINDINGS => MAX_VERTEX_ATTRIBUTES.into(),
        gl::MAX_VARYING_VECTORS => MAX_VARYING_VECTORS.into(),
        gl::MAX_VARYING_COMPONENTS => MAX_VARYING_COMPONENTS.into(),
        gl::MAX_UNIFORM_LOCATIONS => MAX_UNIFORM_LOCATIONS.into(),
        gl::MAX_COMBINED_UNIFORM_BLOCKS => MAX_COMBINED_UNIFORM_BLOCKS.into(),
        gl::MAX_UNIFORM_BLOCK_SIZE => MAX_UNIFORM_BLOCK_BYTES.into(),
        gl::MAX_UNIFORM_BUFFER_BINDINGS => MAX_UNIFORM_BUFFER_BINDINGS.into(),

        gl::MAX_COMBINED_TEXTURE_IMAGE_UNITS => MAX_COMBINED_TEXTURES.into(),
        gl::MIN_PROGRAM_TEXEL_OFFSET => MIN_TEXEL_OFFSET.into(),
        gl::MAX_PROGRAM_TEXEL_OFFSET => MAX_TEXEL_OFFSET.into(),
        gl::MIN_PROGRAM_TEXTURE_GATHER_OFFSET => MIN_GATHER_OFFSET.into(),
        gl::MAX_PROGRAM_TEXTURE_GATHER_OFFSET => MAX_GATHER_OFFSET.into(),

        gl::MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS => {
            MAX_INTERLEAVED_CAPTURE_COMPONENTS.into()
        }
        gl::MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS => MAX_CAPTURE_BUFFERS.into(),
        gl::MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS => MAX_SEPARATE_CAPTURE_COMPONENTS.into(),

        gl::MAX_COMBINED_SHADER_STORAGE_BLOCKS => MAX_COMBINED_STORAGE_BLOCKS.into(),
        gl::MAX_SHADER_STORAGE_BUFFER_BINDINGS => MAX_STORAGE_BUFFER_BINDINGS.into(),
        gl::MAX_SHADER_STORAGE_BLOCK_SIZE => MAX_STORAGE_BLOCK_BYTES.into(),
        gl::MAX_COMBINED_IMAGE_UNIFORMS => MAX_COMBINED_IMAGES.into(),
        gl::MAX_COMBINED_SHADER_OUTPUT_RESOURCES => MAX_COMBINED_OUTPUT_RESOURCES.into(),
        gl::MAX_COMBINED_ATOMIC_COUNTERS => MAX_ATOMIC_COUNTERS.into(),
        gl::MAX_COMBINED_ATOMIC_COUNTER_BUFFERS => MAX_COMBINED_ATOMIC_COUNTER_BUFFERS.into(),
        gl::MAX_ATOMIC_COUNTER_BUFFER_BINDINGS => MAX_ATOMIC_COUNTER_BINDINGS.into(),
        gl::MAX_ATOMIC_COUNTER_BUFFER_SIZE => MAX_ATOMIC_COUNTER_BUFFER_BYTES.into(),

        gl::MAX_COMPUTE_WORK_GROUP_INVOCATIONS => MAX_WORK_GROUP_INVOCATIONS.into(),
        gl::MAX_COMPUTE_SHARED_MEMORY_SIZE => MAX_SHARED_BYTES.into(),
        gl::MAX_PATCH_VERTICES => MAX_PATCH_VERTICES.into(),
        gl::MAX_TESS_PATCH_COMPONENTS => MAX_PATCH_COMPONENTS.into(),
        gl::MAX_TESS_CONTROL_TOTAL_OUTPUT_COMPONENTS => MAX_TESS_CONTROL_TOTAL_COMPONENTS.into(),
        gl::MAX_CLIP_DISTANCES_EXT
        | gl::MAX_CULL_DISTANCES_EXT
        | gl::MAX_COMBINED_CLIP_AND_CULL_DISTANCES_EXT => MAX_DISTANCES.into(),
        gl::MAX_TESS_GEN_LEVEL => MAX_TESSELLATION_LEVEL.into(),
        gl::MAX_GEOMETRY_OUTPUT_VERTICES => MAX_GEOMETRY_VERTICES.into(),
        gl::MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS => MAX_GEOMETRY_TOTAL_COMPONENTS.into(),
        gl::MAX_GEOMETRY_SHADER_INVOCATIONS => MAX_GEOMETRY_INVOCATIONS.into(),

        gl::MAX_SHADER_PIXEL_LOCAL_STORAGE_SIZE_EXT
        | gl::MAX_SHADER_PIXEL_LOCAL_STORAGE_FAST_SIZE_EXT => {
            crate::active_profile().local_storage_bytes.into()
        }
        gl::MAX_SHADER_COMBINED_LOCAL_STORAGE_SIZE_EXT
        | gl::MAX_SHADER_COMBINED_LOCAL_STORAGE_FAST_SIZE_EXT => {
            MAX_COMBINED_LOCAL_STORAGE_BYTES.into()
        }
        _ => return None,
    })
}
