//! Implementation limits, and the queries that report them.

use crate::gl;
use crate::value::Value;
use tegula_raster::{MAX_EXTENT, MAX_LINE_WIDTH, MAX_POINT_SIZE, SUBPIXEL_BITS};
pub use tegula_shader::limits::*;

pub const MAX_UNIFORM_BUFFER_BINDINGS: u32 = MAX_COMBINED_UNIFORM_BLOCKS;
pub const UNIFORM_BUFFER_OFFSET_ALIGNMENT: usize = 16;
/// With the terminator, as is the length of a label.
pub const MAX_DEBUG_MESSAGE_LENGTH: usize = 4096;
pub const MAX_LABEL_LENGTH: usize = 256;
pub const MAX_DEBUG_LOGGED_MESSAGES: usize = 256;
pub const MAX_DEBUG_GROUP_DEPTH: usize = 64;
/// Only advice: draws of any size are as fast.
const RECOMMENDED_DRAW_SIZE: u32 = 1 << 20;

pub fn parameter(name: u32) -> Option<Value> {
    Some(match name {
        gl::ALIASED_LINE_WIDTH_RANGE => [1.0, MAX_LINE_WIDTH].into(),
        gl::ALIASED_POINT_SIZE_RANGE => [1.0, MAX_POINT_SIZE].into(),
        gl::MAX_VIEWPORT_DIMS => [MAX_EXTENT; 2].into(),
        gl::SUBPIXEL_BITS => SUBPIXEL_BITS.into(),
        gl::MAX_ELEMENT_INDEX => u32::MAX.into(),
        gl::MAX_ELEMENTS_INDICES | gl::MAX_ELEMENTS_VERTICES => RECOMMENDED_DRAW_SIZE.into(),
        gl::MAX_SERVER_WAIT_TIMEOUT => 0.into(),
        gl::MAX_VERTEX_ATTRIBS => MAX_VERTEX_ATTRIBUTES.into(),

        gl::MAX_VERTEX_UNIFORM_VECTORS | gl::MAX_FRAGMENT_UNIFORM_VECTORS => {
            MAX_UNIFORM_VECTORS.into()
        }
        gl::MAX_VERTEX_UNIFORM_COMPONENTS | gl::MAX_FRAGMENT_UNIFORM_COMPONENTS => {
            (MAX_UNIFORM_VECTORS * 4).into()
        }
        gl::MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS
        | gl::MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS => {
            (MAX_UNIFORM_BLOCKS_PER_STAGE * MAX_UNIFORM_BLOCK_BYTES / 4 + MAX_UNIFORM_VECTORS * 4)
                .into()
        }
        gl::MAX_VERTEX_UNIFORM_BLOCKS | gl::MAX_FRAGMENT_UNIFORM_BLOCKS => {
            MAX_UNIFORM_BLOCKS_PER_STAGE.into()
        }
        gl::MAX_COMBINED_UNIFORM_BLOCKS => MAX_COMBINED_UNIFORM_BLOCKS.into(),
        gl::MAX_UNIFORM_BLOCK_SIZE => MAX_UNIFORM_BLOCK_BYTES.into(),
        gl::MAX_UNIFORM_BUFFER_BINDINGS => MAX_UNIFORM_BUFFER_BINDINGS.into(),
        gl::UNIFORM_BUFFER_OFFSET_ALIGNMENT => UNIFORM_BUFFER_OFFSET_ALIGNMENT.into(),

        gl::MAX_VARYING_VECTORS => MAX_VARYING_VECTORS.into(),
        gl::MAX_VARYING_COMPONENTS
        | gl::MAX_VERTEX_OUTPUT_COMPONENTS
        | gl::MAX_FRAGMENT_INPUT_COMPONENTS => (MAX_VARYING_VECTORS * 4).into(),

        gl::MAX_VERTEX_TEXTURE_IMAGE_UNITS | gl::MAX_TEXTURE_IMAGE_UNITS => {
            MAX_TEXTURES_PER_STAGE.into()
        }
        gl::MAX_COMBINED_TEXTURE_IMAGE_UNITS => MAX_COMBINED_TEXTURES.into(),
        gl::MIN_PROGRAM_TEXEL_OFFSET => MIN_TEXEL_OFFSET.into(),
        gl::MAX_PROGRAM_TEXEL_OFFSET => MAX_TEXEL_OFFSET.into(),

        gl::MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS => {
            MAX_INTERLEAVED_CAPTURE_COMPONENTS.into()
        }
        gl::MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS => MAX_CAPTURE_BUFFERS.into(),
        gl::MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS => MAX_SEPARATE_CAPTURE_COMPONENTS.into(),

        gl::MAX_DEBUG_MESSAGE_LENGTH => MAX_DEBUG_MESSAGE_LENGTH.into(),
        gl::MAX_DEBUG_LOGGED_MESSAGES => MAX_DEBUG_LOGGED_MESSAGES.into(),
        gl::MAX_DEBUG_GROUP_STACK_DEPTH => MAX_DEBUG_GROUP_DEPTH.into(),
        gl::MAX_LABEL_LENGTH => MAX_LABEL_LENGTH.into(),
        _ => return None,
    })
}

/// Checks an index against a limit. `what` names the things counted.
#[inline]
pub fn index_below(index: u32, limit: u32, what: &str) -> crate::error::Result<usize> {
    ensure!(index < limit, InvalidValue, "there is no {what} {index}: there are {limit}");
    Ok(index as usize)
}
