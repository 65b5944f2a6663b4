//! S3TC, RGTC and BPTC.

use super::*;
use tegula_conformance::{BLACK, BLUE, CLEAR, GREEN, RED, Random, WHITE};

const DXT1: u32 = COMPRESSED_RGB_S3TC_DXT1_EXT;
const DXT1_ALPHA: u32 = COMPRESSED_RGBA_S3TC_DXT1_EXT;
const DXT3: u32 = COMPRESSED_RGBA_S3TC_DXT3_EXT;
const DXT5: u32 = COMPRESSED_RGBA_S3TC_DXT5_EXT;
const BC7: u32 = COMPRESSED_RGBA_BPTC_UNORM;
const BC6: u32 = COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT;
const SIGNED_BC6: u32 = COMPRESSED_RGB_BPTC_SIGNED_FLOAT;

/// Each row has the indices 0 to 3.
fn color_block(first: u16, second: u16) -> [u8; 8] {
    bytemuck::cast([first, second, 0xe4e4, 0xe4e4])
}

/// Each pair of rows has the indices 0 to 7.
fn channel_block(first: u8, second: u8) -> [u8; 8] {
    [first, second, 0x88, 0xc6, 0xfa, 0x88, 0xc6, 0xfa]
}

#[test]
fn s3tc_blocks_decode_as_their_endpoints_and_their_format_say() {
    let gl = Canvas::new(4, 1);
    new_texture(&gl, TEXTURE_2D);
    let (falling, rising) = (color_block(0xf800, 0x001f), color_block(0x001f, 0xf800));
    let (thirds, half) = ([[170, 0, 85, 255], [85, 0, 170, 255]], [128, 0, 128, 255]);
    let with_alphas = |alphas: [u8; 4]| {
        let mut texels = [BLUE, RED, thirds[1], thirds[0]];
        texels.iter_mut().zip(alphas).for_each(|(texel, alpha)| texel[3] = alpha);
        texels
    };
    let explicit = [0x10, 0xf8, 0, 0, 0, 0, 0, 0];
    for (format, block, expected) in [
        (DXT1, falling.to_vec(), [RED, BLUE, thirds[0], thirds[1]]),
        (DXT1_ALPHA, falling.to_vec(), [RED, BLUE, thirds[0], thirds[1]]),
        (DXT1, rising.to_vec(), [BLUE, RED, half, BLACK]),
        (DXT1_ALPHA, rising.to_vec(), [BLUE, RED, half, CLEAR]),
        (
            COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT,
            rising.to_vec(),
            [BLUE, RED, [55, 0, 55, 255], CLEAR],
        ),
        (DXT3, [explicit, rising].concat(), with_alphas([0, 17, 136, 255])),
        (DXT5, [channel_block(70, 0), rising].concat(), with_alphas([70, 0, 60, 50])),
    ] {
        define_blocks(&gl, format, [4, 1], &block);
        assert_eq!(show_2d(&gl).pixels, expected, "{format:#x}");
    }
}

#[test]
fn rgtc_blocks_have_eight_steps_or_six_and_the_extremes() {
    let gl = Canvas::new(4, 2);
    new_texture(&gl, TEXTURE_2D);
    let channels = |format, blocks: [[u8; 8]; 2], scale: f32| {
        define_blocks(&gl, format, [4, 2], blocks.as_flattened());
        let texels = fetch_floats(&gl);
        assert!(texels.iter().all(|texel| texel[2..] == [0.0, 1.0]));
        [0, 1].map(|at| Vec::from_iter(texels.iter().map(|it| (it[at] * scale).round() as i32)))
    };
    assert_eq!(
        channels(COMPRESSED_RG_RGTC2, [channel_block(200, 100), channel_block(100, 200)], 255.0),
        [[200, 100, 186, 171, 157, 143, 129, 114], [100, 200, 120, 140, 160, 180, 0, 255]]
    );
    let signed = [channel_block(13, 0x80), channel_block(0xf6, 40)];
    assert_eq!(
        channels(COMPRESSED_SIGNED_RG_RGTC2, signed, 127.0),
        [[13, -127, -7, -27, -47, -67, -87, -107], [-10, 40, 0, 10, 20, 30, -127, 127]]
    );
}

/// BPTC is defined to the bit. The sums are those of Mesa 25.0's texels for the same blocks.
#[test]
fn random_bptc_blocks_decode_to_known_texels() {
    let gl = Canvas::new(256, 256);
    new_texture(&gl, TEXTURE_2D);
    let mut random = Random(7);
    let data: Vec<u8> = (0..256 * 256 / 4).flat_map(|_| random.bits().to_le_bytes()).collect();
    for (format, expected) in [(BC7, 0xb2ce_7a14), (SIGNED_BC6, 0xb57f_9c8d), (BC6, 0x634f_364f)] {
        define_blocks(&gl, format, [256; 2], &data);
        let sum = fetch_floats(&gl).as_flattened().iter().fold(0_u32, |sum, &value| {
            let exact = match format {
                BC7 => (value * 255.0).round() as u32,
                _ => (value + 0.0).to_bits() >> 13,
            };
            sum.wrapping_mul(31).wrapping_add(exact)
        });
        assert_eq!(sum, expected, "{format:#x}");
    }
}

#[test]
fn plain_pixels_are_compressed_as_they_are_uploaded() {
    let gl = Canvas::new(8, 6);
    new_texture(&gl, TEXTURE_2D);
    // Four steps along one line in every block, whichever end comes first.
    let ramp = |x: i32, y: i32| {
        let step = ((x + y / 4 * 3) % 4 * 85) as u8;
        [step, 255 - step, 255, (y % 2 * 255) as u8]
    };
    let texels: Vec<Rgba> = (0..48).map(|index| ramp(index % 8, index / 8)).collect();
    for (format, tolerance) in [(DXT1, 0), (DXT3, 0), (DXT5, 0), (BC7, 1)] {
        let data = bytes(&texels);
        unsafe {
            gl.tex_image_2d(TEXTURE_2D, 0, format as i32, 8, 6, 0, RGBA, UNSIGNED_BYTE, data)
        };
        show_2d(&gl).assert_near(tolerance, |x, y| {
            let [red, green, blue, alpha] = ramp(x, y);
            [red, green, blue, if format == DXT1 { 255 } else { alpha }]
        });
    }
}

#[test]
fn an_update_in_plain_pixels_replaces_whole_blocks() {
    let gl = Canvas::new(7, 1);
    new_texture(&gl, TEXTURE_2D);
    let texels = [RED, [9, 9, 9, 127], [0, 0, 255, 128], RED, WHITE, WHITE, WHITE];
    define_row(&gl, 7, [DXT1_ALPHA, RGBA, UNSIGNED_BYTE], bytes(&texels));
    show_2d(&gl).assert_art("R.BRWWW");
    for (x, width, format, error) in [
        (4, 3, RGBA, NO_ERROR),
        (1, 3, RGBA, INVALID_OPERATION),
        (0, 3, RGBA, INVALID_OPERATION),
        (0, 4, RG, INVALID_OPERATION),
    ] {
        let data = bytes(&[GREEN; 4]);
        unsafe { gl.tex_sub_image_2d(TEXTURE_2D, 0, x, 0, width, 1, format, UNSIGNED_BYTE, data) };
        gl.assert_error(error);
    }
    show_2d(&gl).assert_art("R.BRGGG");
}

#[test]
fn signed_and_floating_point_pixels_are_compressed_too() {
    let gl = Canvas::new(2, 1);
    new_texture(&gl, TEXTURE_2D);
    define_row(&gl, 2, [COMPRESSED_SIGNED_RG_RGTC2, RG, BYTE], bytes(&[-128_i8, 0, 127, -127]));
    assert_eq!(fetch_floats(&gl), [[-1.0, 0.0, 0.0, 1.0], [1.0, -1.0, 0.0, 1.0]]);
    define_row(&gl, 2, [COMPRESSED_RED_RGTC1, glow::RED, UNSIGNED_BYTE], bytes(&[0_u8, 255]));
    assert_eq!(fetch_floats(&gl), [[0.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, 1.0]]);
    let floats = [[1000.0_f32, 0.0, -0.5], [0.01, 3.0, 7.0]];
    for (format, least) in [(SIGNED_BC6, f32::MIN), (BC6, 0.0)] {
        define_row(&gl, 2, [format, RGB, FLOAT], bytes(&floats));
        for (texel, given) in fetch_floats(&gl).iter().zip(floats) {
            for (value, given) in texel.iter().zip(given.map(|value| value.max(least))) {
                assert!((value - given).abs() <= given.abs() / 32.0, "{value} is not {given}");
            }
        }
    }
    define_row(&gl, 2, [BC6, RGB, HALF_FLOAT], bytes(&floats));
    gl.assert_error(INVALID_OPERATION);
}

#[test]
fn each_family_has_its_targets() {
    let gl = Canvas::new(1, 1);
    let refused = INVALID_OPERATION;
    for (format, errors) in [
        (DXT5, [NO_ERROR, NO_ERROR, refused]),
        (COMPRESSED_RED_RGTC1, [NO_ERROR, refused, refused]),
        (BC6, [NO_ERROR; 3]),
    ] {
        let targets = [TEXTURE_2D_ARRAY, TEXTURE_CUBE_MAP_ARRAY, TEXTURE_3D];
        for (target, error) in targets.into_iter().zip(errors) {
            new_storage(&gl, target, 1, format, [4, 4, 6]);
            gl.assert_error(error);
        }
    }
    new_storage(&gl, TEXTURE_3D, 1, BC7, [1, 1, 2]);
    let slices = bytes(&[RED, GREEN]);
    unsafe { gl.tex_sub_image_3d(TEXTURE_3D, 0, 0, 0, 0, 1, 1, 2, RGBA, UNSIGNED_BYTE, slices) };
    show(&gl, "sampler3D", "texture(image, vec3(0.75))").assert_all(GREEN);
}

#[test]
fn blocks_are_copied_within_their_class_and_from_texels_of_their_size() {
    let gl = Canvas::new(4, 1);
    let source = new_texture(&gl, TEXTURE_2D);
    define_row(&gl, 1, [RG32UI, RG_INTEGER, UNSIGNED_INT], bytes(&color_block(0x001f, 0xf800)));
    let copy = |from, format, size| unsafe {
        let to = new_storage(&gl, TEXTURE_2D, 1, format, [4; 3]);
        let flat = TEXTURE_2D;
        gl.copy_image_sub_data(from, flat, 0, 0, 0, 0, to, flat, 0, 0, 0, 0, size, size, 1);
        to
    };
    let srgb = copy(source, COMPRESSED_SRGB_S3TC_DXT1_EXT, 1);
    copy(srgb, DXT1, 4);
    assert_eq!(show_2d(&gl).pixels, [BLUE, RED, [128, 0, 128, 255], BLACK]);
    for (from, format, size) in [(srgb, DXT1_ALPHA, 4), (source, DXT5, 1)] {
        copy(from, format, size);
        gl.assert_error(INVALID_OPERATION);
    }
}
