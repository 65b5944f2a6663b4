//! Specifying textures, and when they are complete (chapter 8).

use super::*;
use tegula_conformance::{BLACK, BLUE, GREEN, RED, WHITE};

const HALF_FLOAT_OES: u32 = 0x8d61;

#[test]
fn each_format_samples_with_its_own_components() {
    let gl = Canvas::new(1, 1);
    new_texture(&gl, TEXTURE_2D);
    let data = [10_u8, 20, 30, 40];
    let cases = [
        ([ALPHA, ALPHA, UNSIGNED_BYTE], bytes(&data), [0, 0, 0, 10]),
        ([LUMINANCE, LUMINANCE, UNSIGNED_BYTE], bytes(&data), [10, 10, 10, 255]),
        ([LUMINANCE_ALPHA, LUMINANCE_ALPHA, UNSIGNED_BYTE], bytes(&data), [10, 10, 10, 20]),
        ([RG8, RG, UNSIGNED_BYTE], bytes(&data), [10, 20, 0, 255]),
        ([RGB, RGB, UNSIGNED_BYTE], bytes(&data), [10, 20, 30, 255]),
        ([BGRA, BGRA, UNSIGNED_BYTE], bytes(&data), [30, 20, 10, 40]),
        ([RGBA, RGBA, UNSIGNED_SHORT_4_4_4_4], bytes(&[0x1234_u16]), [17, 34, 51, 68]),
        ([RGB565, RGB, UNSIGNED_BYTE], bytes(&GREEN), GREEN),
        ([SRGB8, RGB, UNSIGNED_BYTE], bytes(&[0_u8, 188, 255]), [0, 128, 255, 255]),
        ([RGB9_E5, RGB, FLOAT], bytes(&[0.25_f32, 0.0, 1.0]), [64, 0, 255, 255]),
        ([ALPHA, ALPHA, HALF_FLOAT_OES], bytes(&[0x3400_u16]), [0, 0, 0, 64]),
        ([DEPTH_COMPONENT16, DEPTH_COMPONENT, UNSIGNED_INT], bytes(&WHITE), RED),
        ([DEPTH_COMPONENT, DEPTH_COMPONENT, UNSIGNED_INT], bytes(&WHITE), WHITE),
    ];
    for (formats, data, expected) in cases {
        define_row(&gl, 1, formats, data);
        assert_eq!(show_2d(&gl).pixel(0, 0), expected, "{formats:x?}");
    }
}

#[test]
fn the_swizzle_applies_to_the_base_format() {
    let gl = Canvas::new(1, 1);
    new_texture(&gl, TEXTURE_2D);
    define_row(&gl, 1, [LUMINANCE_ALPHA, LUMINANCE_ALPHA, UNSIGNED_BYTE], bytes(&[10_u8, 20]));
    for (name, value) in (TEXTURE_SWIZZLE_R..).zip([ALPHA, glow::BLUE, ONE, glow::GREEN]) {
        unsafe { gl.tex_parameter_i32(TEXTURE_2D, name, value as i32) };
    }
    show_2d(&gl).assert_all([20, 10, 255, 10]);
}

#[test]
fn a_mipmap_is_complete_from_its_base_to_its_last_level() {
    let gl = Canvas::new(1, 1);
    new_texture(&gl, TEXTURE_2D);
    let set = |name, value: u32| unsafe { gl.tex_parameter_i32(TEXTURE_2D, name, value as i32) };
    define_square(&gl, TEXTURE_2D, 0, 4, RED);
    define_square(&gl, TEXTURE_2D, 1, 2, GREEN);
    show_2d(&gl).assert_all(RED);
    set(TEXTURE_MIN_FILTER, NEAREST_MIPMAP_NEAREST);
    show_2d(&gl).assert_all(BLACK);
    set(TEXTURE_MAX_LEVEL, 1);
    show_2d(&gl).assert_all(GREEN);
    set(TEXTURE_MAX_LEVEL, 9);
    define_square(&gl, TEXTURE_2D, 2, 2, WHITE);
    show_2d(&gl).assert_all(BLACK);
    define_square(&gl, TEXTURE_2D, 2, 1, BLUE);
    show_2d(&gl).assert_all(BLUE);
    set(TEXTURE_BASE_LEVEL, i32::MAX as u32);
    show_2d(&gl).assert_all(BLACK);
}

#[test]
fn immutable_storage_confines_the_base_level() {
    let gl = Canvas::new(1, 1);
    new_texture(&gl, TEXTURE_2D);
    unsafe {
        gl.tex_storage_2d(TEXTURE_2D, 2, RGBA8, 2, 1);
        gl.tex_sub_image_2d(TEXTURE_2D, 1, 0, 0, 1, 1, RGBA, UNSIGNED_BYTE, bytes(&GREEN));
        gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_BASE_LEVEL, 7);
        assert_eq!(gl.get_tex_parameter_i32(TEXTURE_2D, TEXTURE_IMMUTABLE_LEVELS), 2);
    }
    show_2d(&gl).assert_all(GREEN);
}

#[test]
fn a_sampler_object_decides_whether_integers_are_complete() {
    let gl = Canvas::new(1, 1);
    new_texture(&gl, TEXTURE_2D);
    define_row(&gl, 1, [RGBA8UI, RGBA_INTEGER, UNSIGNED_BYTE], bytes(&[1_u8, 0, 0, 1]));
    let shown = || show(&gl, "usampler2D", "vec4(texture(image, uv))");
    let sampler = unsafe { gl.create_sampler() }.unwrap();
    unsafe { gl.bind_sampler(0, Some(sampler)) };
    shown().assert_all(BLACK);
    unsafe { gl.delete_sampler(sampler) };
    shown().assert_all(RED);
}

#[test]
fn cube_faces_keep_their_texels_while_others_change_size() {
    let gl = Canvas::new(2, 1);
    new_texture(&gl, TEXTURE_CUBE_MAP);
    let shown = || show(&gl, "samplerCube", "texture(image, vec3(0.5 - uv.x, 0.0, 0.0))");
    define_square(&gl, TEXTURE_CUBE_MAP_POSITIVE_X, 0, 2, RED);
    for face in TEXTURE_CUBE_MAP_NEGATIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z {
        define_square(&gl, face, 0, 4, GREEN);
    }
    shown().assert_all(BLACK);
    define_square(&gl, TEXTURE_CUBE_MAP_POSITIVE_X, 0, 4, BLUE);
    shown().assert_art("BG");
}

#[test]
fn generated_mipmaps_average_slices_but_not_layers() {
    let gl = Canvas::new(1, 1);
    let texels = [[[200_u8, 0, 0, 0]; 4], [[0, 100, 0, 0]; 4]];
    for (target, sampler, expected) in [
        (TEXTURE_3D, "sampler3D", [100, 50, 0, 0]),
        (TEXTURE_2D_ARRAY, "sampler2DArray", [200, 0, 0, 0]),
    ] {
        new_texture(&gl, target);
        unsafe {
            gl.tex_image_3d(
                target,
                0,
                RGBA as i32,
                2,
                2,
                2,
                0,
                RGBA,
                UNSIGNED_BYTE,
                bytes(&texels),
            );
            gl.generate_mipmap(target);
            gl.tex_parameter_i32(target, TEXTURE_BASE_LEVEL, 1);
        }
        show(&gl, sampler, "texture(image, vec3(0.0))").assert_all(expected);
    }
}

#[test]
fn a_copy_takes_red_as_luminance_and_skips_what_is_outside() {
    let gl = Canvas::new(2, 1);
    paint_columns(&gl, &[[1, 2, 3, 4], [5, 6, 7, 8]]);
    new_texture(&gl, TEXTURE_2D);
    unsafe {
        gl.copy_tex_image_2d(TEXTURE_2D, 0, LUMINANCE_ALPHA, 0, 0, 2, 1, 0);
        gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, -1, 0, 2, 1);
    }
    show_2d(&gl).assert_all([1, 1, 1, 4]);
}
