//! Gives each named slot a place in the register file, reusing registers so that it stays in cache.
//!
//! The file holds the preamble's exports, then the other uniform slots, then the varying ones.

use super::BATCH_VECTORS;
use super::code::{Action, Code, Slot};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy)]
pub(super) enum Name {
    Export(u32),
    Register,
}

/// Instruction `n` reads at time `2n + 1` and writes at `2n + 2`. Inputs arrive at zero.
#[derive(Clone, Default)]
struct Lifetime {
    start: u32,
    end: u32,
    is_varying: bool,
    writes: Vec<u32>,
}

pub(super) fn allocate(code: &mut Code, names: Vec<Name>) {
    let mut lifetimes = lifetimes(code, names.len());
    let aliases = read_variables_in_place(code, &mut lifetimes);
    let places = assign_places(code, &names, &lifetimes);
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
    drop_idle_copies(code);
}

fn lifetimes(code: &Code, count: usize) -> Vec<Lifetime> {
    let mut loop_ends = vec![None; code.instructions.len()];
    for (position, instruction) in code.instructions.iter().enumerate() {
        if instruction.action == Action::Repeat {
            loop_ends[instruction.target as usize] = Some(position as u32 * 2 + 2);
        }
    }

    let mut lifetimes = vec![Lifetime { start: u32::MAX, ..Lifetime::default() }; count];
    let mut touch = |slot: Slot, time: u32, is_write: bool, loops: &[(u32, u32)]| {
        let lifetime = &mut lifetimes[slot.first as usize];
        lifetime.is_varying = !slot.is_uniform();
        lifetime.start = lifetime.start.min(time);
        // What a loop takes from outside must last through all its rounds.
        let outermost = loops.iter().find(|&&(start, _)| start > lifetime.start);
        lifetime.end = lifetime.end.max(outermost.map_or(time, |&(_, end)| end));
        if is_write && slot != Slot::ZERO {
            lifetime.writes.push(time);
        }
    };
    code.inputs.iter().for_each(|&(_, slot)| touch(slot, 0, true, &[]));
    let mut loops: Vec<(u32, u32)> = Vec::new();
    for (position, instruction) in code.instructions.iter().enumerate() {
        let (read, write) = (position as u32 * 2 + 1, position as u32 * 2 + 2);
        loops.extend(loop_ends[position].map(|end| (read, end)));
        instruction.operands.iter().for_each(|&slot| touch(slot, read, false, &loops));
        touch(instruction.result, write, true, &loops);
        match instruction.action {
            Action::Sample(index) => {
                let sample = &code.samples[index as usize];
                sample.lookup.map(|slot| touch(slot, read, false, &loops));
                // Written early, so that they share no register with an operand.
                sample.results.iter().flatten().for_each(|&slot| touch(slot, read, true, &loops));
            }
            Action::Access(index) => {
                let access = &code.accesses[index as usize];
                access.map_operands(|slot| {
                    touch(slot, read, false, &loops);
                    slot
                });
                access.results.iter().flatten().for_each(|&slot| touch(slot, read, true, &loops));
            }
            Action::Emit(index) => {
                code.emits[index as usize]
                    .iter()
                    .for_each(|&slot| touch(slot, read, false, &loops));
            }
            Action::Repeat => _ = loops.pop(),
            _ => {}
        }
    }
    code.outputs.iter().for_each(|&(_, slot)| touch(slot, u32::MAX - 1, false, &[]));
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

/// A linear scan.
fn assign_places(code: &mut Code, names: &[Name], lifetimes: &[Lifetime]) -> Vec<Slot> {
    let mut places = vec![Slot::ZERO; names.len()];
    let mut next = code.preamble.exports.len() as u32;
    let mut varying = Vec::new();
    for (name, lifetime) in lifetimes.iter().enumerate() {
        match names[name] {
            Name::Export(index) => places[name] = Slot::uniform(index),
            Name::Register if lifetime.start == u32::MAX => {}
            Name::Register if lifetime.is_varying => varying.push(name),
            Name::Register => {
                places[name] = Slot::uniform(next);
                next += 1;
            }
        }
    }

    varying.sort_by_key(|&name| lifetimes[name].start);
    let mut occupied = BinaryHeap::new();
    let mut free = Vec::new();
    for name in varying {
        while let Some(&Reverse((end, first))) = occupied.peek()
            && end < lifetimes[name].start
        {
            occupied.pop();
            free.push(first);
        }
        let first = free.pop().unwrap_or_else(|| {
            code.varying_registers += 1;
            next += BATCH_VECTORS as u32;
            next - BATCH_VECTORS as u32
        });
        places[name] = Slot::varying(first);
        occupied.push(Reverse((lifetimes[name].end, first)));
    }
    code.live_words = next as usize / BATCH_VECTORS;
    // The interpreter takes a batch's worth of vectors at every slot, uniform ones too.
    code.register_vectors = next as usize + BATCH_VECTORS;
    places
}

fn drop_idle_copies(code: &mut Code) {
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
