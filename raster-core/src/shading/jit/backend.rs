//! What the native tier needs from an instruction set.
//!
//! A routine is a C function of type [`Routine`]. It holds one or more loops, each of which visits
//! the live *units* of the batch. A unit is as many lanes as one machine register holds.

use super::RoutineLanes;
use super::graph::{Address, Condition, Graph, Node, NodeId};
use super::regalloc::{Allocator, Register};
use crate::simd::Vector;
use std::fmt::Debug;

/// The signature of a routine. Bit `n` of `live_units` stands for the `n`th unit of the batch, and
/// at least one bit is set.
pub type Routine = unsafe extern "C" fn(
    register_file: *mut Vector,
    live_units: u64,
    lanes: *mut RoutineLanes,
    constants: *const Vector,
);

/// An operation of one operand. Each means what its method of [`crate::simd::Lanes`] does.
#[derive(Clone, Copy, Debug)]
pub enum UnaryOp {
    Sqrt,
    Floor,
    Ceil,
    Trunc,
    RoundToEven,
    FloatToInt,
    IntToFloat,
    FloatToHalf,
    HalfToFloat,
    /// In every quad, lane `n` takes the lane that element `n` names.
    ShuffleInQuads([u8; 4]),
}

/// An operation of two operands. Each means what its method of [`crate::simd::Lanes`] does.
/// The count of a shift is below 32.
#[derive(Clone, Copy, Debug)]
pub enum BinaryOp {
    FAdd,
    FSub,
    FMul,
    FDiv,
    FMin,
    FMax,
    FEq,
    FLt,
    FLe,
    IAdd,
    ISub,
    IMul,
    IMin,
    IMax,
    UMin,
    UMax,
    IEq,
    ILt,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
}

/// Selects and encodes the instructions of one shader.
///
/// A `select_` method returns the node that gives the result, and the caller adds that node to the
/// graph. An operation that takes several instructions adds the earlier ones itself.
///
/// # Safety
///
/// [`Backend::code`] must hold a [`Routine`] at each offset that [`Backend::begin_routine`] gave.
/// A routine may touch only its [`RoutineLanes`] and the [`Address`]es that the back end was given,
/// and may use only the instructions of the SIMD level that the back end was made for.
pub unsafe trait Backend: Sized {
    /// A machine instruction without its operands. Only the back end looks inside one.
    type Opcode: Copy + Debug + PartialEq;

    /// The number of lanes in a unit: 4, 8 or 16.
    fn unit_lanes(&self) -> usize;
    /// The number of vector registers that the allocator may use, which is at most 32.
    fn register_count(&self) -> u8;

    fn select_unary(
        &self,
        graph: &mut Graph<Self::Opcode>,
        op: UnaryOp,
        value: NodeId,
    ) -> Node<Self::Opcode>;
    fn select_binary(
        &self,
        graph: &mut Graph<Self::Opcode>,
        op: BinaryOp,
        values: [NodeId; 2],
    ) -> Node<Self::Opcode>;
    /// Chooses the cheapest way to test the sign bits of `value`.
    fn select_condition(
        &self,
        graph: &Graph<Self::Opcode>,
        value: NodeId,
    ) -> Condition<Self::Opcode>;
    /// Gives a condition that holds in the active lanes. A loop asks for it at most once.
    fn select_active_lanes(&self, graph: &mut Graph<Self::Opcode>) -> Condition<Self::Opcode>;

    /// Emits a prologue, and returns the offset of the routine's entry.
    fn begin_routine(&mut self) -> usize;
    fn end_routine(&mut self);
    /// Opens the loop over the live units whose body will be `graph`.
    fn begin_loop(&mut self, graph: &Graph<Self::Opcode>);
    fn end_loop(&mut self);

    fn emit_load(&mut self, register: Register, address: Address);
    fn emit_store(&mut self, register: Register, address: Address);
    /// Emits the allocator's present node, which is neither a [`Node::Memory`] nor a
    /// [`Node::Store`]. The back end asks `allocator` for each operand, and then for the result.
    fn emit_node(allocator: &mut Allocator<Self>, node: Node<Self::Opcode>);

    /// The machine code so far.
    fn code(&self) -> &[u8];
}
