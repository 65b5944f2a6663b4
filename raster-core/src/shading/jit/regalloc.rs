//! Allocates machine registers to the values of a loop body, while the back end emits the body.
//!
//! The body is straight-line code, so the best register to evict is known: it holds the value whose
//! next use is furthest ahead (Belady's rule).

use super::backend::Backend;
use super::graph::{Address, Base, Graph, Node, NodeId, Readers, Store};

/// A machine register, by number.
pub type Register = u8;

/// Where a value can be read.
#[derive(Clone, Copy, Debug)]
pub enum Location {
    Register(Register),
    Memory(Address),
}

/// Emits the live nodes of `graph`. `end` is the position in the shader of the body's last
/// instruction. Spills go to the register file from vector `first_spill` on, and the result is the
/// vector after the last spill.
pub fn emit_body<B: Backend>(
    backend: &mut B,
    graph: &Graph<B::Opcode>,
    end: u32,
    first_spill: u32,
) -> u32 {
    let values = graph.readers(end).into_iter().zip(&graph.nodes).map(|(readers, node)| Value {
        readers,
        register: None,
        home: if let Node::Memory(address) = node { Some(*address) } else { None },
    });
    let mut allocator = Allocator {
        holders: vec![None; backend.register_count().into()],
        backend,
        nodes: &graph.nodes,
        values: values.collect(),
        present: 0,
        pinned: 0,
        next_spill: first_spill,
    };
    for (id, &node) in graph.nodes.iter().enumerate() {
        if allocator.values[id].readers.is_empty() {
            continue;
        }
        (allocator.present, allocator.pinned) = (id, 0);
        match node {
            Node::Memory(_) => {}
            Node::Store(store) => allocator.store(store),
            _ => B::emit_node(&mut allocator, node),
        }
    }
    allocator.next_spill
}

struct Value {
    /// The readers that have not been emitted yet.
    readers: Readers,
    register: Option<Register>,
    /// Where memory has a copy of the value.
    home: Option<Address>,
}

/// Tracks where each value is, and emits the loads and spills that the back end's requests need.
///
/// For each node, the back end locates the operands, and then calls exactly one of
/// [`Self::define`], [`Self::define_in`] and [`Self::release_operands`].
pub struct Allocator<'a, B: Backend> {
    pub backend: &'a mut B,
    nodes: &'a [Node<B::Opcode>],
    values: Vec<Value>,
    /// The value in each register.
    holders: Vec<Option<NodeId>>,
    /// The node that is being emitted.
    present: NodeId,
    /// One bit for each register that the present node uses, and that must not be evicted.
    pinned: u32,
    next_spill: u32,
}

impl<B: Backend> Allocator<'_, B> {
    pub fn is_in_register(&self, value: NodeId) -> bool {
        self.values[value].register.is_some()
    }

    /// Whether no node after the present one reads the operand `value`.
    pub fn is_last_use(&self, value: NodeId) -> bool {
        self.values[value].readers[0] == self.present
    }

    /// Finds an operand without moving it.
    pub fn locate(&mut self, value: NodeId) -> Location {
        match self.values[value] {
            Value { register: Some(register), .. } => {
                self.pinned |= 1 << register;
                Location::Register(register)
            }
            Value { home, .. } => Location::Memory(home.expect("a live value is somewhere")),
        }
    }

    /// Finds an operand, and loads it if it is in memory.
    pub fn in_register(&mut self, value: NodeId) -> Register {
        match self.locate(value) {
            Location::Register(register) => register,
            Location::Memory(address) => {
                let register = self.free_register();
                self.backend.emit_load(register, address);
                self.assign(value, register);
                register
            }
        }
    }

    /// Gives the present node's result a register, which may be that of an operand's last use.
    pub fn define(&mut self) -> Register {
        self.release_operands();
        let register = self.free_register();
        self.assign(self.present, register);
        register
    }

    /// Puts the present node's result in `register`, which must be free or be that of an operand's
    /// last use. This serves instructions that overwrite an operand.
    pub fn define_in(&mut self, register: Register) {
        self.release_operands();
        self.assign(self.present, register);
    }

    /// Frees the registers of the operands that the present node is the last to read.
    pub fn release_operands(&mut self) {
        for operand in self.nodes[self.present].operands() {
            let value = &mut self.values[operand];
            value.readers.pop();
            if let Some(register) = value.register.take_if(|_| value.readers.is_empty()) {
                self.holders[usize::from(register)] = None;
            }
        }
    }

    /// Returns a register that holds no value, after evicting one if need be.
    pub fn free_register(&mut self) -> Register {
        if let Some(empty) = self.holders.iter().position(Option::is_none) {
            return empty as Register;
        }
        let holders = (0..).zip(self.holders.iter().flatten().copied());
        let (register, evicted) = holders
            .filter(|&(register, _)| self.pinned >> register & 1 == 0)
            .max_by_key(|&(_, value)| self.values[value].readers.last())
            .expect("a node reads fewer registers than there are");
        let value = &mut self.values[evicted];
        if value.home.is_none() {
            let spill = Address { base: Base::Uniform, index: self.next_spill };
            self.next_spill += 1;
            self.backend.emit_store(register, spill);
            value.home = Some(spill);
        }
        (value.register, self.holders[usize::from(register)]) = (None, None);
        register
    }

    fn assign(&mut self, value: NodeId, register: Register) {
        self.holders[usize::from(register)] = Some(value);
        self.values[value].register = Some(register);
        self.pinned |= 1 << register;
    }

    fn store(&mut self, Store { address, value, replaces, .. }: Store) {
        let source = self.in_register(value);
        // A value that is still needed must be rescued before its home is overwritten.
        if let Some(old) = replaces.filter(|&old| !self.values[old].readers.is_empty()) {
            self.in_register(old);
            self.values[old].home = None;
        }
        self.backend.emit_store(source, address);
        // A body stores to an address at most once, so this copy lasts.
        self.values[value].home.get_or_insert(address);
        self.release_operands();
    }
}
