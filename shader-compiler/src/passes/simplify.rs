//! Algebraic identities, applied as expressions are emitted.
//!
//! ```text
//! a = FMul x 1.0;  b = FNeg y;  c = FAdd a b    ->    c = FSub x y
//! ```
//!
//! No identity changes a finite, normal result. GLSL ES leaves the sign of zero, subnormals and the
//! propagation of NaN to the implementation (3.20 section 4.7.1), and the identities for operators
//! use that freedom: `x * 0.0` is zero whatever `x` is. The identities for the operations that
//! built-in functions are made of keep every bit.

use super::definitions::Definitions;
use super::folding_builder::FoldingBuilder;
use crate::ir::Op::{self, *};
use crate::ir::Value;

const TRUE: u32 = u32::MAX;

/// Puts a constant second, and gives the operands of commutative operations a canonical order.
pub fn order_operands(definitions: &Definitions, op: Op, [a, b, c]: [Value; 3]) -> [Value; 3] {
    let is_constant = |value| definitions.constant(value).is_some();
    let swaps = match op {
        // A sum's order decides which product is fused, so it must not depend on value numbers.
        FAdd => is_constant(a),
        FMul | Fma | FmaNegateProduct | FmaNegateAddend | ExactMul | FEq | FNe | IAdd | IMul
        | IMin | IMax | UMin | UMax | IEq | INe | And | Or | Xor => {
            (is_constant(a), a) > (is_constant(b), b)
        }
        _ => false,
    };
    if swaps { [b, a, c] } else { [a, b, c] }
}

/// Returns a simpler value that equals the operation, whose operands must not all be constant.
pub fn rewrite(builder: &mut FoldingBuilder, op: Op, operands: [Value; 3]) -> Option<Value> {
    let simpler = match op {
        Fma | FmaNegateProduct | FmaNegateAddend => multiply_add(builder, op, operands),
        Select => select(builder, operands),
        _ if op.arity() == 1 => unary(builder, op, operands[0]),
        FAdd | FSub | FMul | FDiv => float(builder, op, operands),
        ExactAdd | ExactSub | ExactFma | ExactFmaNegateProduct => None,
        ExactMul => exact_product(builder, operands),
        MinNumber | MaxNumber | FMin | FMax => extremum(builder, op, operands),
        FLt if builder.definitions.float(operands[1]) == Some(0.0) => {
            is_never_negative(&builder.definitions, operands[0]).then(|| builder.constant(0))
        }
        _ => integer(builder, op, operands),
    };
    simpler.or_else(|| fold_into_select(builder, op, operands))
}

/// Folds an operation into a selection of constants: `1.0 - (c ? 0.0 : 1.0)` is `c ? 1.0 : 0.0`.
fn fold_into_select(builder: &mut FoldingBuilder, op: Op, operands: [Value; 3]) -> Option<Value> {
    let definitions = &builder.definitions;
    let chosen = operands.into_iter().find(|&operand| definitions.constant(operand).is_none())?;
    let [condition, accept, reject] = definitions.operands_of(Select, chosen)?;
    let fold = |choice| {
        let operands =
            operands.map(|it| definitions.constant(if it == chosen { choice } else { it }));
        Some(op.evaluate([operands[0]?, operands[1]?, operands[2]?]))
    };
    let [accept, reject] = [fold(accept)?, fold(reject)?].map(|bits| builder.constant(bits));
    Some(builder.op(Select, &[condition, accept, reject]))
}

fn negated(builder: &FoldingBuilder, value: Value) -> Option<Value> {
    builder.definitions.operands_of(FNeg, value).map(|[operand, ..]| operand)
}

fn unary(builder: &mut FoldingBuilder, op: Op, a: Value) -> Option<Value> {
    let (inner, [x, y, _]) = builder.definitions.op(a)?;
    Some(match (op, inner) {
        (FNeg, FNeg) | (Not, Not) => x,
        (FAbs, FAbs) => a,
        (FloatToHalf, HalfToFloat) if builder.definitions.operands_of(FloatToHalf, x).is_some() => {
            x
        }
        (Floor | Ceil | Trunc | RoundEven, Floor | Ceil | Trunc | RoundEven | IntToFloat) => a,
        (FAbs, FNeg) | (FloatToInt, Trunc) => builder.op(op, &[x]),
        (Not, FEq) => builder.op(FNe, &[x, y]),
        (Not, FNe) => builder.op(FEq, &[x, y]),
        (Not, IEq) => builder.op(INe, &[x, y]),
        (Not, INe) => builder.op(IEq, &[x, y]),
        (Not, ILt) => builder.op(ILe, &[y, x]),
        (Not, ILe) => builder.op(ILt, &[y, x]),
        (Not, ULt) => builder.op(ULe, &[y, x]),
        (Not, ULe) => builder.op(ULt, &[y, x]),
        _ => return None,
    })
}

fn float(builder: &mut FoldingBuilder, op: Op, [a, b, _]: [Value; 3]) -> Option<Value> {
    let constants = (builder.definitions.float(a), builder.definitions.float(b));
    Some(match (op, constants, (negated(builder, a), negated(builder, b))) {
        (FAdd | FSub, (_, Some(0.0)), _) | (FMul | FDiv, (_, Some(1.0)), _) => a,
        (FMul, (_, Some(0.0)), _) => builder.constant(0),
        (FMul | FDiv, (_, Some(-1.0)), _) => builder.op(FNeg, &[a]),
        (FDiv, (_, Some(divisor)), _) if has_exact_reciprocal(divisor) => {
            let reciprocal = builder.constant(divisor.recip().to_bits());
            builder.op(FMul, &[a, reciprocal])
        }
        (FSub, (Some(0.0), _), _) => builder.op(FNeg, &[b]),
        (FAdd, _, (Some(x), Some(y))) => negation_of(builder, FAdd, &[x, y]),
        (FAdd, _, (_, Some(y))) => builder.op(FSub, &[a, y]),
        (FAdd, _, (Some(x), _)) => builder.op(FSub, &[b, x]),
        (FSub, _, (_, Some(y))) => builder.op(FAdd, &[a, y]),
        (FMul | FDiv, _, (Some(x), Some(y))) => builder.op(op, &[x, y]),
        (FMul | FDiv, _, (Some(x), _)) => move_negation(builder, op, [x, b], 0)?,
        (FMul | FDiv, _, (_, Some(y))) => move_negation(builder, op, [a, y], 1)?,
        _ => return None,
    })
}

fn has_exact_reciprocal(divisor: f32) -> bool {
    let is_power_of_two = divisor.to_bits() << 9 == 0;
    is_power_of_two && divisor.is_normal() && divisor.recip().is_normal()
}

/// Drops a multiplication by one next to another product. It only flushes a subnormal, which the
/// other product does too.
fn exact_product(builder: &mut FoldingBuilder, [a, b, _]: [Value; 3]) -> Option<Value> {
    let definitions = &builder.definitions;
    let is_one = |value| definitions.float(value) == Some(1.0);
    if is_one(b) && definitions.operands_of(ExactMul, a).is_some() {
        return Some(a);
    }
    let factors = [a, b].map(|factor| match definitions.operands_of(ExactMul, factor) {
        Some([x, one, _]) if is_one(one) => x,
        _ => factor,
    });
    (factors != [a, b]).then(|| builder.op(ExactMul, &factors))
}

/// Simplifies a minimum or a maximum. With a constant operand that is not NaN, it needs no test for
/// NaN.
fn extremum(builder: &mut FoldingBuilder, op: Op, [a, b, _]: [Value; 3]) -> Option<Value> {
    let number = |value| builder.definitions.float(value).filter(|it| !it.is_nan());
    let (plain, beyond_zero) = if op == MinNumber { (FMin, 1.0_f32) } else { (FMax, -1.0) };
    Some(match (op, number(a), number(b)) {
        _ if a == b => a,
        (FMin, ..) => {
            let [x, low, _] = builder.definitions.operands_of(FMax, a)?;
            builder.op(FClamp, &[x, low, b])
        }
        (FMax, ..) | (_, None, None) => return None,
        (_, _, Some(_)) => builder.op(plain, &[a, b]),
        (_, Some(first), _) if first.abs() >= f32::MIN_POSITIVE => builder.op(plain, &[b, a]),
        // Of two zeros the result is the second, so a constant zero must remain the first operand.
        _ => {
            let bound = builder.constant(beyond_zero.to_bits());
            let number = builder.op(plain, &[b, bound]);
            builder.op(plain, &[a, number])
        }
    })
}

/// Recognises `abs`, `max` and `clamp`, from which the bases of most powers come.
fn is_never_negative(definitions: &Definitions, value: Value) -> bool {
    let is_bound = |bound| definitions.float(bound).is_some_and(|it| it >= 0.0);
    match definitions.op(value) {
        Some((FAbs, _)) => true,
        Some((FMax, [a, b, _])) => is_bound(a) || is_bound(b),
        Some((FClamp, [_, low, high])) => is_bound(low) && is_bound(high),
        _ => false,
    }
}

/// Moves the negation of one factor to the preamble, or else to the result, where the next
/// addition may absorb it.
fn move_negation(
    builder: &mut FoldingBuilder,
    op: Op,
    mut factors: [Value; 2],
    negated: usize,
) -> Option<Value> {
    let other = 1 - negated;
    if builder.definitions.is_in_preamble(factors[negated]) {
        return None;
    }
    if builder.definitions.is_in_preamble(factors[other]) {
        factors[other] = builder.op(FNeg, &[factors[other]]);
        return Some(builder.op(op, &factors));
    }
    Some(negation_of(builder, op, &factors))
}

fn negation_of(builder: &mut FoldingBuilder, op: Op, operands: &[Value]) -> Value {
    let result = builder.op(op, operands);
    builder.op(FNeg, &[result])
}

fn multiply_add(builder: &mut FoldingBuilder, op: Op, [a, b, c]: [Value; 3]) -> Option<Value> {
    let [x, y, addend] = [a, b, c].map(|operand| builder.definitions.float(operand));
    let product_is_exact = match (x, y) {
        (Some(x), Some(y)) => f64::from(x) * f64::from(y) == f64::from(x * y),
        _ => matches!(y, Some(0.0 | 1.0 | -1.0)),
    };
    if product_is_exact || (addend == Some(0.0) && op != FmaNegateProduct) {
        let product = builder.op(FMul, &[a, b]);
        return Some(match op {
            Fma => builder.op(FAdd, &[product, c]),
            FmaNegateAddend => builder.op(FSub, &[product, c]),
            _ => builder.op(FSub, &[c, product]),
        });
    }
    Some(match (op, [a, b, c].map(|operand| negated(builder, operand))) {
        (Fma, [Some(x), ..]) => builder.op(FmaNegateProduct, &[x, b, c]),
        (Fma, [_, Some(y), _]) => builder.op(FmaNegateProduct, &[a, y, c]),
        (Fma, [.., Some(z)]) => builder.op(FmaNegateAddend, &[a, b, z]),
        (FmaNegateProduct, [Some(x), ..]) => builder.op(Fma, &[x, b, c]),
        (FmaNegateProduct, [_, Some(y), _]) => builder.op(Fma, &[a, y, c]),
        (FmaNegateAddend, [.., Some(z)]) => builder.op(Fma, &[a, b, z]),
        _ => return None,
    })
}

fn integer(builder: &mut FoldingBuilder, op: Op, [a, b, _]: [Value; 3]) -> Option<Value> {
    let Some(constant) = builder.definitions.constant(b) else {
        return match op {
            And | Or | IMin | IMax | UMin | UMax if a == b => Some(a),
            ISub | Xor | INe | ILt | ULt if a == b => Some(builder.constant(0)),
            IEq | ILe | ULe if a == b => Some(builder.constant(TRUE)),
            _ => None,
        };
    };
    let (op, a, constant) = match (op, constant) {
        (IAdd | Or | Xor | ShiftLeft | ShiftRight | ShiftRightSigned | UMax, 0) => return Some(a),
        (IDiv, 1) | (And | UMin, TRUE) => return Some(a),
        (IMul | And | UMin, 0) | (Or, TRUE) => return Some(b),
        (Xor, TRUE) => return Some(builder.op(Not, &[a])),
        (INe, 0) | (IEq, TRUE) if builder.is_boolean(a) => return Some(a),
        (IEq, 0) | (INe, TRUE) if builder.is_boolean(a) => return Some(builder.op(Not, &[a])),
        (ISub, _) => (IAdd, a, constant.wrapping_neg()),
        (IMul, _) if constant.is_power_of_two() => (ShiftLeft, a, constant.ilog2()),
        (UDiv, _) if constant.is_power_of_two() => (ShiftRight, a, constant.ilog2()),
        (IAdd | IMul | And | Or | Xor | IMin | IMax | UMin | UMax, _) => {
            let [x, inner, _] = builder.definitions.operands_of(op, a)?;
            (op, x, op.evaluate([builder.definitions.constant(inner)?, constant, 0]))
        }
        _ => return None,
    };
    let b = builder.constant(constant);
    Some(builder.op(op, &[a, b]))
}

fn select(builder: &mut FoldingBuilder, [condition, accept, reject]: [Value; 3]) -> Option<Value> {
    let definitions = &builder.definitions;
    if let Some(bits) = definitions.constant(condition) {
        return Some(Value(Select.evaluate([bits, accept.0, reject.0])));
    }
    if accept == reject {
        return Some(accept);
    }
    if let Some([opposite, ..]) = definitions.operands_of(Not, condition) {
        return Some(builder.op(Select, &[opposite, reject, accept]));
    }
    let choices = |value| definitions.operands_of(Select, value).filter(|it| it[0] == condition);
    Some(match (choices(accept), choices(reject)) {
        (Some([_, accept, _]), _) => builder.op(Select, &[condition, accept, reject]),
        (_, Some([.., reject])) => builder.op(Select, &[condition, accept, reject]),
        _ if !builder.is_boolean(condition) => return None,
        _ => match (definitions.constant(accept), definitions.constant(reject)) {
            (Some(0), Some(TRUE)) => builder.op(Not, &[condition]),
            (Some(TRUE), _) => builder.op(Or, &[condition, reject]),
            (_, Some(0)) if builder.is_boolean(accept) => builder.op(And, &[condition, accept]),
            _ => return None,
        },
    })
}
