//! Blocks assembled by hand, and the worked examples of ES 3.0 appendix C.1. `tests/astc.rs` checks
//! ASTC against another decoder.

use super::*;
use crate::format::Format;
use crate::resource::{Image, ImageLayout, Pixels, PixelsMut};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const ASTC_4X4: CompressedFormat = CompressedFormat::Astc { block: [4, 4, 1], srgb: false };

fn decoded(format: CompressedFormat, data: &[u8], extent: [u32; 3], to: Format) -> Vec<u8> {
    let [width, height, layers] = extent;
    let image = Image::new(ImageLayout { layers, ..ImageLayout::flat(to, width, height) }).unwrap();
    decode(format, data, [0; 3], extent, &mut image.write().unwrap());
    image.read().bytes().to_vec()
}

/// Indices 0 to 3 along the first row.
const INDICES: u64 = 0x1100_1010;

fn first_row(texels: [[u8; 4]; 16]) -> [[u8; 3]; 4] {
    std::array::from_fn(|x| [texels[x][0], texels[x][1], texels[x][2]])
}

#[test]
fn individual_blocks_split_as_the_flip_bit_says() {
    let block = 0xe1_31_81 << 40 | 2 << 37 | INDICES;
    let side_by_side = [[247, 60, 145], [255, 80, 165], [15; 3], [9; 3]];
    assert_eq!(first_row(etc2::decode_opaque(block)), side_by_side);
    let stacked = etc2::decode_opaque(block | 1 << 32);
    assert_eq!((stacked[3], stacked[8]), ([209, 22, 107, 255], [19, 19, 19, 255]));
}

#[test]
fn differential_blocks_may_be_punched_through() {
    let block = (28 << 3 | 4) << 56 | (4 << 3 | 2) << 48 | 3 << 43 | INDICES;
    let opaque = etc2::decode_opaque(block | 1 << 33);
    assert_eq!(first_row(opaque), [[233, 35, 26], [239, 41, 32], [196, 47, 22], [190, 41, 16]]);
    assert_eq!(etc2::decode_punch_through(block | 1 << 33), opaque);
    let punched = etc2::decode_punch_through(block);
    assert_eq!(punched[..3], [[231, 33, 24, 255], [239, 41, 32, 255], [0; 4]]);
}

#[test]
fn overflow_selects_the_t_h_and_planar_modes() {
    // Colours (13, 1, 8) and (4, 12, 13), at a distance of 32.
    let t = first_row(etc2::decode_opaque(0xf9_18_4c_db << 32 | INDICES));
    assert_eq!(t, [[221, 17, 136], [100, 236, 253], [68, 204, 221], [36, 172, 189]]);
    let h = first_row(etc2::decode_opaque(0x68_1c_26_6e << 32 | INDICES));
    assert_eq!(h, [[253, 49, 168], [189, 0, 104], [100, 236, 253], [36, 172, 189]]);
    // From black, red rises along x and green along y.
    let planar = etc2::decode_punch_through(0x00_00_04_7d << 32 | 0x7f << 6);
    assert_eq!(first_row(planar), [[0, 0, 0], [64, 0, 0], [128, 0, 0], [191, 0, 0]]);
    assert_eq!(planar[9], [64, 128, 0, 255]);
}

#[test]
fn eac_scales_its_modifiers_and_clamps() {
    // The second texel of the first column has index 3; the others have 0.
    let block = |base: u64, multiplier: u64| base << 56 | multiplier << 52 | 13 << 48 | 3 << 42;
    assert_eq!(eac::decode_alpha(block(103, 2))[..5], [101, 101, 101, 101, 83]);
    assert_eq!(eac::decode_channel(block(103, 2), false)[4], 21386);
    assert_eq!(eac::decode_channel(block(103, 0), false)[4] >> 5, 818);
    assert_eq!(eac::decode_channel(block(60, 2), true)[4], 320 << 5 | 320 >> 5);
    assert_eq!(eac::decode_channel(block(0x80, 0), true).map(u16::cast_signed)[..2], [-32575; 2]);
    assert_eq!(eac::decode_channel(block(0x80, 1), true)[4].cast_signed(), -32767);
}

fn constant_block(is_half: bool, color: [u16; 4]) -> Vec<u8> {
    let header = !0x203 | u64::from(is_half) << 9;
    [&header.to_le_bytes(), bytes_of(&color)].concat()
}

#[test]
fn decode_modes_truncate() {
    let texel = |block: &[u8], to| decoded(ASTC_4X4, block, [1; 3], to);
    let ldr = constant_block(false, [0xffff, 0x7fff, 0x01ff, 1]);
    assert_eq!(texel(&ldr, Format::Rgba8Unorm), [255, 127, 1, 0]);
    assert_eq!(texel(&ldr, Format::Rgba16Float), bytes_of(&[0x3c00_u16, 0x37ff, 0x1ffc, 0x0100]));
    assert_eq!(
        texel(&ldr, Format::Rgb9E5Float),
        bytes_of(&(16_u32 << 27 | 1 << 18 | 127 << 9 | 256))
    );
    let hdr = constant_block(true, [0x47ff, 0xbc00, 0x3c00, 0]);
    assert_eq!(texel(&hdr, Format::Rgb9E5Float), bytes_of(&(18_u32 << 27 | 64 << 18 | 511)));
    assert_eq!(texel(&hdr, Format::Rgba8Unorm), [255, 0, 255, 255]);
}

#[test]
fn a_region_is_decoded_in_place_and_cut_at_its_edge() {
    let layout = ImageLayout { layers: 2, ..ImageLayout::flat(Format::Rgba8Unorm, 10, 7) };
    let (image, data) =
        (Image::new(layout).unwrap(), [0x100, 0x200].map(|red| constant_block(false, [red; 4])));
    decode(ASTC_4X4, &data.concat(), [4, 4, 1], [5, 2, 1], &mut image.write().unwrap());
    for (index, texel) in image.read().bytes().chunks(4).enumerate() {
        let expected = match (index % 10, index / 10) {
            (4..8, 11..13) => 1,
            (8, 11..13) => 2,
            _ => 0,
        };
        assert_eq!(texel, [expected; 4]);
    }
}

#[test]
fn palette_indices_run_on_across_rows() {
    let format = PaletteFormat { index_bits: 4, entry: Format::Rgb8Unorm };
    let (palette, mut texels): (Vec<u8>, _) = ((0..48).collect(), [0; 6]);
    assert_eq!((format.palette_bytes(), format.level_bytes(3, 1)), (48, 2));
    format.decode(
        &palette,
        &[0x01, 0x23, 0xef],
        PixelsMut::packed(&mut texels, Format::R8Unorm, 3, 2),
    );
    assert_eq!(texels, [0, 3, 6, 9, 42, 45]);
}

fn encoded_formats() -> Vec<CompressedFormat> {
    use {CompressedFormat::*, S3tcAlpha::*};
    let s3tc =
        [Opaque, PunchThrough, Explicit, Interpolated].map(|alpha| S3tc { alpha, srgb: false });
    let others =
        [false, true].map(|signed| [RgtcR { signed }, RgtcRg { signed }, BptcFloat { signed }]);
    [&s3tc, others.as_flattened(), &[BptcUnorm { srgb: false }]].concat()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_block_decodes_and_any_texels_encode(
        bytes: [[u8; 16]; 8],
        width in 1..=4_u32,
        height in 1..=4_u32,
    ) {
        for format in encoded_formats() {
            let (texels, mut block) = (format.decoded_format(), vec![0; format.block_bytes()]);
            decoded(format, &bytes[0][..block.len()], [width, height, 1], texels);
            encode(format, Pixels::packed(bytes.as_flattened(), texels, width, height), &mut block);
        }
    }

    #[test]
    fn two_colours_survive_encoding_in_any_pattern(colors: [[u8; 4]; 2], pattern: u16) {
        let texels: [_; 16] = std::array::from_fn(|at| colors[usize::from(pattern >> at & 1)]);
        let dxt5 = CompressedFormat::S3tc { alpha: S3tcAlpha::Interpolated, srgb: false };
        let bc7 = CompressedFormat::BptcUnorm { srgb: false };
        for (format, tolerances) in [(dxt5, [6, 6, 6, 0]), (bc7, [1, 1, 1, 0])] {
            let (given, mut block) = (texels.as_flattened(), [0; 16]);
            encode(format, Pixels::packed(given, Format::Rgba8Unorm, 4, 4), &mut block);
            for (at, byte) in decoded(format, &block, [4, 4, 1], Format::Rgba8Unorm).iter().enumerate() {
                assert!(byte.abs_diff(given[at]) <= tolerances[at % 4], "{format:?}");
            }
        }
    }
}
