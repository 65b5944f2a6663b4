//! Gives each virtual register a slot in the register file, and reuses slots so that the file stays
//! in cache.
//!
//! The file holds the preamble's exports, then the other uniform slots, then the varying ones.

use super::BATCH_VECTORS;
use super::code::{Action, Code, Slot};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy)]
pub(super) enum VirtualRegister {
    /// The preamble's export with this index.
    Export(u32),
    /// A value or a variable of the body.
    Temporary,
}

/// The live range of a virtual register. Inputs arrive at time zero.
/// Instruction `n` reads at time `2n + 1` and writes at `2n + 2`.
#[derive(Clone, Default)]
struct Lifetime {
    start: u32,
    end: u32,
    is_varying: bool,
    writes: Vec<u32>,
}

pub(super) fn allocate(code: &mut Code, virtual_registers: Vec<VirtualRegister>) {
    let mut lifetimes = lifetimes(code, virtual_registers.len());
    let aliases = read_variables_in_place(code, &mut lifetimes);
    let places = assign_places(code, &virtual_registers, &lifetimes);
    let place = |slot: Slot| places[aliases[slot.first as usize]];

    let count = code.instructions.len() as u32;
    for instruction in &mut code.instructions {
        let end = lifetimes[aliases[instruction.result.first as usize]].end;
        instruction.last_read = (end.saturating_sub(1) / 2).min(count);
        instruction.result = place(instruction.result);
        instruction.operands = instruction.operands.map(place);
    }
    code.samples.iter_mut().for_each(|sample| sample.place(place));
    for access in &mut code.accesses {
        *access = access.map_operands(place);
        access.results = access.results.map(|result| result.map(place));
    }
    code.emits.iter_mut().flatten().for_each(|slot| *slot = place(*slot));
    code.inputs.iter_mut().for_each(|(_, slot)| *slot = place(*slot));
    code.outputs.iter_mut().for_each(|(_, slot)| *slot = place(*slot));
    drop_self_copies(code);
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Read,
    Write,
}

/// The times at which a loop begins and ends.
struct LoopSpan {
    start: u32,
    end: u32,
}

fn lifetimes(code: &Code, count: usize) -> Vec<Lifetime> {
    let mut loop_ends = vec![None; code.instructions.len()];
    for (position, instruction) in code.instructions.iter().enumerate() {
        if instruction.action == Action::Repeat {
            loop_ends[instruction.target as usize] = Some(position as u32 * 2 + 2);
        }
    }

    let mut lifetimes = vec![Lifetime { start: u32::MAX, ..Lifetime::default() }; count];
    let mut touch = |slot: Slot, time: u32, usage: Use, loops: &[LoopSpan]| {
        let lifetime = &mut lifetimes[slot.first as usize];
        lifetime.is_varying = !slot.is_uniform();
        lifetime.start = lifetime.start.min(time);
        // What a loop takes from outside must last through all its iterations.
        let outermost = loops.iter().find(|span| span.start > lifetime.start);
        lifetime.end = lifetime.end.max(outermost.map_or(time, |span| span.end));
        if usage == Use::Write && slot != Slot::ZERO {
            lifetime.writes.push(time);
        }
    };
    code.inputs.iter().for_each(|&(_, slot)| touch(slot, 0, Use::Write, &[]));
    let mut loops: Vec<LoopSpan> = Vec::new();
    for (position, instruction) in code.instructions.iter().enumerate() {
        let (read, write) = (position as u32 * 2 + 1, position as u32 * 2 + 2);
        loops.extend(loop_ends[position].map(|end| LoopSpan { start: read, end }));
        instruction.operands.iter().for_each(|&slot| touch(slot, read, Use::Read, &loops));
        touch(instruction.result, write, Use::Write, &loops);
        match instruction.action {
            Action::Sample(index) => {
                let sample = &code.samples[index as usize];
                sample.lookup.map(|slot| touch(slot, read, Use::Read, &loops));
                // The results count as written early, so that they share no register with an
                // operand.
                sample
                    .results
                    .iter()
                    .flatten()
                    .for_each(|&slot| touch(slot, read, Use::Write, &loops));
            }
            Action::Access(index) => {
                let access = &code.accesses[index as usize];
                access.map_operands(|slot| {
                    touch(slot, read, Use::Read, &loops);
                    slot
                });
                access
                    .results
                    .iter()
                    .flatten()
                    .for_each(|&slot| touch(slot, read, Use::Write, &loops));
            }
            Action::Emit(index) => {
                code.emits[index as usize]
                    .iter()
                    .for_each(|&slot| touch(slot, read, Use::Read, &loops));
            }
            Action::Repeat => _ = loops.pop(),
            _ => {}
        }
    }
    code.outputs.iter().for_each(|&(_, slot)| touch(slot, u32::MAX - 1, Use::Read, &[]));
    lifetimes
}

/// Lets a value share its variable's register where no assignment comes in between.
fn read_variables_in_place(code: &Code, lifetimes: &mut [Lifetime]) -> Vec<usize> {
    let mut aliases: Vec<usize> = (0..lifetimes.len()).collect();
    for instruction in code.instructions.iter().filter(|found| found.action == Action::Get) {
        let [value, variable] =
            [instruction.result, instruction.operands[0]].map(|slot| slot.first as usize);
        let Lifetime { start, end, is_varying, .. } = lifetimes[value];
        let writes = &lifetimes[variable].writes;
        let next_write = writes.get(writes.partition_point(|&time| time < start));
        if next_write.is_none_or(|&time| time > end) && is_varying == lifetimes[variable].is_varying
        {
            aliases[value] = variable;
            lifetimes[variable].end = lifetimes[variable].end.max(end);
            lifetimes[value].start = u32::MAX;
        }
    }
    aliases
}

/// Returns the slot of each virtual register. Varying ones are allocated by linear scan.
fn assign_places(
    code: &mut Code,
    virtual_registers: &[VirtualRegister],
    lifetimes: &[Lifetime],
) -> Vec<Slot> {
    let mut places = vec![Slot::ZERO; virtual_registers.len()];
    let mut next = code.preamble.exports.len() as u32;
    let mut varying = Vec::new();
    for (register, lifetime) in lifetimes.iter().enumerate() {
        match virtual_registers[register] {
            VirtualRegister::Export(index) => places[register] = Slot::uniform(index),
            VirtualRegister::Temporary if lifetime.start == u32::MAX => {}
            VirtualRegister::Temporary if lifetime.is_varying => varying.push(register),
            VirtualRegister::Temporary => {
                places[register] = Slot::uniform(next);
                next += 1;
            }
        }
    }

    varying.sort_by_key(|&register| lifetimes[register].start);
    let mut occupied = BinaryHeap::new();
    let mut free = Vec::new();
    for register in varying {
        while let Some(&Reverse((end, first))) = occupied.peek()
            && end < lifetimes[register].start
        {
            occupied.pop();
            free.push(first);
        }
        let first = free.pop().unwrap_or_else(|| {
            code.varying_registers += 1;
            next += BATCH_VECTORS as u32;
            next - BATCH_VECTORS as u32
        });
        places[register] = Slot::varying(first);
        occupied.push(Reverse((lifetimes[register].end, first)));
    }
    code.live_words = next as usize / BATCH_VECTORS;
    // The interpreter takes a batch's worth of vectors at every slot, uniform ones too.
    code.register_vectors = next as usize + BATCH_VECTORS;
    places
}

fn drop_self_copies(code: &mut Code) {
    let mut new_positions = Vec::with_capacity(code.instructions.len() + 1);
    let mut kept = 0;
    code.instructions.retain(|instruction| {
        let is_copy = matches!(instruction.action, Action::Get | Action::Copy | Action::Assign);
        let keep = !is_copy || instruction.result != instruction.operands[0];
        new_positions.push(kept);
        kept += u32::from(keep);
        keep
    });
    new_positions.push(kept);
    for instruction in &mut code.instructions {
        instruction.target = new_positions[instruction.target as usize];
        instruction.last_read = new_positions[instruction.last_read as usize];
    }
}
