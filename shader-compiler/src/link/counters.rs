//! The buffers of atomic counters: OpenGL ES 3.2, section 7.7.

use super::locations::{LocationRange, ensure_disjoint};
use super::uniforms::DeclaredUniform;
use super::{ResourceCounter, Result};
use crate::limits::{MAX_ATOMIC_COUNTER_BUFFERS_PER_STAGE, MAX_COMBINED_ATOMIC_COUNTER_BUFFERS};
use crate::reflection::{BasicType, Block};
use crate::types::Type;

/// Returns one buffer for each binding that active counters use. The caller adds the members.
pub(super) fn buffers(uniforms: &[DeclaredUniform]) -> Result<Vec<Block>> {
    let is_counter = |uniform: &&DeclaredUniform| {
        uniform.is_active()
            && *uniform.global.ty.innermost() == Type::Basic(BasicType::AtomicCounter)
    };
    let mut counters: Vec<&DeclaredUniform> = uniforms.iter().filter(is_counter).collect();
    counters.sort_by_key(|counter| counter.binding);
    let mut buffer_count = ResourceCounter::new(
        "atomic counter buffers",
        MAX_ATOMIC_COUNTER_BUFFERS_PER_STAGE,
        MAX_COMBINED_ATOMIC_COUNTER_BUFFERS,
    );
    let buffer = |counters: &[&DeclaredUniform]| {
        let ranges = counters.iter().map(|counter| LocationRange {
            first: counter.offset.unwrap_or(0),
            count: counter.global.ty.words() * 4,
            owner: &counter.global.name,
        });
        let mut ranges: Vec<LocationRange> = ranges.collect();
        ensure_disjoint(&mut ranges, "the counter at offset")?;
        let mut referenced_by: Vec<_> =
            counters.iter().flat_map(|it| it.referenced_by.clone()).collect();
        referenced_by.sort_unstable();
        referenced_by.dedup();
        referenced_by.iter().try_for_each(|&stage| buffer_count.add(stage, 1))?;
        Ok(Block {
            name: String::new(),
            size_in_bytes: ranges.last().map_or(0, LocationRange::end),
            binding: counters[0].binding.unwrap_or(0),
            members: Vec::new(),
            referenced_by,
        })
    };
    counters.chunk_by(|a, b| a.binding == b.binding).map(buffer).collect()
}
