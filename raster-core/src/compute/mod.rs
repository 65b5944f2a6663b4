//! Compute shaders. Work groups are shared among the threads.
//!
//! Small groups fill one batch together, in which a barrier has nothing to wait for. A large group
//! is several batches, which one thread takes from barrier to barrier in turn.

use crate::base::{ScratchSlot, with_scratch, workers};
use crate::resource::{BoundMemory, BufferView, ImageBinding, StorageView, TextureBinding};
use crate::scene::TextureCache;
use crate::shading::{BATCH_LANES, Code, LaneSet, Machine, PerGroup, Resources, zeroed_words};
use crate::simd::{Kernel, LANES, Simd, dispatch, kernel_entry};
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::atomic::AtomicU32;
use tegula_host::OutOfMemory;
use tegula_shader::ir::{ComputeExecutable, DrawValue, Input};

/// The groups of one batch have at most about this much shared memory, so that it stays in cache.
const BATCH_SHARED_WORDS: usize = 16 << 10;
/// Each thread gets enough tasks to even out groups that differ in cost.
const TASKS_PER_THREAD: u64 = 32;

/// A linked compute shader, prepared for execution.
#[derive(Debug)]
pub struct ComputeProgram {
    code: Code,
    invocations: usize,
    shared_words: u32,
}

impl ComputeProgram {
    /// Prepares the compiler's output for the interpreter and the native tier.
    pub fn new(executable: &ComputeExecutable) -> Self {
        Self {
            code: Code::new(&executable.shader),
            invocations: executable.local_size.iter().product::<u32>() as usize,
            shared_words: executable.shared_words,
        }
    }

    /// The most scalars that an invocation holds in registers.
    pub fn live_words(&self) -> usize {
        self.code.live_words
    }

    /// Whether the shader stores to a buffer or an image.
    pub fn writes_memory(&self) -> bool {
        self.code.writes_memory
    }

    /// How many groups run side by side.
    fn groups_together(&self) -> usize {
        let by_memory = BATCH_SHARED_WORDS / self.shared_words.max(1) as usize;
        (BATCH_LANES / self.invocations).min(by_memory).max(1)
    }
}

/// Everything that one compute dispatch reads. The lists are indexed as those of a
/// [`Draw`](crate::Draw) are.
#[derive(Clone, Copy, Debug)]
pub struct Dispatch<'a> {
    /// The shader to run.
    pub program: &'a ComputeProgram,
    /// The number of work groups along x, y and z, each at most 2^21.
    pub groups: [u32; 3],
    /// The words of the uniforms that are in no block.
    pub default_uniforms: &'a [u32],
    /// The buffer range of each uniform block.
    pub uniform_blocks: &'a [Option<BufferView>],
    /// The texture and sampler of each texture slot.
    pub textures: &'a [TextureBinding],
    /// The buffer range of each storage slot.
    pub storage: &'a [Option<StorageView>],
    /// The image unit of each image slot.
    pub images: &'a [Option<ImageBinding>],
}

#[derive(Default)]
struct ComputeScratch {
    machines: Vec<Machine>,
    shared: Vec<AtomicU32>,
}

thread_local! {
    static SCRATCH: ScratchSlot<ComputeScratch> = const { ScratchSlot::new(None) };
}

impl Dispatch<'_> {
    pub(crate) fn invocations(&self) -> u64 {
        let times = |product: u64, &count: &u32| product.saturating_mul(count.into());
        self.groups.iter().fold(self.program.invocations as u64, times)
    }

    pub(crate) fn run(&self) -> Result<(), OutOfMemory> {
        let (program, mut bound) = (self.program, TextureCache::default());
        let textures: Vec<_> = self.textures.iter().map(|texture| bound.bind(texture)).collect();
        let resources = Resources {
            code: &program.code,
            default_uniforms: self.default_uniforms,
            uniform_blocks: self.uniform_blocks,
            textures: &textures,
            memory: &BoundMemory::new(self.storage, self.images, program.writes_memory())?,
            shared: PerGroup::NONE,
            stage_input: PerGroup::NONE,
        };
        let draw_value = |value| match value {
            DrawValue::NumWorkGroups(axis) => self.groups[usize::from(axis)],
            _ => 0,
        };
        let uniforms = &program.code.preamble.evaluate(&resources, draw_value, &mut Vec::new());

        let total: u64 = self.groups.iter().map(|&count| u64::from(count)).product();
        let task_groups = total
            .div_ceil(TASKS_PER_THREAD * workers::thread_count() as u64)
            .max(1)
            .next_multiple_of(program.groups_together() as u64);
        workers::for_each(0..total.div_ceil(task_groups) as u32, |task| {
            let first = u64::from(task) * task_groups;
            with_scratch(&SCRATCH, |scratch| {
                let groups = first..total.min(first + task_groups);
                dispatch(WorkGroupKernel { work: self, resources, uniforms, groups, scratch });
            });
        });
        Ok(())
    }
}

struct WorkGroupKernel<'a> {
    work: &'a Dispatch<'a>,
    resources: Resources<'a>,
    uniforms: &'a [u32],
    groups: Range<u64>,
    scratch: &'a mut ComputeScratch,
}

impl Kernel for WorkGroupKernel<'_> {
    type Output = ();

    kernel_entry!();

    #[inline(always)]
    fn run<S: Simd>(self) {
        let Self {
            work,
            resources,
            uniforms,
            groups,
            scratch: ComputeScratch { machines, shared },
        } = self;
        let (program, code) = (work.program, resources.code);
        let (together, batches) =
            (program.groups_together(), program.invocations.div_ceil(BATCH_LANES));
        machines.resize_with(batches.max(machines.len()), Machine::default);
        let machines = &mut machines[..batches];
        let mut local_indices = SmallVec::<[_; 4]>::new();
        for (batch, machine) in machines.iter_mut().enumerate() {
            machine.bind::<S>(code, uniforms);
            local_indices
                .push(machine.divide_into_groups(batch * BATCH_LANES, program.invocations));
        }
        let index_slot = code.input(Input::LocalInvocationIndex);
        let id_slots = [0, 1, 2].map(|axis| code.input(Input::WorkGroupId(axis)));

        let [columns, rows, _] = work.groups.map(u64::from);
        let mut id =
            [groups.start % columns, groups.start / columns % rows, groups.start / columns / rows];
        let (mut ids, mut running) = ([[0; BATCH_LANES]; 3], SmallVec::<[_; 4]>::new());
        for first in groups.clone().step_by(together) {
            let count = (groups.end - first).min(together as u64) as usize;
            let [xs, ys, zs] = &mut ids;
            for (group, x) in xs[..count].iter_mut().enumerate() {
                (*x, ys[group], zs[group]) = (id[0] as u32, id[1] as u32, id[2] as u32);
                id = match id {
                    [x, y, z] if x + 1 < columns => [x + 1, y, z],
                    [_, y, z] if y + 1 < rows => [0, y + 1, z],
                    [.., z] => [0, 0, z + 1],
                };
            }
            running.clear();
            for (batch, machine) in machines.iter_mut().enumerate() {
                let lanes = (count * program.invocations - batch * BATCH_LANES).min(BATCH_LANES);
                for vector in 0..lanes.div_ceil(LANES) {
                    machine.set_some(
                        [index_slot],
                        vector,
                        [S::load(&local_indices[batch][vector])],
                    );
                    for axis in 0..3 {
                        machine.set_by_group::<S>(id_slots[axis], vector, &ids[axis]);
                    }
                }
                running.push(machine.start(code, LaneSet::first(lanes), LaneSet::first(lanes)));
            }
            let resources = Resources {
                shared: zeroed_words(shared, count, program.shared_words),
                ..resources
            };
            while running.iter().any(|progress| !progress.is_finished(code)) {
                for (batch, progress) in running.iter_mut().enumerate() {
                    machines[batch].advance::<S>(&resources, progress);
                }
            }
        }
    }
}
