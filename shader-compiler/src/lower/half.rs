//! Half precision, as 32-bit operations whose results are rounded.

use crate::builder::{Builder, Word};
use crate::ir::{Block, Expression, Op, Statement};

/// Adds straight code to the shader, with the result of all its arithmetic rounded.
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
