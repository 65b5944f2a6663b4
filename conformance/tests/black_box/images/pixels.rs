//! The pixel-store state, pixel buffers and `glReadPixels` (sections 8.4 and 16.1).

use super::*;
use tegula_conformance::{BLUE, GREEN, RED, WHITE};

fn store(gl: &Canvas, settings: &[(u32, i32)]) {
    settings.iter().for_each(|&(name, value)| unsafe { gl.pixel_store_i32(name, value) });
}

#[test]
fn unpacking_skips_pixels_rows_and_images_of_a_buffer() {
    let gl = Canvas::new(2, 2);
    gl.buffer(PIXEL_UNPACK_BUFFER, &Vec::from_iter(0..=255_u8));
    store(&gl, &[(UNPACK_ALIGNMENT, 8), (UNPACK_ROW_LENGTH, 5), (UNPACK_IMAGE_HEIGHT, 4)]);
    store(&gl, &[(UNPACK_SKIP_PIXELS, 1), (UNPACK_SKIP_ROWS, 2), (UNPACK_SKIP_IMAGES, 3)]);
    let offset = || PixelUnpackData::BufferOffset(7);
    let expected = |start| move |x, y| [(start + x + 8 * y) as u8, 0, 0, 255];
    new_texture(&gl, TEXTURE_3D);
    new_texture(&gl, TEXTURE_2D);
    unsafe {
        gl.tex_image_3d(TEXTURE_3D, 0, R8 as i32, 2, 2, 2, 0, glow::RED, UNSIGNED_BYTE, offset());
        gl.tex_image_2d(TEXTURE_2D, 0, R8 as i32, 2, 2, 0, glow::RED, UNSIGNED_BYTE, offset());
    }
    show(&gl, "sampler3D", "texture(image, vec3(uv, 0.75))").assert_each(expected(24 + 4 * 32));
    show_2d(&gl).assert_each(expected(24));
}

#[test]
fn a_read_writes_only_the_pixels_inside_the_framebuffer() {
    let gl = Canvas::new(2, 1);
    paint_columns(&gl, &[RED, GREEN]);
    store(&gl, &[(PACK_ROW_LENGTH, 5), (PACK_SKIP_PIXELS, 1)]);
    let mut pixels = [WHITE; 15];
    let data = PixelPackData::Slice(Some(pixels.as_flattened_mut()));
    unsafe { gl.read_pixels(-1, -1, 4, 3, RGBA, UNSIGNED_BYTE, data) };
    Picture { width: 5, height: 3, pixels: pixels.into() }.assert_art("WWWWW WWRGW WWWWW");
}

#[test]
fn pixels_go_through_a_buffer_into_a_texture() {
    let gl = Canvas::new(2, 1);
    paint_columns(&gl, &[RED, GREEN]);
    let buffer = gl.buffer(PIXEL_PACK_BUFFER, &[BLUE; 3]);
    unsafe {
        gl.read_pixels(0, 0, 2, 1, RGBA, UNSIGNED_BYTE, PixelPackData::BufferOffset(8));
        gl.assert_error(INVALID_OPERATION);
        gl.read_pixels(0, 0, 2, 1, RGBA, UNSIGNED_BYTE, PixelPackData::BufferOffset(4));
        gl.bind_buffer(PIXEL_PACK_BUFFER, None);
        gl.bind_buffer(PIXEL_UNPACK_BUFFER, Some(buffer));
    }
    new_texture(&gl, TEXTURE_2D);
    define_row(&gl, 2, [RGBA, RGBA, UNSIGNED_BYTE], PixelUnpackData::BufferOffset(0));
    show_2d(&gl).assert_art("BR");
}

#[test]
fn each_kind_of_buffer_is_cleared_and_read_in_its_own_type() {
    let gl = Canvas::new(1, 1);
    unsafe {
        gl.attach(COLOR_ATTACHMENT0, RG16I, 0);
        gl.clear_buffer_i32_slice(COLOR, 0, &[-300, 7, 8, 9]);
        assert_eq!(gl.read_as::<[i32; 4]>(RGBA_INTEGER, INT), [[-300, 7, 0, 1]]);
        gl.attach(COLOR_ATTACHMENT0, RGBA32UI, 0);
        gl.clear_buffer_u32_slice(COLOR, 0, &[u32::MAX, 1, 2, 3]);
        assert_eq!(gl.read_as::<[u32; 4]>(RGBA_INTEGER, UNSIGNED_INT), [[u32::MAX, 1, 2, 3]]);
        gl.attach(COLOR_ATTACHMENT0, RGBA16F, 0);
        gl.clear_color(-2.0, 0.5, 1024.0, 3.0);
        gl.clear(COLOR_BUFFER_BIT);
        assert_eq!(gl.read_as::<[f32; 4]>(RGBA, FLOAT), [[-2.0, 0.5, 1024.0, 3.0]]);
        gl.attach(COLOR_ATTACHMENT0, SRGB8_ALPHA8, 0);
        clear_to(&gl, [128; 4]);
        assert_eq!(gl.read().pixels, [[188, 188, 188, 128]]);
    }
}

#[test]
fn the_preferred_read_format_is_that_of_the_buffer() {
    let gl = Canvas::new(1, 1);
    gl.attach(COLOR_ATTACHMENT0, RGB565, 0);
    clear_to(&gl, GREEN);
    let [format, ty] = [IMPLEMENTATION_COLOR_READ_FORMAT, IMPLEMENTATION_COLOR_READ_TYPE]
        .map(|name| unsafe { gl.get_parameter_i32(name) } as u32);
    assert_eq!((format, ty), (RGB, UNSIGNED_SHORT_5_6_5));
    assert_eq!(gl.read_as::<u16>(format, ty), [0x07e0]);
}
