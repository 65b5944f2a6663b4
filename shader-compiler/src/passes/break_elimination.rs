//! Turns breaks out of a scope into plain branches, which [`if_conversion`](super::if_conversion)
//! can work on.
//!
//! ```text
//! scope L {                            scope L {
//!     if c { var = x;  break L }   ->      if c { var = x } else { var = y }
//!     var = y                          }
//! }
//! ```
//!
//! [`value_propagation`](super::value_propagation) then removes a scope that has no break left.

use crate::ir::{Block, Label, Shader, Statement, visit_blocks};

/// A longer chain of breaks is left alone, since each one would nest a level deeper.
const MAX_BREAKS: usize = 8;

/// Returns whether any break was removed.
pub fn run(shader: &mut Shader) -> bool {
    let mut changed = false;
    visit_blocks(&mut shader.body, &mut |block| {
        for statement in block {
            if let Statement::Scope { label, body } = statement {
                changed |= remove_breaks(body, *label);
            }
        }
    });
    changed
}

/// Removes the breaks to `label` from a block whose end is also the end of that scope. Returns
/// whether there were any.
fn remove_breaks(block: &mut Block, label: Label) -> bool {
    let ends_in_break = |block: &Block| block.last() == Some(&Statement::Break(label));
    let mut changed = ends_in_break(block);
    block.truncate(block.len() - usize::from(changed));
    if let Some(Statement::If { accept, reject, .. }) = block.last_mut() {
        changed |= remove_breaks(accept, label) | remove_breaks(reject, label);
    }
    let is_exit = |statement: &Statement| {
        matches!(statement, Statement::If { .. }) && statement.blocks().any(ends_in_break)
    };
    if block.iter().filter(|statement| is_exit(statement)).count() > MAX_BREAKS {
        return changed;
    }
    while let Some(index) = block.iter().rposition(is_exit) {
        let mut continuation = block.split_off(index + 1);
        for branch in block[index].blocks_mut() {
            if ends_in_break(branch) {
                remove_breaks(branch, label);
            } else {
                branch.append(&mut continuation);
            }
        }
        changed = true;
    }
    changed
}
