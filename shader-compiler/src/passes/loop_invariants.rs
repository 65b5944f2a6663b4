//! Loop-invariant code motion: hoists out of a loop what every iteration computes alike.
//!
//! ```text
//! loop { a = FMul x y;  .. }    ->    a = FMul x y;  loop { .. }
//! ```

use std::mem::take;

use crate::ir::{Shader, Statement, visit_blocks};

pub fn run(shader: &mut Shader) {
    // Inner loops come first, so a marked value belongs to this loop or is out of scope.
    let mut stays_in_loop = vec![false; shader.values.len()];
    visit_blocks(&mut shader.body, &mut |block| {
        if !block.iter().any(|statement| matches!(statement, Statement::Loop { .. })) {
            return;
        }
        for mut statement in take(block) {
            if let Statement::Loop { body, .. } = &mut statement {
                block.extend(body.extract_if(.., |inner| {
                    let is_invariant = matches!(inner, Statement::Let(_, expression)
                        if expression.is_movable()
                            && expression.all_operands(|operand| !stays_in_loop[operand.index()]));
                    inner.results().for_each(|value| stays_in_loop[value.index()] = !is_invariant);
                    is_invariant
                }));
            }
            block.push(statement);
        }
    });
}
