//! Instruction selection: the x86 instructions that compute each operation.

use super::Isa;
use super::forms::{self, Form};
use crate::shading::jit::backend::{BinaryOp, UnaryOp};
use crate::shading::jit::graph::{Address, Base, Condition, Graph, Node, NodeId};
use crate::simd::Vector;

pub fn unary(isa: Isa, graph: &mut Graph<Form>, op: UnaryOp, value: NodeId) -> Node<Form> {
    let form = match op {
        UnaryOp::Sqrt => forms::SQRTPS,
        UnaryOp::Floor => forms::ROUND_DOWN,
        UnaryOp::Ceil => forms::ROUND_UP,
        UnaryOp::Trunc => forms::ROUND_TO_ZERO,
        UnaryOp::RoundToEven => forms::ROUND_TO_EVEN,
        UnaryOp::FloatToInt => forms::CVTTPS2DQ,
        UnaryOp::IntToFloat => forms::CVTDQ2PS,
        UnaryOp::ShuffleInQuads([a, b, c, d]) => forms::PSHUFD.with(d << 6 | c << 4 | b << 2 | a),
        UnaryOp::FloatToHalf => {
            return Node::Unary(forms::PMOVZXWD, graph.push(Node::Unary(forms::CVTPS2PH, value)));
        }
        UnaryOp::HalfToFloat => {
            return Node::Unary(forms::CVTPH2PS, pack_low_halves(isa, graph, value));
        }
    };
    Node::Unary(form, value)
}

/// Packs the low 16 bits of every lane into the lower half of a register.
fn pack_low_halves(isa: Isa, graph: &mut Graph<Form>, value: NodeId) -> NodeId {
    if isa == Isa::Avx512 {
        return graph.push(Node::Unary(forms::PMOVDW, value));
    }
    let mask = graph.constant(Vector([0xffff; _]));
    let low = graph.push(Node::Binary(forms::PAND, [value, mask]));
    // The pack works within each 128 bits, so the permutation joins its two results.
    let packed = graph.push(Node::Binary(forms::PACKUSDW, [low; 2]));
    graph.push(Node::Unary(forms::PERMQ.with(0b1000), packed))
}

pub fn binary(op: BinaryOp, values @ [a, b]: [NodeId; 2]) -> Node<Form> {
    let form = match op {
        BinaryOp::FEq => return Node::Compare(forms::CMPEQPS, values),
        BinaryOp::FLt => return Node::Compare(forms::CMPLTPS, values),
        BinaryOp::FLe => return Node::Compare(forms::CMPLEPS, values),
        BinaryOp::IEq => return Node::Compare(forms::PCMPEQD, values),
        BinaryOp::ILt => return Node::Compare(forms::PCMPGTD, [b, a]),
        BinaryOp::FAdd => forms::ADDPS,
        BinaryOp::FSub => forms::SUBPS,
        BinaryOp::FMul => forms::MULPS,
        BinaryOp::FDiv => forms::DIVPS,
        BinaryOp::FMin => forms::MINPS,
        BinaryOp::FMax => forms::MAXPS,
        BinaryOp::IAdd => forms::PADDD,
        BinaryOp::ISub => forms::PSUBD,
        BinaryOp::IMul => forms::PMULLD,
        BinaryOp::IMin => forms::PMINSD,
        BinaryOp::IMax => forms::PMAXSD,
        BinaryOp::UMin => forms::PMINUD,
        BinaryOp::UMax => forms::PMAXUD,
        BinaryOp::And => forms::PAND,
        BinaryOp::Or => forms::POR,
        BinaryOp::Xor => forms::PXOR,
        BinaryOp::ShiftLeft => forms::PSLLVD,
        BinaryOp::ShiftRight => forms::PSRLVD,
        BinaryOp::ShiftRightSigned => forms::PSRAVD,
    };
    Node::Binary(form, values)
}

/// With AVX-512, comparing again into a mask register is cheaper than moving the outcome through a
/// vector. AVX2 has no mask registers, so all of its conditions are [`Condition::Sign`].
pub fn condition(isa: Isa, graph: &Graph<Form>, value: NodeId) -> Condition<Form> {
    match graph.nodes[value] {
        Node::Compare(form, values) if isa == Isa::Avx512 => Condition::Compare(form, values),
        _ => Condition::Sign(value),
    }
}

pub fn active_lanes(isa: Isa, graph: &mut Graph<Form>) -> Condition<Form> {
    if isa == Isa::Avx512 {
        return Condition::Active;
    }
    // Every byte gets the unit's eight bits, and each lane shifts its own bit into its sign.
    let byte = graph.load(Address { base: Base::Lanes, index: 0 });
    let bytes = graph.push(Node::Unary(forms::PBROADCASTB, byte));
    let counts = graph.constant(Vector(Vector::IOTA.0.map(|lane| 7 - lane % 8)));
    Condition::Sign(graph.push(Node::Binary(forms::PSLLVD, [bytes, counts])))
}
