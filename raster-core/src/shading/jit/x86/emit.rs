//! Emits a node, with its operands where x86 wants them.
//!
//! Only the last source of an instruction may be in memory, a fused multiply-add overwrites one of
//! its sources, and AVX-512 keeps conditions in mask registers. The allocator does not manage the
//! mask registers: each has one fixed use.

use super::encode::{ACTIVE_MASK, NO_MASK};
use super::forms::{self, FmaOrder, Form};
use super::{Isa, X86};
use crate::shading::jit::graph::{Condition, FmaSigns, Node, NodeId};
use crate::shading::jit::regalloc::{self, Location, Register};

type Allocator<'a> = regalloc::Allocator<'a, X86>;

/// The mask register for the condition of a selection or a test.
const SELECT_MASK: Register = 1;
/// The mask register through which a comparison passes on its way to a vector.
const COMPARE_MASK: Register = 2;

pub fn node(allocator: &mut Allocator, node: Node<Form>) {
    match node {
        Node::Unary(form, value) if form.is_reversed => {
            let source = allocator.in_register(value);
            let result = allocator.define();
            allocator.backend.encoder.two_operands(form, source, Location::Register(result));
        }
        Node::Unary(form, value) => {
            let source = allocator.locate(value);
            let result = allocator.define();
            allocator.backend.encoder.two_operands(form, result, source);
        }
        Node::Compare(form, values) if allocator.backend.encoder.isa == Isa::Avx512 => {
            compare_into_mask(allocator, form, values, COMPARE_MASK);
            let (result, mask) = (allocator.define(), Location::Register(COMPARE_MASK));
            allocator.backend.encoder.two_operands(forms::PMOVM2D, result, mask);
        }
        Node::Binary(form, values) | Node::Compare(form, values) => {
            let (first, last) = sources_of(allocator, form, values);
            let result = allocator.define();
            allocator.backend.encoder.three_operands(form, [result, first], last);
        }
        Node::Fma(signs, values) => fma(allocator, signs, values),
        Node::Select { condition, accept, reject } => {
            let condition = condition_register(allocator, condition);
            let (form, mask) = match allocator.backend.encoder.isa {
                Isa::Avx2 => (forms::BLENDVPS.with(condition << 4), NO_MASK),
                Isa::Avx512 => (forms::BLENDMPS, condition),
            };
            let (first, last) = ordered_sources(allocator, [reject, accept]);
            let result = allocator.define();
            allocator.backend.encoder.masked(form, [result, first], last, mask);
        }
        Node::Test(condition) => {
            let condition = condition_register(allocator, condition);
            allocator.backend.encoder.store_tested(condition);
            allocator.release_operands();
        }
        Node::Memory(_) | Node::Store(_) => unreachable!("the allocator emits loads and stores"),
    }
}

/// Returns a vector register with AVX2, and a mask register with AVX-512.
fn condition_register(allocator: &mut Allocator, condition: Condition<Form>) -> Register {
    match condition {
        Condition::Sign(value) if allocator.backend.encoder.isa == Isa::Avx2 => {
            return allocator.in_register(value);
        }
        Condition::Active => return ACTIVE_MASK,
        _ if allocator.backend.select_mask == Some(condition) => {}
        Condition::Compare(form, values) => compare_into_mask(allocator, form, values, SELECT_MASK),
        Condition::Sign(value) => {
            let source = Location::Register(allocator.in_register(value));
            allocator.backend.encoder.two_operands(forms::PMOVD2M, SELECT_MASK, source);
        }
    }
    allocator.backend.select_mask = Some(condition);
    SELECT_MASK
}

fn compare_into_mask(allocator: &mut Allocator, form: Form, values: [NodeId; 2], mask: Register) {
    let (first, last) = sources_of(allocator, form, values);
    allocator.backend.encoder.three_operands(form, [mask, first], last);
}

/// The instruction overwrites one operand. The best choice is one that is not needed again, and the
/// next best is one that must be loaded anyway.
fn fma(allocator: &mut Allocator, signs: FmaSigns, [a, b, addend]: [NodeId; 3]) {
    let candidates = [addend, a, b];
    let is_spare = |&value: &_| allocator.is_in_register(value) && allocator.is_last_use(value);
    let spare = candidates.into_iter().find(is_spare);
    let unloaded = candidates.into_iter().find(|&value| !allocator.is_in_register(value));
    let overwritten = spare.or(unloaded).unwrap_or(addend);
    let source = allocator.locate(overwritten);

    let other_factor = if overwritten == a { b } else { a };
    let (order, (second, third)) = if overwritten == addend {
        (FmaOrder::SecondTimesThird, commuting_sources(allocator, [a, b]))
    } else if allocator.is_in_register(other_factor) {
        (FmaOrder::FirstTimesSecond, ordered_sources(allocator, [other_factor, addend]))
    } else {
        (FmaOrder::FirstTimesThird, ordered_sources(allocator, [addend, other_factor]))
    };
    let result = match source {
        Location::Register(register) if spare.is_some() => register,
        _ => {
            let copy = allocator.free_register();
            allocator.backend.encoder.two_operands(forms::LOAD, copy, source);
            copy
        }
    };
    allocator.define_in(result);
    allocator.backend.encoder.three_operands(forms::fma(order, signs), [result, second], third);
}

fn sources_of(allocator: &mut Allocator, form: Form, values: [NodeId; 2]) -> (Register, Location) {
    if form.commutes {
        commuting_sources(allocator, values)
    } else {
        ordered_sources(allocator, values)
    }
}

/// Swaps two sources where that may save a load.
fn commuting_sources(allocator: &mut Allocator, [a, b]: [NodeId; 2]) -> (Register, Location) {
    let values = if allocator.is_in_register(a) { [a, b] } else { [b, a] };
    ordered_sources(allocator, values)
}

fn ordered_sources(allocator: &mut Allocator, [first, last]: [NodeId; 2]) -> (Register, Location) {
    (allocator.in_register(first), allocator.locate(last))
}
