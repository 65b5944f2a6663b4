//! Finds the fragment shaders whose results depend on what their helper invocations see.
//!
//! What a helper reads from tile memory, and whether a lane is a helper at all, would follow from
//! which fragments were queued or batched together, and so from where a pass ended. Few shaders can
//! tell, so only those pay for an exact order.

use tegula_shader::ir::{Expression, Input, Lod, Shader, Statement, visit};

/// Whether a derivative or a level of detail may follow from an input for which `differs` holds.
pub(super) fn differentiates(shader: &Shader, differs: impl Fn(Input) -> bool) -> bool {
    // All variables and arrays count as one. A loop may read them before the statement that sets
    // them.
    let direct = propagate(shader, &differs, Reached::default());
    direct.derivative || direct.variables && propagate(shader, &differs, direct).derivative
}

/// The parts of a shader that depend on the chosen inputs.
#[derive(Clone, Copy, Default)]
struct Reached {
    derivative: bool,
    variables: bool,
}

/// Follows the inputs through the shader once. `before` is what an earlier round found.
fn propagate(shader: &Shader, differs: &dyn Fn(Input) -> bool, before: Reached) -> Reached {
    let mut is_reached = vec![false; shader.values.len()];
    let mut reached = Reached::default();
    visit(&shader.body, &mut |statement| {
        let mut depends = match *statement {
            Statement::Let(_, Expression::Input(input)) => differs(input),
            Statement::Let(_, Expression::Get(_) | Expression::GetElement { .. }) => {
                before.variables
            }
            _ => false,
        };
        statement.for_each_operand(|operand| depends |= is_reached[operand.index()]);
        statement.results().for_each(|result| is_reached[result.index()] = depends);
        match statement {
            _ if !depends => {}
            Statement::Let(_, Expression::Derivative(..)) => reached.derivative = true,
            Statement::Sample(sample) => {
                reached.derivative |= matches!(sample.lookup.lod, Lod::Implicit | Lod::Bias(_));
            }
            Statement::Set(..) | Statement::SetElement { .. } | Statement::If { .. } => {
                reached.variables = true;
            }
            _ => {}
        }
    });
    reached
}
