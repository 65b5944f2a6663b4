//! Finds the basic blocks that become routines: runs of instructions that no jump enters, and that
//! can run one vector at a time.
//!
//! An instruction that the interpreter must run ends a block, unless it can move ahead of it:
//!
//! ```text
//! a = x * 2             u = Load(i)
//! u = Load(i)    ->     Native { a = x * 2; b = a + u }
//! b = a + u
//! ```

use super::trace;
use crate::shading::code::{Action, Instruction, Slot};

/// An instruction, and its position in the shader.
pub struct Positioned<'a> {
    pub position: u32,
    pub instruction: &'a Instruction,
}

/// Returns the instructions with each basic block replaced by a call of a routine. `compile` makes
/// that routine and returns its number.
pub fn replace(
    instructions: &[Instruction],
    compile: impl FnMut(&[Positioned]) -> u32,
) -> Vec<Instruction> {
    let mut is_target = vec![false; instructions.len() + 1];
    instructions.iter().for_each(|instruction| is_target[instruction.target as usize] = true);

    let mut splitter = Splitter { output: Vec::new(), block: Vec::new(), compile };
    let mut new_positions = Vec::with_capacity(is_target.len());
    for (position, instruction) in (0..).zip(instructions) {
        if is_target[position as usize] {
            splitter.end_block();
        }
        new_positions.push(splitter.output.len() as u32);
        if trace::supports(instruction) {
            splitter.block.push(Positioned { position, instruction });
            continue;
        }
        let mut kept = *instruction;
        if matches!(kept.action, Action::If { .. } | Action::BreakIf { .. })
            && !kept.operands[0].is_uniform()
        {
            splitter.block.push(Positioned { position, instruction });
            kept.operands[0] = Slot::TESTED;
        }
        if !splitter.may_precede_block(instruction) {
            splitter.end_block();
        }
        splitter.output.push(kept);
    }
    splitter.end_block();
    new_positions.push(splitter.output.len() as u32);
    for instruction in &mut splitter.output {
        instruction.target = new_positions[instruction.target as usize];
    }
    splitter.output
}

struct Splitter<'a, F> {
    output: Vec<Instruction>,
    block: Vec<Positioned<'a>>,
    compile: F,
}

impl<F: FnMut(&[Positioned]) -> u32> Splitter<'_, F> {
    /// A uniform result depends on nothing in a block, but may replace what the block reads.
    fn may_precede_block(&self, instruction: &Instruction) -> bool {
        let Instruction { action, result, .. } = *instruction;
        result.is_uniform()
            && match action {
                Action::Op(_) | Action::Get | Action::Load(_) | Action::TextureSize { .. } => true,
                // Only variables are written twice, and only by copies.
                Action::Copy => {
                    !self.block.iter().any(|reader| reader.instruction.operands.contains(&result))
                }
                _ => false,
            }
    }

    fn end_block(&mut self) {
        if !self.block.is_empty() {
            let action = Action::Native((self.compile)(&self.block));
            let (result, operands) = (Slot::ZERO, [Slot::ZERO; 3]);
            self.output.push(Instruction { action, result, operands, target: 0, last_read: 0 });
        }
        self.block.clear();
    }
}
