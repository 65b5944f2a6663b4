//! The body of one loop, as a data-flow graph of machine operations that have no registers yet.
//!
//! The type parameter `O` is the back end's [`Opcode`](super::backend::Backend::Opcode).

use crate::simd::Vector;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// The position of a node, which also names the value that the node defines.
pub type NodeId = usize;

/// The nodes that read one value, last first.
pub type Readers = SmallVec<[NodeId; 4]>;

/// A pointer that a routine has at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    /// The register file, advanced to the present unit.
    Varying,
    /// The start of the register file, for uniform slots and spills.
    Uniform,
    /// The shader's pool of constants.
    Constants,
    /// The present unit's bits of the active lanes.
    Lanes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub base: Base,
    /// The distance from `base`, in whole [`Vector`]s.
    pub index: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum Node<O> {
    /// The value that lay at an address when the body began. It is loaded only when it needs a
    /// register.
    Memory(Address),
    Unary(O, NodeId),
    Binary(O, [NodeId; 2]),
    /// Gives all ones in the lanes where a comparison holds.
    Compare(O, [NodeId; 2]),
    /// A fused multiply-add of two factors and an addend.
    Fma(FmaSigns, [NodeId; 3]),
    Select {
        condition: Condition<O>,
        accept: NodeId,
        reject: NodeId,
    },
    Store(Store),
    /// Tells the interpreter in which lanes a branch's condition holds.
    Test(Condition<O>),
}

/// The negations that are folded into a fused multiply-add.
#[derive(Clone, Copy, Debug)]
pub struct FmaSigns {
    pub negates_product: bool,
    pub negates_addend: bool,
}

/// A set of lanes. The back end chooses among these forms, and need not support all of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition<O> {
    /// The lanes in which a value has its sign bit set.
    Sign(NodeId),
    /// The lanes in which a comparison holds. The reader of the condition does the comparing.
    Compare(O, [NodeId; 2]),
    /// The active lanes, which the back end keeps outside the allocator's registers.
    Active,
}

#[derive(Clone, Copy, Debug)]
pub struct Store {
    pub address: Address,
    pub value: NodeId,
    /// The [`Node::Memory`] of the same address, if the body has one.
    pub replaces: Option<NodeId>,
    /// The position in the shader of the last instruction that reads what is stored.
    pub last_read: u32,
}

/// The nodes of one loop body, each after its operands.
pub struct Graph<O> {
    pub nodes: Vec<Node<O>>,
    /// The pool of constants, which all loops of a shader share.
    pub constants: Vec<Vector>,
    /// Whether the body reads the active lanes or writes the tested ones.
    pub uses_lanes: bool,
    /// The [`Node::Memory`] of each address that has one.
    loaded: FxHashMap<Address, NodeId>,
}

impl<O: Copy> Graph<O> {
    /// Starts an empty body, which adds to the `constants` of the earlier ones.
    pub fn new(constants: Vec<Vector>) -> Self {
        Self { nodes: Vec::new(), constants, uses_lanes: false, loaded: FxHashMap::default() }
    }

    pub fn push(&mut self, node: Node<O>) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Returns the value that lay at `address` when the body began.
    pub fn load(&mut self, address: Address) -> NodeId {
        *self.loaded.entry(address).or_insert_with(|| {
            self.nodes.push(Node::Memory(address));
            self.nodes.len() - 1
        })
    }

    pub fn store(&mut self, address: Address, value: NodeId, last_read: u32) {
        let replaces = self.loaded.get(&address).copied();
        self.push(Node::Store(Store { address, value, replaces, last_read }));
    }

    pub fn constant(&mut self, vector: Vector) -> NodeId {
        let index = self.constants.iter().position(|known| *known == vector).unwrap_or_else(|| {
            self.constants.push(vector);
            self.constants.len() - 1
        });
        self.load(Address { base: Base::Constants, index: index as u32 })
    }

    /// Whether a value is the constant that has `bits` in every lane.
    pub fn is_splat(&self, value: NodeId, bits: u32) -> bool {
        matches!(self.nodes[value], Node::Memory(Address { base: Base::Constants, index })
            if self.constants[index as usize] == Vector([bits; _]))
    }

    /// Finds the readers of each node. A store or a test that is needed counts as its own reader,
    /// so a node without readers is dead. `end` is the position of the body's last instruction.
    pub fn readers(&self, end: u32) -> Vec<Readers> {
        let mut readers = vec![Readers::new(); self.nodes.len()];
        let mut overwritten = Vec::new();
        for (id, node) in self.nodes.iter().enumerate().rev() {
            match node {
                Node::Store(store) if !overwritten.contains(&store.address) => {
                    overwritten.push(store.address);
                    readers[id].extend((store.last_read > end).then_some(id));
                }
                Node::Test(_) => readers[id].push(id),
                _ => {}
            }
            if !readers[id].is_empty() {
                node.operands().iter().for_each(|&operand| readers[operand].push(id));
            }
        }
        readers
    }
}

impl<O: Copy> Node<O> {
    pub fn operands(&self) -> SmallVec<[NodeId; 4]> {
        match *self {
            Self::Memory(_) => smallvec![],
            Self::Unary(_, value) | Self::Store(Store { value, .. }) => smallvec![value],
            Self::Binary(_, values) | Self::Compare(_, values) => SmallVec::from_slice(&values),
            Self::Fma(_, values) => SmallVec::from_slice(&values),
            Self::Select { condition, accept, reject } => {
                let mut operands = condition.operands();
                operands.extend([accept, reject]);
                operands
            }
            Self::Test(condition) => condition.operands(),
        }
    }
}

impl<O> Condition<O> {
    fn operands(self) -> SmallVec<[NodeId; 4]> {
        match self {
            Self::Sign(value) => smallvec![value],
            Self::Compare(_, values) => SmallVec::from_slice(&values),
            Self::Active => smallvec![],
        }
    }
}
