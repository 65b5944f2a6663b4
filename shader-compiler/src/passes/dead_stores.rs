//! Dead store elimination: removes assignments that no lane reads before it assigns again.
//!
//! ```text
//! var = x
//! if c { var = y } else { var = z }    ->    if c { var = y } else { var = z }
//! ```

use smallvec::{SmallVec, smallvec};

use crate::ir::{Block, Expression, Shader, Statement, Variable, visit};

/// The analysis keeps a set of variables for each block, and this bounds the bits in all the sets.
/// Past the bound, the remaining variables keep all their assignments.
const MAX_BITS: usize = 1 << 26;

/// Returns whether any assignment was removed.
pub fn run(shader: &mut Shader) -> bool {
    let mut block_count = 1;
    visit(&shader.body, &mut |statement| block_count += statement.blocks().count());
    let mut bits = vec![None; shader.variables.len()];
    let mut bit_count = 0;
    visit(&shader.body, &mut |statement| {
        if let Statement::Set(variable, _) = statement
            && bits[variable.index()].is_none()
            && bit_count * block_count < MAX_BITS
        {
            bits[variable.index()] = Some(bit_count);
            bit_count += 1;
        }
    });
    if bit_count == 0 {
        return false;
    }
    let nothing: VariableSet = smallvec![0; bit_count.div_ceil(64)];
    let mut pass = Liveness {
        bits,
        after_label: vec![VariableSet::new(); shader.label_count as usize],
        at_loop_start: vec![nothing.clone(); shader.label_count as usize],
        removes: false,
        has_removed: false,
    };
    // The first walk learns what each loop reads, and the second carries that round the loop.
    for removes in [false, true] {
        pass.removes = removes;
        pass.block(&mut shader.body, &mut nothing.clone(), &nothing);
    }
    pass.has_removed
}

type VariableSet = SmallVec<[u64; 2]>;

fn union_with(set: &mut VariableSet, other: &VariableSet) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
}

struct Liveness {
    /// The bit that stands for each tracked variable in a set.
    bits: Vec<Option<usize>>,
    after_label: Vec<VariableSet>,
    at_loop_start: Vec<VariableSet>,
    removes: bool,
    has_removed: bool,
}

impl Liveness {
    /// Turns what is live after the block into what is live before it. The loops around the block
    /// pass `carried` from one iteration to the next.
    fn block(&mut self, block: &mut Block, live: &mut VariableSet, carried: &VariableSet) {
        block.reverse();
        block.retain_mut(|statement| {
            let keeps = self.statement(statement, live, carried) || !self.removes;
            self.has_removed |= !keeps;
            keeps
        });
        block.reverse();
    }

    /// Updates `live` across a statement, and returns whether the statement is needed.
    fn statement(
        &mut self,
        statement: &mut Statement,
        live: &mut VariableSet,
        carried: &VariableSet,
    ) -> bool {
        match statement {
            Statement::Set(variable, _) => return self.kill(live, *variable),
            Statement::Let(_, Expression::Get(variable)) => self.mark_live(live, *variable),
            Statement::If { accept, reject, .. } => {
                let mut other = live.clone();
                self.block(accept, live, carried);
                self.block(reject, &mut other, carried);
                union_with(live, &other);
            }
            Statement::Scope { label, body } => {
                self.after_label[label.index()].clone_from(live);
                self.block(body, live, carried);
            }
            Statement::Loop { label, body } => {
                let mut around = self.at_loop_start[label.index()].clone();
                union_with(&mut around, carried);
                self.after_label[label.index()] = std::mem::replace(live, around.clone());
                self.block(body, live, &around);
                self.at_loop_start[label.index()].clone_from(live);
            }
            Statement::Break(label) => live.clone_from(&self.after_label[label.index()]),
            _ => {}
        }
        true
    }

    /// Records an assignment, and returns whether the variable was live after it.
    fn kill(&self, live: &mut VariableSet, variable: Variable) -> bool {
        let Some(bit) = self.bits[variable.index()] else { return true };
        let (word, mask) = (&mut live[bit / 64], 1 << (bit % 64));
        let was_live = *word & mask != 0;
        *word &= !mask;
        was_live
    }

    fn mark_live(&self, live: &mut VariableSet, variable: Variable) {
        if let Some(bit) = self.bits[variable.index()] {
            live[bit / 64] |= 1 << (bit % 64);
        }
    }
}
