//! Compiles a shader's basic blocks into routines, and calls them.

use super::backend::{Backend, Routine};
use super::basic_blocks::Positioned;
use super::executable_memory::ExecutableMemory;
use super::graph::{Graph, Node};
use super::regalloc;
use super::trace::Tracer;
use crate::shading::{BATCH_VECTORS, LaneSet};
use crate::simd::{LANES, Vector};
use std::ops::Range;

/// This limit keeps byte offsets into the register file within a signed 32-bit number.
const MAX_REGISTER_VECTORS: usize = 1 << 24;

/// Collects the routines of one shader.
pub(super) struct RoutineBuilder<B> {
    backend: B,
    constants: Vec<Vector>,
    /// The offset of each routine in the code.
    entries: Vec<usize>,
    loop_length: usize,
    first_spill: u32,
    /// The size of the register file, spills included.
    register_vectors: usize,
}

impl<B: Backend> RoutineBuilder<B> {
    /// `register_vectors` is the size of the register file so far. Spills go after that.
    pub fn new(backend: B, loop_length: usize, register_vectors: usize) -> Self {
        Self {
            backend,
            constants: Vec::new(),
            entries: Vec::new(),
            loop_length,
            first_spill: register_vectors as u32,
            register_vectors,
        }
    }

    /// Compiles a basic block, and returns the number of its routine.
    pub fn compile(&mut self, mut block: &[Positioned]) -> u32 {
        self.entries.push(self.backend.begin_routine());
        while !block.is_empty() {
            self.compile_loop(&mut block);
        }
        self.backend.end_routine();
        self.entries.len() as u32 - 1
    }

    /// Takes one loop's worth of instructions from the front of `block`.
    fn compile_loop(&mut self, block: &mut &[Positioned]) {
        let mut tracer =
            Tracer::new(&self.backend, Graph::new(std::mem::take(&mut self.constants)));
        let (mut operations, mut end) = (0, 0);
        // A short tail is not worth a loop of its own.
        while (operations < self.loop_length || block.len() < self.loop_length / 4)
            && let Some(&Positioned { position, instruction }) = block.split_off_first()
        {
            let known_nodes = tracer.graph.nodes.len();
            (tracer, end) = (tracer.trace(instruction), position);
            let new_nodes = tracer.graph.nodes[known_nodes..].iter();
            let computed =
                new_nodes.filter(|node| !matches!(node, Node::Memory(_) | Node::Store(_)));
            operations += computed.count().max(1);

            // Machine code checks no bounds, so every slot is checked here.
            let slots = instruction.operands.iter().map(|slot| slot.first);
            let last_slot = slots.fold(instruction.result.first, u32::max);
            assert!(last_slot as usize + BATCH_VECTORS <= self.first_spill as usize);
        }
        let graph = tracer.graph;
        self.backend.begin_loop(&graph);
        let spills_end = regalloc::emit_body(&mut self.backend, &graph, end, self.first_spill);
        self.backend.end_loop();
        self.register_vectors = self.register_vectors.max(spills_end as usize);
        self.constants = graph.constants;
    }

    /// Returns `None` if there is no code, if the register file is too large, or if the system
    /// refuses executable memory.
    pub fn finish(self) -> Option<Routines> {
        let Self { backend, constants, entries, register_vectors, .. } = self;
        if register_vectors > MAX_REGISTER_VECTORS {
            return None;
        }
        let memory = ExecutableMemory::holding(backend.code())?;
        let unit_halvings = (LANES / backend.unit_lanes()).ilog2();
        Some(Routines { memory, unit_halvings, constants, entries, register_vectors })
    }
}

/// The sets of lanes that the interpreter and a routine hand to each other.
#[derive(Default)]
#[repr(C)]
pub(in crate::shading) struct RoutineLanes {
    /// The lanes that a masked assignment writes.
    pub active: LaneSet,
    /// The lanes in which the condition of the following branch holds. A routine writes this only
    /// for the vectors that it runs on.
    pub tested: LaneSet,
}

/// The machine code of one shader.
#[derive(Debug)]
pub(in crate::shading) struct Routines {
    memory: ExecutableMemory,
    /// How often a vector is halved to give the back end's units.
    unit_halvings: u32,
    constants: Vec<Vector>,
    entries: Vec<usize>,
    register_vectors: usize,
}

impl Routines {
    /// The size of the register file that the routines need.
    pub(super) fn register_vectors(&self) -> usize {
        self.register_vectors
    }

    /// The addresses of each routine's code, with the padding that follows it.
    pub(super) fn address_ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let address = |offset| self.memory.address(offset).addr();
        let ends = self.entries.iter().copied().skip(1).chain([self.memory.len()]);
        self.entries.iter().zip(ends).map(move |(&start, end)| address(start)..address(end))
    }

    /// Keeps the code's addresses from being used again in this process.
    pub(super) fn never_unmap(&mut self) {
        self.memory.never_unmap();
    }

    /// Runs a routine on the vectors whose bit is set in `vectors`.
    #[inline(always)]
    pub fn run(
        &self,
        routine: u32,
        registers: &mut [Vector],
        vectors: u32,
        lanes: &mut RoutineLanes,
    ) {
        assert!(registers.len() >= self.register_vectors);
        let vectors = vectors as u16;
        let units = match self.unit_halvings {
            0 => u64::from(vectors),
            1 => double_bits(vectors.into()),
            _ => double_bits(double_bits(vectors.into()) as u32),
        };
        if units == 0 {
            return;
        }
        let entry = self.memory.address(self.entries[routine as usize]);
        // SAFETY: `Backend` promises a function of this type, and `compile_for` found its SIMD
        // level available. The addresses that the back end was given lie within `register_vectors`
        // of the registers, the lanes and the constants.
        unsafe {
            let routine = std::mem::transmute::<*const u8, Routine>(entry);
            routine(registers.as_mut_ptr(), units, lanes, self.constants.as_ptr());
        }
    }
}

/// Repeats each bit, so that `0b01` becomes `0b0011`.
#[inline(always)]
fn double_bits(bits: u32) -> u64 {
    let halves = (u64::from(bits) | u64::from(bits) << 16) & 0x0000_ffff_0000_ffff;
    let bytes = (halves | halves << 8) & 0x00ff_00ff_00ff_00ff;
    let nibbles = (bytes | bytes << 4) & 0x0f0f_0f0f_0f0f_0f0f;
    let pairs = (nibbles | nibbles << 2) & 0x3333_3333_3333_3333;
    ((pairs | pairs << 1) & 0x5555_5555_5555_5555) * 3
}
