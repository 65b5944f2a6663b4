//! Accesses to memory that shaders can write.
//!
//! These accesses keep their order, and are never merged or moved. Out of range, they read zero and
//! write nothing. Stores and atomics do nothing in lanes that are inactive, discarded or only
//! helpers.

use super::Value;

/// The memory that a [`Statement::Memory`](super::Statement::Memory) accesses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space<T = Value> {
    /// The slot of a storage block or an atomic counter buffer. It is nearly always a constant,
    /// and GLSL asks that all active lanes agree on it.
    Storage(T),
    /// The work group's memory, or in a tessellation control shader the patch's.
    Shared,
}

impl<T> Space<T> {
    /// Returns the same space with its slot replaced.
    pub fn map<U>(self, replace: impl FnOnce(T) -> U) -> Space<U> {
        match self {
            Self::Storage(slot) => Space::Storage(replace(slot)),
            Self::Shared => Space::Shared,
        }
    }
}

/// The operation on a word (`N` is 1) or on a texel (`N` is 4).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access<const N: usize> {
    /// Reads, and defines a value for each component that the shader uses.
    Load([Option<Value>; N]),
    /// Writes every component.
    Store([Value; N]),
    /// Reads, modifies and writes one word as a single step.
    Atomic {
        /// How the new word follows from the old one and the operand.
        op: AtomicOp<Value>,
        /// The function's data argument.
        operand: Value,
        /// The value that receives the old word.
        result: Value,
    },
}

/// The operation of an atomic access. `T` holds the extra operand of a compare-exchange.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtomicOp<T> {
    /// Adds the operand, wrapping on overflow.
    Add,
    /// Keeps the smaller signed integer.
    IMin,
    /// Keeps the larger signed integer.
    IMax,
    /// Keeps the smaller unsigned integer.
    UMin,
    /// Keeps the larger unsigned integer.
    UMax,
    /// Applies a bitwise AND.
    And,
    /// Applies a bitwise OR.
    Or,
    /// Applies a bitwise exclusive OR.
    Xor,
    /// Stores the operand.
    Exchange,
    /// Stores the operand if the old word equals this one.
    CompareExchange(T),
}

impl<T> AtomicOp<T> {
    /// Returns the same operation with its extra operand replaced.
    pub fn map<U>(self, replace: impl FnOnce(T) -> U) -> AtomicOp<U> {
        match self {
            Self::Add => AtomicOp::Add,
            Self::IMin => AtomicOp::IMin,
            Self::IMax => AtomicOp::IMax,
            Self::UMin => AtomicOp::UMin,
            Self::UMax => AtomicOp::UMax,
            Self::And => AtomicOp::And,
            Self::Or => AtomicOp::Or,
            Self::Xor => AtomicOp::Xor,
            Self::Exchange => AtomicOp::Exchange,
            Self::CompareExchange(expected) => AtomicOp::CompareExchange(replace(expected)),
        }
    }
}

impl AtomicOp<u32> {
    /// Returns the word that replaces `old`.
    pub fn apply(self, old: u32, operand: u32) -> u32 {
        match self {
            Self::Add => old.wrapping_add(operand),
            Self::IMin => old.cast_signed().min(operand.cast_signed()).cast_unsigned(),
            Self::IMax => old.cast_signed().max(operand.cast_signed()).cast_unsigned(),
            Self::UMin => old.min(operand),
            Self::UMax => old.max(operand),
            Self::And => old & operand,
            Self::Or => old | operand,
            Self::Xor => old ^ operand,
            Self::CompareExchange(expected) if old != expected => old,
            Self::Exchange | Self::CompareExchange(_) => operand,
        }
    }
}

impl<const N: usize> Access<N> {
    pub(super) fn map_operands(mut self, mut replace: impl FnMut(Value) -> Value) -> Self {
        match &mut self {
            Self::Load(_) => {}
            Self::Store(values) => *values = values.map(replace),
            Self::Atomic { op, operand, .. } => {
                (*operand, *op) = (replace(*operand), op.map(replace))
            }
        }
        self
    }

    pub(super) fn results(&self) -> [Option<Value>; 4] {
        std::array::from_fn(|component| match self {
            Self::Load(results) => *results.get(component)?,
            Self::Atomic { result, .. } if component == 0 => Some(*result),
            _ => None,
        })
    }

    pub(super) fn map_results(&mut self, mut replace: impl FnMut(Value) -> Value) {
        match self {
            Self::Load(results) => *results = results.map(|result| result.map(&mut replace)),
            Self::Store(_) => {}
            Self::Atomic { result, .. } => *result = replace(*result),
        }
    }
}
