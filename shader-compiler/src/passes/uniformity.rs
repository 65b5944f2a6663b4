//! Uniformity analysis: finds the values and variables for which one word can stand for the whole
//! batch.
//!
//! ```text
//! var = 0                                       uniform = 0
//! loop L { if v { break L };  var += 1 }   ->   loop L { if v { break L };  uniform += 1 }
//! ```
//!
//! A uniform variable is assigned in every lane at once. That is sound, even where lanes have
//! diverged, as long as none of the lanes that wait will read it. So each assignment must come
//! where the innermost block that some lanes have left lasts as long as the variable is needed.
//! Time is measured in ticks: one for each statement and one for the end of each block.

use crate::ir::Uniformity::{Uniform, Varying};
use crate::ir::{Block, Dependence, Expression, Shader, Statement, Uniformity, Value, Variable};

/// Each round follows varying values once more round the loops. If these rounds do not reach a
/// fixed point, every variable is taken to be varying.
const MAX_ROUNDS: usize = 12;

pub fn run(shader: &mut Shader) {
    let mut lifetimes = Lifetimes {
        tick: 0,
        ends: Vec::new(),
        open_loops: Vec::new(),
        assigned_at: vec![0; shader.variables.len()],
        reads: Vec::new(),
    };
    lifetimes.block(&shader.body);
    shader.values.fill(Varying);
    for value in shader.preamble.iter().flat_map(Statement::results) {
        shader.values[value.index()] = Uniform;
    }
    shader.variables.fill(Uniform);
    let mut pass = Divergence {
        live_until: lifetimes.live_until(),
        ends: lifetimes.ends,
        values: &mut shader.values,
        variables: &mut shader.variables,
        starts: vec![0; shader.label_count as usize],
        is_divergent: vec![false; shader.label_count as usize],
        next_block: 0,
        changed: false,
    };
    for round in 1..=MAX_ROUNDS {
        if round == MAX_ROUNDS {
            pass.variables.fill(Varying);
        }
        (pass.next_block, pass.changed) = (0, false);
        pass.block(&shader.body, None);
        if !pass.changed {
            break;
        }
    }
}

/// Blocks are numbered in the order in which they start.
type BlockNumber = usize;

/// A read of a variable, which keeps the variable live.
enum Read {
    At(usize),
    /// The variable is carried round the loop with this body.
    Throughout(BlockNumber),
}

struct Lifetimes {
    tick: usize,
    /// The tick at which each block ends.
    ends: Vec<usize>,
    /// The starting tick and the body of each loop around this point, outermost first.
    open_loops: Vec<(usize, BlockNumber)>,
    /// The tick of the latest assignment to each variable that every lane here has been through.
    assigned_at: Vec<usize>,
    reads: Vec<(Variable, Read)>,
}

impl Lifetimes {
    fn block(&mut self, block: &Block) {
        let number = self.ends.len();
        self.ends.push(0);
        let mut overwritten = Vec::new();
        for statement in block {
            self.tick += 1;
            match statement {
                Statement::Set(variable, _) => {
                    let earlier =
                        std::mem::replace(&mut self.assigned_at[variable.index()], self.tick);
                    overwritten.push((variable, earlier));
                }
                Statement::Let(_, Expression::Get(variable)) => {
                    let assigned_at = self.assigned_at[variable.index()];
                    let outside =
                        self.open_loops.partition_point(|(start, _)| *start < assigned_at);
                    let carrier =
                        self.open_loops.get(outside).map(|(_, body)| Read::Throughout(*body));
                    self.reads.push((*variable, carrier.unwrap_or(Read::At(self.tick))));
                }
                Statement::Loop { body, .. } => {
                    self.open_loops.push((self.tick, self.ends.len()));
                    self.block(body);
                    self.open_loops.pop();
                }
                _ => statement.blocks().for_each(|inner| self.block(inner)),
            }
        }
        for (variable, earlier) in overwritten.into_iter().rev() {
            self.assigned_at[variable.index()] = earlier;
        }
        self.tick += 1;
        self.ends[number] = self.tick;
    }

    fn live_until(&self) -> Vec<usize> {
        let mut ticks = vec![0; self.assigned_at.len()];
        for (variable, read) in &self.reads {
            let tick = match *read {
                Read::At(tick) => tick,
                Read::Throughout(body) => self.ends[body],
            };
            ticks[variable.index()] = ticks[variable.index()].max(tick);
        }
        ticks
    }
}

struct Divergence<'a> {
    ends: Vec<usize>,
    live_until: Vec<usize>,
    values: &'a mut [Uniformity],
    variables: &'a mut [Uniformity],
    /// The number of the block that is each label's body.
    starts: Vec<BlockNumber>,
    /// For each label, whether some lanes break out of it while others stay.
    is_divergent: Vec<bool>,
    next_block: BlockNumber,
    changed: bool,
}

impl Divergence<'_> {
    /// `divergent` is the innermost block, this one included, at whose end lanes may be waiting.
    fn block(&mut self, block: &Block, divergent: Option<BlockNumber>) {
        self.next_block += 1;
        for statement in block {
            match statement {
                Statement::Let(value, expression) => {
                    self.values[value.index()] = self.uniformity(expression);
                }
                Statement::Set(variable, value) => {
                    let live_until = self.live_until[variable.index()];
                    if self.values[value.index()] == Varying
                        || divergent.is_some_and(|block| self.ends[block] < live_until)
                    {
                        self.changed |= self.variables[variable.index()] == Uniform;
                        self.variables[variable.index()] = Varying;
                    }
                }
                Statement::If { condition, accept, reject } => {
                    let diverges = self.values[condition.index()] == Varying;
                    for side in [accept, reject] {
                        self.block(side, diverges.then_some(self.next_block).or(divergent));
                    }
                }
                Statement::Scope { label, body } | Statement::Loop { label, body } => {
                    self.starts[label.index()] = self.next_block;
                    let diverges = self.is_divergent[label.index()];
                    self.block(body, diverges.then_some(self.next_block).or(divergent));
                }
                Statement::Break(label) if divergent > Some(self.starts[label.index()]) => {
                    self.changed |= !std::mem::replace(&mut self.is_divergent[label.index()], true);
                }
                _ => {}
            }
        }
    }

    fn uniformity(&self, expression: &Expression) -> Uniformity {
        let is_uniform = |operand: Value| self.values[operand.index()] == Uniform;
        match expression {
            Expression::Get(variable) => self.variables[variable.index()],
            _ if expression.dependence() == Dependence::Draw
                && expression.all_operands(is_uniform) =>
            {
                Uniform
            }
            _ => Varying,
        }
    }
}
