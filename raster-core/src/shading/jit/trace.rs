//! Builds a loop's graph, by running the shader's instructions on symbols instead of numbers.

use super::backend::{Backend, BinaryOp, UnaryOp};
use super::graph::{Address, Base, Condition, FmaSigns, Graph, Node, NodeId};
use crate::shading::code::{Action, Instruction, Slot};
use crate::simd::{Lanes, Vector};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use tegula_shader::ir::{Axis, Op};
use tegula_shader::with_ops;

const SIGN_BIT: u32 = 1 << 31;

/// Whether an instruction can be part of a routine.
pub fn supports(instruction: &Instruction) -> bool {
    !instruction.result.is_uniform()
        && match instruction.action {
            // There is no vector division of integers.
            Action::Op(op) => !matches!(op, Op::IDiv | Op::UDiv),
            Action::Get | Action::Copy | Action::Assign | Action::Derivative(_) => true,
            _ => false,
        }
}

pub struct Tracer<'a, B: Backend> {
    backend: &'a B,
    pub graph: Graph<B::Opcode>,
    /// The value that the body last stored at each address.
    written: FxHashMap<Address, NodeId>,
    /// The operands of each `xor`, since a negation or an inversion may fold into its reader.
    xors: FxHashMap<NodeId, [NodeId; 2]>,
    active_lanes: Option<Condition<B::Opcode>>,
}

/// A value from which an `xor` with a constant may have been taken off.
struct Unflipped {
    value: NodeId,
    was_flipped: bool,
}

impl<'a, B: Backend> Tracer<'a, B> {
    pub fn new(backend: &'a B, graph: Graph<B::Opcode>) -> Self {
        let (written, xors) = Default::default();
        Self { backend, graph, written, xors, active_lanes: None }
    }

    /// Adds an instruction that [`supports`] accepts, or the test of a branch, to the graph.
    pub fn trace(mut self, instruction: &Instruction) -> Self {
        let [first, ..] = instruction.operands;
        let value = match instruction.action {
            Action::Op(op) => {
                let operands = instruction.operands.map(|slot| self.read(slot));
                let cell = RefCell::new(self);
                let value = apply(op, operands.map(|id| Symbol::Value(&cell, id))).id(&cell);
                self = cell.into_inner();
                value
            }
            Action::Derivative(axis) => {
                let value = self.read(first);
                self.derivative(axis, value)
            }
            Action::If { .. } | Action::BreakIf { .. } => {
                let value = self.read(first);
                self.graph.uses_lanes = true;
                self.graph.push(Node::Test(self.backend.select_condition(&self.graph, value)));
                return self;
            }
            Action::Assign => {
                let (accept, reject) = (self.read(first), self.read(instruction.result));
                let condition = self.active_lanes();
                self.graph.push(Node::Select { condition, accept, reject })
            }
            _ => self.read(first),
        };
        let address = address(instruction.result);
        self.graph.store(address, value, instruction.last_read);
        self.written.insert(address, value);
        self
    }

    fn read(&mut self, slot: Slot) -> NodeId {
        let address = address(slot);
        self.written.get(&address).copied().unwrap_or_else(|| self.graph.load(address))
    }

    fn active_lanes(&mut self) -> Condition<B::Opcode> {
        self.graph.uses_lanes = true;
        *self.active_lanes.get_or_insert_with(|| self.backend.select_active_lanes(&mut self.graph))
    }

    fn unary(&mut self, op: UnaryOp, value: NodeId) -> NodeId {
        let node = self.backend.select_unary(&mut self.graph, op, value);
        self.graph.push(node)
    }

    fn binary(&mut self, op: BinaryOp, values: [NodeId; 2]) -> NodeId {
        let node = self.backend.select_binary(&mut self.graph, op, values);
        let result = self.graph.push(node);
        if matches!(op, BinaryOp::Xor) {
            self.xors.insert(result, values);
        }
        result
    }

    /// Subtracts the left lanes of each quad from the right ones, or the bottom from the top.
    fn derivative(&mut self, axis: Axis, value: NodeId) -> NodeId {
        let sides = match axis {
            Axis::X => [[1, 1, 3, 3], [0, 0, 2, 2]],
            Axis::Y => [[2, 3, 2, 3], [0, 1, 0, 1]],
        };
        let sides = sides.map(|lanes| self.unary(UnaryOp::ShuffleInQuads(lanes), value));
        self.binary(BinaryOp::FSub, sides)
    }

    fn without_xor(&self, value: NodeId, bits: u32) -> Unflipped {
        match self.xors.get(&value) {
            Some(&[value, other]) if self.graph.is_splat(other, bits) => {
                Unflipped { value, was_flipped: true }
            }
            _ => Unflipped { value, was_flipped: false },
        }
    }

    fn fma(&mut self, operands: [NodeId; 3]) -> NodeId {
        let [a, b, addend] = operands.map(|value| self.without_xor(value, SIGN_BIT));
        let signs = FmaSigns {
            negates_product: a.was_flipped != b.was_flipped,
            negates_addend: addend.was_flipped,
        };
        self.graph.push(Node::Fma(signs, [a.value, b.value, addend.value]))
    }

    fn select(&mut self, [mask, accept, reject]: [NodeId; 3]) -> NodeId {
        let mask = self.without_xor(mask, !0);
        let (accept, reject) = if mask.was_flipped { (reject, accept) } else { (accept, reject) };
        let condition = self.backend.select_condition(&self.graph, mask.value);
        self.graph.push(Node::Select { condition, accept, reject })
    }
}

fn address(slot: Slot) -> Address {
    Address {
        base: if slot.is_uniform() { Base::Uniform } else { Base::Varying },
        index: slot.first,
    }
}

fn apply<T: Lanes>(op: Op, operands: [T; 3]) -> T {
    macro_rules! by_name {
        ($($name:ident $operands:tt => $definition:expr;)*) => {
            match op {
                $(Op::$name => Op::apply::<{ Op::$name as usize }, T>(operands),)*
            }
        };
    }
    with_ops!(by_name)
}

/// What an operation's definition computes with while it is traced.
enum Symbol<'a, 'b, B: Backend> {
    Constant(u32),
    Value(&'a RefCell<Tracer<'b, B>>, NodeId),
}

impl<B: Backend> Clone for Symbol<'_, '_, B> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B: Backend> Copy for Symbol<'_, '_, B> {}

impl<'b, B: Backend> Symbol<'_, 'b, B> {
    fn id(self, tracer: &RefCell<Tracer<'b, B>>) -> NodeId {
        match self {
            Self::Constant(bits) => tracer.borrow_mut().graph.constant(Vector([bits; _])),
            Self::Value(_, id) => id,
        }
    }

    /// Calls `fold` if all operands are constants, and otherwise lets `add` extend the graph.
    fn record<const N: usize>(
        operands: [Self; N],
        fold: fn([u32; N]) -> u32,
        add: fn(&mut Tracer<'b, B>, [NodeId; N]) -> NodeId,
    ) -> Self {
        let mut constants = [0; N];
        for (constant, operand) in constants.iter_mut().zip(operands) {
            match operand {
                Self::Constant(bits) => *constant = bits,
                Self::Value(tracer, _) => {
                    let ids = operands.map(|operand| operand.id(tracer));
                    return Self::Value(tracer, add(&mut tracer.borrow_mut(), ids));
                }
            }
        }
        Self::Constant(fold(constants))
    }
}

macro_rules! unary {
    ($($name:ident => $op:ident;)*) => {$(
        fn $name(self) -> Self {
            Self::record([self], |[a]| a.$name(), |tracer, [a]| tracer.unary(UnaryOp::$op, a))
        }
    )*};
}

macro_rules! binary {
    ($($name:ident => $op:ident;)*) => {$(
        fn $name(self, other: Self) -> Self {
            let operands = [self, other];
            Self::record(operands, |[a, b]| a.$name(b), |tracer, ids| {
                tracer.binary(BinaryOp::$op, ids)
            })
        }
    )*};
}

/// The definition of a shift takes the low five bits of its count, which a back end need not do.
macro_rules! shifts {
    ($($name:ident => $op:ident;)*) => {$(
        fn $name(self, count: Self) -> Self {
            let operands = [self, count.and(Self::splat(31))];
            Self::record(operands, |[a, b]| a.$name(b), |tracer, ids| {
                tracer.binary(BinaryOp::$op, ids)
            })
        }
    )*};
}

impl<B: Backend> Lanes for Symbol<'_, '_, B> {
    fn splat(bits: u32) -> Self {
        Self::Constant(bits)
    }

    fn udiv(self, _: Self) -> Self {
        unreachable!("the interpreter divides integers")
    }

    fn fma(self, factor: Self, addend: Self) -> Self {
        Self::record([self, factor, addend], |[a, b, c]| a.fma(b, c), Tracer::fma)
    }

    fn select(self, accept: Self, reject: Self) -> Self {
        Self::record([self, accept, reject], |[a, b, c]| a.select(b, c), Tracer::select)
    }

    unary! {
        fsqrt => Sqrt;
        ffloor => Floor;
        fceil => Ceil;
        ftrunc => Trunc;
        fround => RoundToEven;
        float_to_int => FloatToInt;
        int_to_float => IntToFloat;
        float_to_half => FloatToHalf;
        half_to_float => HalfToFloat;
    }

    binary! {
        fadd => FAdd;
        fsub => FSub;
        fmul => FMul;
        fdiv => FDiv;
        fmin => FMin;
        fmax => FMax;
        feq => FEq;
        flt => FLt;
        fle => FLe;
        iadd => IAdd;
        isub => ISub;
        imul => IMul;
        imin => IMin;
        imax => IMax;
        umin => UMin;
        umax => UMax;
        ieq => IEq;
        ilt => ILt;
        and => And;
        or => Or;
        xor => Xor;
    }

    shifts! {
        shift_left => ShiftLeft;
        shift_right => ShiftRight;
        shift_right_signed => ShiftRightSigned;
    }
}
