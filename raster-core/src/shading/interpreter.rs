//! Runs a shader's instructions, each over all the live vectors of a batch.

use super::code::{Action, Code, Instruction, Slot};
use super::emit::VertexEmitter;
use super::jit::RoutineLanes;
use super::watchdog::Watchdog;
use super::{BATCH_VECTORS, LaneSet, MinifiedLookups, Resources};
use crate::base::Grow;
use crate::simd::{F32, Simd, Vector, enter, set_bits};
use std::cell::Cell;
use tegula_shader::ir::{Axis, Op};
use tegula_shader::with_ops;

/// The state with which one thread runs shaders: a register file, and the masks of control flow.
#[derive(Default)]
pub(crate) struct Machine {
    pub(super) registers: Vec<Vector>,
    /// The arrays of vector 0, then those of vector 1, and so on.
    pub(super) private: Vec<Vector>,
    /// The lanes that wait at each depth of divergent control flow.
    waiting: Vec<LaneSet>,
    routine_lanes: RoutineLanes,
    watchdog: Watchdog,
    /// The bytes of texels that lookups have asked for, since the pipeline last took this count.
    pub texel_bytes: u64,
    /// The counts of minified lookups, which are collected only while a render pass is inspected.
    pub minified: Option<Vec<MinifiedLookups>>,
    /// The lanes whose stores and atomics take effect. Helper invocations are not among them.
    pub(super) side_effects: LaneSet,
    /// The work group, patch or primitive of each lane, counted from the batch's first.
    pub groups: [Vector; BATCH_VECTORS],
    pub emitter: VertexEmitter,
}

/// How far a batch has run.
#[derive(Clone, Copy)]
pub(crate) struct Progress {
    position: usize,
    lanes: LaneSet,
}

impl Progress {
    #[inline(always)]
    pub fn is_finished(&self, code: &Code) -> bool {
        self.position >= code.instructions.len()
    }
}

/// The lanes that run, and one bit for each vector that has any.
#[derive(Clone, Copy)]
pub(super) struct Active {
    pub lanes: LaneSet,
    pub vectors: u32,
}

impl Active {
    #[inline(always)]
    fn new<S: Simd>(lanes: LaneSet) -> Self {
        Self { lanes, vectors: lanes.vectors::<S>() }
    }

    /// Returns a bit for each vector in which `result` must be computed.
    #[inline(always)]
    pub fn vectors_of(&self, result: Slot) -> u32 {
        if result.is_uniform() { 1 } else { self.vectors }
    }
}

impl Machine {
    /// Prepares for batches of one draw. `uniforms` is what the code's preamble gave.
    #[inline(always)]
    pub fn bind<S: Simd>(&mut self, code: &Code, uniforms: &[u32]) {
        self.registers.grow_to(code.register_vectors, Vector::ZERO);
        self.private.grow_to(code.private_words * BATCH_VECTORS, Vector::ZERO);
        self.waiting.grow_to(code.nesting, LaneSet::EMPTY);
        for (register, &word) in self.registers.iter_mut().zip(uniforms) {
            *register = S::splat(word).to_vector();
        }
    }

    #[inline(always)]
    pub fn registers(&self) -> &[Vector] {
        &self.registers
    }

    #[inline(always)]
    pub fn vector(&self, slot: Slot, vector: usize) -> &Vector {
        &self.registers[slot.at(vector)]
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, slot: Slot, vector: usize) -> S {
        S::load(self.vector(slot, vector))
    }

    /// Returns all of a slot's vectors, with their bounds checked once.
    #[inline(always)]
    pub fn vectors(&self, slot: Slot) -> Vectors<'_> {
        let vectors =
            self.registers[slot.at(0)..].first_chunk().expect("a batch fits at every slot");
        Vectors { vectors, spread: slot.spread as usize % BATCH_VECTORS }
    }

    /// Returns the vectors of an input's slot, which is never uniform.
    #[inline(always)]
    pub fn vectors_mut(&mut self, slot: Slot) -> &mut [Vector; BATCH_VECTORS] {
        self.registers[slot.at(0)..].first_chunk_mut().expect("a batch fits at every slot")
    }

    /// Sets the inputs that the shader reads.
    #[inline(always)]
    pub fn set_some<S: Simd, const N: usize>(
        &mut self,
        slots: [Option<Slot>; N],
        vector: usize,
        values: [S; N],
    ) {
        for index in 0..N {
            if let Some(slot) = slots[index] {
                self.set(slot, vector, values[index]);
            }
        }
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, slot: Slot, vector: usize, value: S) {
        self.registers[slot.at(vector)] = value.to_vector();
    }

    /// Runs the bound code on `lanes`, and returns those that were not discarded. Only the lanes in
    /// `side_effects` write memory.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        resources: &Resources,
        lanes: LaneSet,
        side_effects: LaneSet,
    ) -> LaneSet {
        let mut progress = self.start(resources.code, lanes, side_effects);
        while !progress.is_finished(resources.code) {
            self.advance::<S>(resources, &mut progress);
        }
        progress.lanes
    }

    /// Begins a batch that [`Self::advance`] will run from barrier to barrier.
    #[inline(always)]
    pub fn start(&mut self, code: &Code, lanes: LaneSet, side_effects: LaneSet) -> Progress {
        if code.private_words != 0 {
            let vectors = lanes.0.iter().rposition(|&lanes| lanes != 0).map_or(0, |last| last + 1);
            self.private[..code.private_words * vectors].fill(Vector::ZERO);
        }
        self.side_effects = side_effects;
        self.watchdog.start_batch();
        Progress { position: 0, lanes }
    }

    /// Runs to the next barrier or the end.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, resources: &Resources, progress: &mut Progress) {
        enter!(
            S,
            #[inline(always)]
            || self.interpret::<S>(resources, progress),
        );
    }

    #[inline(always)]
    fn interpret<S: Simd>(&mut self, resources: &Resources, progress: &mut Progress) {
        let code = resources.code;
        let (mut active, mut position) = (Active::new::<S>(progress.lanes), progress.position);
        while let Some(instruction) = code.instructions.get(position) {
            position += 1;
            let vectors = active.vectors_of(instruction.result);
            let jumps = match instruction.action {
                Action::Op(op) => {
                    self.compute::<S>(op, instruction, vectors);
                    false
                }
                Action::Native(routine) => {
                    if let Some(native) = &code.native {
                        self.routine_lanes.active = active.lanes;
                        native.run(
                            routine,
                            &mut self.registers,
                            active.vectors,
                            &mut self.routine_lanes,
                        );
                    }
                    false
                }
                Action::Barrier => break,
                Action::Jump => true,
                Action::JumpUnless => self.registers[instruction.operands[0].at(0)].0[0] == 0,
                Action::Repeat => {
                    self.watchdog.count_iteration();
                    active.vectors != 0
                }
                Action::Enter { depth } => {
                    self.waiting[usize::from(depth)] = LaneSet::EMPTY;
                    false
                }
                Action::If { .. }
                | Action::Else { .. }
                | Action::Merge { .. }
                | Action::Break { .. }
                | Action::BreakIf { .. }
                | Action::Discard => {
                    active = Active::new::<S>(self.update_active_lanes::<S>(instruction, &active));
                    active.vectors == 0
                }
                _ => {
                    self.move_data::<S>(instruction, resources, &active);
                    false
                }
            };
            if jumps {
                position = instruction.target as usize;
            }
        }
        *progress = Progress { position, lanes: active.lanes };
    }

    /// Moves lanes between the active set and a waiting one, and returns the new active set.
    #[inline(always)]
    fn update_active_lanes<S: Simd>(
        &mut self,
        instruction: &Instruction,
        active: &Active,
    ) -> LaneSet {
        let lanes = active.lanes;
        match instruction.action {
            Action::If { depth } => {
                let passed = self.test::<S>(instruction.operands[0], active);
                self.waiting[usize::from(depth)] = lanes.without(passed);
                passed
            }
            Action::Else { depth } => {
                std::mem::replace(&mut self.waiting[usize::from(depth)], lanes)
            }
            Action::Merge { depth } => {
                let mut merged = lanes;
                merged |= self.waiting[usize::from(depth)];
                merged
            }
            Action::Break { depth } => {
                self.waiting[usize::from(depth)] |= lanes;
                LaneSet::EMPTY
            }
            Action::BreakIf { depth } => {
                let passed = self.test::<S>(instruction.operands[0], active);
                self.waiting[usize::from(depth)] |= passed;
                lanes.without(passed)
            }
            _ => LaneSet::EMPTY,
        }
    }

    /// Returns the active lanes in which `condition` holds.
    #[inline(always)]
    fn test<S: Simd>(&self, condition: Slot, active: &Active) -> LaneSet {
        if condition == Slot::TESTED {
            return self.routine_lanes.tested & active.lanes;
        }
        if condition.is_uniform() {
            let holds = self.registers[condition.at(0)].0[0] != 0;
            return if holds { active.lanes } else { LaneSet::EMPTY };
        }
        let mut holds = LaneSet::EMPTY;
        for vector in set_bits(active.vectors) {
            holds.0[vector % BATCH_VECTORS] = self.get::<S>(condition, vector).sign_bits();
        }
        holds & active.lanes
    }

    /// Runs an action that is neither arithmetic nor control flow.
    #[inline(always)]
    fn move_data<S: Simd>(
        &mut self,
        instruction: &Instruction,
        resources: &Resources,
        active: &Active,
    ) {
        let vectors = active.vectors_of(instruction.result);
        match instruction.action {
            Action::Get | Action::Copy => self.map::<S>(
                instruction,
                vectors,
                #[inline(always)]
                |[value, ..]| value,
            ),
            Action::Derivative(axis) => self.map::<S>(
                instruction,
                vectors,
                #[inline(always)]
                |[value, ..]| match axis {
                    Axis::X => F32(value).derivative_x().0,
                    Axis::Y => F32(value).derivative_y().0,
                },
            ),
            Action::Assign => {
                for vector in set_bits(vectors) {
                    let mask = S::from_lane_bits(active.lanes.0[vector % BATCH_VECTORS]);
                    let new = self.get(instruction.operands[0], vector);
                    let value = mask.select(new, self.get(instruction.result, vector));
                    self.set(instruction.result, vector, value);
                }
            }
            _ => enter!(
                S,
                #[inline(always)]
                || self.access_memory::<S>(instruction, resources, active),
            ),
        }
    }

    #[inline(always)]
    fn compute<S: Simd>(&mut self, op: Op, instruction: &Instruction, vectors: u32) {
        macro_rules! one_loop_each {
            ($($name:ident $operands:tt => $definition:expr;)*) => {
                match op {
                    $(Op::$name => self.map::<S>(
                        instruction,
                        vectors,
                        #[inline(always)]
                        |operands| Op::apply::<{ Op::$name as usize }, S>(operands),
                    ),)*
                }
            };
        }
        with_ops!(one_loop_each);
    }

    /// Applies `f` to the operands in each of `vectors`. Bounds are checked once, not for each
    /// vector, and operands that `f` ignores are never loaded.
    #[inline(always)]
    fn map<S: Simd>(&mut self, instruction: &Instruction, vectors: u32, f: impl Fn([S; 3]) -> S) {
        let registers = Cell::from_mut(&mut self.registers[..]).as_slice_of_cells();
        let [a, b, c] = instruction.operands;
        let (a, b, c) = (
            SlotCells::new(registers, a),
            SlotCells::new(registers, b),
            SlotCells::new(registers, c),
        );
        let result = SlotCells::new(registers, instruction.result).vectors;
        for vector in set_bits(vectors) {
            let value = f([a.get(vector), b.get(vector), c.get(vector)]);
            result[vector % BATCH_VECTORS].set(value.to_vector());
        }
    }
}

/// A slot's vectors, which can be read without further checks.
#[derive(Clone, Copy)]
pub(crate) struct Vectors<'a> {
    vectors: &'a [Vector; BATCH_VECTORS],
    spread: usize,
}

impl Vectors<'_> {
    #[inline(always)]
    pub fn get<S: Simd>(&self, vector: usize) -> S {
        S::load(&self.vectors[vector & self.spread])
    }
}

/// A slot's vectors, as cells because an instruction's result may share them with an operand.
struct SlotCells<'a> {
    vectors: &'a [Cell<Vector>; BATCH_VECTORS],
    spread: usize,
}

impl<'a> SlotCells<'a> {
    #[inline(always)]
    fn new(registers: &'a [Cell<Vector>], slot: Slot) -> Self {
        let first = slot.first as usize;
        let vectors = registers[first..first + BATCH_VECTORS].first_chunk();
        Self {
            vectors: vectors.expect("the range has that length"),
            spread: slot.spread as usize % BATCH_VECTORS,
        }
    }

    #[inline(always)]
    fn get<S: Simd>(&self, vector: usize) -> S {
        S::load(&self.vectors[vector & self.spread].get())
    }
}
