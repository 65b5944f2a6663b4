//! The buffers of atomic counters: OpenGL ES 3.2, section 7.7.

use super::locations::{Span, ensure_disjoint};
use super::uniforms::Declared;
use super::{Result, Tally};
use crate::limits::{MAX_ATOMIC_COUNTER_BUFFERS_PER_STAGE, MAX_COMBINED_ATOMIC_COUNTER_BUFFERS};
use crate::reflection::{BasicType, Block};
use crate::types::Type;

/// One buffer for each binding that active counters use, still without members.
pub(super) fn buffers(uniforms: &[Declared]) -> Result<Vec<Block>> {
    let is_counter = |uniform: &&Declared| {
        uniform.is_active()
            && *uniform.global.ty.innermost() == Type::Basic(BasicType::AtomicCounter)
    };
    let mut counters: Vec<&Declared> = uniforms.iter().filter(is_counter).collect();
    counters.sort_by_key(|counter| counter.binding);
    let mut tally = Tally::new(
        "atomic counter buffers",
        MAX_ATOMIC_COUNTER_BUFFERS_PER_STAGE,
        MAX_COMBINED_ATOMIC_COUNTER_BUFFERS,
    );
    let buffer = |counters: &[&Declared]| {
        let spans = counters.iter().map(|counter| Span {
            first: counter.offset.unwrap_or(0),
            count: counter.global.ty.words() * 4,
            owner: &counter.global.name,
        });
        let mut spans: Vec<Span> = spans.collect();
        ensure_disjoint(&mut spans, "the counter at offset")?;
        let mut referenced_by: Vec<_> =
            counters.iter().flat_map(|it| it.referenced_by.clone()).collect();
        referenced_by.sort_unstable();
        referenced_by.dedup();
        referenced_by.iter().try_for_each(|&stage| tally.add(stage, 1))?;
        Ok(Block {
            name: String::new(),
            size_in_bytes: spans.last().map_or(0, Span::end),
            binding: counters[0].binding.unwrap_or(0),
            members: Vec::new(),
            referenced_by,
        })
    };
    counters.chunk_by(|a, b| a.binding == b.binding).map(buffer).collect()
}
