//! A shader as the interpreter runs it: a flat list of instructions over a file of vectors.

use super::BATCH_VECTORS;
use super::jit::Routines;
use super::preamble::Preamble;
use crate::simd::Vector;
use tegula_shader::ir::{AtomicOp, Axis, Buffer, Input, Lookup, Op, Output};

/// A place in the register file. Vector `n` of the batch is at `first + (n & spread)`, so a uniform
/// value takes one vector and every instruction accepts it as any operand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Slot {
    pub(super) first: u32,
    pub(super) spread: u32,
}

impl Slot {
    /// A slot that holds zero in every shader.
    pub const ZERO: Self = Self::uniform(0);

    /// A stand-in for the condition of a branch that the preceding native routine has tested.
    pub(super) const TESTED: Self = Self::uniform(u32::MAX);

    pub(super) const fn uniform(first: u32) -> Self {
        Self { first, spread: 0 }
    }

    pub(super) const fn varying(first: u32) -> Self {
        Self { first, spread: BATCH_VECTORS as u32 - 1 }
    }

    #[inline(always)]
    pub fn is_uniform(self) -> bool {
        self.spread == 0
    }

    #[inline(always)]
    pub fn read(self, registers: &[Vector], vector: usize) -> &Vector {
        &registers[self.at(vector)]
    }

    /// Returns the index in the register file of the slot's value for one vector of the batch.
    #[inline(always)]
    pub(super) fn at(self, vector: usize) -> usize {
        self.first as usize + (vector & self.spread as usize)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub action: Action,
    /// The result and the operands are [`Slot::ZERO`] where the action has no use for them.
    pub result: Slot,
    pub operands: [Slot; 3],
    /// Where a jump goes. An action that changes the active lanes jumps when no lane is left.
    pub target: u32,
    /// The position of the last instruction that reads the result.
    pub last_read: u32,
}

/// What an instruction does. Control flow keeps one set of waiting lanes for each `depth` of
/// nesting.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    Op(Op),
    /// Reads a variable. The read is dropped if the variable stays unchanged while the value lives.
    Get,
    Copy,
    /// Copies the active lanes only.
    Assign,
    GetElement(ArrayRange),
    SetElement(ArrayRange),
    Load(Buffer),
    Derivative(Axis),
    TextureSize {
        component: u8,
    },
    /// Does the lookup at this index of [`Code::samples`]. The operand is the texture slot.
    Sample(u32),
    ImageSize {
        component: u8,
    },
    StageInput,
    /// Does the access at this index of [`Code::accesses`]. The operand is the storage or image
    /// slot.
    Access(u32),
    /// Emits the vertex at this index of [`Code::emits`].
    Emit(u32),
    EndPrimitive,
    /// Lets the group's other batches catch up.
    Barrier,
    /// Runs the routine of [`Code::native`] that has this number.
    Native(u32),
    Jump,
    /// Jumps if a uniform condition is false.
    JumpUnless,
    /// The lanes that fail the condition wait.
    If {
        depth: u16,
    },
    /// The active and the waiting lanes change places.
    Else {
        depth: u16,
    },
    /// Opens a scope or a loop: no lane waits yet.
    Enter {
        depth: u16,
    },
    /// The waiting lanes become active again.
    Merge {
        depth: u16,
    },
    Break {
        depth: u16,
    },
    BreakIf {
        depth: u16,
    },
    /// Jumps back while any lane is active.
    Repeat,
    Discard,
}

/// An array's part of each lane's private memory, in words.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ArrayRange {
    pub first: u32,
    pub len: u32,
}

/// The slots of a texture lookup. The operands are varying, and share no register with the results.
#[derive(Clone, Debug)]
pub(super) struct SampleSlots {
    pub lookup: Lookup<Slot>,
    pub results: [Option<Slot>; 4],
    /// How many vectors the register file must have. No file has enough until [`Self::place`] has
    /// run.
    min_register_vectors: usize,
}

impl SampleSlots {
    pub fn new(lookup: Lookup<Slot>, results: [Option<Slot>; 4]) -> Self {
        Self { lookup, results, min_register_vectors: usize::MAX }
    }

    /// Gives the slots their registers, and checks that no result overlaps another slot.
    pub fn place(&mut self, place: impl Fn(Slot) -> Slot) {
        (self.lookup, self.results) =
            (self.lookup.map(&place), self.results.map(|result| result.map(&place)));
        let mut slots: Vec<Slot> = self.results.into_iter().flatten().collect();
        let results = slots.len();
        self.lookup.map(|slot| slots.push(slot));
        for (index, result) in slots[..results].iter().enumerate() {
            let is_apart =
                |other: &Slot| other.first.abs_diff(result.first) as usize >= BATCH_VECTORS;
            assert!(slots[index + 1..].iter().all(is_apart), "results have registers of their own");
        }
        self.min_register_vectors =
            slots.iter().map(|slot| slot.at(0) + BATCH_VECTORS).fold(0, usize::max);
    }

    #[inline(always)]
    pub fn fits(&self, registers: &[Vector]) -> bool {
        self.min_register_vectors <= registers.len()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum AddressSpace {
    Storage,
    Shared,
    /// Shared memory, accessed four consecutive words at a time.
    SharedQuad,
    Image,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum AccessOperation {
    Load,
    Store([Slot; 4]),
    Atomic(AtomicOp<Slot>, Slot),
}

/// The slots of a memory access. The results are varying, and share no register with the operands.
#[derive(Clone, Debug)]
pub(super) struct AccessSlots {
    pub space: AddressSpace,
    /// A byte offset, or a texel's coordinates.
    pub address: [Slot; 3],
    pub operation: AccessOperation,
    pub results: [Option<Slot>; 4],
}

impl AccessSlots {
    pub fn map_operands(&self, mut replace: impl FnMut(Slot) -> Slot) -> Self {
        let operation = match self.operation {
            AccessOperation::Load => AccessOperation::Load,
            AccessOperation::Store(values) => AccessOperation::Store(values.map(&mut replace)),
            AccessOperation::Atomic(op, operand) => {
                AccessOperation::Atomic(op.map(&mut replace), replace(operand))
            }
        };
        Self { address: self.address.map(replace), operation, ..*self }
    }
}

/// One shader, ready to run on a [`Machine`](super::Machine).
#[derive(Debug, Default)]
pub(crate) struct Code {
    /// The preamble's exports fill the first vectors of the register file.
    pub(crate) preamble: Preamble,
    pub(super) instructions: Vec<Instruction>,
    pub(super) native: Option<Routines>,
    pub(super) samples: Vec<SampleSlots>,
    pub(super) accesses: Vec<AccessSlots>,
    /// The value of each of `outputs` in each emitted vertex.
    pub(super) emits: Vec<Vec<Slot>>,
    /// The slots that the pipeline must fill before each batch.
    pub inputs: Vec<(Input, Slot)>,
    /// The slots that hold the results. For a geometry shader, they are slots of the emitted
    /// vertices.
    pub outputs: Vec<(Output, Slot)>,
    pub discards: bool,
    /// Whether the shader stores to a buffer or an image.
    pub writes_memory: bool,
    /// Whether the body reads default uniforms that the preamble could not.
    pub indexes_default_uniforms: bool,
    /// The size of the register file before native code adds to it, in scalars an invocation.
    pub live_words: usize,
    /// The size of the register file, with the spills of native code.
    pub(super) register_vectors: usize,
    /// The most values that differ by lane and are alive at once.
    pub(super) varying_registers: u32,
    /// The size of each lane's arrays.
    pub(super) private_words: usize,
    /// The deepest nesting of divergent control flow.
    pub(super) nesting: usize,
    pub(super) constants: Vec<u32>,
}

impl Code {
    pub fn input(&self, input: Input) -> Option<Slot> {
        self.inputs.iter().find(|entry| entry.0 == input).map(|entry| entry.1)
    }

    pub fn output(&self, output: Output) -> Option<Slot> {
        self.outputs.iter().find(|entry| entry.0 == output).map(|entry| entry.1)
    }

    pub fn output_or_zero(&self, output: Output) -> Slot {
        self.output(output).unwrap_or(Slot::ZERO)
    }

    pub(super) fn contains(&self, action: Action) -> bool {
        self.instructions.iter().any(|instruction| instruction.action == action)
    }
}
