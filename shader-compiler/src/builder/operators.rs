//! GLSL's operators and conversions, on values that are split into words.

use naga::BinaryOperator as Binary;

use super::{Argument, Word, Words};
use crate::ir::Op;
use crate::reflection::Scalar;

pub fn convert(word: Word, from: Scalar, to: Scalar) -> Word {
    match (from, to) {
        (Scalar::Float, Scalar::Int) => word.to_int(),
        (Scalar::Float, Scalar::Uint) => Word::apply(Op::FloatToUint, &[word]),
        (Scalar::Float, Scalar::Bool) => word.differs(0.0),
        (Scalar::Int, Scalar::Float) => word.int_to_float(),
        (Scalar::Uint, Scalar::Float) => Word::apply(Op::UintToFloat, &[word]),
        (Scalar::Int | Scalar::Uint, Scalar::Bool) => word.ine(0),
        (Scalar::Bool, Scalar::Float) => word & 1.0,
        (Scalar::Bool, Scalar::Int | Scalar::Uint) => word & 1,
        _ => word,
    }
}

pub fn binary<'b>(
    operator: Binary,
    left: &Argument<'b>,
    right: &Argument<'b>,
) -> Option<Words<'b>> {
    if matches!(operator, Binary::Equal | Binary::NotEqual) {
        let operands = left.ty.scalars().into_iter().zip(left.words.iter().zip(&right.words));
        let results = operands.map(|(scalar, (&a, &b))| scalar_binary(operator, scalar, a, b));
        let all = operator == Binary::Equal;
        return Some(vec![results.reduce(|a, b| if all { a & b } else { a | b })?]);
    }
    let (a, b) = (left.ty.shape()?, right.ty.shape()?);
    let has_matrix = a.is_matrix() || b.is_matrix();
    if operator == Binary::Multiply && has_matrix && !a.is_scalar() && !b.is_scalar() {
        // A vector on the left is a matrix of one row.
        let rows = if a.is_matrix() { left.rows() } else { 1 };
        let product = right.words.chunks(right.rows()).flat_map(|column| {
            (0..rows).map(move |row| {
                row_by_column(
                    left.words[row..].iter().step_by(rows).copied().zip(column.iter().copied()),
                )
            })
        });
        return Some(product.collect());
    }
    let count = left.words.len().max(right.words.len());
    let component = |index| scalar_binary(operator, a.scalar, left.at(index), right.at(index));
    Some((0..count).map(component).collect())
}

/// Computes one element of a matrix product. Unlike `dot`, it lets the optimiser drop the constant
/// terms of `vec4(p, 0.0, 1.0)`.
fn row_by_column<'b>(mut pairs: impl Iterator<Item = (Word<'b>, Word<'b>)>) -> Word<'b> {
    let first = pairs.next().map_or(Word::ZERO, |(a, b)| Word::apply(Op::FMul, &[a, b]));
    pairs.fold(first, |sum, (a, b)| Word::apply(Op::Fma, &[a, b, sum]))
}

pub fn scalar_binary<'b>(operator: Binary, scalar: Scalar, a: Word<'b>, b: Word<'b>) -> Word<'b> {
    let by_type = |float, signed, unsigned| match scalar {
        Scalar::Float => float,
        Scalar::Int => signed,
        Scalar::Uint | Scalar::Bool => unsigned,
    };
    let op = match operator {
        Binary::Add => by_type(Op::FAdd, Op::IAdd, Op::IAdd),
        Binary::Subtract => by_type(Op::FSub, Op::ISub, Op::ISub),
        Binary::Multiply => by_type(Op::FMul, Op::IMul, Op::IMul),
        Binary::Divide => by_type(Op::FDiv, Op::IDiv, Op::UDiv),
        Binary::Modulo => return a.isub(scalar_binary(Binary::Divide, scalar, a, b).imul(b)),
        Binary::Equal => by_type(Op::FEq, Op::IEq, Op::IEq),
        Binary::NotEqual => by_type(Op::FNe, Op::INe, Op::INe),
        Binary::Less => by_type(Op::FLt, Op::ILt, Op::ULt),
        Binary::LessEqual => by_type(Op::FLe, Op::ILe, Op::ULe),
        Binary::Greater => return scalar_binary(Binary::Less, scalar, b, a),
        Binary::GreaterEqual => return scalar_binary(Binary::LessEqual, scalar, b, a),
        Binary::And | Binary::LogicalAnd => Op::And,
        Binary::InclusiveOr | Binary::LogicalOr => Op::Or,
        Binary::ExclusiveOr => Op::Xor,
        Binary::ShiftLeft => Op::ShiftLeft,
        Binary::ShiftRight if scalar == Scalar::Int => Op::ShiftRightSigned,
        Binary::ShiftRight => Op::ShiftRight,
    };
    Word::apply(op, &[a, b])
}
