//! Counts the work in a shader's optimised code. Each statement counts once, even in a loop or a
//! branch.

use super::Code;
use tegula_shader::ir::{self, Access, Expression, Op, Shader, Statement, Uniformity, Value};

/// The static cost of a shader, in scalar operations or in 32-bit words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Costs {
    /// The operations that each invocation computes.
    pub arithmetic: u32,
    /// The part of `arithmetic` that is divisions, roots, exponentials, logarithms or sines.
    pub complex: u32,
    /// The texture lookups, fetches and gathers.
    pub lookups: u32,
    /// The words read from attributes, varyings, and the inputs of tessellation and geometry
    /// shaders.
    pub words_in: u32,
    /// The words of output, other than those that `tile_writes` counts.
    pub words_out: u32,
    /// The loads from buffers, images, shared memory, and arrays that are indexed at run time.
    pub loads: u32,
    /// The stores to buffers, images, shared memory, and arrays that are indexed at run time.
    pub stores: u32,
    /// The atomic operations on buffers, images and shared memory.
    pub atomics: u32,
    /// The words read from the framebuffer and from pixel local storage.
    pub tile_reads: u32,
    /// The words written to the framebuffer and to pixel local storage.
    pub tile_writes: u32,
    /// The most values that differ between invocations and are alive at once.
    pub registers: u32,
    /// The size of the arrays that each invocation indexes at run time.
    pub private_words: u32,
    /// The operations that are the same for all invocations, and so run once a draw.
    pub per_draw: u32,
    /// The operations that are the same for all invocations but lie in loops or branches, where
    /// they run once a batch.
    pub per_batch: u32,
    /// The words of uniforms that are read for all invocations together.
    pub uniform_words: u32,
    /// The outputs that are the same for all invocations.
    pub uniform_outputs: u32,
    /// The conditional branches, including the tests of loops.
    pub branches: u32,
    /// The part of `branches` that all invocations take alike.
    pub uniform_branches: u32,
    /// The loops that the optimiser has left.
    pub loops: u32,
}

impl Costs {
    /// Counts the costs of `shader`. They do not depend on the SIMD level or the tier.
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
