//! Optimised shaders must compute what naive ones do, and be as small as promised.

mod generate;
mod shapes;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Rounding, optimize};
use crate::ir::Op::*;
use crate::ir::{Buffer, DrawValue, Environment, Input, Lookup, Outputs, Place, evaluate_quad};
use generate::Repertoire;

/// Gives words of the vocabulary, scattered by a seed.
struct RandomEnvironment<'a> {
    seed: u64,
    words: &'a [u32],
    memory: RefCell<FxHashMap<Place, [u32; 4]>>,
    /// Each word that each lane has stored or emitted, in order.
    effects: RefCell<[Vec<u32>; 4]>,
}

impl RandomEnvironment<'_> {
    fn word(&self, key: u32) -> u32 {
        let hash = (self.seed << 32 | u64::from(key)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
        self.words[hash as usize % self.words.len()]
    }
}

impl Environment for RandomEnvironment<'_> {
    fn input(&self, input: Input, lane: usize) -> u32 {
        match input {
            Input::Varying(index) => self.word(4 * index + lane as u32),
            _ => lane as u32,
        }
    }

    fn draw_value(&self, _: DrawValue) -> u32 {
        3
    }

    fn load(&self, _: Buffer, offset: u32) -> u32 {
        self.word(100 + offset)
    }

    fn read(&self, place: Place) -> [u32; 4] {
        self.memory.borrow().get(&place).copied().unwrap_or_default()
    }

    fn write(&self, place: Place, words: [u32; 4]) {
        self.memory.borrow_mut().insert(place, words);
        if let Place::Memory { offset, .. } = place {
            self.effects.borrow_mut()[offset as usize % 4].push(words[0]);
        }
    }

    fn emit(&self, lane: usize, vertex: Outputs) {
        let words = vertex.into_iter().flatten().map(|(_, word)| word);
        self.effects.borrow_mut()[lane].extend(words);
    }

    fn sample(&self, _: u32, lookup: &Lookup<u32>) -> [u32; 4] {
        // The shift drops the sign, which the optimiser may change on a zero.
        [0, 1, 2, 3].map(|component| self.word(lookup.coordinates[0] << 1 ^ component))
    }
}

fn check_equivalence(
    repertoire: &Repertoire,
    rounding: Rounding,
    agree: impl Fn(u32, u32) -> bool,
) {
    for seed in 0..SHADERS {
        let naive = generate::shader(seed, repertoire);
        let mut optimized = naive.clone();
        optimize(&mut optimized, rounding, None);
        for seed in 3 * seed..3 * seed + 3 {
            let [(expected, expected_effects), (actual, effects)] =
                [&naive, &optimized].map(|it| {
                    let (memory, effects) = Default::default();
                    let environment =
                        RandomEnvironment { seed, words: &repertoire.constants, memory, effects };
                    (evaluate_quad(it, &environment), environment.effects.take().concat())
                });
            let has_same_effects = expected_effects.len() == effects.len()
                && expected_effects.into_iter().zip(effects).all(|(a, b)| agree(a, b));
            let is_same = has_same_effects
                && expected.iter().zip(&actual).all(|lanes| match lanes {
                    (Some(all), Some(kept)) => all.iter().zip(kept).all(|(a, b)| agree(a.1, b.1)),
                    (expected, actual) => expected == actual,
                });
            assert!(is_same, "seed {seed}\n{naive}\n{expected:?}\n\n{optimized}\n{actual:?}");
        }
    }
}

const SHADERS: u64 = 400;

fn integers() -> Repertoire {
    Repertoire {
        ops: &[
            IAdd,
            IAdd,
            ISub,
            IMul,
            IDiv,
            UDiv,
            IMin,
            IMax,
            UMin,
            UMax,
            And,
            Or,
            Xor,
            Not,
            ShiftLeft,
            ShiftRight,
            ShiftRightSigned,
            Select,
            IEq,
            INe,
            ULt,
        ],
        comparisons: &[IEq, INe, ILt, ILe, ULt, ULe],
        constants: vec![0, 1, 2, 3, 8, 37, u32::MAX, 1 << 31, 0xdead_beef],
    }
}

#[test]
fn integer_shaders_keep_every_bit() {
    check_equivalence(&integers(), Rounding::Relaxed, |a, b| a == b);
}

#[test]
fn precise_float_shaders_keep_their_values() {
    let repertoire = Repertoire {
        ops: &[
            FAdd,
            FSub,
            FMul,
            Fma,
            FmaNegateProduct,
            FmaNegateAddend,
            FMin,
            FMax,
            MinNumber,
            MaxNumber,
            ExactMul,
            FNeg,
            FNeg,
            FAbs,
            Floor,
            Trunc,
            Fract,
        ],
        comparisons: &[FEq, FNe, FLt, FLe],
        constants: [0.0, 1.0, -1.0, 0.5, 0.3, -0.7, 1.1].map(f32::to_bits).to_vec(),
    };
    let agree = |a, b| a == b || f32::from_bits(a) == f32::from_bits(b);
    check_equivalence(&repertoire, Rounding::Precise, agree);
}
