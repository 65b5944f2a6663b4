//! Flattens a shader's structured IR into instructions.
//!
//! Until [`slot_allocation::allocate`] has run, a slot's `first` is the number of a virtual
//! register, not a position in the register file.

use super::code::{
    AccessOperation, AccessSlots, Action, AddressSpace, ArrayRange, Code, Instruction, SampleSlots,
    Slot,
};
use super::emit::VertexEmitter;
use super::shared_quads::{ConstantOffsets, Merged};
use super::{jit, slot_allocation};
use tegula_shader::ir::{
    Access, Block, Buffer, Expression, Label, Op, Output, Sample, Shader, Space, Statement,
    Uniformity, Value, Variable,
};

/// The memory that one statement may need while it is assembled and compiled to native code.
const STATEMENT_BYTES: usize = 800;

impl Code {
    /// Assembles `shader`, with native code where the tier allows.
    pub fn new(shader: &Shader) -> Self {
        tegula_shader::expect_memory(
            shader.size() * STATEMENT_BYTES + size_of_val(&shader.constants[..]),
        );
        let mut code = Self::interpreted(shader);
        jit::compile(&mut code, shader.stage);
        code
    }

    /// Assembles `shader` for the interpreter alone.
    pub(super) fn interpreted(shader: &Shader) -> Self {
        let mut assembler = Assembler::new(shader);
        assembler.preamble();
        assembler.body();
        let Assembler { mut code, virtual_registers, emitted, .. } = assembler;
        slot_allocation::allocate(&mut code, virtual_registers);
        code.emits.iter_mut().for_each(|values| values.resize(emitted.len(), Slot::ZERO));
        code.outputs.extend(emitted.into_iter().zip((0..).map(VertexEmitter::slot)));
        code.writes_memory = code.accesses.iter().any(|access| {
            access.operation != AccessOperation::Load
                && matches!(access.space, AddressSpace::Storage | AddressSpace::Image)
        });
        code.discards = code.contains(Action::Discard);
        code.indexes_default_uniforms = code.contains(Action::Load(Buffer::DefaultUniforms));
        code
    }
}

/// Where a value of the IR is computed.
#[derive(Clone, Copy)]
enum Definition {
    Undefined,
    /// The value is a step of the preamble. It gets a slot when the body first reads it.
    Preamble(Value, Option<Slot>),
    Body(Slot),
}

#[derive(Clone, Copy, PartialEq)]
enum ScopeKind {
    Once,
    Loop,
}

/// An open statement whose lanes can diverge.
struct DivergentScope {
    label: Option<Label>,
    /// Instructions that jump to the end of the present block when no lane is left.
    exits: Vec<usize>,
}

struct Assembler<'a> {
    shader: &'a Shader,
    code: Code,
    values: Vec<Definition>,
    variables: Vec<Option<Slot>>,
    arrays: Vec<ArrayRange>,
    scopes: Vec<DivergentScope>,
    addresses: ConstantOffsets,
    /// What each virtual register stands for.
    virtual_registers: Vec<slot_allocation::VirtualRegister>,
    /// The outputs that some `Emit` statement writes.
    emitted: Vec<Output>,
}

impl<'a> Assembler<'a> {
    fn new(shader: &'a Shader) -> Self {
        let mut code = Code { constants: shader.constants.clone(), ..Code::default() };
        let arrays = shader.arrays.iter().map(|&len| {
            code.private_words += len as usize;
            ArrayRange { first: code.private_words as u32 - len, len }
        });
        let arrays = arrays.collect();
        let zero = code.preamble.push(Expression::Constant(0), |value| value);
        code.preamble.exports.push(zero);
        Self {
            shader,
            code,
            values: vec![Definition::Undefined; shader.values.len()],
            variables: vec![None; shader.variables.len()],
            arrays,
            addresses: ConstantOffsets::new(shader),
            scopes: vec![DivergentScope { label: None, exits: Vec::new() }],
            virtual_registers: vec![slot_allocation::VirtualRegister::Export(0)],
            emitted: Vec::new(),
        }
    }

    fn preamble(&mut self) {
        for statement in &self.shader.preamble {
            let &Statement::Let(value, expression) = statement else {
                unreachable!("a preamble holds only `Let` statements");
            };
            self.hoist(value, expression);
        }
    }

    /// Makes `value` a step of the preamble.
    fn hoist(&mut self, value: Value, expression: Expression) {
        let step = self.code.preamble.push(expression, |operand| {
            let Definition::Preamble(step, _) = self.values[operand.index()] else {
                unreachable!("the preamble reads only its own values");
            };
            step
        });
        self.values[value.index()] = Definition::Preamble(step, None);
    }

    fn body(&mut self) {
        self.statements(&self.shader.body, Self::declare_variables);
        self.resolve_exits();
        let outputs = self.shader.outputs.iter();
        self.code.outputs = outputs.map(|&(output, value)| (output, self.read(value))).collect();
    }

    /// Zeroes the variables that `statement` is the first to mention.
    fn declare_variables(&mut self, statement: &Statement) {
        match statement {
            &Statement::Set(variable, _) | &Statement::Let(_, Expression::Get(variable))
                if self.variables[variable.index()].is_none() =>
            {
                let slot = self.new_register(self.shader.variables[variable.index()]);
                self.variables[variable.index()] = Some(slot);
                self.emit(Action::Copy, slot, &[Slot::ZERO]);
            }
            Statement::If { accept, reject, .. } => {
                accept.iter().chain(reject).for_each(|inner| self.declare_variables(inner));
            }
            Statement::Scope { body, .. } | Statement::Loop { body, .. } => {
                body.iter().for_each(|inner| self.declare_variables(inner));
            }
            _ => {}
        }
    }

    fn block(&mut self, block: &Block) {
        self.statements(block, |_, _| {});
    }

    /// Assembles a block, and calls `prepare` before each of its statements.
    fn statements(&mut self, block: &Block, prepare: fn(&mut Self, &Statement)) {
        let merged = self.addresses.merge(block);
        for (position, statement) in block.iter().enumerate() {
            prepare(self, statement);
            match merged.get(&position) {
                None => self.statement(statement),
                Some(&Merged::Wide { offset, access }) => {
                    self.access(AddressSpace::SharedQuad, Slot::ZERO, [offset; 3], access)
                }
                Some(Merged::Absorbed) => {}
            }
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            &Statement::Let(value, expression) => self.define(value, expression),
            Statement::Sample(sample) => self.sample(sample),
            &Statement::Set(variable, value) => {
                let (slot, value) = (self.variable(variable), self.read(value));
                let is_masked = self.scopes.len() > 1 && !slot.is_uniform();
                self.emit(if is_masked { Action::Assign } else { Action::Copy }, slot, &[value]);
            }
            &Statement::SetElement { array, index, value } => {
                let operands = [self.read(index), self.read(value)];
                self.emit(Action::SetElement(self.arrays[array.index()]), Slot::ZERO, &operands);
            }
            Statement::If { condition, accept, reject } => self.branch(*condition, accept, reject),
            Statement::Scope { label, body } => self.scope(*label, body, ScopeKind::Once),
            Statement::Loop { label, body } => self.scope(*label, body, ScopeKind::Loop),
            &Statement::Break(label) => self.exit(Action::Break { depth: self.depth(label) }, &[]),
            Statement::Discard => self.exit(Action::Discard, &[]),
            &Statement::Memory { space, offset, access } => {
                let (space, slot) = match space {
                    Space::Storage(slot) => (AddressSpace::Storage, self.read(slot)),
                    Space::Shared => (AddressSpace::Shared, Slot::ZERO),
                };
                self.access(space, slot, [offset; 3], access);
            }
            &Statement::Image { slot, coordinates, access } => {
                let slot = self.read(slot);
                self.access(AddressSpace::Image, slot, coordinates, access);
            }
            Statement::Emit(outputs) => self.emit_vertex(outputs),
            Statement::EndPrimitive => _ = self.emit(Action::EndPrimitive, Slot::ZERO, &[]),
            Statement::Barrier => _ = self.emit(Action::Barrier, Slot::ZERO, &[]),
        }
    }

    fn define(&mut self, value: Value, expression: Expression) {
        let (action, operands): (Action, &[Slot]) = match expression {
            Expression::Constant(_) | Expression::DrawValue(_) | Expression::StorageSize(_) => {
                return self.hoist(value, expression);
            }
            Expression::Input(input) => {
                let slot = self.code.input(input).unwrap_or_else(|| {
                    let slot = self.new_register(Uniformity::Varying);
                    self.code.inputs.push((input, slot));
                    slot
                });
                return self.values[value.index()] = Definition::Body(slot);
            }
            Expression::Op(op, operands) => (Action::Op(op), &operands.map(|v| self.read(v))),
            Expression::Get(variable) => (Action::Get, &[self.variable(variable)]),
            Expression::GetElement { array, index } => {
                (Action::GetElement(self.arrays[array.index()]), &[self.read(index)])
            }
            Expression::Load { buffer, offset } => (Action::Load(buffer), &[self.read(offset)]),
            Expression::Derivative(axis, of) => (Action::Derivative(axis), &[self.read(of)]),
            Expression::TextureSize { slot, level, component } => {
                (Action::TextureSize { component }, &[self.read(slot), self.read(level)])
            }
            Expression::ImageSize { slot, component } => {
                (Action::ImageSize { component }, &[self.read(slot)])
            }
            Expression::StageInput(word) => (Action::StageInput, &[self.read(word)]),
        };
        let result = self.result(value);
        self.emit(action, result, operands);
    }

    fn sample(&mut self, sample: &Sample) {
        let lookup = sample.lookup.map(|value| self.read_varying(value));
        let results = sample.results.map(|result| result.map(|value| self.result(value)));
        let texture = self.read(sample.slot);
        self.emit(Action::Sample(self.code.samples.len() as u32), Slot::ZERO, &[texture]);
        self.code.samples.push(SampleSlots::new(lookup, results));
    }

    fn access<const N: usize>(
        &mut self,
        space: AddressSpace,
        slot: Slot,
        address: [Value; 3],
        access: Access<N>,
    ) {
        let (address, mut results) = (address.map(|value| self.read(value)), [None; 4]);
        let operation = match access {
            Access::Load(values) => {
                results[..N].copy_from_slice(&values.map(|value| Some(self.result(value?))));
                AccessOperation::Load
            }
            Access::Store(values) => {
                AccessOperation::Store(std::array::from_fn(|index| self.read(values[index % N])))
            }
            Access::Atomic { op, operand, result } => {
                results[0] = Some(self.result(result));
                AccessOperation::Atomic(op.map(|expected| self.read(expected)), self.read(operand))
            }
        };
        self.emit(Action::Access(self.code.accesses.len() as u32), Slot::ZERO, &[slot]);
        self.code.accesses.push(AccessSlots { space, address, operation, results });
    }

    fn emit_vertex(&mut self, outputs: &[(Output, Value)]) {
        let mut values = vec![Slot::ZERO; self.emitted.len()];
        for &(output, value) in outputs {
            let slot = self.read(value);
            if let Some(index) = self.emitted.iter().position(|&known| known == output) {
                values[index] = slot;
            } else {
                self.emitted.push(output);
                values.push(slot);
            }
        }
        self.emit(Action::Emit(self.code.emits.len() as u32), Slot::ZERO, &[]);
        self.code.emits.push(values);
    }

    fn branch(&mut self, condition: Value, accept: &Block, reject: &Block) {
        let condition = self.read(condition);
        if let ([Statement::Break(label)], []) = (&accept[..], &reject[..]) {
            return self.exit(Action::BreakIf { depth: self.depth(*label) }, &[condition]);
        }
        if let ([], [Statement::Break(label)], false) =
            (&accept[..], &reject[..], condition.is_uniform())
        {
            let fails = self.new_register(Uniformity::Varying);
            self.emit(Action::Op(Op::Not), fails, &[condition; 3]);
            return self.exit(Action::BreakIf { depth: self.depth(*label) }, &[fails]);
        }
        if condition.is_uniform() {
            let mut jump = self.emit(Action::JumpUnless, Slot::ZERO, &[condition]);
            self.block(accept);
            if !reject.is_empty() {
                let past_reject = self.emit(Action::Jump, Slot::ZERO, &[]);
                self.patch_jump(std::mem::replace(&mut jump, past_reject));
                self.block(reject);
            }
            return self.patch_jump(jump);
        }
        let depth = self.open(None);
        self.exit(Action::If { depth }, &[condition]);
        self.block(accept);
        if !reject.is_empty() {
            self.resolve_exits();
            self.exit(Action::Else { depth }, &[]);
            self.block(reject);
        }
        self.close(depth);
    }

    fn scope(&mut self, label: Label, body: &Block, kind: ScopeKind) {
        let depth = self.open(Some(label));
        let start = self.emit(Action::Enter { depth }, Slot::ZERO, &[]) + 1;
        self.block(body);
        if kind == ScopeKind::Loop {
            let repeat = self.emit(Action::Repeat, Slot::ZERO, &[]);
            self.code.instructions[repeat].target = start as u32;
        }
        self.close(depth);
    }

    fn open(&mut self, label: Option<Label>) -> u16 {
        self.scopes.push(DivergentScope { label, exits: Vec::new() });
        self.code.nesting = self.code.nesting.max(self.scopes.len());
        self.scopes.len() as u16 - 1
    }

    fn close(&mut self, depth: u16) {
        self.resolve_exits();
        self.scopes.pop();
        self.exit(Action::Merge { depth }, &[]);
    }

    fn depth(&self, label: Label) -> u16 {
        let depth = self.scopes.iter().rposition(|frame| frame.label == Some(label));
        depth.expect("a break lies inside its label") as u16
    }

    fn exits(&mut self) -> &mut Vec<usize> {
        &mut self.scopes.last_mut().expect("the body's scope is never closed").exits
    }

    /// Emits an action after which no lane may be active.
    fn exit(&mut self, action: Action, operands: &[Slot]) {
        let position = self.emit(action, Slot::ZERO, operands);
        self.exits().push(position);
    }

    fn resolve_exits(&mut self) {
        std::mem::take(self.exits()).into_iter().for_each(|exit| self.patch_jump(exit));
    }

    /// Makes the instruction at `jump` go to the next one that is emitted.
    fn patch_jump(&mut self, jump: usize) {
        self.code.instructions[jump].target = self.code.instructions.len() as u32;
    }

    fn emit(&mut self, action: Action, result: Slot, given: &[Slot]) -> usize {
        let mut operands = [Slot::ZERO; 3];
        operands[..given.len()].copy_from_slice(given);
        self.code.instructions.push(Instruction {
            action,
            result,
            operands,
            target: 0,
            last_read: 0,
        });
        self.code.instructions.len() - 1
    }

    fn new_register(&mut self, uniformity: Uniformity) -> Slot {
        self.virtual_registers.push(slot_allocation::VirtualRegister::Temporary);
        let name = self.virtual_registers.len() as u32 - 1;
        match uniformity {
            Uniformity::Uniform => Slot::uniform(name),
            Uniformity::Varying => Slot::varying(name),
        }
    }

    fn result(&mut self, value: Value) -> Slot {
        let slot = self.new_register(self.shader.values[value.index()]);
        self.values[value.index()] = Definition::Body(slot);
        slot
    }

    fn variable(&self, variable: Variable) -> Slot {
        self.variables[variable.index()].expect("variables are declared ahead of their statement")
    }

    fn read(&mut self, value: Value) -> Slot {
        match self.values[value.index()] {
            Definition::Body(slot) | Definition::Preamble(_, Some(slot)) => slot,
            Definition::Preamble(step, None) => {
                let exports = &mut self.code.preamble.exports;
                let slot = Slot::uniform(self.virtual_registers.len() as u32);
                self.virtual_registers
                    .push(slot_allocation::VirtualRegister::Export(exports.len() as u32));
                exports.push(step);
                self.values[value.index()] = Definition::Preamble(step, Some(slot));
                slot
            }
            Definition::Undefined => unreachable!("{value:?} is read before its definition"),
        }
    }

    /// Returns a varying slot for `value`, and copies it there if it is uniform.
    fn read_varying(&mut self, value: Value) -> Slot {
        let slot = self.read(value);
        if !slot.is_uniform() {
            return slot;
        }
        let spread = self.new_register(Uniformity::Varying);
        self.emit(Action::Copy, spread, &[slot]);
        spread
    }
}
