//! Bad arguments give the specified error, and change nothing.

use super::*;
use tegula_conformance::GREEN;

const NO_DATA: PixelUnpackData = PixelUnpackData::Slice(None);

#[test]
fn a_texture_survives_every_bad_definition() {
    let gl = Canvas::new(1, 1);
    gl.texture(1, 1, &[GREEN]);
    let rgba = [RGBA8, RGBA, UNSIGNED_BYTE];
    for (target, level, [width, height, border], [internal, format, ty], error) in [
        (TEXTURE_3D, 0, [1, 1, 0], rgba, INVALID_ENUM),
        (TEXTURE_CUBE_MAP, 0, [1, 1, 0], rgba, INVALID_ENUM),
        (TEXTURE_CUBE_MAP_POSITIVE_X, 0, [1, 2, 0], rgba, INVALID_VALUE),
        (TEXTURE_2D, 32, [1, 1, 0], rgba, INVALID_VALUE),
        (TEXTURE_2D, 0, [-1, 1, 0], rgba, INVALID_VALUE),
        (TEXTURE_2D, 0, [i32::MAX, 1, 0], rgba, INVALID_VALUE),
        (TEXTURE_2D, 0, [1, 1, 1], rgba, INVALID_VALUE),
        (TEXTURE_2D, 0, [1, 1, 0], [3, RGB, UNSIGNED_BYTE], INVALID_VALUE),
        (TEXTURE_2D, 0, [1, 1, 0], [RGBA8, RGBA8, UNSIGNED_BYTE], INVALID_ENUM),
        (TEXTURE_2D, 0, [1, 1, 0], [RGBA8, RGBA, FLOAT], INVALID_OPERATION),
        (TEXTURE_2D, 0, [1, 1, 0], [RGB, RGBA, UNSIGNED_BYTE], INVALID_OPERATION),
        (TEXTURE_2D, 0, [16384, 16384, 0], [RGBA32F, RGBA, FLOAT], OUT_OF_MEMORY),
    ] {
        let internal = internal as i32;
        unsafe {
            gl.tex_image_2d(target, level, internal, width, height, border, format, ty, NO_DATA)
        };
        gl.assert_error(error);
    }
    show_2d(&gl).assert_all(GREEN);
}

#[test]
fn an_update_must_lie_inside_a_defined_image() {
    let gl = Canvas::new(1, 1);
    gl.texture(2, 1, &[GREEN; 2]);
    for (level, x, width, format, error) in [
        (1, 0, 1, RGBA, INVALID_OPERATION),
        (0, 1, 2, RGBA, INVALID_VALUE),
        (0, i32::MAX, i32::MAX, RGBA, INVALID_VALUE),
        (0, 0, 1, RGB, INVALID_OPERATION),
        (0, 2, 0, RGBA, NO_ERROR),
    ] {
        let data = bytes(&[0_u32; 2]);
        unsafe {
            gl.tex_sub_image_2d(TEXTURE_2D, level, x, 0, width, 1, format, UNSIGNED_BYTE, data)
        };
        gl.assert_error(error);
    }
    show_2d(&gl).assert_all(GREEN);
}

#[test]
fn storage_is_sized_and_given_once() {
    let gl = Canvas::new(1, 1);
    new_texture(&gl, TEXTURE_2D);
    for (levels, format, error) in [
        (1, RGBA, INVALID_ENUM),
        (0, RGBA8, INVALID_VALUE),
        (4, RGBA8, INVALID_OPERATION),
        (3, RGBA8, NO_ERROR),
        (3, RGBA8, INVALID_OPERATION),
    ] {
        unsafe { gl.tex_storage_2d(TEXTURE_2D, levels, format, 7, 1) };
        gl.assert_error(error);
    }
    define_square(&gl, TEXTURE_2D, 0, 1, GREEN);
    gl.assert_error(INVALID_OPERATION);
}

#[test]
fn mipmaps_need_a_renderable_filterable_format() {
    let gl = Canvas::new(1, 1);
    for (format, error) in [
        (R8UI, INVALID_OPERATION),
        (RGB9_E5, INVALID_OPERATION),
        (DEPTH_COMPONENT16, INVALID_OPERATION),
        (COMPRESSED_RGB8_ETC2, INVALID_OPERATION),
        (RGBA32F, NO_ERROR),
    ] {
        new_texture(&gl, TEXTURE_2D);
        unsafe {
            gl.tex_storage_2d(TEXTURE_2D, 2, format, 4, 4);
            gl.generate_mipmap(TEXTURE_2D);
        }
        gl.assert_error(error);
    }
}

#[test]
fn draw_buffers_keep_the_order_of_their_attachments() {
    let gl = Canvas::new(1, 1);
    for (buffers, error) in [
        (&[COLOR_ATTACHMENT1][..], INVALID_OPERATION),
        (&[BACK], INVALID_OPERATION),
        (&[COLOR_ATTACHMENT8], INVALID_OPERATION),
        (&[NONE, DEPTH_ATTACHMENT], INVALID_ENUM),
        (&[NONE; 9], INVALID_VALUE),
    ] {
        unsafe { gl.draw_buffers(buffers) };
        gl.assert_error(error);
    }
    assert_eq!(unsafe { gl.get_parameter_i32(DRAW_BUFFER0) } as u32, COLOR_ATTACHMENT0);
    unsafe {
        gl.bind_framebuffer(FRAMEBUFFER, None);
        gl.draw_buffers(&[BACK, DEPTH_ATTACHMENT]);
    }
    gl.assert_error(INVALID_OPERATION);
}
