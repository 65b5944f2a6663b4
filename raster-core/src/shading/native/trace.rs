//! Runs instructions on symbols, which records the machine operations that they need.

use super::encode::{Address, Base, Isa};
use super::forms::{self, FmaSigns, Form};
use super::graph::{Condition, Id, Node, Store};
use crate::shading::code::{Action, Instruction, Slot};
use crate::simd::{Lanes, Vector};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use tegula_shader::ir::{Axis, Op};
use tegula_shader::with_ops;

const SIGN_BIT: u32 = 1 << 31;

pub fn supports(instruction: &Instruction) -> bool {
    !instruction.result.is_uniform()
        && match instruction.action {
            // There is no vector division of integers.
            Action::Op(op) => !matches!(op, Op::IDiv | Op::UDiv),
            Action::Get | Action::Copy | Action::Assign | Action::Derivative(_) => true,
            _ => false,
        }
}

pub struct Tracer {
    isa: Isa,
    pub nodes: Vec<Node>,
    /// Shared by all loops of a shader.
    pub constants: Vec<Vector>,
    pub uses_lanes: bool,
    /// The `Memory` node of each address that has one.
    loaded: FxHashMap<Address, Id>,
    written: FxHashMap<Address, Id>,
    /// With AVX2, the active lanes in the sign bits of a value.
    active: Option<Id>,
}

impl Tracer {
    pub fn new(isa: Isa, constants: Vec<Vector>) -> Self {
        let (loaded, written) = Default::default();
        Self { isa, nodes: Vec::new(), constants, uses_lanes: false, loaded, written, active: None }
    }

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
                let patterns = if axis == Axis::X { [0xf5, 0xa0] } else { [0xee, 0x44] };
                let sides =
                    patterns.map(|lanes| self.push(Node::Unary(forms::PSHUFD.with(lanes), value)));
                self.push(Node::Binary(forms::SUBPS, sides))
            }
            Action::If { .. } | Action::BreakIf { .. } => {
                let value = self.read(first);
                self.push(Node::Test(self.condition(value)));
                return Self { uses_lanes: true, ..self };
            }
            Action::Assign => {
                let (accept, reject) = (self.read(first), self.read(instruction.result));
                let condition = self.active_lanes();
                self.push(Node::Select { condition, accept, reject })
            }
            _ => self.read(first),
        };
        let address = address(instruction.result);
        let replaces = self.loaded.get(&address).copied();
        self.push(Node::Store(Store {
            address,
            value,
            replaces,
            last_read: instruction.last_read,
        }));
        self.written.insert(address, value);
        self
    }

    fn push(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn read(&mut self, slot: Slot) -> Id {
        let address = address(slot);
        self.written.get(&address).copied().unwrap_or_else(|| self.load(address))
    }

    fn load(&mut self, address: Address) -> Id {
        *self.loaded.entry(address).or_insert_with(|| {
            self.nodes.push(Node::Memory(address));
            self.nodes.len() - 1
        })
    }

    fn constant(&mut self, vector: Vector) -> Id {
        let index = self.constants.iter().position(|known| *known == vector).unwrap_or_else(|| {
            self.constants.push(vector);
            self.constants.len() - 1
        });
        self.load(Address { base: Base::Constants, index: index as u32 })
    }

    fn active_lanes(&mut self) -> Condition {
        self.uses_lanes = true;
        if self.isa == Isa::Avx512 {
            return Condition::Active;
        }
        let signs = self.active.unwrap_or_else(|| {
            let byte = self.load(Address { base: Base::Lanes, index: 0 });
            let bytes = self.push(Node::Unary(forms::PBROADCASTB, byte));
            let counts = self.constant(Vector(Vector::IOTA.0.map(|lane| 7 - lane % 8)));
            self.push(Node::Binary(forms::PSLLVD, [bytes, counts]))
        });
        Condition::Sign(*self.active.insert(signs))
    }

    /// The value without the `xor` with `bits` that made it, and whether there was one.
    fn without_xor(&self, id: Id, bits: u32) -> (Id, bool) {
        if let Node::Binary(forms::PXOR, [value, other]) = self.nodes[id]
            && let Node::Memory(Address { base: Base::Constants, index }) = self.nodes[other]
            && self.constants[index as usize] == Vector([bits; _])
        {
            return (value, true);
        }
        (id, false)
    }

    fn fma(&mut self, operands: [Id; 3]) -> Node {
        let [(a, minus_a), (b, minus_b), (c, negates_addend)] =
            operands.map(|id| self.without_xor(id, SIGN_BIT));
        Node::Fma(FmaSigns { negates_product: minus_a != minus_b, negates_addend }, [a, b, c])
    }

    fn select(&mut self, [condition, accept, reject]: [Id; 3]) -> Node {
        let (condition, is_inverted) = self.without_xor(condition, !0);
        let (accept, reject) = if is_inverted { (reject, accept) } else { (accept, reject) };
        Node::Select { condition: self.condition(condition), accept, reject }
    }

    /// Comparing again is cheaper than moving the outcome through a vector.
    fn condition(&self, id: Id) -> Condition {
        match self.nodes[id] {
            Node::Compare(form, values) if self.isa == Isa::Avx512 => {
                Condition::Compare(form, values)
            }
            _ => Condition::Sign(id),
        }
    }

    fn half_to_float(&mut self, [value]: [Id; 1]) -> Node {
        let halves = if self.isa == Isa::Avx512 {
            Node::Unary(forms::PMOVDW, value)
        } else {
            let mask = self.constant(Vector([0xffff; _]));
            let low = self.push(Node::Binary(forms::PAND, [value, mask]));
            Node::Unary(
                forms::PERMQ.with(0b1000),
                self.push(Node::Binary(forms::PACKUSDW, [low; 2])),
            )
        };
        Node::Unary(forms::CVTPH2PS, self.push(halves))
    }

    fn float_to_half(&mut self, [value]: [Id; 1]) -> Node {
        Node::Unary(forms::PMOVZXWD, self.push(Node::Unary(forms::CVTPS2PH, value)))
    }
}

fn address(slot: Slot) -> Address {
    Address {
        base: if slot.is_uniform() { Base::Uniform } else { Base::Varying },
        index: slot.first,
    }
}

fn apply(op: Op, operands: [Symbol; 3]) -> Symbol {
    macro_rules! by_name {
        ($($name:ident $operands:tt => $definition:expr;)*) => {
            match op {
                $(Op::$name => Op::apply::<{ Op::$name as usize }, Symbol>(operands),)*
            }
        };
    }
    with_ops!(by_name)
}

#[derive(Clone, Copy)]
enum Symbol<'a> {
    Constant(u32),
    Value(&'a RefCell<Tracer>, Id),
}

impl Symbol<'_> {
    fn id(self, tracer: &RefCell<Tracer>) -> Id {
        match self {
            Self::Constant(bits) => tracer.borrow_mut().constant(Vector([bits; _])),
            Self::Value(_, id) => id,
        }
    }

    /// Records the node that `make` gives, or folds constants.
    fn record<const N: usize>(
        operands: [Self; N],
        fold: fn([u32; N]) -> u32,
        make: fn(&mut Tracer, [Id; N]) -> Node,
    ) -> Self {
        let mut constants = [0; N];
        for (constant, operand) in constants.iter_mut().zip(operands) {
            match operand {
                Self::Constant(bits) => *constant = bits,
                Self::Value(cell, _) => {
                    let (ids, mut tracer) =
                        (operands.map(|operand| operand.id(cell)), cell.borrow_mut());
                    let node = make(&mut tracer, ids);
                    return Self::Value(cell, tracer.push(node));
                }
            }
        }
        Self::Constant(fold(constants))
    }
}

fn unary(form: Form, [value]: [Id; 1]) -> Node {
    Node::Unary(form, value)
}

/// Each row gives the node of one method, from the tracer and the operands.
macro_rules! primitives {
    (|$tracer:ident, $ids:ident| $($name:ident($($rest:ident),*) => $node:expr;)*) => {$(
        fn $name(self $(, $rest: Self)*) -> Self {
            Self::record([self $(, $rest)*], |[a $(, $rest)*]| a.$name($($rest),*), |$tracer, $ids| $node)
        }
    )*};
}

/// The instructions take the whole count; the definition takes its low five bits.
macro_rules! shifts {
    ($($name:ident => $form:expr;)*) => {$(
        fn $name(self, count: Self) -> Self {
            let operands = [self, count.and(Self::splat(31))];
            Self::record(operands, |[a, count]| a.$name(count), |_, ids| Node::Binary($form, ids))
        }
    )*};
}

impl Lanes for Symbol<'_> {
    fn splat(bits: u32) -> Self {
        Self::Constant(bits)
    }

    fn udiv(self, _: Self) -> Self {
        unreachable!("the interpreter divides integers")
    }

    primitives! { |_tracer, ids|
        fadd(b) => Node::Binary(forms::ADDPS, ids);
        fsub(b) => Node::Binary(forms::SUBPS, ids);
        fmul(b) => Node::Binary(forms::MULPS, ids);
        fdiv(b) => Node::Binary(forms::DIVPS, ids);
        fmin(b) => Node::Binary(forms::MINPS, ids);
        fmax(b) => Node::Binary(forms::MAXPS, ids);
        fsqrt() => unary(forms::SQRTPS, ids);
        ffloor() => unary(forms::ROUND_DOWN, ids);
        fceil() => unary(forms::ROUND_UP, ids);
        ftrunc() => unary(forms::ROUND_TO_ZERO, ids);
        fround() => unary(forms::ROUND_TO_EVEN, ids);
        feq(b) => Node::Compare(forms::CMPEQPS, ids);
        flt(b) => Node::Compare(forms::CMPLTPS, ids);
        fle(b) => Node::Compare(forms::CMPLEPS, ids);
        float_to_int() => unary(forms::CVTTPS2DQ, ids);
        int_to_float() => unary(forms::CVTDQ2PS, ids);
        iadd(b) => Node::Binary(forms::PADDD, ids);
        isub(b) => Node::Binary(forms::PSUBD, ids);
        imul(b) => Node::Binary(forms::PMULLD, ids);
        imin(b) => Node::Binary(forms::PMINSD, ids);
        imax(b) => Node::Binary(forms::PMAXSD, ids);
        umin(b) => Node::Binary(forms::PMINUD, ids);
        umax(b) => Node::Binary(forms::PMAXUD, ids);
        ieq(b) => Node::Compare(forms::PCMPEQD, ids);
        ilt(b) => Node::Compare(forms::PCMPGTD, [ids[1], ids[0]]);
        and(b) => Node::Binary(forms::PAND, ids);
        or(b) => Node::Binary(forms::POR, ids);
        xor(b) => Node::Binary(forms::PXOR, ids);
    }

    primitives! { |tracer, ids|
        fma(b, c) => tracer.fma(ids);
        select(b, c) => tracer.select(ids);
        float_to_half() => tracer.float_to_half(ids);
        half_to_float() => tracer.half_to_float(ids);
    }

    shifts! {
        shift_left => forms::PSLLVD;
        shift_right => forms::PSRLVD;
        shift_right_signed => forms::PSRAVD;
    }
}
