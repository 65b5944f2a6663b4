//! Numbers values, variables, arrays and labels densely, in the order in which they appear.
//!
//! ```text
//! v7 = var3;  v12 = FNeg v7    ->    v0 = var0;  v1 = FNeg v0
//! ```

use crate::ir::{Expression, Shader, Statement, Value, visit_mut};

pub fn run(shader: &mut Shader) {
    let mut values = Numbering::new(shader.values.len());
    let mut variables = Numbering::new(shader.variables.len());
    let mut arrays = Numbering::new(shader.arrays.len());
    let mut labels = Numbering::new(shader.label_count as usize);
    let mut rename = |statement: &mut Statement| {
        statement.map_operands(|value| Value(values.get(value.0)));
        statement.map_results(|value| Value(values.get(value.0)));
        match statement {
            Statement::Let(_, Expression::Get(variable)) | Statement::Set(variable, _) => {
                variable.0 = variables.get(variable.0);
            }
            Statement::Let(_, Expression::GetElement { array, .. })
            | Statement::SetElement { array, .. } => array.0 = arrays.get(array.0),
            Statement::Scope { label, .. }
            | Statement::Loop { label, .. }
            | Statement::Break(label) => {
                label.0 = labels.get(label.0);
            }
            _ => {}
        }
    };
    visit_mut(&mut shader.preamble, &mut rename);
    visit_mut(&mut shader.body, &mut rename);
    shader.outputs.iter_mut().for_each(|(_, value)| value.0 = values.get(value.0));
    shader.values = values.gather(&shader.values);
    shader.variables = variables.gather(&shader.variables);
    shader.arrays = arrays.gather(&shader.arrays);
    shader.label_count = labels.old_numbers.len() as u32;
}

struct Numbering {
    new_numbers: Vec<Option<u32>>,
    old_numbers: Vec<u32>,
}

impl Numbering {
    fn new(count: usize) -> Self {
        Self { new_numbers: vec![None; count], old_numbers: Vec::new() }
    }

    fn get(&mut self, old: u32) -> u32 {
        *self.new_numbers[old as usize].get_or_insert_with(|| {
            self.old_numbers.push(old);
            self.old_numbers.len() as u32 - 1
        })
    }

    fn gather<T: Copy>(&self, table: &[T]) -> Vec<T> {
        self.old_numbers.iter().map(|&old| table[old as usize]).collect()
    }
}
