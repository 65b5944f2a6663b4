//! Parameters that change what a lookup returns (sections 8.10, 8.19 and 8.21).

use super::*;
use tegula_conformance::BLACK;

const TEXTURE_SRGB_DECODE: u32 = 0x8a48;
const SKIP_DECODE: i32 = 0x8a4a;
const SR8: u32 = 0x8fbd;

#[test]
fn the_border_colour_is_reduced_to_the_base_format() {
    let gl = Canvas::new(1, 1);
    new_texture(&gl, TEXTURE_2D);
    unsafe {
        gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_WRAP_S, CLAMP_TO_BORDER as i32);
        gl.tex_parameter_f32_slice(TEXTURE_2D, TEXTURE_BORDER_COLOR, &[0.2, 7.0, 0.6, 0.8]);
        gl.tex_parameter_f32(TEXTURE_2D, TEXTURE_BORDER_COLOR, 0.0);
    }
    gl.assert_error(INVALID_ENUM);
    for (format, expected) in
        [(RGB, [51, 255, 153, 255]), (ALPHA, [0, 0, 0, 204]), (LUMINANCE_ALPHA, [51, 51, 51, 204])]
    {
        define_row(&gl, 1, [format, format, UNSIGNED_BYTE], bytes(&BLACK));
        show(&gl, "sampler2D", "texture(image, uv - 1.0)").assert_all(expected);
    }
}

#[test]
fn the_stencil_of_a_packed_texture_reads_as_an_integer() {
    let gl = Canvas::new(1, 1);
    new_texture(&gl, TEXTURE_2D);
    let shown = || show(&gl, "usampler2D", "vec4(texture(image, uv)) / 255.0");
    define_row(&gl, 1, [DEPTH24_STENCIL8, DEPTH_STENCIL, UNSIGNED_INT_24_8], bytes(&[0x1234_5609]));
    unsafe { gl.tex_parameter_i32(TEXTURE_2D, DEPTH_STENCIL_TEXTURE_MODE, STENCIL_INDEX as i32) };
    shown().assert_all([9, 0, 0, 1]);
    define_row(&gl, 1, [STENCIL_INDEX8, STENCIL_INDEX, UNSIGNED_BYTE], bytes(&[200_u8]));
    shown().assert_all([200, 0, 0, 1]);
    unsafe { gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_MAG_FILTER, LINEAR as i32) };
    shown().assert_all([0, 0, 0, 1]);
}

#[test]
fn srgb_decoding_can_be_skipped() {
    let gl = Canvas::new(1, 1);
    new_texture(&gl, TEXTURE_2D);
    define_row(&gl, 1, [SR8, glow::RED, UNSIGNED_BYTE], bytes(&[188_u8]));
    show_2d(&gl).assert_all([128, 0, 0, 255]);
    unsafe { gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_SRGB_DECODE, SKIP_DECODE) };
    show_2d(&gl).assert_all([188, 0, 0, 255]);
}
