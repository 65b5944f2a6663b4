//! Sizes that overflow or find no memory give an error, and leave every object as it was.

use super::views::new_view;
use super::*;
use tegula_conformance::{Caps, GREEN, RED, with_megabytes_left};

const MOST: i32 = i32::MAX;
/// RGBA8 images of this width and height take 256 MB, none of which is touched.
const LARGE: i32 = 8192;

fn in_own_process(test: impl FnOnce(&Canvas)) {
    Caps { megabytes: 2048, ..Caps::default() }.run(&[], || test(&Canvas::new(1, 1)));
}

/// With 96 MB to spare, the call finds no memory.
#[track_caller]
fn assert_exhausts(gl: &Canvas, call: impl FnOnce()) {
    with_megabytes_left(96, call);
    gl.assert_error(OUT_OF_MEMORY);
}

fn define_large(gl: &Canvas, [internal, format]: [u32; 2]) {
    let (internal, nothing) = (internal as i32, PixelUnpackData::Slice(None));
    unsafe {
        gl.tex_image_2d(TEXTURE_2D, 0, internal, LARGE, LARGE, 0, format, UNSIGNED_BYTE, nothing)
    };
}

fn show_corner(gl: &Canvas) -> Picture {
    show(gl, "sampler2D", "texture(image, vec2(0))")
}

#[test]
fn a_definition_without_memory_keeps_the_old_image() {
    in_own_process(|gl| unsafe {
        gl.texture(1, 1, &[GREEN]);
        let renderbuffer = gl.attach(COLOR_ATTACHMENT0, RGBA8, 0);
        let (flat, palette) = (TEXTURE_2D, vec![0; 64 + (LARGE * LARGE / 2) as usize]);
        assert_exhausts(gl, || define_large(gl, [RGBA8, RGBA]));
        assert_exhausts(gl, || define_large(gl, [COMPRESSED_RGB_S3TC_DXT1_EXT, RGB]));
        assert_exhausts(gl, || define_blocks(gl, PALETTE4_RGBA8, [LARGE; 2], &palette));
        assert_exhausts(gl, || define_blocks(gl, COMPRESSED_RGB8_ETC2, [LARGE; 2], &palette[64..]));
        assert_exhausts(gl, || gl.copy_tex_image_2d(flat, 0, RGBA8, 0, 0, LARGE, LARGE, 0));
        // The first level fits, and the second does not.
        assert_exhausts(gl, || gl.tex_storage_2d(flat, 2, RGBA8, LARGE, 2700));
        assert_eq!(gl.get_tex_parameter_i32(flat, TEXTURE_IMMUTABLE_FORMAT), 0);
        show_2d(gl).assert_all(GREEN);

        gl.bind_renderbuffer(RENDERBUFFER, Some(renderbuffer));
        assert_exhausts(gl, || gl.renderbuffer_storage(RENDERBUFFER, RGBA8, LARGE, LARGE));
        gl.read().assert_all(GREEN);
        new_texture(gl, TEXTURE_2D_MULTISAMPLE);
        let store =
            |size| gl.tex_storage_2d_multisample(TEXTURE_2D_MULTISAMPLE, 16, R8, size, size, true);
        assert_exhausts(gl, || store(LARGE));
        store(1);
    });
}

#[test]
fn a_mipmap_or_a_decoding_without_memory_changes_nothing() {
    in_own_process(|gl| unsafe {
        let astc = new_storage(gl, TEXTURE_2D, 1, COMPRESSED_RGBA_ASTC_12x12_KHR, [LARGE; 3]);
        let plain = new_texture(gl, TEXTURE_2D);
        let nothing = PixelUnpackData::Slice(None);
        gl.tex_image_2d(TEXTURE_2D, 0, RGBA8 as i32, LARGE, 10240, 0, RGBA, UNSIGNED_BYTE, nothing);
        paint_box(plain, 0, [0; 3], [1; 3], GREEN);
        define_square(gl, TEXTURE_2D, 1, 1, RED);
        assert_exhausts(gl, || gl.generate_mipmap(TEXTURE_2D));
        assert_eq!(gl.get_tex_level_parameter_i32(TEXTURE_2D, 1, TEXTURE_WIDTH), 1);
        show_corner(gl).assert_all(GREEN);

        gl.bind_texture(TEXTURE_2D, Some(astc));
        assert_exhausts(gl, || gl.tex_parameter_i32(TEXTURE_2D, DECODE_PRECISION, RGBA8 as i32));
        assert_eq!(gl.get_tex_parameter_i32(TEXTURE_2D, DECODE_PRECISION), RGBA16F as i32);
        let (view, srgb) = (gl.create_texture().unwrap(), COMPRESSED_SRGB8_ALPHA8_ASTC_12x12_KHR);
        assert_exhausts(gl, || {
            texture_view(view.0.get(), TEXTURE_2D, astc.0.get(), srgb, 0, 1, 0, 1)
        });
        assert!(!gl.is_texture(view));
        new_view(gl, [TEXTURE_2D, COMPRESSED_RGBA_ASTC_12x12_KHR], astc, [0..1, 0..1]);
    });
}

#[test]
fn a_write_that_cannot_copy_what_a_draw_still_reads_changes_nothing() {
    in_own_process(|gl| unsafe {
        let small = gl.texture(1, 1, &[RED]);
        let large = new_storage(gl, TEXTURE_2D, 1, RGBA8, [LARGE; 3]);
        paint_box(large, 0, [0; 3], [1; 3], GREEN);
        let flat = TEXTURE_2D;
        let writes: [&dyn Fn(); 3] = [
            &|| gl.tex_sub_image_2d(flat, 0, 0, 0, 1, 1, RGBA, UNSIGNED_BYTE, bytes(&RED)),
            &|| paint_box(large, 0, [0; 3], [1; 3], RED),
            &|| gl.copy_image_sub_data(small, flat, 0, 0, 0, 0, large, flat, 0, 0, 0, 0, 1, 1, 1),
        ];
        for write in writes {
            draw_expression(gl, "sampler2D", "texture(image, vec2(0))");
            assert_exhausts(gl, write);
            gl.read().assert_all(GREEN);
            show_corner(gl).assert_all(GREEN);
        }
    });
}

#[test]
fn an_image_has_less_than_two_gigabytes() {
    let gl = Canvas::new(1, 1);
    for (target, format, size, error) in [
        (TEXTURE_2D_ARRAY, RGBA32F, [16384, 16384, 2048], OUT_OF_MEMORY),
        (TEXTURE_3D, R8, [2048, 2048, 512], OUT_OF_MEMORY),
        (TEXTURE_2D, R8, [MOST; 3], INVALID_VALUE),
    ] {
        new_storage(&gl, target, 1, format, size);
        gl.assert_error(error);
    }
}

#[test]
fn strides_and_offsets_that_overflow_are_refused() {
    let gl = Canvas::new(2, 2);
    let array = new_storage(&gl, TEXTURE_2D_ARRAY, 1, RGBA8, [2; 3]);
    paint_box(array, 0, [0; 3], [2; 3], GREEN);
    let buffer = gl.buffer(PIXEL_UNPACK_BUFFER, &[RED; 8]);
    unsafe { gl.bind_buffer(PIXEL_PACK_BUFFER, Some(buffer)) };
    let upload = |offset| {
        upload_from(TEXTURE_2D_ARRAY, 0, 0, 0, 0, 2, 2, 2, RGBA, UNSIGNED_BYTE, offset);
        gl.assert_error(INVALID_OPERATION);
    };
    let read = |size, offset| {
        read_to(0, 0, size, size, RGBA, UNSIGNED_BYTE, offset);
        gl.assert_error(INVALID_OPERATION);
    };
    for offset in [20, 1 << 32, 1 << 63, usize::MAX - 3] {
        upload(offset);
        read(2, offset);
    }
    read(MOST, 0);
    // The settings pile up, until the span passes 64 bits.
    for name in [UNPACK_SKIP_PIXELS, UNPACK_ROW_LENGTH, UNPACK_IMAGE_HEIGHT, UNPACK_SKIP_IMAGES] {
        unsafe { gl.pixel_store_i32(name, MOST) };
        upload(0);
    }
    for name in [PACK_ROW_LENGTH, PACK_SKIP_ROWS] {
        unsafe { gl.pixel_store_i32(name, MOST) };
        read(2, 0);
    }
    unsafe {
        gl.pixel_store_i32(PACK_ROW_LENGTH, 0);
        gl.pixel_store_i32(PACK_SKIP_ROWS, 0);
        gl.bind_buffer(PIXEL_PACK_BUFFER, None);
    }
    show(&gl, "sampler2DArray", "texture(image, uv.xyx)").assert_all(GREEN);
}

tegula_conformance::entry_points! {
    upload_from = glTexSubImage3D(
        target: u32, level: i32, x: i32, y: i32, z: i32, width: i32, height: i32, depth: i32,
        format: u32, ty: u32, offset: usize
    );
    read_to = glReadPixels(x: i32, y: i32, width: i32, height: i32, format: u32, ty: u32, offset: usize);
}

#[test]
fn enormous_rectangles_are_clipped_or_refused() {
    let gl = Canvas::new(1, 1);
    let (texture, flat, least) = (gl.texture(1, 1, &[GREEN]), TEXTURE_2D, i32::MIN);
    unsafe {
        for corner in [least, MOST] {
            gl.copy_tex_sub_image_2d(flat, 0, 0, 0, corner, corner, 1, 1);
        }
        gl.assert_error(NO_ERROR);
        gl.copy_tex_sub_image_2d(flat, 0, MOST, MOST, 0, 0, MOST, MOST);
        gl.assert_error(INVALID_VALUE);
        let (t, m) = (texture, MOST);
        gl.copy_image_sub_data(t, flat, 0, m, m, m, t, flat, 0, m, m, m, m, m, m);
        gl.assert_error(INVALID_VALUE);
        new_framebuffer(&gl, READ_FRAMEBUFFER);
        gl.framebuffer_texture_2d(READ_FRAMEBUFFER, COLOR_ATTACHMENT0, flat, Some(texture), 0);
        gl.blit_framebuffer(least, least, m, m, least, least, m, m, COLOR_BUFFER_BIT, LINEAR);
        gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
    }
    gl.read().assert_all(GREEN);
}
