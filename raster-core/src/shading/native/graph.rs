//! The body of one loop: machine operations on values that have no register yet.

use super::encode::Address;
use super::forms::{FmaSigns, Form};
use smallvec::{SmallVec, smallvec};

/// The position of the node that defines a value.
pub type Id = usize;

#[derive(Clone, Copy, Debug)]
pub enum Node {
    /// What lay there when the body began. It is loaded when, and if, it needs a register.
    Memory(Address),
    Unary(Form, Id),
    Binary(Form, [Id; 2]),
    Compare(Form, [Id; 2]),
    /// Two factors and an addend.
    Fma(FmaSigns, [Id; 3]),
    Select {
        condition: Condition,
        accept: Id,
        reject: Id,
    },
    Store(Store),
    /// Tells the interpreter where a condition holds.
    Test(Condition),
}

/// AVX2 has only the first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    Sign(Id),
    Compare(Form, [Id; 2]),
    Active,
}

#[derive(Clone, Copy, Debug)]
pub struct Store {
    pub address: Address,
    pub value: Id,
    /// The `Memory` node of the same address, if the body has one.
    pub replaces: Option<Id>,
    /// No instruction of the shader after this one reads what is stored.
    pub last_read: u32,
}

impl Node {
    pub fn operands(&self) -> SmallVec<[Id; 4]> {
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

impl Condition {
    fn operands(self) -> SmallVec<[Id; 4]> {
        match self {
            Self::Sign(value) => smallvec![value],
            Self::Compare(_, values) => SmallVec::from_slice(&values),
            Self::Active => smallvec![],
        }
    }
}

/// For each node, the nodes that read it, last first; an effect that is needed counts as its own
/// reader. A node without any is left out of the code. `end` is the body's last instruction.
pub fn readers(nodes: &[Node], end: u32) -> Vec<SmallVec<[Id; 4]>> {
    let mut readers = vec![SmallVec::new(); nodes.len()];
    let mut overwritten = Vec::new();
    for (id, node) in nodes.iter().enumerate().rev() {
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
