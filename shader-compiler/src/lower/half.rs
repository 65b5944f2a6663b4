//! Emulates half precision by rounding the results of 32-bit operations.

use crate::builder::{Builder, Word};
use crate::ir::{Block, Expression, Op, Statement};

/// Adds straight-line code to the shader, and rounds the result of each arithmetic operation.
pub fn push_rounded(builder: &Builder, statements: Block) {
    use Op::*;
    for statement in statements {
        match statement {
            Statement::Let(
                value,
                exact @ Expression::Op(
                    FMul
                    | Fma
                    | ExactAdd
                    | ExactSub
                    | ExactMul
                    | ExactFma
                    | ExactFmaNegateProduct
                    | FDiv
                    | Sqrt
                    | InverseSqrt,
                    _,
                ),
            ) => {
                let half = builder.value(Word::apply(FloatToHalf, &[builder.compute(exact)]));
                builder.push(Statement::Let(value, Expression::Op(HalfToFloat, [half; 3])));
            }
            other => builder.push(other),
        }
    }
}
