//! Code sinking: moves a value's definition into the only branch or scope that uses it.
//!
//! ```text
//! a = Sin x;  if c { var = a }    ->    if c { a = Sin x;  var = a }
//! ```
//!
//! Samples and derivatives stay where they are, and nothing moves into a loop.

use std::mem::take;

use crate::ir::{Block, Shader, Statement, visit};

/// Where the uses of a value are, seen from the block that defines it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Uses {
    None,
    /// Every use lies in one inner block. `statement` counts from the end of the outer block.
    Inside {
        statement: usize,
        block: usize,
    },
    Spread,
}

impl Uses {
    fn add(&mut self, place: Uses) {
        *self = if *self == Uses::None || *self == place { place } else { Uses::Spread };
    }
}

pub fn run(shader: &mut Shader) {
    let mut uses = vec![Uses::None; shader.values.len()];
    shader.outputs.iter().for_each(|(_, value)| uses[value.index()] = Uses::Spread);
    sink(&mut shader.body, &mut uses);
}

fn sink(block: &mut Block, uses: &mut [Uses]) {
    if block.iter().all(|statement| statement.blocks().next().is_none()) {
        return;
    }
    // All blocks are held backwards while statements are added at their starts.
    for mut statement in take(block).into_iter().rev() {
        let destination = match &statement {
            Statement::Let(value, expression) if expression.is_movable() => uses[value.index()],
            _ => Uses::Spread,
        };
        let is_loop = matches!(statement, Statement::Loop { .. });
        for (index, inner) in statement.blocks_mut().enumerate() {
            let inside = Uses::Inside { statement: block.len(), block: index };
            let place = if is_loop { Uses::Spread } else { inside };
            visit(inner, &mut |user| user.for_each_operand(|it| uses[it.index()].add(place)));
            inner.reverse();
        }
        statement.for_each_operand(|operand| uses[operand.index()].add(destination));
        match destination {
            Uses::Inside { statement: user, block: index } => {
                block[user].blocks_mut().nth(index).expect("a use was seen there").push(statement);
            }
            _ => block.push(statement),
        }
    }
    block.reverse();
    for inner in block.iter_mut().flat_map(Statement::blocks_mut) {
        inner.reverse();
        inner.iter().flat_map(Statement::results).for_each(|it| uses[it.index()] = Uses::None);
        sink(inner, uses);
    }
}
