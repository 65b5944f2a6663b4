//! The codec against the specification's equations, at every SIMD level.

use super::{Encoding, Format};
use crate::base::FloatMode;
use crate::simd::{I32, Kernel, Simd, SimdLevel, Vector, kernel_entry};
use half::f16;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Texel = [u32; 4];

#[derive(Clone, Copy)]
enum Step {
    Pack(Texel),
    Unpack(Texel),
    Load([u8; 256]),
    Store([Vector; 4]),
}

impl Kernel for (Format, &Step) {
    type Output = [Vector; 4];

    kernel_entry!();

    fn run<S: Simd>(self) -> [Vector; 4] {
        let (format, mut bytes) = (self.0, [0; 256]);
        let words: [I32<S>; 4] = match self.1 {
            Step::Pack(color) => format.info().pack(&color.map(I32::from_bits)),
            Step::Unpack(words) => format.info().unpack(&words.map(I32::from_bits)),
            Step::Load(bytes) => format.load_texels(bytes),
            Step::Store(words) => {
                format.store_texels::<S>(&words.each_ref().map(I32::load), &mut bytes);
                return bytemuck::pod_read_unaligned(&bytes);
            }
        };
        words.map(I32::to_vector)
    }
}

fn run(format: Format, step: Step) -> [Vector; 4] {
    let _mode = FloatMode::enter();
    let mut levels = SimdLevel::for_tests();
    let result = levels.next().unwrap().run((format, &step));
    assert!(levels.all(|level| level.run((format, &step)) == result), "{format:?}");
    result
}

fn pack(format: Format, color: Texel) -> Texel {
    run(format, Step::Pack(color)).map(|vector| vector.0[0])
}

fn unpack(format: Format, words: Texel) -> Texel {
    run(format, Step::Unpack(words)).map(|vector| vector.0[0])
}

fn pack_red(format: Format, red: f32) -> u32 {
    pack(format, [red.to_bits(), 0, 0, 0])[0]
}

fn unpack_red(format: Format, word: u32) -> f32 {
    f32::from_bits(unpack(format, [word, 0, 0, 0])[0])
}

#[test]
fn zero_and_one_are_exact_and_missing_channels_have_defaults() {
    for &format in Format::ALL {
        let (info, one) = (format.info(), format.info().one());
        for value in [0, one] {
            let mut expected = [0, 0, 0, one];
            for (expected, channel) in expected.iter_mut().zip(info.channels) {
                *expected = if channel.bits == 0 { *expected } else { value };
            }
            assert_eq!(unpack(format, pack(format, [value; 4])), expected, "{format:?}");
        }
    }
}

#[test]
fn values_out_of_range_are_clamped() {
    let floats = [-7.0, 7.0, f32::NAN, 0.5].map(f32::to_bits);
    assert_eq!(pack(Format::Rgba8Unorm, floats)[0], 0x8000_ff00);
    assert_eq!(pack(Format::Rgba8Srgb, floats)[0], 0x8000_ff00);
    assert_eq!(pack(Format::Rgba8Snorm, floats)[0], 0x4000_7f81);
    assert_eq!(pack(Format::Rgba8Sint, [-300, 300, -1, 5].map(i32::cast_unsigned))[0], 0x05ff_7f80);
    assert_eq!(pack(Format::Rgb10A2Uint, [u32::MAX, 0, 1, 4])[0], 0xc010_03ff);
    assert_eq!(pack_red(Format::Depth32, 1.0), u32::MAX);
    assert_eq!(unpack_red(Format::R8Snorm, 0x80), -1.0);
}

#[test]
fn srgb_is_correctly_rounded_both_ways() {
    let to_linear = |code: f64| match code / 255.0 {
        encoded @ ..=0.04045 => encoded / 12.92,
        encoded => ((encoded + 0.055) / 1.055).powf(2.4),
    };
    for code in 0..=255 {
        let linear = unpack_red(Format::Rgba8Srgb, code);
        assert_eq!(linear, to_linear(code.into()) as f32);
        assert_eq!(pack_red(Format::Rgba8Srgb, linear), code);
        let step = to_linear(f64::from(code) + 0.5) as f32;
        assert_eq!(pack_red(Format::Rgba8Srgb, step.next_down()), code);
        assert_eq!(pack_red(Format::Rgba8Srgb, step.next_up()), (code + 1).min(255));
    }
}

#[test]
fn small_floats_round_to_the_nearest_finite_value() {
    let format = Format::Rg11B10Float;
    let value = |code: u32| f16::from_bits(code as u16 * 16).to_f32();
    for code in 0..0x7bf {
        assert_eq!(unpack_red(format, code), value(code));
        let middle = value(code).midpoint(value(code + 1));
        assert_eq!(pack_red(format, middle.next_down()), code);
        assert_eq!(pack_red(format, middle.next_up()), code + 1);
    }
    assert_eq!(pack_red(format, 1e30), 0x7bf);
    assert_eq!(pack_red(format, f32::INFINITY), 0x7c0);
    assert_eq!(pack_red(format, f32::NEG_INFINITY), 0);
    assert!(unpack_red(format, pack_red(format, -f32::NAN)).is_nan());
    assert_eq!(pack(format, [0, 0, 1e30_f32.to_bits(), 0])[0] >> 22, 0x3df);
}

#[test]
fn a_shared_exponent_follows_the_brightest_channel() {
    let shared =
        |[r, g, b]: [f32; 3]| pack(Format::Rgb9E5Float, [r, g, b, 0.0].map(f32::to_bits))[0];
    assert_eq!(shared([1.0, 0.5, -1.0]), 16 << 27 | 128 << 9 | 256);
    assert_eq!(shared([0.0, 0.0, 1.999]), 17 << 27 | 256 << 18);
    assert_eq!(shared([f32::INFINITY, f32::NAN, 0.0]), 31 << 27 | 511);
    assert_eq!(shared([3.0 / 16_777_216.0, 0.0, 0.0]), 3);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn unpacked_values_survive_packing(words: Texel) {
        for &format in Format::ALL {
            let color = unpack(format, words);
            if format.is_integer() || !color.iter().any(|&bits| f32::from_bits(bits).is_nan()) {
                prop_assert_eq!(unpack(format, pack(format, color)), color, "{:?}", format);
            }
        }
    }

    #[test]
    fn unorm_channels_are_fractions_of_their_largest_value(words: Texel) {
        for &format in Format::ALL.iter().filter(|format| format.info().encoding == Encoding::Unorm) {
            let channels = format.info().channels.into_iter().zip(unpack(format, words));
            for (channel, bits) in channels.filter(|(channel, _)| channel.bits != 0) {
                let field = words[channel.word()] >> channel.shift() & channel.max();
                let error = f64::from(f32::from_bits(bits)) - f64::from(field) / f64::from(channel.max());
                prop_assert!(error.abs() < 1.2e-7, "{:?}", format);
            }
        }
    }

    #[test]
    fn each_lane_holds_one_texel(bytes: [u8; 256]) {
        use Format::*;
        for format in [R8Uint, R16Uint, R32Uint, Rg32Uint, Rgba32Uint] {
            let (size, words) = (format.texel_bytes(), run(format, Step::Load(bytes)));
            for (lane, texel) in bytes.chunks(size).take(16).enumerate() {
                let loaded = words.map(|word| word.0[lane]);
                prop_assert_eq!(&bytemuck::bytes_of(&loaded)[..size], texel);
            }
            let stored = run(format, Step::Store(words));
            prop_assert_eq!(&bytemuck::bytes_of(&stored)[..16 * size], &bytes[..16 * size]);
        }
    }
}
