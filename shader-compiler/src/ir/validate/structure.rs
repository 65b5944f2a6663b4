//! The invariants that a shader must hold whatever its stage and its program are.

use rustc_hash::FxHashSet;

use super::{Naming, Result, ensure};
use crate::ir::{
    Array, Dependence, Dimension, Expression, Label, Output, Shader, Statement, Uniformity, Value,
    Variable,
};
use crate::limits::MAX_INDEXED_WORDS;

pub fn validate(shader: &Shader, naming: Naming) -> Result {
    let array_words: u64 = shader.arrays.iter().copied().map(u64::from).sum();
    ensure!(array_words <= MAX_INDEXED_WORDS.into(), "the arrays have {array_words} words in all");
    for statement in &shader.preamble {
        let is_same_for_draw = matches!(statement, Statement::Let(_, expression) if expression.dependence() == Dependence::Draw);
        ensure!(is_same_for_draw, "the preamble cannot hold {statement:?}");
    }
    let mut validator = Validator {
        shader,
        naming,
        values: vec![Visibility::Undefined; shader.values.len()],
        labels: vec![Visibility::Undefined; shader.label_count as usize],
    };
    // The values of the preamble and of the outermost block stay in scope for the outputs.
    validator.statements(&shader.preamble)?;
    validator.statements(&shader.body)?;
    shader.outputs.iter().try_for_each(|&(_, value)| validator.use_value(value))?;
    ensure_distinct(&shader.outputs)
}

/// The state of a value or a label at the statement that is being checked.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Visibility {
    Undefined,
    InScope,
    OutOfScope,
}

struct Validator<'a> {
    shader: &'a Shader,
    naming: Naming,
    values: Vec<Visibility>,
    labels: Vec<Visibility>,
}

impl Validator<'_> {
    fn statements(&mut self, block: &[Statement]) -> Result {
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    /// Checks an inner block, whose values go out of scope at its end.
    fn nested(&mut self, block: &[Statement]) -> Result {
        self.statements(block)?;
        for value in block.iter().flat_map(Statement::results) {
            self.values[value.index()] = Visibility::OutOfScope;
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Result {
        let mut operands = Ok(());
        statement.for_each_operand(|operand| {
            if operands.is_ok() {
                operands = self.use_value(operand);
            }
        });
        operands?;

        match statement {
            Statement::Let(_, expression) => self.expression(expression)?,
            Statement::Sample(sample) => {
                let is_cube_array = sample.lookup.dimension == Dimension::CubeArray;
                ensure!(
                    sample.lookup.layer.is_some() == is_cube_array,
                    "only a cube array lookup has a layer, and it must: {sample:?}"
                );
            }
            &Statement::Set(variable, value) => {
                let is_uniform = self.variable(variable)? == Uniformity::Uniform;
                ensure!(
                    !is_uniform || self.is_uniform(value),
                    "the uniform {variable:?} is set to the varying {value:?}"
                );
            }
            &Statement::SetElement { array, .. } => self.array(array)?,
            Statement::If { accept, reject, .. } => {
                self.nested(accept)?;
                self.nested(reject)?;
            }
            Statement::Scope { label, body } | Statement::Loop { label, body } => {
                self.labelled(*label, body)?
            }
            Statement::Break(label) => {
                let is_inside = self.labels.get(label.index()) == Some(&Visibility::InScope);
                ensure!(is_inside, "a break lies outside its {label:?}");
            }
            Statement::Emit(outputs) => ensure_distinct(outputs)?,
            Statement::Memory { .. }
            | Statement::Image { .. }
            | Statement::Discard
            | Statement::Barrier
            | Statement::EndPrimitive => {}
        }
        statement.results().try_for_each(|value| self.define_value(value, statement))
    }

    fn expression(&self, expression: &Expression) -> Result {
        match *expression {
            Expression::Op(op, operands) => {
                let is_padded = operands[op.arity()..].iter().all(|&unused| unused == operands[0]);
                ensure!(is_padded, "the unused operands of {expression:?} must repeat the first");
                Ok(())
            }
            Expression::Get(variable) => self.variable(variable).map(drop),
            Expression::GetElement { array, .. } => self.array(array),
            _ => Ok(()),
        }
    }

    fn labelled(&mut self, label: Label, body: &[Statement]) -> Result {
        match self.labels.get(label.index()) {
            None => return Err(format!("{label:?} is out of range")),
            Some(Visibility::Undefined) => {}
            Some(Visibility::OutOfScope) if self.naming == Naming::Repeated => {}
            Some(_) => return Err(format!("{label:?} is defined twice")),
        }
        self.labels[label.index()] = Visibility::InScope;
        self.nested(body)?;
        self.labels[label.index()] = Visibility::OutOfScope;
        Ok(())
    }

    /// In structured control flow, a definition that is in scope also dominates the use.
    fn use_value(&self, value: Value) -> Result {
        match self.values.get(value.index()) {
            Some(Visibility::InScope) => Ok(()),
            Some(Visibility::Undefined) => Err(format!("{value:?} is used before its definition")),
            Some(Visibility::OutOfScope) => Err(format!("{value:?} is used outside its block")),
            None => Err(format!("{value:?} is out of range")),
        }
    }

    fn define_value(&mut self, value: Value, definition: &Statement) -> Result {
        ensure!(value.index() < self.values.len(), "{value:?} is out of range");
        let is_new = self.values[value.index()] == Visibility::Undefined;
        ensure!(is_new || self.naming == Naming::Repeated, "{value:?} is defined twice");
        ensure!(
            !self.is_uniform(value) || self.has_uniform_result(definition),
            "{value:?} is marked as uniform, but can differ between lanes"
        );
        self.values[value.index()] = Visibility::InScope;
        Ok(())
    }

    fn has_uniform_result(&self, definition: &Statement) -> bool {
        match definition {
            Statement::Let(_, Expression::Get(variable)) => {
                self.shader.variables[variable.index()] == Uniformity::Uniform
            }
            Statement::Let(_, expression) => {
                expression.dependence() == Dependence::Draw
                    && expression.all_operands(|operand| self.is_uniform(operand))
            }
            _ => false,
        }
    }

    fn is_uniform(&self, value: Value) -> bool {
        self.shader.values[value.index()] == Uniformity::Uniform
    }

    fn variable(&self, variable: Variable) -> std::result::Result<Uniformity, String> {
        let uniformity = self.shader.variables.get(variable.index());
        uniformity.copied().ok_or_else(|| format!("{variable:?} is out of range"))
    }

    fn array(&self, array: Array) -> Result {
        ensure!(array.index() < self.shader.arrays.len(), "{array:?} is out of range");
        Ok(())
    }
}

fn ensure_distinct(outputs: &[(Output, Value)]) -> Result {
    let mut seen = FxHashSet::default();
    for (output, _) in outputs {
        ensure!(seen.insert(output), "the output {output:?} is written twice");
    }
    Ok(())
}
