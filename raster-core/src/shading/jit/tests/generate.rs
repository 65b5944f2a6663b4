//! Random shaders: every operation, more live values than registers, and divergent control flow.

use proptest::prelude::Rng;
use proptest::test_runner::TestRng;
use tegula_shader::Stage;
use tegula_shader::ir::{
    Axis, Block, Expression, Input, Label, Op, Output, Shader, Statement, Uniformity, Value,
    Variable,
};

pub struct Generator<'a> {
    random: &'a mut TestRng,
    shader: Shader,
    block: Block,
    visible: Vec<Value>,
    /// How far back operands are chosen, which sets the pressure on registers.
    reach: usize,
}

/// Returns a small integer, a float of a usual size, or any bits.
pub fn word(random: &mut TestRng) -> u32 {
    let bits = random.next_u32();
    [bits % 40, (bits as i16 as f32 / 512.0).to_bits(), bits][random.next_u32() as usize % 3]
}

impl<'a> Generator<'a> {
    pub fn shader(random: &'a mut TestRng) -> Shader {
        let shader = Shader {
            stage: Stage::Fragment,
            preamble: Vec::new(),
            body: Vec::new(),
            outputs: Vec::new(),
            values: Vec::new(),
            variables: vec![Uniformity::Varying; 4],
            arrays: Vec::new(),
            label_count: 0,
            constants: Vec::new(),
        };
        let reach = [3, 12, 200][random.next_u32() as usize % 3];
        let mut generator = Self { random, shader, block: Vec::new(), visible: Vec::new(), reach };
        (0..6).for_each(|word| _ = generator.define(Expression::Input(Input::Varying(word))));
        generator.statements(2);
        (0..4).for_each(|variable| _ = generator.define(Expression::Get(Variable(variable))));
        let Self { mut shader, block, visible, .. } = generator;
        let last = visible.iter().rev().take(8).chain(visible.iter().step_by(3)).copied();
        shader.outputs = (0..).map(Output::Varying).zip(last).collect();
        Shader { body: block, ..shader }
    }

    fn below(&mut self, limit: usize) -> usize {
        self.random.next_u32() as usize % limit
    }

    fn operand(&mut self) -> Value {
        let back = self.below(self.reach.min(self.visible.len()));
        self.visible[self.visible.len() - 1 - back]
    }

    fn hidden(&mut self, expression: Expression) -> Value {
        let is_uniform = |value: &Value| self.shader.values[value.index()] == Uniformity::Uniform;
        let uniformity = match expression {
            Expression::Constant(_) => Uniformity::Uniform,
            Expression::Op(_, operands) if operands.iter().all(is_uniform) => Uniformity::Uniform,
            Expression::Get(variable) => self.shader.variables[variable.index()],
            _ => Uniformity::Varying,
        };
        let value = self.shader.new_value();
        self.shader.values[value.index()] = uniformity;
        self.block.push(Statement::Let(value, expression));
        value
    }

    fn define(&mut self, expression: Expression) -> Value {
        let value = self.hidden(expression);
        self.visible.push(value);
        value
    }

    /// Which NaN an operation gives is left open, so none is passed on.
    fn define_float(&mut self, expression: Expression) {
        let value = self.hidden(expression);
        let (is_nan, instead) = (self.hidden(Expression::Op(Op::FNe, [value; 3])), self.operand());
        self.define(Expression::Op(Op::Select, [is_nan, instead, value]));
    }

    fn condition(&mut self) -> Value {
        let (a, b) = (self.operand(), self.operand());
        self.hidden(Expression::Op(Op::ILt, [a, b, a]))
    }

    fn statements(&mut self, depth: u32) {
        for _ in 0..self.below(20 << (2 * depth)) {
            let variable = Variable(self.below(4) as u32);
            let operands = [(); 3].map(|()| self.operand());
            match self.below(100) {
                0 if depth > 0 => {
                    let condition = self.condition();
                    let [accept, reject] =
                        [(); 2].map(|()| self.nested(|inner| inner.statements(depth - 1)));
                    self.block.push(Statement::If { condition, accept, reject });
                }
                1 if depth > 0 => self.counted_loop(depth - 1),
                ..8 => self.block.push(Statement::Set(variable, operands[0])),
                8..14 => _ = self.define(Expression::Get(variable)),
                14..20 => {
                    let bits = word(self.random);
                    self.define(Expression::Constant(bits));
                }
                20 | 21 => {
                    let axis = [Axis::X, Axis::Y][variable.index() % 2];
                    self.define_float(Expression::Derivative(axis, operands[0]));
                }
                _ => {
                    let op = match Op::ALL[self.below(Op::ALL.len())] {
                        // A division ends a basic block, which would relieve the pressure.
                        Op::IDiv | Op::UDiv if self.reach > 100 => Op::Fma,
                        op => op,
                    };
                    let used =
                        std::array::from_fn(|at| operands[if at < op.arity() { at } else { 0 }]);
                    if op as usize >= Op::FEq as usize || op == Op::FNeg {
                        self.define(Expression::Op(op, used));
                    } else {
                        self.define_float(Expression::Op(op, used));
                    }
                }
            }
        }
    }

    fn nested(&mut self, fill: impl FnOnce(&mut Self)) -> Block {
        let (outer, visible) = (std::mem::take(&mut self.block), self.visible.len());
        fill(self);
        self.visible.truncate(visible);
        std::mem::replace(&mut self.block, outer)
    }

    /// Adds a loop of at most three iterations, counted in a uniform variable. Lanes may leave the
    /// loop earlier.
    fn counted_loop(&mut self, depth: u32) {
        let (label, counter) = (Label(self.shader.label_count), self.shader.new_variable());
        self.shader.label_count += 1;
        self.shader.variables[counter.index()] = Uniformity::Uniform;
        let [zero, one, three] = [0, 1, 3].map(|bits| self.hidden(Expression::Constant(bits)));
        self.block.push(Statement::Set(counter, zero));
        let leave_if = |condition| Statement::If {
            condition,
            accept: vec![Statement::Break(label)],
            reject: Vec::new(),
        };
        let body = self.nested(|inner| {
            let round = inner.define(Expression::Get(counter));
            let is_done = inner.hidden(Expression::Op(Op::IEq, [round, three, round]));
            inner.block.push(leave_if(is_done));
            inner.statements(depth);
            let leaves = inner.condition();
            let (accept, reject) = (Vec::new(), vec![Statement::Break(label)]);
            let leave_unless = Statement::If { condition: leaves, accept, reject };
            let is_inverted = inner.below(2) == 0;
            inner.block.push(if is_inverted { leave_unless } else { leave_if(leaves) });
            inner.statements(0);
            let next = inner.hidden(Expression::Op(Op::IAdd, [round, one, round]));
            inner.block.push(Statement::Set(counter, next));
            inner.define(Expression::Get(counter));
            inner.statements(0);
        });
        self.block.push(Statement::Loop { label, body });
    }
}
