//! The x86-64 back end, for AVX2 and AVX-512.
//!
//! [`select`] turns operations into the instructions that [`forms`] lists. [`emit`] fits their
//! operands to what x86 allows, and [`encode`] writes the bytes.

mod emit;
mod encode;
mod forms;
mod select;
#[cfg(test)]
mod tests;

use super::backend::{Backend, BinaryOp, UnaryOp};
use super::graph::{Address, Condition, Graph, Node, NodeId};
use super::regalloc::{Allocator, Location, Register};
use crate::simd::SimdLevel;
use encode::Encoder;
use forms::Form;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Isa {
    Avx2,
    Avx512,
}

impl Isa {
    fn register_count(self) -> u8 {
        match self {
            Self::Avx2 => 16,
            Self::Avx512 => 32,
        }
    }
}

pub struct X86 {
    encoder: Encoder,
    /// The offset to which the open loop jumps back.
    loop_top: usize,
    /// The condition that is still in the mask register for selections, with AVX-512.
    select_mask: Option<Condition<Form>>,
}

impl X86 {
    /// Returns `None` for a level that has no native code.
    pub fn for_level(level: SimdLevel) -> Option<Self> {
        let isa = match level {
            SimdLevel::Portable => return None,
            SimdLevel::Avx2 => Isa::Avx2,
            SimdLevel::Avx512 => Isa::Avx512,
        };
        Some(Self { encoder: Encoder { isa, bytes: Vec::new() }, loop_top: 0, select_mask: None })
    }
}

// SAFETY: routines follow the System V convention and use only its scratch registers. Their memory
// operands are the given addresses and the lanes, and `encoder.isa` decides every encoding.
unsafe impl Backend for X86 {
    type Opcode = Form;

    fn unit_lanes(&self) -> usize {
        match self.encoder.isa {
            Isa::Avx2 => 8,
            Isa::Avx512 => 16,
        }
    }

    fn register_count(&self) -> u8 {
        self.encoder.isa.register_count()
    }

    fn select_unary(&self, graph: &mut Graph<Form>, op: UnaryOp, value: NodeId) -> Node<Form> {
        select::unary(self.encoder.isa, graph, op, value)
    }

    fn select_binary(&self, _: &mut Graph<Form>, op: BinaryOp, values: [NodeId; 2]) -> Node<Form> {
        select::binary(op, values)
    }

    fn select_condition(&self, graph: &Graph<Form>, value: NodeId) -> Condition<Form> {
        select::condition(self.encoder.isa, graph, value)
    }

    fn select_active_lanes(&self, graph: &mut Graph<Form>) -> Condition<Form> {
        select::active_lanes(self.encoder.isa, graph)
    }

    fn begin_routine(&mut self) -> usize {
        self.encoder.begin_routine()
    }

    fn end_routine(&mut self) {
        self.encoder.end_routine();
    }

    fn begin_loop(&mut self, graph: &Graph<Form>) {
        self.select_mask = None;
        self.loop_top = self.encoder.begin_loop();
        if graph.uses_lanes {
            self.encoder.find_unit_lanes();
        }
        self.encoder.find_unit_registers();
    }

    fn end_loop(&mut self) {
        self.encoder.end_loop(self.loop_top);
    }

    fn emit_load(&mut self, register: Register, address: Address) {
        self.encoder.two_operands(forms::LOAD, register, Location::Memory(address));
    }

    fn emit_store(&mut self, register: Register, address: Address) {
        self.encoder.two_operands(forms::STORE, register, Location::Memory(address));
    }

    fn emit_node(allocator: &mut Allocator<Self>, node: Node<Form>) {
        emit::node(allocator, node);
    }

    fn code(&self) -> &[u8] {
        &self.encoder.bytes
    }
}
