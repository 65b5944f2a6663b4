//! Merges accesses to four consecutive words of shared memory, such as a `vec4`, into one wide
//! access.

use super::code::{AccessOperation, AccessSlots};
use super::{BATCH_VECTORS, LaneSet, Machine, PerGroup};
use crate::simd::{I32, Mask, Quad, Simd, set_bits, unroll};
use rustc_hash::FxHashMap;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use tegula_shader::ir::{self, Access, Expression, Op, Shader, Space, Statement, Value};

/// The values that are a constant, or another value plus a constant.
pub(super) struct ConstantOffsets(FxHashMap<Value, (Option<Value>, u32)>);

/// What becomes of a statement that is part of a wide access.
pub(super) enum Merged {
    /// The statement is replaced by the whole access.
    Wide { offset: Value, access: Access<4> },
    /// The statement is dropped, since another one does its work.
    Absorbed,
}

impl ConstantOffsets {
    pub fn new(shader: &Shader) -> Self {
        let mut sums = Self(FxHashMap::default());
        if !matches!(shader.stage, tegula_shader::Stage::Compute) {
            return sums;
        }
        for block in [&shader.preamble, &shader.body] {
            ir::visit(block, &mut |statement| match *statement {
                Statement::Let(value, Expression::Constant(bits)) => {
                    _ = sums.0.insert(value, (None, bits))
                }
                Statement::Let(value, Expression::Op(Op::IAdd, [a, b, _])) => {
                    let ((a, first), (b, second)) = (sums.split(a), sums.split(b));
                    if a.is_none() || b.is_none() {
                        sums.0.insert(value, (a.or(b), first.wrapping_add(second)));
                    }
                }
                _ => {}
            });
        }
        sums
    }

    /// Returns a value as a base, unless it is a constant, plus an offset.
    fn split(&self, value: Value) -> (Option<Value>, u32) {
        self.0.get(&value).copied().unwrap_or((Some(value), 0))
    }

    /// Finds the wide accesses, by position in the block. Loads move up to the first of the four,
    /// and stores move down to the last.
    pub fn merge(&self, block: &[Statement]) -> FxHashMap<usize, Merged> {
        let mut merged = FxHashMap::default();
        let mut run: Vec<(usize, Value, Access<1>)> = Vec::new();
        for (position, statement) in block.iter().enumerate().filter(|_| !self.0.is_empty()) {
            match *statement {
                Statement::Memory { space: Space::Shared, offset, access } => {
                    run.push((position, offset, access))
                }
                Statement::Let(..) | Statement::Sample(_) | Statement::Set(..) => continue,
                _ => run.clear(),
            }
            let Some(four @ &[(first, offset, _), ..]) = run.last_chunk::<4>() else { continue };
            let (base, start) = self.split(offset);
            let is_in_row = (0..)
                .zip(four)
                .all(|(word, found)| self.split(found.1) == (base, start.wrapping_add(4 * word)));
            let (place, access) = match four.map(|found| found.2) {
                [Access::Load([a]), Access::Load([b]), Access::Load([c]), Access::Load([d])] => {
                    (first, Access::Load([a, b, c, d]))
                }
                [
                    Access::Store([a]),
                    Access::Store([b]),
                    Access::Store([c]),
                    Access::Store([d]),
                ] => (position, Access::Store([a, b, c, d])),
                _ => continue,
            };
            if is_in_row {
                merged.extend(four.iter().map(|found| (found.0, Merged::Absorbed)));
                merged.insert(place, Merged::Wide { offset, access });
                run.clear();
            }
        }
        merged
    }
}

impl Machine {
    #[inline(always)]
    pub(super) fn access_quads<S: Simd>(
        &mut self,
        access: &AccessSlots,
        shared: PerGroup<AtomicU32>,
        lanes: &LaneSet,
    ) {
        let PerGroup { words, words_each } = shared;
        for vector in set_bits(lanes.vectors::<S>()) {
            let lanes = lanes.0[vector % BATCH_VECTORS];
            let address = I32(self.get::<S>(access.address[0], vector));
            let index = address.shift_right(2);
            let start = self.group::<S>(vector) * words_each as i32;
            let is_inside = (index.le(words_each as i32 - 4) | !Mask::from_bits(lanes)).all()
                && words.len() >= 4;
            // Unless `is_inside` holds, each word is in or out of range on its own.
            let word_indices = unroll!(word in [0, 1, 2, 3] => (address + 4 * word).shift_right(2));

            let AccessOperation::Store(values) = access.operation else {
                // SAFETY: only this thread has the group's memory, and it stores nothing meanwhile.
                let words: &[u32] =
                    unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), words.len()) };
                let loaded = if is_inside {
                    S::gather_quads(bytemuck::cast_slice(words), (start + index).shift_left(2).0)
                } else {
                    unroll!(word in [0, 1, 2, 3] => self.read_by_group(PerGroup { words, words_each }, word_indices[word], vector))
                };
                self.set_some(access.results, vector, loaded);
                continue;
            };
            if !is_inside {
                for (&value, indices) in values.iter().zip(&word_indices) {
                    let (places, inside) =
                        ((start + *indices).to_vector(), indices.lt(words_each as i32).bits());
                    for lane in set_bits((lanes & inside).into()) {
                        let word = words.get(places.0[lane] as usize);
                        word.inspect(|word| {
                            word.store(self.vector(value, vector).0[lane], Relaxed)
                        });
                    }
                }
                continue;
            }
            let rows = S::transpose_in_quads(
                unroll!(word in [0, 1, 2, 3] => self.get::<S>(values[word], vector)),
            );
            let (rows, places) = (
                unroll!(row in [0, 1, 2, 3] => rows[row].to_vector()),
                (start + index).to_vector(),
            );
            for lane in set_bits(lanes.into()) {
                let Some(target) =
                    words.get(places.0[lane % 16] as usize..).and_then(<[_]>::first_chunk::<4>)
                else {
                    continue;
                };
                // SAFETY: the four words are cells, and only this thread has them.
                unsafe {
                    target
                        .as_ptr()
                        .cast::<Quad>()
                        .cast_mut()
                        .write(rows[lane % 4].quads()[lane / 4 % 4])
                };
            }
        }
    }
}
