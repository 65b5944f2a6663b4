//! Holds native routines to the interpreter, bit for bit.

mod generate;

use super::{LOOP_LENGTH, compile_for};
use crate::base::FloatMode;
use crate::resource::BoundMemory;
use crate::shading::{BATCH_LANES, Code, LaneSet, Machine, PerGroup, Resources};
use crate::simd::{Kernel, LANES, Simd, SimdLevel, Vector, dispatch, kernel_entry};
use generate::{Generator, word};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

struct Run<'a> {
    code: &'a Code,
    lanes: LaneSet,
    /// The generator of the inputs.
    random: TestRng,
}

impl Kernel for Run<'_> {
    /// The value of each output in each of the lanes.
    type Output = Vec<u32>;

    kernel_entry!();

    fn run<S: Simd>(mut self) -> Vec<u32> {
        let (_mode, code) = (FloatMode::enter(), self.code);
        let resources = Resources {
            code,
            default_uniforms: &[],
            uniform_blocks: &[],
            textures: &[],
            memory: &BoundMemory::new(&[], &[], false).unwrap(),
            shared: PerGroup::NONE,
            stage_input: PerGroup::NONE,
        };
        let mut machine = Machine::default();
        machine.bind::<S>(code, &code.preamble.evaluate(&resources, |_| 0, &mut Vec::new()));
        for &(_, slot) in &code.inputs {
            for vector in 0..BATCH_LANES / LANES {
                let words = Vector([(); LANES].map(|()| word(&mut self.random)));
                machine.set(slot, vector, S::load(&words));
            }
        }
        machine.run::<S>(&resources, self.lanes, self.lanes);
        let lanes =
            (0..BATCH_LANES).filter(|lane| self.lanes.0[lane / LANES] >> (lane % LANES) & 1 != 0);
        let outputs =
            lanes.flat_map(|lane| code.outputs.iter().map(move |&(_, slot)| (slot, lane)));
        outputs.map(|(slot, lane)| machine.vector(slot, lane / LANES).0[lane % LANES]).collect()
    }
}

fn random() -> TestRng {
    TestRng::deterministic_rng(RngAlgorithm::XorShift)
}

#[test]
fn native_code_gives_the_interpreters_bits() {
    let mut random = random();
    let (mut compiled, mut spilled) = (0, 0);
    for round in 0..300 {
        let shader = Generator::shader(&mut random);
        let lanes = LaneSet(
            [(); _].map(|()| [0, !0, random.next_u32() as u16][random.next_u32() as usize % 3]),
        );
        let interpreted = Code::interpreted(&shader);
        let expected = dispatch(Run { code: &interpreted, lanes, random: random.clone() });
        for level in SimdLevel::for_tests() {
            let mut code = Code::interpreted(&shader);
            compile_for(&mut code, level, [4, LOOP_LENGTH, 10_000][round % 3]);
            compiled += usize::from(code.native.is_some());
            spilled += usize::from(code.register_vectors > interpreted.register_vectors);
            let found = dispatch(Run { code: &code, lanes, random: random.clone() });
            assert!(found == expected, "{level:?} differs in round {round}:\n{shader}");
        }
    }
    let has_backend = SimdLevel::for_tests().any(|level| level != SimdLevel::Portable);
    // Most spills come from AVX2, which has half as many registers as AVX-512.
    let least_spills = if SimdLevel::Avx2.is_available() { 15 } else { 5 };
    assert_eq!([compiled > 250, spilled > least_spills], [has_backend; 2], "{compiled} {spilled}");
}
