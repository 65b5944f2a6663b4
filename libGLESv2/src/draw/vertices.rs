//! Gathers the indices and attributes of a draw. Client-side arrays are copied.

use super::{DrawCall, IndexSource};
use crate::buffer::snapshot_of;
use crate::context::Context;
use crate::error::Result;
use crate::state::Capability;
use crate::vertex_array::{VertexArray, VertexAttribute, VertexBinding};
use std::cell::LazyCell;
use std::ops::Range;
use tegula_raster::{
    Attribute, AttributeArray, BufferView, IndexType, Indices, Topology, Vertices,
};

impl Context {
    /// Fills the list of attributes and returns the vertices, or `None` if the draw is empty.
    #[inline]
    pub(super) fn gather_vertices(
        &mut self,
        &DrawCall { topology, base, count, indices, instances, base_instance }: &DrawCall,
        attribute_mask: u32,
    ) -> Result<Option<Vertices>> {
        if count == 0 || instances == 0 {
            return Ok(None);
        }
        let array = self.vertex_arrays.bound.lock();
        let indices = match indices {
            Some((ty, source)) => {
                let restart = self.state.is_enabled(Capability::PrimitiveRestart);
                let buffer = index_bytes(&array, source, count as usize * ty.bytes())?;
                Some(Indices { buffer, ty, restart })
            }
            None => None,
        };
        let topology = match topology {
            Topology::Patches(_) => Topology::Patches(self.state.patch_vertices()),
            other => other,
        };
        let vertices = Vertices { topology, base, count, indices, instances };
        let drawn_vertices = LazyCell::new(|| vertex_range(&vertices));

        let locations = (u32::BITS - attribute_mask.leading_zeros()) as usize;
        for (location, attribute) in array.attributes[..locations].iter().enumerate() {
            let binding = &array.bindings[attribute.binding];
            let elements = || match binding.divisor {
                0 => drawn_vertices.clone(),
                divisor => 0..u64::from(instances.div_ceil(divisor)),
            };
            let is_fetched = attribute.is_enabled && attribute_mask >> location & 1 != 0;
            let fetched = if is_fetched {
                let skipped = if binding.divisor == 0 { 0 } else { base_instance };
                attribute_array(attribute, binding, skipped, count.max(instances), elements)?
            } else {
                None
            };
            self.draw_resources.attributes.push(match fetched {
                Some(array) => Attribute::Array(array),
                None => Attribute::Constant(self.current_values[location].words),
            });
        }
        Ok(Some(vertices))
    }
}

/// Takes a snapshot of `size` bytes of indices.
#[inline]
fn index_bytes(array: &VertexArray, source: IndexSource, size: usize) -> Result<BufferView> {
    let offset = match source {
        IndexSource::Pointer(pointer) if array.indices.is_none() => {
            return pointer.bytes(size)?.read(snapshot_of);
        }
        IndexSource::Pointer(pointer) => pointer.offset(),
        IndexSource::Offset(offset) => offset,
    };
    let Some(buffer) = &array.indices else {
        bail!(InvalidOperation, "no element array buffer is bound")
    };
    buffer.lock().snapshot(offset..offset.saturating_add(size))
}

/// Takes a snapshot of one attribute's array, or returns `None` if it has no buffer or pointer.
///
/// Elements are counted after the first `skipped` ones. `elements` gives the range that the draw
/// uses. It is called only for an array that is copied, since it may have to read all the indices.
#[inline]
fn attribute_array(
    attribute: &VertexAttribute,
    binding: &VertexBinding,
    skipped: u32,
    count: u32,
    elements: impl FnOnce() -> Range<u64>,
) -> Result<Option<AttributeArray>> {
    let format = attribute.format.layout();
    let &VertexBinding { stride, divisor, .. } = binding;
    let origin = attribute.relative_offset as usize + skipped as usize * stride as usize;
    let drawn_part = |start: usize, elements: Range<u64>| {
        let offset = |element: u64| start.saturating_add((element * u64::from(stride)) as usize);
        let first = offset(elements.start);
        let end =
            elements.clone().next_back().map(|last| offset(last).saturating_add(format.bytes()));
        (elements.start as u32, first..end.unwrap_or(first))
    };
    let (first_element, buffer) = match (&binding.buffer, binding.client_array) {
        (Some(buffer), _) => {
            let buffer = buffer.lock();
            let start = binding.offset.saturating_add(origin);
            // A copy pays only if the draw uses much of what lies between its indices.
            let is_dense = |drawn: &Range<u64>| drawn.end - drawn.start <= 4 * u64::from(count);
            let (first, bytes) = match buffer.is_streamed().then(elements).filter(is_dense) {
                Some(drawn) => drawn_part(start, drawn),
                None => (0, start..usize::MAX),
            };
            (first, buffer.snapshot(bytes)?)
        }
        (None, Some(array)) => {
            let (first, bytes) = drawn_part(origin, elements());
            (first, array.at(bytes.start).bytes(bytes.len())?.read(snapshot_of)?)
        }
        (None, None) => return Ok(None),
    };
    Ok(Some(AttributeArray { buffer, first_element, stride, divisor, format }))
}

/// Returns the range from the lowest vertex that a draw uses to just past the highest.
fn vertex_range(vertices: &Vertices) -> Range<u64> {
    let indices = match &vertices.indices {
        None => 0..vertices.count.into(),
        Some(Indices { buffer, ty, restart }) => match ty {
            IndexType::U8 => index_range(buffer.bytes(), *restart, |[index]| index.into()),
            IndexType::U16 => {
                index_range(buffer.bytes(), *restart, |b| u16::from_ne_bytes(b).into())
            }
            IndexType::U32 => index_range(buffer.bytes(), *restart, u32::from_ne_bytes),
        },
    };
    let vertex = |index: i64| (index + i64::from(vertices.base)).clamp(0, 1 << 32) as u64;
    vertex(indices.start)..vertex(indices.end)
}

fn index_range<const N: usize>(
    bytes: &[u8],
    restart: bool,
    decode: impl Fn([u8; N]) -> u32,
) -> Range<i64> {
    let restart_index = decode([u8::MAX; N]);
    let (mut lowest, mut highest) = (u32::MAX, 0);
    for index in bytes.as_chunks().0.iter().map(|&bytes| decode(bytes)) {
        lowest = lowest.min(index);
        highest = highest.max(if restart && index == restart_index { 0 } else { index });
    }
    if lowest > highest { 0..0 } else { lowest.into()..i64::from(highest) + 1 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn range_of(indices: &[u16], restart: bool, base: i32) -> Range<u64> {
        let buffer = snapshot_of(bytemuck::cast_slice(indices)).unwrap();
        let count = indices.len() as u32;
        let indices = Some(Indices { buffer, ty: IndexType::U16, restart });
        vertex_range(&Vertices { topology: Topology::Points, base, count, indices, instances: 1 })
    }

    #[test]
    fn the_copied_range_is_exactly_what_the_indices_reach() {
        assert_eq!(range_of(&[7, 0xffff, 3], true, 0), 3..8);
        assert_eq!(range_of(&[7, 0xffff, 3], false, 0), 3..0x10000);
        assert_eq!(range_of(&[7, 3], false, -5), 0..3);
        assert!(range_of(&[0xffff], true, 0).is_empty());
    }
}
