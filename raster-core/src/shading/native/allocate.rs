//! Gives a loop body's values registers, and emits it.
//!
//! The body is straight, so the best register to give up is known: the one read furthest ahead.

use super::encode::{ACTIVE_MASK, Address, Base, Encoder, Isa, Operand, Register};
use super::forms::{self, FmaOrder, FmaSigns, Form};
use super::graph::{self, Condition, Id, Node, Store};
use smallvec::SmallVec;

const SELECT_MASK: Register = 1;
const COMPARE_MASK: Register = 2;

/// Values that find no register go to the register file from `first_spill` on. Returns the end of
/// those. `end` is the position of the body's last instruction.
pub fn emit(encoder: &mut Encoder, nodes: &[Node], end: u32, first_spill: u32) -> u32 {
    let values = graph::readers(nodes, end).into_iter().zip(nodes).map(|(readers, node)| Value {
        readers,
        register: None,
        home: if let Node::Memory(address) = node { Some(*address) } else { None },
    });
    let mut emitter = Emitter {
        holders: vec![None; encoder.isa.register_count().into()],
        encoder,
        values: values.collect(),
        pinned: 0,
        next_spill: first_spill,
        selecting: None,
    };
    for (id, node) in nodes.iter().enumerate() {
        if !emitter.values[id].readers.is_empty() {
            emitter.node(id, node);
        }
    }
    emitter.next_spill
}

struct Value {
    /// Those still to come, last first.
    readers: SmallVec<[Id; 4]>,
    register: Option<Register>,
    /// Where memory has a copy.
    home: Option<Address>,
}

struct Emitter<'a> {
    encoder: &'a mut Encoder,
    values: Vec<Value>,
    /// The value in each register.
    holders: Vec<Option<Id>>,
    /// One bit for each register that the present node reads.
    pinned: u32,
    next_spill: u32,
    /// What [`SELECT_MASK`] holds.
    selecting: Option<Condition>,
}

impl Emitter<'_> {
    fn node(&mut self, id: Id, node: &Node) {
        self.pinned = 0;
        match (*node, self.encoder.isa) {
            (Node::Memory(_), _) => {}
            (Node::Unary(form, value), _) if form.is_reversed => {
                let (source, result) = (self.in_register(value), self.define(id, node));
                self.encoder.pair(form, source, Operand::Register(result));
            }
            (Node::Unary(form, value), _) => {
                let (source, result) = (self.anywhere(value), self.define(id, node));
                self.encoder.pair(form, result, source);
            }
            (Node::Compare(form, values), Isa::Avx512) => {
                self.compare(form, values, COMPARE_MASK);
                let result = self.define(id, node);
                self.encoder.pair(forms::PMOVM2D, result, Operand::Register(COMPARE_MASK));
            }
            (Node::Binary(form, values) | Node::Compare(form, values), _) => {
                let ((first, second), result) =
                    (self.sources(values, form.commutes), self.define(id, node));
                self.encoder.triple(form, [result, first], second);
            }
            (Node::Fma(signs, values), _) => self.fma(id, node, signs, values),
            (Node::Select { condition, accept, reject }, isa) => {
                let (form, mask) = match (condition, isa) {
                    (Condition::Sign(signs), Isa::Avx2) => {
                        (forms::BLENDVPS.with(self.in_register(signs) << 4), 0)
                    }
                    _ => (forms::BLENDMPS, self.mask(condition)),
                };
                let ((first, second), result) =
                    (self.sources([reject, accept], false), self.define(id, node));
                self.encoder.masked(form, [result, first], second, mask);
            }
            (Node::Test(condition), isa) => {
                let register = match (condition, isa) {
                    (Condition::Sign(signs), Isa::Avx2) => self.in_register(signs),
                    _ => self.mask(condition),
                };
                self.encoder.store_tested(register);
                self.release(node);
            }
            (Node::Store(store), _) => {
                self.store(store);
                self.release(node);
            }
        }
    }

    fn compare(&mut self, form: Form, values: [Id; 2], mask: Register) {
        let (first, second) = self.sources(values, form.commutes);
        self.encoder.triple(form, [mask, first], second);
    }

    fn mask(&mut self, condition: Condition) -> Register {
        match condition {
            Condition::Active => return ACTIVE_MASK,
            _ if self.selecting == Some(condition) => {}
            Condition::Compare(form, values) => self.compare(form, values, SELECT_MASK),
            Condition::Sign(value) => {
                let source = Operand::Register(self.in_register(value));
                self.encoder.pair(forms::PMOVD2M, SELECT_MASK, source);
            }
        }
        self.selecting = Some(condition);
        SELECT_MASK
    }

    /// The instruction overwrites one of its operands: if possible, one that is not needed again.
    fn fma(&mut self, id: Id, node: &Node, signs: FmaSigns, [a, b, addend]: [Id; 3]) {
        let is_spare = |value: &Value| value.register.is_some() && value.readers[0] == id;
        let spare = [addend, a, b].into_iter().find(|&value| is_spare(&self.values[value]));
        let unloaded =
            [addend, a, b].into_iter().find(|&value| self.values[value].register.is_none());
        let overwritten = spare.or(unloaded).unwrap_or(addend);
        let source = self.anywhere(overwritten);
        let (order, (second, third)) = if overwritten == addend {
            (FmaOrder::SecondTimesThird, self.sources([a, b], true))
        } else {
            let factor = if overwritten == a { b } else { a };
            match self.values[factor].register {
                Some(_) => (FmaOrder::FirstTimesSecond, self.sources([factor, addend], false)),
                None => (FmaOrder::FirstTimesThird, self.sources([addend, factor], false)),
            }
        };
        let result = match source {
            Operand::Register(register) if spare.is_some() => register,
            _ => {
                let copy = self.vacate();
                self.encoder.pair(forms::LOAD, copy, source);
                copy
            }
        };
        self.release(node);
        self.hold(id, result);
        self.encoder.triple(forms::fma(order, signs), [result, second], third);
    }

    fn store(&mut self, Store { address, value, replaces, .. }: Store) {
        let source = self.in_register(value);
        if let Some(old) = replaces.filter(|&old| !self.values[old].readers.is_empty()) {
            self.in_register(old);
            self.values[old].home = None;
        }
        self.encoder.pair(forms::STORE, source, Operand::Memory(address));
        // A body stores to an address at most once, so this copy lasts.
        self.values[value].home.get_or_insert(address);
    }

    /// Only the second of two sources may be in memory.
    fn sources(&mut self, [a, b]: [Id; 2], commutes: bool) -> (Register, Operand) {
        let (a, b) = if commutes && self.values[a].register.is_none() { (b, a) } else { (a, b) };
        (self.in_register(a), self.anywhere(b))
    }

    fn anywhere(&mut self, id: Id) -> Operand {
        match self.values[id] {
            Value { register: Some(register), .. } => {
                self.pinned |= 1 << register;
                Operand::Register(register)
            }
            Value { home, .. } => Operand::Memory(home.expect("a value that is read is somewhere")),
        }
    }

    fn in_register(&mut self, id: Id) -> Register {
        let source = self.anywhere(id);
        if let Operand::Register(register) = source {
            return register;
        }
        let register = self.vacate();
        self.encoder.pair(forms::LOAD, register, source);
        self.hold(id, register);
        register
    }

    /// A register for the node's result, which may be that of an operand it is the last to read.
    fn define(&mut self, id: Id, node: &Node) -> Register {
        self.release(node);
        let register = self.vacate();
        self.hold(id, register);
        register
    }

    fn hold(&mut self, id: Id, register: Register) {
        self.holders[usize::from(register)] = Some(id);
        self.values[id].register = Some(register);
        self.pinned |= 1 << register;
    }

    fn release(&mut self, node: &Node) {
        for operand in node.operands() {
            let value = &mut self.values[operand];
            value.readers.pop();
            if let Some(register) = value.register.take_if(|_| value.readers.is_empty()) {
                self.holders[usize::from(register)] = None;
            }
        }
    }

    /// An empty register.
    fn vacate(&mut self) -> Register {
        if let Some(empty) = self.holders.iter().position(Option::is_none) {
            return empty as Register;
        }
        let holders = (0..).zip(self.holders.iter().flatten().copied());
        let (register, id) = holders
            .filter(|&(register, _)| self.pinned >> register & 1 == 0)
            .max_by_key(|&(_, id)| self.values[id].readers.last())
            .expect("a node reads fewer registers than there are");
        let value = &mut self.values[id];
        if value.home.is_none() {
            let address =
                *value.home.insert(Address { base: Base::Uniform, index: self.next_spill });
            self.next_spill += 1;
            self.encoder.pair(forms::STORE, register, Operand::Memory(address));
        }
        (value.register, self.holders[usize::from(register)]) = (None, None);
        register
    }
}
