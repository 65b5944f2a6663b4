//! Advice on updating a buffer or a texture that a pending draw still reads.

use super::Finding;
use crate::context::Context;
use crate::gl;
use tegula_recording::{AdviceKind, Bytes};

/// The map bits with which a GPU's driver copies nothing, so that no advice is due.
const NO_COPY_BITS: u32 = gl::MAP_UNSYNCHRONIZED_BIT | gl::MAP_INVALIDATE_BUFFER_BIT;

/// Returns a finding if `call` made the renderer copy a buffer or an image.
pub fn review(context: &mut Context, call: &str) -> Option<Finding> {
    // A GPU orders the writes of shaders without copying.
    let is_update = !call.contains("Draw") && !call.contains("Dispatch");
    let copy = context.renderer.take_copy().filter(|_| is_update)?;
    let (name, object, cure) = if copy.is_image {
        let name = context.bound_texture_name(|image| copy.is_of_image(image));
        let object = name.map_or("a texture".into(), |name| context.describe(gl::TEXTURE, name));
        let cure =
            "Update it before the frame's first draw with it, or take turns among several textures";
        (name.unwrap_or(0), object, cure)
    } else {
        let buffer = context.find_bound_buffer(|buffer| copy.is_of_buffer(&buffer.storage))?;
        if buffer.lock().map_access() & NO_COPY_BITS != 0 {
            return None;
        }
        let cure = "Update it before the frame's first draw with it, give it new storage with \
                    glBufferData, or map unused ranges with GL_MAP_UNSYNCHRONIZED_BIT";
        // A texture and a buffer may have the same name, so a buffer's is inverted.
        (!buffer.name(), context.describe(gl::BUFFER, buffer.name()), cure)
    };
    let bytes = Bytes(copy.bytes as u64);
    let problem =
        format!("{object} ({bytes}) had to be copied, since a pending draw still reads it");
    Some(Finding::new(AdviceKind::CopiedInUse, name, call, problem, cure))
}
