//! The points that buffers are bound to.

use super::Buffer;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::limits::{self, index_below};
use crate::object::{Handle, name_of, unbind};
use crate::typed_enum::GlEnum;
use crate::value::Value;
use std::ops::Range;

gl_enum! {
    pub enum BufferTarget {
        Array = ARRAY_BUFFER,
        CopyRead = COPY_READ_BUFFER,
        CopyWrite = COPY_WRITE_BUFFER,
        ElementArray = ELEMENT_ARRAY_BUFFER,
        PixelPack = PIXEL_PACK_BUFFER,
        PixelUnpack = PIXEL_UNPACK_BUFFER,
        TransformFeedback = TRANSFORM_FEEDBACK_BUFFER,
        Uniform = UNIFORM_BUFFER,
    }
}

/// Each target, with the query of what is bound to it.
const TARGETS: [(BufferTarget, u32); 8] = [
    (BufferTarget::Array, gl::ARRAY_BUFFER_BINDING),
    (BufferTarget::CopyRead, gl::COPY_READ_BUFFER_BINDING),
    (BufferTarget::CopyWrite, gl::COPY_WRITE_BUFFER_BINDING),
    (BufferTarget::ElementArray, gl::ELEMENT_ARRAY_BUFFER_BINDING),
    (BufferTarget::PixelPack, gl::PIXEL_PACK_BUFFER_BINDING),
    (BufferTarget::PixelUnpack, gl::PIXEL_UNPACK_BUFFER_BINDING),
    (BufferTarget::TransformFeedback, gl::TRANSFORM_FEEDBACK_BUFFER_BINDING),
    (BufferTarget::Uniform, gl::UNIFORM_BUFFER_BINDING),
];

/// A target that also has an array of binding points.
struct IndexedTarget {
    target: BufferTarget,
    count: u32,
    offset_alignment: usize,
    size_alignment: usize,
    /// The queries of a point's buffer, start and size.
    queries: [u32; 3],
}

const INDEXED_TARGETS: [IndexedTarget; 2] = [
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
        offset_alignment: limits::UNIFORM_BUFFER_OFFSET_ALIGNMENT,
        size_alignment: 1,
        queries: [gl::UNIFORM_BUFFER_BINDING, gl::UNIFORM_BUFFER_START, gl::UNIFORM_BUFFER_SIZE],
    },
];

impl IndexedTarget {
    fn of(target: BufferTarget) -> Result<&'static Self> {
        let found = INDEXED_TARGETS.iter().find(|indexed| indexed.target == target);
        found.ok_or_else(|| error!(InvalidEnum, "{} is not indexed", gl::Name(target.to_gl())))
    }
}

/// What is bound to one point of an indexed target.
#[derive(Clone, Default)]
pub struct BufferRange {
    pub buffer: Option<Handle<Buffer>>,
    offset: usize,
    /// `None` for the whole buffer, whatever its size becomes.
    size: Option<usize>,
}

impl BufferRange {
    /// It may reach past the buffer's end.
    #[inline]
    pub fn bytes(&self) -> Range<usize> {
        self.offset..self.size.map_or(usize::MAX, |size| self.offset + size)
    }
}

pub struct BufferBindings {
    pub array: Option<Handle<Buffer>>,
    copy_read: Option<Handle<Buffer>>,
    copy_write: Option<Handle<Buffer>>,
    pub pixel_pack: Option<Handle<Buffer>>,
    pub pixel_unpack: Option<Handle<Buffer>>,
    transform_feedback: Option<Handle<Buffer>>,
    uniform: Option<Handle<Buffer>>,
    pub uniform_ranges: Vec<BufferRange>,
}

impl Default for BufferBindings {
    fn default() -> Self {
        Self {
            array: None,
            copy_read: None,
            copy_write: None,
            pixel_pack: None,
            pixel_unpack: None,
            transform_feedback: None,
            uniform: None,
            uniform_ranges: vec![Default::default(); limits::MAX_UNIFORM_BUFFER_BINDINGS as usize],
        }
    }
}

impl Context {
    pub fn bind_buffer(&mut self, target: BufferTarget, name: u32) {
        let buffer = self.shared.buffers.get_or_create(name, Buffer::default);
        self.with_binding(target, |binding| *binding = buffer);
    }

    pub fn bind_buffer_base(&mut self, target: BufferTarget, index: u32, name: u32) -> Result {
        self.bind_indexed(IndexedTarget::of(target)?, index, name, 0, None)
    }

    pub fn bind_buffer_range(
        &mut self,
        target: BufferTarget,
        index: u32,
        name: u32,
        offset: isize,
        size: isize,
    ) -> Result {
        let indexed = IndexedTarget::of(target)?;
        if name == 0 {
            return self.bind_indexed(indexed, index, 0, 0, None);
        }
        ensure!(offset >= 0, InvalidValue, "offset is negative ({offset})");
        ensure!(size > 0, InvalidValue, "size is not positive ({size})");
        let (offset, size) = (offset.unsigned_abs(), size.unsigned_abs());
        for (what, value, alignment) in
            [("offset", offset, indexed.offset_alignment), ("size", size, indexed.size_alignment)]
        {
            let is_aligned = value.is_multiple_of(alignment);
            ensure!(is_aligned, InvalidValue, "{what} {value} is not a multiple of {alignment}");
        }
        self.bind_indexed(indexed, index, name, offset, Some(size))
    }

    fn bind_indexed(
        &mut self,
        &IndexedTarget { target, count, .. }: &IndexedTarget,
        index: u32,
        name: u32,
        offset: usize,
        size: Option<usize>,
    ) -> Result {
        let index = index_below(index, count, "binding point")?;
        if target == BufferTarget::TransformFeedback {
            self.feedback.bound.lock().check_inactive()?;
        }
        let buffer = self.shared.buffers.get_or_create(name, Buffer::default);
        self.with_binding(target, |binding| binding.clone_from(&buffer));
        self.with_ranges(target, |ranges| ranges[index] = BufferRange { buffer, offset, size });
        Ok(())
    }

    pub(super) fn bound_buffer(&mut self, target: BufferTarget) -> Result<Handle<Buffer>> {
        self.with_binding(target, |binding| binding.clone()).ok_or_else(|| {
            error!(InvalidOperation, "no buffer is bound to {}", gl::Name(target.to_gl()))
        })
    }

    /// Containers that are not bound keep the buffer (ES 3.2, section 5.1.2).
    pub(super) fn unbind_buffer(&mut self, buffer: &Handle<Buffer>) {
        for (target, _) in TARGETS {
            self.with_binding(target, |binding| unbind(binding, buffer));
            self.with_ranges(target, |ranges| {
                for range in ranges.iter_mut().filter(|range| range.buffer.as_ref() == Some(buffer))
                {
                    *range = BufferRange::default();
                }
            });
        }
        for binding in &mut self.vertex_arrays.bound.lock().bindings {
            unbind(&mut binding.buffer, buffer);
        }
    }

    pub fn buffer_binding_parameter(&mut self, name: u32) -> Option<Value> {
        let &(target, _) = TARGETS.iter().find(|&&(_, query)| query == name)?;
        Some(self.with_binding(target, |binding| name_of(binding)).into())
    }

    pub fn indexed_buffer_parameter(&mut self, name: u32, index: u32) -> Result<Option<Value>> {
        for indexed in &INDEXED_TARGETS {
            if let Some(field) = indexed.queries.iter().position(|&query| query == name) {
                let index = index_below(index, indexed.count, "binding point")?;
                let range = self.with_ranges(indexed.target, |ranges| ranges[index].clone());
                let fields =
                    [name_of(&range.buffer) as usize, range.offset, range.size.unwrap_or(0)];
                return Ok(Some(fields[field].into()));
            }
        }
        Ok(None)
    }

    fn with_binding<R>(
        &mut self,
        target: BufferTarget,
        action: impl FnOnce(&mut Option<Handle<Buffer>>) -> R,
    ) -> R {
        let buffers = &mut self.buffers;
        match target {
            BufferTarget::Array => action(&mut buffers.array),
            BufferTarget::CopyRead => action(&mut buffers.copy_read),
            BufferTarget::CopyWrite => action(&mut buffers.copy_write),
            BufferTarget::ElementArray => action(&mut self.vertex_arrays.bound.lock().indices),
            BufferTarget::PixelPack => action(&mut buffers.pixel_pack),
            BufferTarget::PixelUnpack => action(&mut buffers.pixel_unpack),
            BufferTarget::TransformFeedback => action(&mut buffers.transform_feedback),
            BufferTarget::Uniform => action(&mut buffers.uniform),
        }
    }

    fn with_ranges<R>(
        &mut self,
        target: BufferTarget,
        action: impl FnOnce(&mut [BufferRange]) -> R,
    ) -> R {
        match target {
            BufferTarget::TransformFeedback => action(&mut self.feedback.bound.lock().buffers),
            BufferTarget::Uniform => action(&mut self.buffers.uniform_ranges),
            _ => action(&mut []),
        }
    }
}
