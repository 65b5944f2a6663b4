//! Accesses to memory that shaders can write.
//!
//! They keep their order, and are never merged or moved. Out of range, they read zero and write
//! nothing. Stores and atomics do nothing in lanes that are inactive, discarded or only helpers.

use super::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space<T = Value> {
    /// The slot of a storage block or an atomic counter buffer. It is nearly always a constant,
    /// and GLSL asks that all active lanes agree on it.
    Storage(T),
    /// The work group's memory, or in a tessellation control shader the patch's.
    Shared,
}

impl<T> Space<T> {
    pub fn map<U>(self, replace: impl FnOnce(T) -> U) -> Space<U> {
        match self {
            Self::Storage(slot) => Space::Storage(replace(slot)),
            Self::Shared => Space::Shared,
        }
    }
}

/// What is done to a word (`N` is 1) or a texel (`N` is 4).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access<const N: usize> {
    /// Defines the components that the shader uses.
    Load([Option<Value>; N]),
    Store([Value; N]),
    /// Defines `result` as what was there before.
    Atomic {
        op: AtomicOp<Value>,
        operand: Value,
        result: Value,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtomicOp<T> {
    Add,
    IMin,
    IMax,
    UMin,
    UMax,
    And,
    Or,
    Xor,
    Exchange,
    /// Exchanges if the word equals this.
    CompareExchange(T),
}

impl<T> AtomicOp<T> {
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
    /// The word that replaces `old`.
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
