//! Compiles a shader's stretches into routines, and calls them.

use super::allocate;
use super::encode::{Encoder, Isa};
use super::graph::Node;
use super::pages::Pages;
use super::stretches::Placed;
use super::trace::Tracer;
use crate::shading::{BATCH_VECTORS, LaneSet};
use crate::simd::Vector;

/// Keeps displacements within 32 bits.
const MAX_REGISTER_VECTORS: usize = 1 << 24;

pub(super) struct Builder {
    encoder: Encoder,
    constants: Vec<Vector>,
    entries: Vec<usize>,
    loop_length: usize,
    first_spill: u32,
    register_vectors: usize,
}

impl Builder {
    /// Spills follow the `register_vectors` of the shader's slots.
    pub fn new(isa: Isa, loop_length: usize, register_vectors: usize) -> Self {
        Self {
            encoder: Encoder { isa, bytes: Vec::new() },
            constants: Vec::new(),
            entries: Vec::new(),
            loop_length,
            first_spill: register_vectors as u32,
            register_vectors,
        }
    }

    /// Returns the routine's number.
    pub fn compile(&mut self, mut stretch: &[Placed]) -> u32 {
        self.entries.push(self.encoder.begin_routine());
        while !stretch.is_empty() {
            stretch = self.compile_loop(stretch);
        }
        self.encoder.end_routine();
        self.entries.len() as u32 - 1
    }

    /// Returns the instructions that are left.
    fn compile_loop<'a, 'b>(&mut self, mut stretch: &'a [Placed<'b>]) -> &'a [Placed<'b>] {
        let mut tracer = Tracer::new(self.encoder.isa, std::mem::take(&mut self.constants));
        let (mut operations, mut end) = (0, 0);
        // A short tail is not worth a loop of its own.
        while (operations < self.loop_length || stretch.len() < self.loop_length / 4)
            && let Some(&(position, instruction)) = stretch.split_off_first()
        {
            let known = tracer.nodes.len();
            (tracer, end) = (tracer.trace(instruction), position);
            let is_operation = |node: &&Node| !matches!(node, Node::Memory(_) | Node::Store(_));
            operations += tracer.nodes[known..].iter().filter(is_operation).count().max(1);
            let last_slot = instruction
                .operands
                .iter()
                .fold(instruction.result.first, |last, slot| last.max(slot.first));
            assert!(last_slot as usize + BATCH_VECTORS <= self.first_spill as usize);
        }
        let top = self.encoder.begin_loop(tracer.uses_lanes);
        let spills_end = allocate::emit(&mut self.encoder, &tracer.nodes, end, self.first_spill);
        self.encoder.end_loop(top);
        self.register_vectors = self.register_vectors.max(spills_end as usize);
        self.constants = tracer.constants;
        stretch
    }

    pub fn finish(self) -> Option<Routines> {
        let Self { encoder, constants, entries, register_vectors, .. } = self;
        if register_vectors > MAX_REGISTER_VECTORS {
            return None;
        }
        let pages = Pages::holding(&encoder.bytes)?;
        Some(Routines { isa: encoder.isa, pages, constants, entries, register_vectors })
    }
}

/// The sets of lanes that a routine reads and writes.
#[derive(Default)]
#[repr(C)]
pub(in crate::shading) struct Exchange {
    pub active: LaneSet,
    /// Where its condition holds, in the vectors that it ran on.
    pub tested: LaneSet,
}

#[derive(Debug)]
pub(in crate::shading) struct Routines {
    isa: Isa,
    pages: Pages,
    constants: Vec<Vector>,
    entries: Vec<usize>,
    register_vectors: usize,
}

impl Routines {
    pub(super) fn register_vectors(&self) -> usize {
        self.register_vectors
    }

    /// Runs a routine on the vectors whose bit is set.
    #[inline(always)]
    pub fn run(&self, routine: u32, registers: &mut [Vector], vectors: u32, lanes: &mut Exchange) {
        type Routine = unsafe extern "C" fn(*mut Vector, u32, *mut Exchange, *const Vector);
        assert!(registers.len() >= self.register_vectors);
        let vectors = vectors as u16;
        let units = if self.isa == Isa::Avx512 { vectors.into() } else { double_bits(vectors) };
        if units == 0 {
            return;
        }
        let entry = self.pages.address(self.entries[routine as usize]);
        // SAFETY: the entry is a function of this type, for a level that `Isa::of` found supported.
        // It touches only `register_vectors` of the registers, the lanes and the constants.
        unsafe {
            let routine = std::mem::transmute::<*const u8, Routine>(entry);
            routine(registers.as_mut_ptr(), units, lanes, self.constants.as_ptr());
        }
    }
}

/// Each bit twice, since a vector is two units of AVX2.
#[inline(always)]
fn double_bits(bits: u16) -> u32 {
    let bytes = (u32::from(bits) | u32::from(bits) << 8) & 0x00ff_00ff;
    let nibbles = (bytes | bytes << 4) & 0x0f0f_0f0f;
    let pairs = (nibbles | nibbles << 2) & 0x3333_3333;
    ((pairs | pairs << 1) & 0x5555_5555) * 3
}
