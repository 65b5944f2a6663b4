//! Buffer binding points, both generic and indexed.

use super::Buffer;
use super::targets::{BufferTarget, INDEXED_TARGETS, IndexedTarget, TARGETS};
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::limits::index_below;
use crate::object::{Handle, name_of, unbind};
use crate::typed_enum::GlEnum;
use crate::value::Value;
use std::ops::Range;

/// The buffer range that is bound to one point of an indexed target.
#[derive(Clone, Default)]
pub struct BufferRange {
    pub buffer: Option<Handle<Buffer>>,
    offset: usize,
    /// The size in bytes. `None` binds the whole buffer, whatever its size becomes.
    size: Option<usize>,
}

impl BufferRange {
    /// Returns the bound bytes. The range may reach past the buffer's end.
    #[inline]
    pub fn bytes(&self) -> Range<usize> {
        self.offset..self.size.map_or(usize::MAX, |size| self.offset + size)
    }
}

/// A context's buffer bindings, indexed by target. The element array buffer is in the vertex array
/// instead, and the transform feedback ranges are in the transform feedback object.
pub struct BufferBindings {
    bound: [Option<Handle<Buffer>>; TARGETS.len()],
    ranges: [Vec<BufferRange>; TARGETS.len()],
}

impl Default for BufferBindings {
    fn default() -> Self {
        let mut bindings = Self { bound: Default::default(), ranges: Default::default() };
        for indexed in &INDEXED_TARGETS {
            bindings.ranges[indexed.target as usize]
                .resize(indexed.count as usize, BufferRange::default());
        }
        bindings
    }
}

impl BufferBindings {
    pub fn get(&self, target: BufferTarget) -> Option<&Handle<Buffer>> {
        self.bound[target as usize].as_ref()
    }

    #[inline]
    pub fn range(&self, target: BufferTarget, point: u32) -> &BufferRange {
        &self.ranges[target as usize][point as usize]
    }
}

impl Context {
    pub fn bind_buffer(&mut self, target: BufferTarget, name: u32) -> Result {
        let buffer = self.shared.buffers.get_or_create(name, Buffer::default)?;
        self.with_binding(target, |binding| *binding = buffer);
        Ok(())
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
        let buffer = self.shared.buffers.get_or_create(name, Buffer::default)?;
        self.with_binding(target, |binding| binding.clone_from(&buffer));
        self.with_ranges(target, |ranges| ranges[index] = BufferRange { buffer, offset, size });
        Ok(())
    }

    /// Returns the buffer that is bound to `target`, or `GL_INVALID_OPERATION` if none is.
    pub fn bound_buffer(&mut self, target: BufferTarget) -> Result<Handle<Buffer>> {
        self.with_binding(target, |binding| binding.clone()).ok_or_else(|| {
            error!(InvalidOperation, "no buffer is bound to {}", gl::Name(target.to_gl()))
        })
    }

    /// Searches the generic binding points, so that the inspector can name a buffer.
    pub fn find_bound_buffer(
        &mut self,
        is_sought: impl Fn(&Buffer) -> bool,
    ) -> Option<Handle<Buffer>> {
        let bound = TARGETS.map(|(target, _)| self.with_binding(target, |it| it.clone()));
        bound.into_iter().flatten().find(|buffer| is_sought(&buffer.lock()))
    }

    /// Unbinds a deleted buffer from this context. Container objects that are not bound keep their
    /// references (ES 3.2, section 5.1.2).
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
        match target {
            BufferTarget::ElementArray => action(&mut self.vertex_arrays.bound.lock().indices),
            _ => action(&mut self.buffers.bound[target as usize]),
        }
    }

    fn with_ranges<R>(
        &mut self,
        target: BufferTarget,
        action: impl FnOnce(&mut [BufferRange]) -> R,
    ) -> R {
        match target {
            BufferTarget::TransformFeedback => action(&mut self.feedback.bound.lock().buffers),
            _ => action(&mut self.buffers.ranges[target as usize]),
        }
    }
}
