//! Holds every level to the portable one, and that one to the scalar definitions.

use super::*;
use crate::base::FloatMode;
use proptest::prelude::*;
use tegula_shader::ir::Op;

struct Arithmetic([Vector; 3]);

impl Kernel for Arithmetic {
    type Output = Vec<Vector>;

    kernel_entry!();

    fn run<S: Simd>(self) -> Vec<Vector> {
        let operands = self.0.map(|vector| S::load(&vector));
        macro_rules! all {
            ($($name:ident($($operand:ident),*) => $definition:expr;)*) => {
                vec![$(Op::apply::<{ Op::$name as usize }, S>(operands).to_vector()),*]
            };
        }
        tegula_shader::with_ops!(all)
    }
}

struct Movement([Vector; 3]);

impl Kernel for Movement {
    type Output = Vec<Vector>;

    kernel_entry!();

    fn run<S: Simd>(self) -> Vec<Vector> {
        let [a, b, c] = self.0.map(|vector| S::load(&vector));
        let mut results = vec![
            S::from_quads(*self.0[0].quads()),
            S::splat_quad(self.0[1].quads()[2]),
            S::from_lane_bits(a.sign_bits()),
            a.round_to_int(),
            a.shuffle_in_quads::<0x1e>(),
            S::from_u16s(a.to_u16s()),
            S::from_u8s(a.to_u8s()),
        ];
        let (bytes, offsets) = (bytemuck::cast_slice(&self.0), b.and(S::splat(0x8000_00ff)));
        let table = std::array::from_fn(|entry| self.0[2].0[entry % LANES] ^ entry as u32);
        results.extend([a.mul_halves_low(b), a.mul_halves_high(b), S::gather(bytes, offsets)]);
        results.push(a.dot_halves(b));
        results.extend([S::pick(bytes, 52, b), S::look_up(&table, a.and(S::splat(0xff)))]);
        results.extend(S::gather_pairs(bytes, offsets));
        results.extend(S::gather_quads(bytes, offsets));
        results.extend(S::transpose_quads([a, b, c, a.xor(b)]));
        results.extend(S::transpose_in_quads([a, b, c, a.xor(b)]));
        results.into_iter().map(S::to_vector).collect()
    }
}

fn operands() -> impl Strategy<Value = [Vector; 3]> {
    let special = [0.0, -0.0, 0.5, -1.5, 2.5, 65520.0, 2147483648.0, f32::INFINITY, 1e-7];
    let edges = [1e-40, -1e-40, f32::MIN_POSITIVE, 1e-20, -1e-19, f32::NAN];
    let lane = prop_oneof![
        any::<u32>(),
        0..40_u32,
        (-300.0_f32..300.0).prop_map(f32::to_bits),
        proptest::sample::select([&special[..], &edges].concat()).prop_map(f32::to_bits),
    ];
    proptest::array::uniform3(proptest::array::uniform16(lane).prop_map(Vector))
}

#[test]
fn a_subnormal_counts_as_zero_at_every_level() {
    let _mode = FloatMode::enter();
    let cases: [(Op, [f32; 3], f32); 9] = [
        (Op::FMax, [1e-40, -1.0, 0.0], 0.0),
        (Op::FMax, [f32::NAN, 1e-40, 0.0], 0.0),
        (Op::FMin, [1.0, -1e-40, 0.0], -0.0),
        (Op::Floor, [-1e-40, 0.0, 0.0], -0.0),
        (Op::Ceil, [1e-40, 0.0, 0.0], 0.0),
        (Op::Fract, [-1e-40, 0.0, 0.0], 0.0),
        (Op::Fma, [1e-40, 1e30, 0.0], 0.0),
        (Op::Fma, [f32::MIN_POSITIVE, 1.0, 1e-40], f32::MIN_POSITIVE),
        (Op::Fma, [1e-20, -1e-20, 0.0], -0.0),
    ];
    for (op, operands, expected) in cases {
        for level in SimdLevel::for_tests() {
            let results = level.run(Arithmetic(operands.map(|it| Vector([it.to_bits(); LANES]))));
            assert_eq!(results[op as usize].0[0], expected.to_bits(), "{level:?} {op:?}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_level_computes_the_scalar_definition(operands in operands()) {
        let _mode = FloatMode::enter();
        // Which NaN an operation gives is left open.
        let open = |bits: u32| f32::from_bits(bits).is_nan();
        for level in SimdLevel::for_tests() {
            for (op, result) in Op::ALL.iter().zip(level.run(Arithmetic(operands))) {
                for lane in 0..LANES {
                    let inputs = operands.map(|vector| vector.0[lane]);
                    let (found, expected) = (result.0[lane], op.evaluate(inputs));
                    let is_float = (*op as usize) < Op::FEq as usize;
                    let excused = is_float && open(found) && open(expected);
                    prop_assert!(found == expected || excused, "{level:?} {op:?} {inputs:x?}");
                }
            }
        }
    }

    #[test]
    fn every_level_moves_lanes_alike(operands in operands()) {
        let mut levels = SimdLevel::for_tests();
        let expected = levels.next().unwrap().run(Movement(operands));
        for level in levels {
            prop_assert_eq!(&level.run(Movement(operands)), &expected);
        }
    }
}
