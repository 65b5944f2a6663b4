//! The GL side of compressed textures. The decoders have their own tests.

use super::*;
use tegula_conformance::{BLUE, GREEN, RED, WHITE};

/// An ASTC block of one colour, in 16 bits a channel.
fn constant_block([red, green, blue, alpha]: [u16; 4]) -> [u8; 16] {
    bytemuck::cast([0xfdfc, 0xffff, 0xffff, 0xffff, red, green, blue, alpha])
}

#[test]
fn the_decode_mode_applies_to_images_that_exist_already() {
    let gl = Canvas::new(1, 1);
    new_texture(&gl, TEXTURE_2D);
    let (format, block) = (COMPRESSED_RGBA_ASTC_4x4_KHR as i32, constant_block([0xc0, 0, 0, 0]));
    unsafe { gl.compressed_tex_image_2d(TEXTURE_2D, 0, format, 4, 4, 0, 16, &block) };
    let (fine, opaque) = ([191, 0, 0, 0], [191, 0, 0, 255]);
    for (mode, expected) in [(RGBA8, [0; 4]), (RGBA16F, fine), (RGB9_E5, opaque)] {
        unsafe { gl.tex_parameter_i32(TEXTURE_2D, DECODE_PRECISION, mode as i32) };
        show(&gl, "sampler2D", "texture(image, uv) * 256.0").assert_all(expected);
    }
}

#[test]
fn three_dimensional_blocks_span_slices() {
    let gl = Canvas::new(5, 1);
    let block = |color: Rgba| constant_block(color.map(|byte| u16::from(byte) * 257));
    let update = |z, depth, data: &[u8]| unsafe {
        let data = CompressedPixelUnpackData::Slice(data);
        gl.compressed_tex_sub_image_3d(TEXTURE_3D, 0, 0, 0, z, 3, 3, depth, ASTC_3X3X3, data);
    };
    for (target, error) in [(TEXTURE_2D_ARRAY, INVALID_OPERATION), (TEXTURE_3D, NO_ERROR)] {
        new_texture(&gl, target);
        unsafe { gl.tex_storage_3d(target, 1, ASTC_3X3X3, 3, 3, 5) };
        gl.assert_error(error);
    }
    update(0, 3, &block(RED));
    update(3, 2, &block(GREEN));
    update(1, 3, &block(BLUE));
    gl.assert_error(INVALID_OPERATION);
    for mode in [RGBA16F, RGBA8] {
        unsafe { gl.tex_parameter_i32(TEXTURE_3D, DECODE_PRECISION, mode as i32) };
        show(&gl, "sampler3D", "texture(image, uv.yyx)").assert_art("RRRGG");
    }
}

#[test]
fn a_negative_level_defines_a_paletted_mipmap() {
    let gl = Canvas::new(3, 1);
    new_texture(&gl, TEXTURE_2D);
    let mut palette = [WHITE; 16];
    palette[1..4].copy_from_slice(&[RED, GREEN, BLUE]);
    let data = [palette.as_flattened(), &[0x12, 0x00, 0x30]].concat();
    for (level, error) in [(1, INVALID_VALUE), (0, INVALID_VALUE), (-2, INVALID_VALUE), (-1, 0)] {
        let format = PALETTE4_RGBA8 as i32;
        unsafe { gl.compressed_tex_image_2d(TEXTURE_2D, level, format, 3, 1, 0, 67, &data) };
        gl.assert_error(error);
    }
    show_2d(&gl).assert_art("RGW");
    unsafe { gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_BASE_LEVEL, 1) };
    show_2d(&gl).assert_art("BBB");
}

#[test]
fn a_compressed_update_replaces_whole_blocks() {
    // Differential mode with equal base colours; index 0 of table 0 adds 2.
    let block = |red, green| [red, green, 0, 0b10, 0, 0, 0, 0];
    let gl = Canvas::new(6, 1);
    new_texture(&gl, TEXTURE_2D);
    unsafe {
        let (format, both) = (COMPRESSED_RGB8_ETC2, [block(0xf8, 0); 2]);
        gl.compressed_tex_image_2d(TEXTURE_2D, 0, format as i32, 6, 1, 0, 16, both.as_flattened());
        let update = CompressedPixelUnpackData::Slice(&block(0, 0xf8));
        gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, 4, 0, 2, 1, format, update);
    }
    show_2d(&gl).assert_each(|x, _| if x < 4 { [255, 2, 2, 255] } else { [2, 255, 2, 255] });
}

#[test]
fn compressed_and_plain_formats_keep_to_their_own_commands() {
    let gl = Canvas::new(1, 1);
    gl.texture(1, 1, &[GREEN]);
    define_row(&gl, 1, [COMPRESSED_RGB8_ETC2, RGB, UNSIGNED_BYTE], bytes(&RED));
    gl.assert_error(INVALID_VALUE);
    define_row(&gl, 1, [PALETTE4_RGBA8, RGBA, UNSIGNED_BYTE], bytes(&RED));
    gl.assert_error(INVALID_OPERATION);
    unsafe { gl.compressed_tex_image_2d(TEXTURE_2D, 0, RGBA8 as i32, 1, 1, 0, 4, &RED) };
    gl.assert_error(INVALID_ENUM);
    let data = CompressedPixelUnpackData::Slice(&RED);
    unsafe { gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, RGBA8, data) };
    gl.assert_error(INVALID_OPERATION);
    show_2d(&gl).assert_all(GREEN);
}
