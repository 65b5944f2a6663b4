//! Orders the statements of each block to reduce register pressure.
//!
//! ```text
//! a = Input 0;  b = Input 1;  c = Input 2          a = Input 0;  b = Input 1;  d = FAdd a b
//! d = FAdd a b;  e = FAdd d c                 ->   c = Input 2;  e = FAdd d c
//! ```
//!
//! A value is computed when something needs it, or sooner if that ends the life of an operand.
//! Effects keep their order. Samples, derivatives and reads of variables cross no control flow.

use std::cmp::Reverse;
use std::mem::take;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::ir::{Block, Dependence, Expression, Shader, Statement, Value, visit, visit_blocks};

pub fn run(shader: &mut Shader) {
    let mut slots = vec![None; shader.values.len()];
    for inner in shader.body.iter_mut().flat_map(Statement::blocks_mut) {
        visit_blocks(inner, &mut |block| reorder(block, &[], &mut slots));
    }
    let outputs: Vec<Value> = shader.outputs.iter().map(|(_, value)| *value).collect();
    reorder(&mut shader.body, &outputs, &mut slots);
}

/// Schedules one block. `slots` is scratch space, with one empty entry for each value.
fn reorder(block: &mut Block, outputs: &[Value], slots: &mut [Option<u32>]) {
    if block.len() < 3 {
        return;
    }
    let mut scheduler = Scheduler::new(block, outputs, slots);
    scheduler.run(block);
    let mut statements: Vec<_> = take(block).into_iter().map(Some).collect();
    block.extend(scheduler.order.iter().filter_map(|&index| statements[index].take()));
}

fn is_control_flow(statement: &Statement) -> bool {
    matches!(statement, Statement::Break(_) | Statement::Discard)
        || statement.blocks().next().is_some()
}

/// How far a statement may move within its block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mobility {
    Anywhere,
    /// The statement stays between the control flow before it and the control flow after it.
    WithinBasicBlock,
    /// The statement keeps its order with the other ordered statements.
    Ordered,
}

fn mobility(statement: &Statement) -> Mobility {
    match statement {
        Statement::Sample(_) | Statement::Let(_, Expression::Get(_)) => Mobility::WithinBasicBlock,
        Statement::Let(_, expression) => match expression.dependence() {
            Dependence::Draw | Dependence::Lane => Mobility::Anywhere,
            Dependence::Quad => Mobility::WithinBasicBlock,
            Dependence::State => Mobility::Ordered,
        },
        _ => Mobility::Ordered,
    }
}

/// A statement of the block.
struct Node {
    mobility: Mobility,
    /// The slots that the statement and its blocks read, sorted by falling height.
    operands: SmallVec<[u32; 4]>,
    results: std::ops::Range<u32>,
    /// The length of the longest chain of definitions that ends in the statement.
    height: u32,
    /// The number of operands whose definitions have been placed.
    ready_operands: usize,
    is_placed: bool,
}

/// A value that the block defines.
struct Slot {
    definer: usize,
    users: SmallVec<[u32; 4]>,
    /// The number of users that are still to be placed. An output counts as one that never is.
    unplaced_users: usize,
}

#[derive(Default)]
struct Scheduler {
    nodes: Vec<Node>,
    slots: Vec<Slot>,
    order: Vec<usize>,
    /// The index of the next control-flow statement. Nothing after it moves ahead of it.
    next_control_flow: usize,
    candidates: Vec<u32>,
}

impl Scheduler {
    fn new(block: &Block, outputs: &[Value], slot_of: &mut [Option<u32>]) -> Self {
        let (mut nodes, mut slots) = (Vec::<Node>::with_capacity(block.len()), Vec::<Slot>::new());
        for (index, statement) in block.iter().enumerate() {
            let mut operands = SmallVec::new();
            visit(std::slice::from_ref(statement), &mut |inner| {
                inner.for_each_operand(|value| {
                    if let Some(number) = slot_of[value.index()]
                        && let slot = &mut slots[number as usize]
                        && slot.users.last() != Some(&(index as u32))
                    {
                        slot.users.push(index as u32);
                        slot.unplaced_users += 1;
                        operands.push(number);
                    }
                });
            });
            let height_of = |slot: &u32| nodes[slots[*slot as usize].definer].height;
            operands.sort_by_key(|slot| Reverse(height_of(slot)));
            let height = operands.first().map_or(0, height_of) + 1;
            let first_result = slots.len() as u32;
            for value in statement.results() {
                slot_of[value.index()] = Some(slots.len() as u32);
                slots.push(Slot { definer: index, users: SmallVec::new(), unplaced_users: 0 });
            }
            let (mobility, results) = (mobility(statement), first_result..slots.len() as u32);
            nodes.push(Node {
                mobility,
                operands,
                results,
                height,
                ready_operands: 0,
                is_placed: false,
            });
        }
        for slot in outputs.iter().filter_map(|value| slot_of[value.index()]) {
            slots[slot as usize].unplaced_users += 1;
        }
        block.iter().flat_map(Statement::results).for_each(|value| slot_of[value.index()] = None);
        Self { nodes, slots, ..Self::default() }
    }

    fn run(&mut self, block: &Block) {
        let mut start = 0;
        while start < block.len() {
            let straight = block[start..].iter().take_while(|it| !is_control_flow(it)).count();
            self.next_control_flow = start + straight;
            self.place_effects(block, start);
            if self.next_control_flow < block.len() {
                (start..self.next_control_flow)
                    .filter(|&index| mobility(&block[index]) == Mobility::WithinBasicBlock)
                    .for_each(|index| self.place_with_operands(index));
                self.place_with_operands(self.next_control_flow);
            }
            start = self.next_control_flow + 1;
        }
        for index in 0..block.len() {
            let mut results = self.nodes[index].results.clone();
            if results.all(|slot| self.slots[slot as usize].users.is_empty()) {
                self.place_with_operands(index);
            }
        }
    }

    fn place_effects(&mut self, block: &Block, start: usize) {
        let mut reads = FxHashMap::<_, SmallVec<[usize; 1]>>::default();
        for (index, statement) in (start..).zip(&block[start..self.next_control_flow]) {
            match statement {
                Statement::Let(_, Expression::Get(variable)) => {
                    reads.entry(*variable).or_default().push(index);
                }
                Statement::Set(variable, _) => {
                    self.place_operands(index);
                    reads
                        .remove(variable)
                        .into_iter()
                        .flatten()
                        .for_each(|read| self.place_with_operands(read));
                    self.place_with_operands(index);
                }
                _ if self.nodes[index].mobility == Mobility::Ordered => {
                    self.place_with_operands(index)
                }
                _ => {}
            }
        }
    }

    fn place_operands(&mut self, index: usize) {
        for slot in self.nodes[index].operands.clone() {
            self.place_with_operands(self.slots[slot as usize].definer);
        }
    }

    /// Places a node after everything that it needs. A chain can be as long as the shader, so the
    /// search keeps its own stack.
    fn place_with_operands(&mut self, index: usize) {
        let mut stack: SmallVec<[(usize, usize); 16]> = SmallVec::from_slice(&[(index, 0)]);
        while let Some((index, next_operand)) = stack.pop() {
            let node = &self.nodes[index];
            match node.operands.get(next_operand) {
                _ if node.is_placed => {}
                Some(&slot) => {
                    stack.extend([
                        (index, next_operand + 1),
                        (self.slots[slot as usize].definer, 0),
                    ]);
                }
                None => {
                    self.place(index);
                    self.place_last_users();
                }
            }
        }
    }

    fn place(&mut self, index: usize) {
        self.order.push(index);
        self.nodes[index].is_placed = true;
        for &slot in &self.nodes[index].operands {
            let slot = &mut self.slots[slot as usize];
            slot.unplaced_users -= 1;
            if slot.unplaced_users == 1 {
                self.candidates.extend(&slot.users);
            }
        }
        for slot in self.nodes[index].results.clone() {
            for &user in &self.slots[slot as usize].users {
                self.nodes[user as usize].ready_operands += 1;
                self.candidates.push(user);
            }
        }
    }

    /// Places the nodes that are ready, and that free as many values as they define.
    fn place_last_users(&mut self) {
        while let Some(index) = self.candidates.pop() {
            let node = &self.nodes[index as usize];
            let dying =
                node.operands.iter().filter(|&&it| self.slots[it as usize].unplaced_users == 1);
            if !node.is_placed
                && node.mobility != Mobility::Ordered
                && node.ready_operands == node.operands.len()
                && (index as usize) < self.next_control_flow
                && dying.count() >= node.results.len()
            {
                self.place(index as usize);
            }
        }
    }
}
