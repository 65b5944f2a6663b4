//! Unrolls small loops whose trip count follows from constants.
//!
//! ```text
//! i = 0                                       i = 0
//! loop L { if i == 2 { break L };  .. }   ->  scope L { body;  body;  body }
//! ```
//!
//! The copies keep their tests and the names of their values and labels, so
//! [`value_propagation`](super::value_propagation) must run next.

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::Definitions;
use crate::ir::{Block, Expression, Shader, Statement, Value, Variable, visit, visit_blocks};

/// The number of statements that unrolling may add to one shader.
pub const SHADER_BUDGET: usize = 16384;
const MAX_STATEMENTS: usize = 2048;
const MAX_ITERATIONS: usize = 32;

/// Returns whether any loop was unrolled.
pub fn run(shader: &mut Shader, budget: &mut usize) -> bool {
    if shader.label_count == 0 {
        return false;
    }
    let definitions = Definitions::of(shader);
    let mut changed = false;
    visit_blocks(&mut shader.body, &mut |block| {
        let mut known = FxHashMap::default();
        for statement in block {
            match statement {
                Statement::Set(variable, value) => {
                    known.insert(*variable, definitions.constant(*value));
                }
                Statement::Loop { label, body } => {
                    let counter = TripCounter::new(&definitions, std::mem::take(&mut known));
                    if let Some(body) = unrolled(body, counter, budget) {
                        *statement = Statement::Scope { label: *label, body };
                        changed = true;
                    }
                }
                Statement::If { .. } | Statement::Scope { .. } => known = FxHashMap::default(),
                _ => {}
            }
        }
    });
    changed
}

fn unrolled(body: &Block, mut counter: TripCounter, budget: &mut usize) -> Option<Block> {
    let mut size = 1;
    visit(body, &mut |_| size += 1);
    let max_iterations = MAX_ITERATIONS.min(MAX_STATEMENTS.min(*budget) / size);
    if max_iterations == 0 {
        return None;
    }
    counter.exclude_nested_assignments(body);
    let (iterations, exit) =
        (0..=max_iterations).find_map(|it| Some((it, counter.iterate(body)?)))?;
    *budget -= iterations * size;
    // The last copy ends with the statement that leaves the loop.
    let statement_count = iterations * body.len() + exit + 1;
    Some(body.iter().cycle().take(statement_count).cloned().collect())
}

/// Finds a loop's trip count by evaluating the constants in its outermost block.
struct TripCounter<'a> {
    definitions: &'a Definitions,
    variables: FxHashMap<Variable, Option<u32>>,
    values: FxHashMap<Value, Option<u32>>,
    excluded: FxHashSet<Variable>,
}

impl<'a> TripCounter<'a> {
    fn new(definitions: &'a Definitions, variables: FxHashMap<Variable, Option<u32>>) -> Self {
        Self { definitions, variables, values: Default::default(), excluded: Default::default() }
    }

    fn exclude_nested_assignments(&mut self, body: &Block) {
        for block in body.iter().flat_map(Statement::blocks) {
            visit(block, &mut |statement| {
                if let Statement::Set(variable, _) = statement {
                    self.excluded.insert(*variable);
                }
            });
        }
    }

    fn value(&self, value: Value) -> Option<u32> {
        self.definitions.constant(value).or_else(|| *self.values.get(&value)?)
    }

    fn expression(&self, expression: Expression) -> Option<u32> {
        match expression {
            Expression::Get(variable) if !self.excluded.contains(&variable) => {
                *self.variables.get(&variable)?
            }
            Expression::Op(op, [a, b, c]) => {
                Some(op.evaluate([self.value(a)?, self.value(b)?, self.value(c)?]))
            }
            _ => None,
        }
    }

    /// Simulates one iteration, and returns the index of the statement at which every lane leaves,
    /// if there is one.
    fn iterate(&mut self, body: &Block) -> Option<usize> {
        body.iter().position(|statement| {
            match statement {
                Statement::Let(value, expression) => {
                    self.values.insert(*value, self.expression(*expression));
                }
                Statement::Set(variable, value) => {
                    self.variables.insert(*variable, self.value(*value));
                }
                Statement::If { condition, accept, reject } => {
                    let taken =
                        self.value(*condition).map(|it| if it != 0 { accept } else { reject });
                    return matches!(taken.and_then(|it| it.last()), Some(Statement::Break(_)));
                }
                _ => {}
            }
            false
        })
    }
}
