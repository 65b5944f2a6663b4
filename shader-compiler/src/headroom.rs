//! The compiler's working memory is made of allocations that cannot fail. So each phase first says
//! how much it may need, and the work ends there if the system does not have that much.

use crate::stack;

// The bytes that one of each takes: well above the most that was measured, since allocators differ.

/// While the preprocessor has it.
pub(crate) const RAW_TOKEN: usize = 400;
/// From the lexer to the syntax tree.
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

/// Call it before allocating up to `bytes`. Inside [`crate::with_compiler_stack`], that gives
/// [`crate::CompilerOutOfMemory`] if they are not to be had.
pub fn expect_memory(bytes: usize) {
    if tegula_host::headroom::expect_in_pieces(bytes).is_err() {
        stack::unwind_out_of_memory();
    }
}

/// For `count` items, whose names have `name_bytes` in all.
pub(crate) fn expect_named(count: usize, bytes_each: usize, name_bytes: usize) {
    let names = name_bytes.saturating_mul(CHARACTER);
    expect_memory(count.saturating_mul(bytes_each).saturating_add(names));
}

/// For what grows an unknown way: `count` items have just become `more`. Four times in each doubling
/// it expects as much again, since a vector doubles in one step.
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
