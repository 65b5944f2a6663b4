//! What a shader's optimised code holds. Each statement counts once, even in a loop or a branch.

use super::Code;
use tegula_shader::ir::{self, Access, Expression, Op, Shader, Statement, Uniformity, Value};

/// Counts of scalar operations, or of 32-bit words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Costs {
    /// What each invocation computes.
    pub arithmetic: u32,
    /// Those of `arithmetic` that are divisions, roots, exponentials, logarithms or sines.
    pub complex: u32,
    pub lookups: u32,
    /// Attributes, varyings, and the inputs of tessellation and geometry shaders.
    pub words_in: u32,
    pub words_out: u32,
    /// From buffers, images, shared memory, and what each invocation indexes at run time.
    pub loads: u32,
    pub stores: u32,
    pub atomics: u32,
    /// Of the framebuffer and of pixel local storage.
    pub tile_reads: u32,
    pub tile_writes: u32,
    /// The most values that differ between invocations and are alive at once.
    pub registers: u32,
    /// Of the arrays that each invocation indexes at run time.
    pub private_words: u32,
    /// Operations that are the same for all invocations, and so run once a draw.
    pub per_draw: u32,
    /// The same, but in loops and branches, where they run once a batch.
    pub per_batch: u32,
    /// Words of uniforms that are read for all invocations together.
    pub uniform_words: u32,
    /// Outputs that are the same for all invocations.
    pub uniform_outputs: u32,
    pub branches: u32,
    /// Those of `branches` that all invocations take alike. The tests of loops are branches.
    pub uniform_branches: u32,
    pub loops: u32,
}

impl Costs {
    pub fn of(shader: &Shader) -> Self {
        let code = Code::interpreted(shader);
        let is_uniform = |value: Value| shader.values[value.index()] == Uniformity::Uniform;
        let mut costs = Self {
            registers: code.varying_registers,
            private_words: code.private_words as u32,
            ..Self::default()
        };
        for statement in &shader.preamble {
            costs.per_draw += u32::from(matches!(statement, Statement::Let(_, Expression::Op(..))));
            costs.uniform_words +=
                u32::from(matches!(statement, Statement::Let(_, Expression::Load { .. })));
        }
        ir::visit(&shader.body, &mut |statement| costs.add(statement, is_uniform));
        for (input, _) in &code.inputs {
            use ir::Input::*;
            match input {
                Attribute { .. } | Varying(_) | VertexVarying { .. } => costs.words_in += 1,
                LastColor { .. } | LastDepth | LastStencil | LocalStorage(_) => {
                    costs.tile_reads += 1
                }
                _ => {}
            }
        }
        for (output, _) in &code.outputs {
            use ir::Output::*;
            match output {
                Color { .. } | Depth | SampleMask | LocalStorage(_) => costs.tile_writes += 1,
                _ => costs.words_out += 1,
            }
        }
        costs.uniform_outputs = shader.outputs.iter().filter(|it| is_uniform(it.1)).count() as u32;
        costs
    }

    fn add(&mut self, statement: &Statement, is_uniform: impl Fn(Value) -> bool) {
        match *statement {
            Statement::Let(value, expression) => self.add_expression(expression, is_uniform(value)),
            Statement::Sample(_) => self.lookups += 1,
            Statement::SetElement { .. } => self.stores += 1,
            Statement::Memory { access, .. } => self.add_access(access),
            Statement::Image { access, .. } => self.add_access(access),
            Statement::If { condition, .. } => {
                self.branches += 1;
                self.uniform_branches += u32::from(is_uniform(condition));
            }
            Statement::Loop { .. } => self.loops += 1,
            _ => {}
        }
    }

    fn add_expression(&mut self, expression: Expression, is_uniform: bool) {
        use Op::*;
        match expression {
            Expression::Op(..) if is_uniform => self.per_batch += 1,
            Expression::Op(
                FDiv | IDiv | UDiv | Sqrt | InverseSqrt | Exp2 | Log2 | Sin | Cos,
                _,
            ) => {
                self.arithmetic += 1;
                self.complex += 1;
            }
            Expression::Op(..) | Expression::Derivative(..) => self.arithmetic += 1,
            Expression::Load { .. } if is_uniform => self.uniform_words += 1,
            Expression::Load { .. } | Expression::GetElement { .. } => self.loads += 1,
            Expression::StageInput(_) => self.words_in += 1,
            _ => {}
        }
    }

    fn add_access<const N: usize>(&mut self, access: Access<N>) {
        match access {
            Access::Load(_) => self.loads += 1,
            Access::Store(_) => self.stores += 1,
            Access::Atomic { .. } => self.atomics += 1,
        }
    }
}
