//! Checks that memory is available before the compiler allocates it.
//!
//! The compiler's working memory comes from allocations that abort the process if they fail. So
//! each phase first estimates what it may need, and the work ends there if the system does not have
//! that much.

use crate::stack;

// Each constant is the bytes that one item takes. Allocators differ, so the figures are well above
// the most that was measured.

/// A token in the preprocessor.
pub(crate) const RAW_TOKEN: usize = 400;
/// A token on its way from the lexer to the syntax tree.
pub(crate) const PARSED_TOKEN: usize = 1200;
pub(crate) const CHECKED_TOKEN: usize = 600;
pub(crate) const CHECKED_EXPRESSION: usize = 600;
pub(crate) const FOLDED_WORD: usize = 8;
pub(crate) const LINKED_GLOBAL: usize = 600;
pub(crate) const LISTED_VARIABLE: usize = 600;
pub(crate) const LOWERED_EXPRESSION: usize = 200;
pub(crate) const LOWERED_OPERATION: usize = 128;
pub(crate) const OPTIMIZED_OPERATION: usize = 300;
/// One byte of a name or of the source, with its copies.
pub(crate) const CHARACTER: usize = 6;

/// Checks that `bytes` can be allocated. If they cannot, the enclosing
/// [`with_compiler_stack`](stack::with_compiler_stack) fails with
/// [`CompilerOutOfMemory`](stack::CompilerOutOfMemory).
pub fn expect_memory(bytes: usize) {
    if tegula_host::headroom::expect_in_pieces(bytes).is_err() {
        stack::unwind_out_of_memory();
    }
}

/// Checks the memory for `count` items whose names have `name_bytes` in all.
pub(crate) fn expect_named(count: usize, bytes_each: usize, name_bytes: usize) {
    let names = name_bytes.saturating_mul(CHARACTER);
    expect_memory(count.saturating_mul(bytes_each).saturating_add(names));
}

/// Checks the memory for a collection of unknown final size, which has just grown from `count`
/// items to `more`. A vector doubles in one step, so four times in each doubling this checks that
/// as much again is available.
#[inline]
pub(crate) fn expect_growth(count: usize, more: usize, bytes_each: usize) {
    let step = more.checked_ilog2().unwrap_or(0).saturating_sub(2);
    if count >> step != more >> step {
        expect_memory(more.saturating_mul(bytes_each));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stack::with_compiler_stack;

    #[test]
    fn a_lack_of_memory_ends_the_outermost_call() {
        let inner = || with_compiler_stack(|| expect_memory(1 << 60)).is_ok();
        assert!(with_compiler_stack(inner).is_err());
        assert!(with_compiler_stack(|| expect_memory(1 << 20)).is_ok());
    }
}
