//! Store-to-load forwarding and constant propagation. The pass rebuilds the shader, and replaces
//! each read of a variable by the value that was assigned, where that is known.
//!
//! ```text
//! var = x                     var = x
//! a = var             ->      c = FAdd x y
//! if true { c = FAdd a y }
//! ```
//!
//! Every expression goes through the [`FoldingBuilder`]. Branches on constants, statements that no
//! lane reaches and scopes that no lane leaves early are removed. Assignments stay, for
//! [`dead_stores`](super::dead_stores) to remove. Values and labels get new numbers, so the input
//! may define one again once it is out of use.

use std::mem::take;
use std::ops::Range;

use super::folding_builder::FoldingBuilder;
use crate::ir::{
    Block, Expression, Label, Op, Shader, Statement, Uniformity, Value, Variable, visit,
};

pub fn run(shader: &mut Shader) {
    let mut builder = FoldingBuilder::new(&shader.constants, shader.values.len() / 2);
    let zero = builder.constant(0);
    let mut pass = Propagation {
        builder,
        values: vec![zero; shader.values.len()],
        labels: vec![Label(0); shader.label_count as usize],
        break_counts: Vec::new(),
        contents: vec![Some(zero); shader.variables.len()],
        undo_log: Vec::new(),
        assigned: Vec::new(),
    };
    pass.statements(take(&mut shader.preamble));
    pass.statements(take(&mut shader.body));
    shader.outputs.iter_mut().for_each(|(_, value)| *value = pass.values[value.index()]);
    shader.values = vec![Uniformity::Varying; pass.builder.definitions.count()];
    shader.variables.fill(Uniformity::Varying);
    shader.label_count = pass.break_counts.len() as u32;
    (shader.preamble, shader.body) = (pass.builder.preamble, pass.builder.statements);
}

/// Whether any lane gets to the end of a statement or block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    Continues,
    Exits,
}

/// The lengths of the pass's lists at the start of a block, to which its end returns.
#[derive(Clone, Copy)]
struct Checkpoint {
    statements: usize,
    undo_log: usize,
    assigned: usize,
}

struct Propagation<'a> {
    builder: FoldingBuilder<'a>,
    /// The new name of each old value.
    values: Vec<Value>,
    /// The new name of each old label.
    labels: Vec<Label>,
    /// The number of breaks to each new label.
    break_counts: Vec<u32>,
    /// The value that each variable is known to hold in the active lanes.
    contents: Vec<Option<Value>>,
    /// The earlier entries of `contents`, which the end of a block restores.
    undo_log: Vec<(Variable, Option<Value>)>,
    /// The target of every assignment so far.
    assigned: Vec<Variable>,
}

impl Propagation<'_> {
    fn statements(&mut self, block: Block) -> Flow {
        for mut statement in block {
            statement.map_operands(|operand| self.values[operand.index()]);
            let flow = match statement {
                Statement::If { condition, accept, reject } => {
                    self.branch(condition, accept, reject)
                }
                Statement::Scope { label, body } => self.scope(label, body),
                Statement::Loop { label, body } => self.loop_statement(label, body),
                simple => self.simple(simple),
            };
            if flow == Flow::Exits {
                return flow;
            }
        }
        Flow::Continues
    }

    fn simple(&mut self, mut statement: Statement) -> Flow {
        match statement {
            Statement::Let(old, Expression::Get(variable)) => {
                self.values[old.index()] = self.read(variable);
            }
            Statement::Let(old, expression) => {
                self.values[old.index()] = self.builder.expression(expression);
            }
            Statement::Sample(sample) => {
                let results = self.builder.sample(sample.slot, sample.lookup);
                for (old, new) in sample.results.into_iter().zip(results) {
                    if let Some(old) = old {
                        self.values[old.index()] = new;
                    }
                }
            }
            Statement::Set(variable, value) => self.assign(variable, value),
            Statement::Break(old) => {
                let label = self.labels[old.index()];
                self.break_counts[label.index()] += 1;
                self.builder.statements.push(Statement::Break(label));
                return Flow::Exits;
            }
            Statement::Discard => {
                self.builder.statements.push(statement);
                return Flow::Exits;
            }
            _ => {
                statement.map_results(|old| {
                    self.values[old.index()] = self.builder.opaque_value();
                    self.values[old.index()]
                });
                self.builder.statements.push(statement);
            }
        }
        Flow::Continues
    }

    fn read(&mut self, variable: Variable) -> Value {
        self.contents[variable.index()].unwrap_or_else(|| {
            let value = self.builder.expression(Expression::Get(variable));
            self.set_content(variable, Some(value));
            value
        })
    }

    fn assign(&mut self, variable: Variable, value: Value) {
        // A repeated constant stays: it may start a loop's counter, where `unroll` looks for it.
        let is_constant = self.builder.definitions.constant(value).is_some();
        if is_constant || self.contents[variable.index()] != Some(value) {
            self.builder.statements.push(Statement::Set(variable, value));
            self.assigned.push(variable);
            self.set_content(variable, Some(value));
        }
    }

    fn set_content(&mut self, variable: Variable, content: Option<Value>) {
        let earlier = std::mem::replace(&mut self.contents[variable.index()], content);
        if earlier != content {
            self.undo_log.push((variable, earlier));
        }
    }

    fn forget(&mut self, assignments: Range<usize>) {
        assignments.for_each(|index| self.set_content(self.assigned[index], None));
    }

    fn checkpoint(&self) -> Checkpoint {
        let statements = self.builder.statements.len();
        Checkpoint { statements, undo_log: self.undo_log.len(), assigned: self.assigned.len() }
    }

    /// Ends a block, and restores what was known at its start. Returns the block's statements and
    /// the range of its entries in `assigned`.
    fn close(&mut self, checkpoint: Checkpoint) -> (Block, Range<usize>) {
        for (variable, content) in self.undo_log.drain(checkpoint.undo_log..).rev() {
            self.contents[variable.index()] = content;
        }
        (self.builder.close_block(checkpoint.statements), checkpoint.assigned..self.assigned.len())
    }

    fn branch(&mut self, mut condition: Value, mut accept: Block, mut reject: Block) -> Flow {
        let definitions = &self.builder.definitions;
        if let Some(bits) = definitions.constant(condition) {
            return self.statements(if bits != 0 { accept } else { reject });
        }
        if let Some([opposite, ..]) = definitions.operands_of(Op::Not, condition) {
            (condition, accept, reject) = (opposite, reject, accept);
        }
        // If one side always leaves, the other can follow the `If`, and what it assigns stays
        // known.
        let leaves =
            |block: &Block| matches!(block.last(), Some(Statement::Break(_) | Statement::Discard));
        let continuation = match (leaves(&accept), leaves(&reject)) {
            (true, _) => take(&mut reject),
            (_, true) => take(&mut accept),
            _ => Block::new(),
        };
        let mut flow = Flow::Exits;
        let [(accept, accept_assignments), (reject, reject_assignments)] =
            [accept, reject].map(|block| {
                let checkpoint = self.checkpoint();
                if self.statements(block) == Flow::Exits {
                    // No lane gets past this side, so its assignments invalidate nothing.
                    let (block, _) = self.close(checkpoint);
                    return (block, 0..0);
                }
                flow = Flow::Continues;
                self.close(checkpoint)
            });
        self.forget(accept_assignments);
        self.forget(reject_assignments);
        // Executors have a single instruction for an `If` whose `accept` side only breaks.
        let (condition, accept, reject) = match accept.is_empty() {
            true => (self.builder.op(Op::Not, &[condition]), reject, accept),
            false => (condition, accept, reject),
        };
        self.builder.statements.push(Statement::If { condition, accept, reject });
        if flow == Flow::Exits { flow } else { self.statements(continuation) }
    }

    fn rename(&mut self, old: Label) -> Label {
        self.labels[old.index()] = Label(self.break_counts.len() as u32);
        self.break_counts.push(0);
        self.labels[old.index()]
    }

    fn scope(&mut self, label: Label, body: Block) -> Flow {
        let (label, checkpoint) = (self.rename(label), self.checkpoint());
        let flow = self.statements(body);
        self.close_scope(label, checkpoint, flow)
    }

    fn close_scope(&mut self, label: Label, checkpoint: Checkpoint, mut flow: Flow) -> Flow {
        if self.builder.statements.pop_if(|last| *last == Statement::Break(label)).is_some() {
            self.break_counts[label.index()] -= 1;
            flow = Flow::Continues;
        }
        if self.break_counts[label.index()] == 0 {
            return flow;
        }
        let (body, assignments) = self.close(checkpoint);
        self.forget(assignments);
        self.builder.statements.push(Statement::Scope { label, body });
        Flow::Continues
    }

    fn loop_statement(&mut self, label: Label, body: Block) -> Flow {
        visit(&body, &mut |statement| {
            if let Statement::Set(variable, _) = statement {
                self.set_content(*variable, None);
            }
        });
        let (label, checkpoint) = (self.rename(label), self.checkpoint());
        if self.statements(body) == Flow::Exits {
            return self.close_scope(label, checkpoint, Flow::Exits);
        }
        let (body, _) = self.close(checkpoint);
        self.builder.statements.push(Statement::Loop { label, body });
        Flow::Continues
    }
}
