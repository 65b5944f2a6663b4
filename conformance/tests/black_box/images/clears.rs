//! EXT_clear_texture.

use super::*;
use std::ptr::null;
use tegula_conformance::{BLACK, BLUE, CLEAR, GREEN, RED};

const ALPHA32F: u32 = 0x8816;

fn clear_all<T: bytemuck::Pod>(texture: Texture, [format, ty]: [u32; 2], data: &[T]) {
    clear_level(texture.0.get(), 0, format, ty, data.as_ptr().cast());
}

#[test]
fn a_clear_fills_a_box_whatever_the_other_state() {
    let gl = Canvas::new(4, 3);
    let texture = new_storage(&gl, TEXTURE_2D_ARRAY, 2, RGBA8, [8, 2, 3]);
    unsafe {
        gl.buffer(PIXEL_UNPACK_BUFFER, &[0_u8; 4]);
        gl.pixel_store_i32(UNPACK_SKIP_PIXELS, 9);
        gl.color_mask(false, false, false, false);
        clear_level(texture.0.get(), 1, RGBA, UNSIGNED_BYTE, RED.as_ptr());
        paint_box(texture, 1, [1, 0, 1], [2, 1, 2], GREEN);
        clear_box(texture.0.get(), 1, 3, 0, 1, 1, 1, 1, RGBA, FLOAT, null());
        gl.color_mask(true, true, true, true);
    }
    let layers = "texelFetch(image, ivec3(gl_FragCoord.x, 0, gl_FragCoord.y), 1)";
    unsafe {
        gl.tex_parameter_i32(TEXTURE_2D_ARRAY, TEXTURE_MIN_FILTER, NEAREST_MIPMAP_NEAREST as i32)
    };
    show(&gl, "sampler2DArray", layers).assert_art("RGGR RGG. RRRR");
    show(&gl, "sampler2DArray", "texelFetch(image, ivec3(0), 0)").assert_all(CLEAR);
}

#[test]
fn the_value_is_converted_to_formats_that_cannot_be_rendered_to() {
    let gl = Canvas::new(1, 1);
    for (stored, format, expected) in [
        (RGB9_E5, RGBA, [0.25, 0.5, 2.0, 1.0]),
        (RGB32F, RG, [0.25, 0.5, 0.0, 1.0]),
        (RGBA16F, LUMINANCE_ALPHA, [0.25, 0.25, 0.25, 0.5]),
        (ALPHA32F, RGBA, [0.0, 0.0, 0.0, -1.0]),
        (RGBA8_SNORM, ALPHA, [0.0, 0.0, 0.0, 32.0 / 127.0]),
    ] {
        let texture = new_storage(&gl, TEXTURE_2D, 1, stored, [1; 3]);
        clear_all(texture, [format, FLOAT], &[0.25_f32, 0.5, 2.0, -1.0]);
        assert_eq!(fetch_floats(&gl), [expected], "{stored:#x}");
    }
}

#[test]
fn integers_depth_and_stencil_are_cleared() {
    let gl = Canvas::new(1, 1);
    let integers = new_storage(&gl, TEXTURE_2D, 1, RGB16I, [1; 3]);
    clear_all(integers, [RGB_INTEGER, INT], &[-1, -2, -3]);
    show(&gl, "isampler2D", "abs(vec4(texture(image, uv))) / 255.0").assert_all([1, 2, 3, 1]);
    let both = new_storage(&gl, TEXTURE_2D, 1, DEPTH32F_STENCIL8, [1; 3]);
    clear_all(both, [DEPTH_STENCIL, UNSIGNED_INT_24_8], &[0x3333_3309_u32]);
    show_2d(&gl).assert_all([0x33, 0, 0, 255]);
    unsafe { gl.tex_parameter_i32(TEXTURE_2D, DEPTH_STENCIL_TEXTURE_MODE, STENCIL_INDEX as i32) };
    show(&gl, "usampler2D", "vec4(texture(image, uv).r) / 255.0").assert_all([9; 4]);
}

#[test]
fn cube_faces_are_layers_and_every_sample_is_cleared() {
    let gl = Canvas::new(3, 1);
    let cube = new_storage(&gl, TEXTURE_CUBE_MAP, 1, RGB565, [1; 3]);
    paint_box(cube, 0, [0, 0, 1], [1, 1, 2], BLUE);
    let faces = "texture(image, vec3(equal(ivec3(gl_FragCoord.x), ivec3(0, 1, 2))))";
    show(&gl, "samplerCube", faces).assert_art("KBK");

    let multisampled = new_texture(&gl, TEXTURE_2D_MULTISAMPLE);
    unsafe { gl.tex_storage_2d_multisample(TEXTURE_2D_MULTISAMPLE, 4, RGBA8, 1, 1, true) };
    clear_all(multisampled, [RGB, UNSIGNED_BYTE], &GREEN);
    let samples = "texelFetch(image, ivec2(0), 1 + int(gl_FragCoord.x))";
    show(&gl, "sampler2DMS", samples).assert_all(GREEN);
}

#[test]
fn a_clear_keeps_its_place_among_draws() {
    let gl = Canvas::new(2, 1);
    let texture = gl.texture(2, 1, &[RED; 2]);
    draw_expression(&gl, "sampler2D", "texture(image, uv)");
    paint_box(texture, 0, [0; 3], [2, 1, 1], BLUE);
    gl.read().assert_all(RED);

    attach_level(&gl, texture, 0);
    clear_to(&gl, BLACK);
    paint_box(texture, 0, [1, 0, 0], [1; 3], GREEN);
    gl.read().assert_art("KG");
    clear_to(&gl, BLACK);
    gl.read().assert_all(BLACK);
}

#[test]
fn a_refused_clear_changes_nothing() {
    let gl = Canvas::new(1, 1);
    let buffer = unsafe { gl.create_texture() }.unwrap();
    unsafe { gl.bind_texture(TEXTURE_BUFFER, Some(buffer)) };
    let [compressed, depth, integer] = [COMPRESSED_RGB8_ETC2, DEPTH24_STENCIL8, R8UI]
        .map(|format| new_storage(&gl, TEXTURE_2D, 1, format, [4; 3]).0.get());
    let texture = gl.texture(2, 2, &[GREEN; 4]);
    let (plain, data) = (texture.0.get(), [0_u8; 16]);
    for (name, level, format, ty, error) in [
        (0, 0, RGBA, UNSIGNED_BYTE, INVALID_OPERATION),
        (999, 0, RGBA, UNSIGNED_BYTE, INVALID_OPERATION),
        (buffer.0.get(), 0, RGBA, UNSIGNED_BYTE, INVALID_OPERATION),
        (compressed, 0, RGB, UNSIGNED_BYTE, INVALID_OPERATION),
        (depth, 0, DEPTH_COMPONENT, UNSIGNED_INT, INVALID_OPERATION),
        (integer, 0, glow::RED, UNSIGNED_BYTE, INVALID_OPERATION),
        (integer, 0, STENCIL_INDEX, UNSIGNED_BYTE, INVALID_OPERATION),
        (plain, 0, RGBA_INTEGER, UNSIGNED_BYTE, INVALID_OPERATION),
        (plain, 0, DEPTH_COMPONENT, FLOAT, INVALID_OPERATION),
        (plain, 0, RGBA, UNSIGNED_SHORT_5_6_5, INVALID_OPERATION),
        (plain, i32::MAX, RGBA, UNSIGNED_BYTE, INVALID_OPERATION),
        (plain, -1, RGBA, UNSIGNED_BYTE, INVALID_VALUE),
        (plain, 0, RGBA8, UNSIGNED_BYTE, INVALID_ENUM),
    ] {
        clear_level(name, level, format, ty, data.as_ptr());
        gl.assert_error(error);
    }
    let most = i32::MAX;
    for (corner, size) in
        [([-1, 0, 0], [1; 3]), ([0, 1, 0], [2, 2, 1]), ([0, 0, 1], [1; 3]), ([most; 3], [most; 3])]
    {
        paint_box(texture, 0, corner, size, RED);
        gl.assert_error(INVALID_OPERATION);
    }
    show_2d(&gl).assert_all(GREEN);
}
