//! The buffer targets, and the constants of each.

use crate::error::Result;
use crate::typed_enum::GlEnum;
use crate::{gl, limits};

gl_enum! {
    pub enum BufferTarget {
        Array = ARRAY_BUFFER,
        AtomicCounter = ATOMIC_COUNTER_BUFFER,
        CopyRead = COPY_READ_BUFFER,
        CopyWrite = COPY_WRITE_BUFFER,
        DispatchIndirect = DISPATCH_INDIRECT_BUFFER,
        DrawIndirect = DRAW_INDIRECT_BUFFER,
        ElementArray = ELEMENT_ARRAY_BUFFER,
        PixelPack = PIXEL_PACK_BUFFER,
        PixelUnpack = PIXEL_UNPACK_BUFFER,
        ShaderStorage = SHADER_STORAGE_BUFFER,
        Texture = TEXTURE_BUFFER,
        TransformFeedback = TRANSFORM_FEEDBACK_BUFFER,
        Uniform = UNIFORM_BUFFER,
    }
}

/// Every target, with the `glGet*` name of its binding.
pub const TARGETS: [(BufferTarget, u32); 13] = [
    (BufferTarget::Array, gl::ARRAY_BUFFER_BINDING),
    (BufferTarget::AtomicCounter, gl::ATOMIC_COUNTER_BUFFER_BINDING),
    (BufferTarget::CopyRead, gl::COPY_READ_BUFFER_BINDING),
    (BufferTarget::CopyWrite, gl::COPY_WRITE_BUFFER_BINDING),
    (BufferTarget::DispatchIndirect, gl::DISPATCH_INDIRECT_BUFFER_BINDING),
    (BufferTarget::DrawIndirect, gl::DRAW_INDIRECT_BUFFER_BINDING),
    (BufferTarget::ElementArray, gl::ELEMENT_ARRAY_BUFFER_BINDING),
    (BufferTarget::PixelPack, gl::PIXEL_PACK_BUFFER_BINDING),
    (BufferTarget::PixelUnpack, gl::PIXEL_UNPACK_BUFFER_BINDING),
    (BufferTarget::ShaderStorage, gl::SHADER_STORAGE_BUFFER_BINDING),
    (BufferTarget::Texture, gl::TEXTURE_BUFFER_BINDING),
    (BufferTarget::TransformFeedback, gl::TRANSFORM_FEEDBACK_BUFFER_BINDING),
    (BufferTarget::Uniform, gl::UNIFORM_BUFFER_BINDING),
];

/// A target that also has an array of binding points.
pub struct IndexedTarget {
    pub target: BufferTarget,
    pub count: u32,
    pub offset_alignment: usize,
    pub size_alignment: usize,
    /// The `glGet*i_v` names of a binding point's buffer, start and size, in that order.
    pub queries: [u32; 3],
}

pub const INDEXED_TARGETS: [IndexedTarget; 4] = [
    IndexedTarget {
        target: BufferTarget::AtomicCounter,
        count: limits::MAX_ATOMIC_COUNTER_BINDINGS,
        offset_alignment: 4,
        size_alignment: 1,
        queries: [
            gl::ATOMIC_COUNTER_BUFFER_BINDING,
            gl::ATOMIC_COUNTER_BUFFER_START,
            gl::ATOMIC_COUNTER_BUFFER_SIZE,
        ],
    },
    IndexedTarget {
        target: BufferTarget::ShaderStorage,
        count: limits::MAX_STORAGE_BUFFER_BINDINGS,
        offset_alignment: limits::BLOCK_OFFSET_ALIGNMENT,
        size_alignment: 1,
        queries: [
            gl::SHADER_STORAGE_BUFFER_BINDING,
            gl::SHADER_STORAGE_BUFFER_START,
            gl::SHADER_STORAGE_BUFFER_SIZE,
        ],
    },
    IndexedTarget {
        target: BufferTarget::TransformFeedback,
        count: limits::MAX_CAPTURE_BUFFERS,
        offset_alignment: 4,
        size_alignment: 4,
        queries: [
            gl::TRANSFORM_FEEDBACK_BUFFER_BINDING,
            gl::TRANSFORM_FEEDBACK_BUFFER_START,
            gl::TRANSFORM_FEEDBACK_BUFFER_SIZE,
        ],
    },
    IndexedTarget {
        target: BufferTarget::Uniform,
        count: limits::MAX_UNIFORM_BUFFER_BINDINGS,
        offset_alignment: limits::BLOCK_OFFSET_ALIGNMENT,
        size_alignment: 1,
        queries: [gl::UNIFORM_BUFFER_BINDING, gl::UNIFORM_BUFFER_START, gl::UNIFORM_BUFFER_SIZE],
    },
];

impl IndexedTarget {
    pub fn of(target: BufferTarget) -> Result<&'static Self> {
        let found = INDEXED_TARGETS.iter().find(|indexed| indexed.target == target);
        found.ok_or_else(|| error!(InvalidEnum, "{} is not indexed", gl::Name(target.to_gl())))
    }
}
