//! Finds the fragment shaders whose results depend on what their helper invocations see.
//!
//! What a helper reads from tile memory, and whether a lane is a helper at all, would follow from
//! which fragments were queued or batched together, and so from where a pass ended. Few shaders can
//! tell, so only those pay for an exact order.

use tegula_shader::ir::{Expression, Input, Lod, Shader, Statement, visit};

/// Whether a derivative or a level of detail may follow from an input for which `differs` holds.
pub(super) fn differentiates(shader: &Shader, differs: impl Fn(Input) -> bool) -> bool {
    // All variables and arrays count as one. A loop may read them before the statement that sets them.
    let (directly, reaches_variables) = follow(shader, &differs, false);
    directly || reaches_variables && follow(shader, &differs, true).0
}

/// Whether the inputs reach a derivative, and whether they reach a variable.
fn follow(shader: &Shader, differs: &dyn Fn(Input) -> bool, in_variables: bool) -> (bool, bool) {
    let mut is_reached = vec![false; shader.values.len()];
    let (mut reaches_derivative, mut reaches_variables) = (false, false);
    visit(&shader.body, &mut |statement| {
        let mut depends = match *statement {
            Statement::Let(_, Expression::Input(input)) => differs(input),
            Statement::Let(_, Expression::Get(_) | Expression::GetElement { .. }) => in_variables,
            _ => false,
        };
        statement.for_each_operand(|operand| depends |= is_reached[operand.index()]);
        statement.results().for_each(|result| is_reached[result.index()] = depends);
        match statement {
            _ if !depends => {}
            Statement::Let(_, Expression::Derivative(..)) => reaches_derivative = true,
            Statement::Sample(sample) => {
                reaches_derivative |= matches!(sample.lookup.lod, Lod::Implicit | Lod::Bias(_));
            }
            Statement::Set(..) | Statement::SetElement { .. } | Statement::If { .. } => {
                reaches_variables = true;
            }
            _ => {}
        }
    });
    (reaches_derivative, reaches_variables)
}
