//! Scalar replacement of arrays: turns an array that only constants index into variables.
//!
//! ```text
//! array[1] = x;  a = array[1]    ->    var = x;  a = var
//! ```

use std::mem::take;

use rustc_hash::FxHashMap;

use super::definitions::Definitions;
use crate::ir::{Array, Expression, Shader, Statement, Value, visit, visit_blocks};

/// Returns whether any array was split.
pub fn run(shader: &mut Shader) -> bool {
    if shader.arrays.is_empty() {
        return false;
    }
    let definitions = Definitions::of(shader);
    let mut can_split = vec![true; shader.arrays.len()];
    visit(&shader.body, &mut |statement| {
        if let Some((array, index)) = access(statement) {
            can_split[array.index()] &= definitions.constant(index).is_some();
        }
    });
    let mut variables = FxHashMap::default();
    let mut changed = false;
    let mut body = take(&mut shader.body);
    visit_blocks(&mut body, &mut |block| {
        block.retain_mut(|statement| {
            let Some((array, index)) = access(statement) else { return true };
            let index = definitions.constant(index).filter(|_| can_split[array.index()]);
            let Some(index) = index else { return true };
            changed = true;
            let variable = (index < shader.arrays[array.index()])
                .then(|| *variables.entry((array, index)).or_insert_with(|| shader.new_variable()));
            match (&mut *statement, variable) {
                (Statement::Let(_, expression), _) => {
                    *expression = variable.map_or(Expression::Constant(0), Expression::Get);
                }
                (&mut Statement::SetElement { value, .. }, Some(variable)) => {
                    *statement = Statement::Set(variable, value);
                }
                _ => return false,
            }
            true
        });
    });
    shader.body = body;
    changed
}

fn access(statement: &Statement) -> Option<(Array, Value)> {
    match *statement {
        Statement::Let(_, Expression::GetElement { array, index })
        | Statement::SetElement { array, index, .. } => Some((array, index)),
        _ => None,
    }
}
