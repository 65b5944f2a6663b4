//! Finds the stretches of a shader that can run one vector at a time.
//!
//! ```text
//! a = x * 2             u = Load(i)
//! u = Load(i)    ->     Native { a = x * 2; b = a + u }
//! b = a + u
//! ```

use super::trace;
use crate::shading::code::{Action, Instruction, Slot};

/// An instruction, and its position in the shader.
pub type Placed<'a> = (u32, &'a Instruction);

/// The instructions, with each stretch replaced by the routine that `compile` numbers.
pub fn replace(
    instructions: &[Instruction],
    compile: impl FnMut(&[Placed]) -> u32,
) -> Vec<Instruction> {
    let mut is_target = vec![false; instructions.len() + 1];
    instructions.iter().for_each(|instruction| is_target[instruction.target as usize] = true);

    let mut splitter = Splitter { output: Vec::new(), stretch: Vec::new(), compile };
    let mut new_positions = Vec::with_capacity(is_target.len());
    for (position, instruction) in (0..).zip(instructions) {
        if is_target[position as usize] {
            splitter.end_stretch();
        }
        new_positions.push(splitter.output.len() as u32);
        if trace::supports(instruction) {
            splitter.stretch.push((position, instruction));
            continue;
        }
        let mut kept = *instruction;
        if matches!(kept.action, Action::If { .. } | Action::BreakIf { .. })
            && !kept.operands[0].is_uniform()
        {
            splitter.stretch.push((position, instruction));
            kept.operands[0] = Slot::TESTED;
        }
        if !splitter.may_go_first(instruction) {
            splitter.end_stretch();
        }
        splitter.output.push(kept);
    }
    splitter.end_stretch();
    new_positions.push(splitter.output.len() as u32);
    for instruction in &mut splitter.output {
        instruction.target = new_positions[instruction.target as usize];
    }
    splitter.output
}

struct Splitter<'a, F> {
    output: Vec<Instruction>,
    stretch: Vec<Placed<'a>>,
    compile: F,
}

impl<F: FnMut(&[Placed]) -> u32> Splitter<'_, F> {
    /// A uniform result depends on nothing in a stretch, but may replace what the stretch reads.
    fn may_go_first(&self, instruction: &Instruction) -> bool {
        let Instruction { action, result, .. } = *instruction;
        result.is_uniform()
            && match action {
                Action::Op(_) | Action::Get | Action::Load(_) | Action::TextureSize { .. } => true,
                // Only variables are written twice, and only by copies.
                Action::Copy => {
                    !self.stretch.iter().any(|(_, read)| read.operands.contains(&result))
                }
                _ => false,
            }
    }

    fn end_stretch(&mut self) {
        if !self.stretch.is_empty() {
            let action = Action::Native((self.compile)(&self.stretch));
            let (result, operands) = (Slot::ZERO, [Slot::ZERO; 3]);
            self.output.push(Instruction { action, result, operands, target: 0, last_read: 0 });
        }
        self.stretch.clear();
    }
}
