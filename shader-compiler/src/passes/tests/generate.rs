//! Random naive IR that always ends.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::Stage;
use crate::ir::*;
use crate::passes::definitions::operation;

const VARIABLES: u32 = 6;
const ARRAYS: [u32; 2] = [3, 4];

/// The operations to draw from, and the constants.
pub struct Repertoire {
    pub ops: &'static [Op],
    pub comparisons: &'static [Op],
    pub constants: Vec<u32>,
}

pub fn shader(seed: u64, repertoire: &Repertoire) -> Shader {
    let mut bytes = [0; 32];
    bytes[..8].copy_from_slice(&seed.to_le_bytes());
    let mut generator = Generator {
        random: TestRng::from_seed(RngAlgorithm::ChaCha, &bytes),
        repertoire,
        shader: Shader {
            variables: vec![Uniformity::Varying; VARIABLES as usize],
            arrays: ARRAYS.to_vec(),
            constants: repertoire.constants.clone(),
            ..Shader::empty(Stage::Fragment)
        },
        counters: Vec::new(),
        labels: Vec::new(),
    };
    for _ in 0..6 {
        generator.statement(4);
    }
    for index in 0..VARIABLES {
        if generator.below(3) > 0 {
            let value = generator.emit(Expression::Get(Variable(index)));
            generator.shader.outputs.push((Output::Varying(index), value));
        }
    }
    generator.shader
}

struct Generator<'a> {
    random: TestRng,
    repertoire: &'a Repertoire,
    /// Its body is the block being written.
    shader: Shader,
    counters: Vec<Variable>,
    labels: Vec<Label>,
}

impl Generator<'_> {
    fn below(&mut self, bound: u32) -> u32 {
        self.random.next_u32() % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    fn emit(&mut self, expression: Expression) -> Value {
        let value = self.shader.new_value();
        self.shader.body.push(Statement::Let(value, expression));
        value
    }

    fn op(&mut self, op: Op, operands: &[Value]) -> Value {
        self.emit(operation(op, operands))
    }

    fn constant(&mut self, bits: u32) -> Value {
        self.emit(Expression::Constant(bits))
    }

    fn load(&mut self, buffer: Buffer) -> Value {
        let (index, four) = (self.index(), self.constant(4));
        let offset = self.op(Op::IMul, &[index, four]);
        self.emit(Expression::Load { buffer, offset })
    }

    /// A small integer, sometimes past the end of an array.
    fn index(&mut self) -> Value {
        let expression = match self.below(8) {
            0 => Expression::Input(Input::VertexId),
            1..5 if !self.counters.is_empty() => Expression::Get(self.pick(&self.counters.clone())),
            _ => Expression::Constant(self.below(5)),
        };
        self.emit(expression)
    }

    fn value(&mut self, depth: u32) -> Value {
        let expression = match self.below(if depth == 0 { 8 } else { 20 }) {
            0..3 => Expression::Get(Variable(self.below(VARIABLES))),
            3 | 4 => Expression::Constant(self.pick(&self.repertoire.constants)),
            5 => Expression::Input(Input::Varying(self.below(3))),
            6 => return self.load(Buffer::DefaultUniforms),
            7 => Expression::GetElement { array: Array(self.below(2)), index: self.index() },
            8 => return self.load(Buffer::Constants),
            9 => return self.sample(),
            11 => return self.read_memory(),
            10 => Expression::Op(Op::Select, [self.condition(), self.value(0), self.value(0)]),
            _ => {
                let op = self.pick(self.repertoire.ops);
                let operands: Vec<_> = (0..op.arity()).map(|_| self.value(depth - 1)).collect();
                operation(op, &operands)
            }
        };
        self.emit(expression)
    }

    fn sample(&mut self) -> Value {
        let (slot, coordinate, result) = (self.constant(0), self.value(0), self.shader.new_value());
        let lookup = Lookup {
            dimension: Dimension::D2,
            coordinates: [coordinate; 3],
            layer: None,
            lod: Lod::Explicit(slot),
            reference: None,
            offset: [0; 3],
        };
        let mut results = [None; 4];
        results[self.below(4) as usize] = Some(result);
        self.shader.body.push(Statement::Sample(Box::new(Sample { slot, lookup, results })));
        result
    }

    /// Lanes must not race, so the offset modulo four is the lane.
    fn own_offset(&mut self) -> Value {
        let (index, four) = (self.index(), self.constant(4));
        let start = self.op(Op::IMul, &[index, four]);
        let lane = self.emit(Expression::Input(Input::VertexId));
        self.op(Op::IAdd, &[start, lane])
    }

    fn read_memory(&mut self) -> Value {
        let (offset, result) = (self.own_offset(), self.shader.new_value());
        let access = match self.below(2) {
            0 => Access::Load([Some(result)]),
            _ => Access::Atomic { op: AtomicOp::Exchange, operand: self.value(0), result },
        };
        self.shader.body.push(Statement::Memory { space: Space::Shared, offset, access });
        result
    }

    fn effect(&mut self) -> Statement {
        let (offset, value) = (self.own_offset(), self.value(1));
        match self.below(2) {
            0 => Statement::Memory { space: Space::Shared, offset, access: Access::Store([value]) },
            _ => Statement::Emit(vec![(Output::Word(0), value)]),
        }
    }

    fn condition(&mut self) -> Value {
        let (op, operands) = match self.below(10) {
            0 => (Op::Not, [self.condition(); 2]),
            1 => (self.pick(&[Op::And, Op::Or, Op::IEq]), [self.condition(), self.condition()]),
            2..5 => (Op::ILt, [self.index(), self.index()]),
            _ => (self.pick(self.repertoire.comparisons), [self.value(0), self.value(0)]),
        };
        self.op(op, &operands)
    }

    fn nested(&mut self, write: impl FnOnce(&mut Self)) -> Block {
        let outer = std::mem::take(&mut self.shader.body);
        write(self);
        std::mem::replace(&mut self.shader.body, outer)
    }

    fn statements(&mut self, depth: u32) {
        for _ in 0..self.below(4) {
            self.statement(depth);
        }
    }

    fn branch(&mut self, depth: u32) -> Block {
        self.nested(|this| {
            this.statements(depth);
            match this.below(40) {
                0 => this.shader.body.push(Statement::Discard),
                1..14 if !this.labels.is_empty() => {
                    let label = this.pick(&this.labels.clone());
                    this.shader.body.push(Statement::Break(label));
                }
                _ => {}
            }
        })
    }

    fn labelled(&mut self, write: impl FnOnce(&mut Self, Label)) -> (Label, Block) {
        let label = Label(self.shader.label_count);
        self.shader.label_count += 1;
        self.labels.push(label);
        let body = self.nested(|this| write(this, label));
        self.labels.pop();
        (label, body)
    }

    fn statement(&mut self, depth: u32) {
        let statement = match self.below(if depth == 0 { 7 } else { 14 }) {
            0..4 => Statement::Set(Variable(self.below(VARIABLES)), self.value(2)),
            4 => {
                Statement::Set(Variable(self.below(VARIABLES)), self.load(Buffer::DefaultUniforms))
            }
            5 => Statement::SetElement {
                array: Array(self.below(2)),
                index: self.index(),
                value: self.value(1),
            },
            6 => self.effect(),
            7..11 => Statement::If {
                condition: self.condition(),
                accept: self.branch(depth - 1),
                reject: self.branch(depth - 1),
            },
            11 => {
                let (label, body) =
                    self.labelled(|this, _| this.shader.body = this.branch(depth - 1));
                Statement::Scope { label, body }
            }
            _ => self.counted_loop(depth - 1),
        };
        self.shader.body.push(statement);
    }

    fn counted_loop(&mut self, depth: u32) -> Statement {
        let (counter, zero) = (self.shader.new_variable(), self.constant(0));
        self.shader.body.push(Statement::Set(counter, zero));
        let end = match self.below(2) {
            0 => self.index(),
            _ => self.emit(Expression::DrawValue(DrawValue::DepthFar)),
        };
        self.counters.push(counter);
        let (label, body) = self.labelled(|this, label| {
            let count = this.emit(Expression::Get(counter));
            let condition = this.op(Op::ILt, &[count, end]);
            let reject = vec![Statement::Break(label)];
            this.shader.body.push(Statement::If { condition, accept: Block::new(), reject });
            this.statements(depth);
            let one = this.constant(1);
            let next = this.op(Op::IAdd, &[count, one]);
            this.shader.body.push(Statement::Set(counter, next));
        });
        // Now and then the counter is read after its loop.
        if self.below(4) > 0 {
            self.counters.retain(|other| *other != counter);
        }
        Statement::Loop { label, body }
    }
}
