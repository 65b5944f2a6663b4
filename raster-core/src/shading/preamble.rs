//! The part of a shader that runs once a draw, on one lane.

use super::Resources;
use tegula_shader::ir::{DrawValue, Expression, Value};

#[derive(Debug, Default)]
pub(crate) struct Preamble {
    /// Step `n` defines `Value(n)`.
    steps: Vec<Expression>,
    /// The steps whose values the body reads, in the order of their slots.
    pub(super) exports: Vec<Value>,
}

impl Preamble {
    /// Appends `expression`, with each operand renamed to the step that defines it.
    pub(super) fn push(&mut self, expression: Expression, step: impl Fn(Value) -> Value) -> Value {
        self.steps.push(match expression {
            Expression::Op(op, operands) => Expression::Op(op, operands.map(step)),
            Expression::Load { buffer, offset } => {
                Expression::Load { buffer, offset: step(offset) }
            }
            Expression::TextureSize { slot, level, component } => {
                Expression::TextureSize { slot: step(slot), level: step(level), component }
            }
            Expression::ImageSize { slot, component } => {
                Expression::ImageSize { slot: step(slot), component }
            }
            other => other,
        });
        Value(self.steps.len() as u32 - 1)
    }

    /// Runs the steps, and returns the exported values. `words` is scratch space.
    pub fn evaluate(
        &self,
        resources: &Resources,
        draw_value: impl Fn(DrawValue) -> u32,
        words: &mut Vec<u32>,
    ) -> Box<[u32]> {
        words.clear();
        for step in &self.steps {
            let word = |value: Value| words[value.index()];
            words.push(match *step {
                Expression::Constant(bits) => bits,
                Expression::DrawValue(value) => draw_value(value),
                Expression::Op(op, operands) => op.evaluate(operands.map(word)),
                Expression::Load { buffer, offset } => resources.load(buffer, word(offset)),
                Expression::TextureSize { slot, level, component } => {
                    resources.texture_size(word(slot), word(level), component)
                }
                Expression::ImageSize { slot, component } => {
                    resources.memory.image_size(word(slot), component)
                }
                Expression::StorageSize(slot) => {
                    size_of_val(resources.memory.storage(slot)).min(i32::MAX as usize) as u32
                }
                ref other => unreachable!("{other:?} is not uniform"),
            });
        }
        self.exports.iter().map(|value| words[value.index()]).collect()
    }
}
