//! State queries and strings.

use super::{assert_errors, raw};
use glow::HasContext;
use tegula_conformance::*;

const MULTIPLY: u32 = 0x9294;
const SCREEN: u32 = 0x9295;

#[test]
fn values_are_converted_to_the_type_asked_for() {
    let gl = Canvas::new(1, 1);
    unsafe {
        gl.line_width(2.75);
        assert_eq!(gl.get_parameter_i32(glow::LINE_WIDTH), 3);
        assert!(gl.get_parameter_bool(glow::LINE_WIDTH));
        assert_eq!(gl.get_parameter_f32(glow::DEPTH_FUNC), glow::LESS as f32);
        assert_eq!(gl.get_parameter_i64(glow::MAX_ELEMENT_INDEX), u32::MAX.into());
        assert_eq!(gl.get_parameter_i32(glow::MAX_ELEMENT_INDEX), i32::MAX);

        let mut range = [1; 2];
        gl.depth_range_f32(-3.0, 3.0);
        gl.get_parameter_i32_slice(glow::DEPTH_RANGE, &mut range);
        assert_eq!(range, [0, i32::MAX]);
    }
}

#[test]
fn the_first_error_is_kept_and_a_failed_call_changes_nothing() {
    let gl = Canvas::new(5, 7);
    unsafe {
        gl.viewport(1, 1, -1, 1);
        gl.blend_func(glow::ZERO, glow::LESS);
        gl.assert_error(glow::INVALID_VALUE);
        gl.assert_error(glow::NO_ERROR);
        let mut viewport = [0; 4];
        gl.get_parameter_i32_slice(glow::VIEWPORT, &mut viewport);
        assert_eq!(viewport, [0, 0, 5, 7]);
        assert_eq!(gl.get_parameter_i32(glow::BLEND_SRC_RGB) as u32, glow::ONE);
        assert_errors!(gl, INVALID_ENUM: gl.get_parameter_i32(glow::RGBA), gl.enable(glow::TEXTURE_2D));
    }
}

#[test]
fn the_strings_agree_with_the_numbers() {
    let gl = Canvas::new(1, 1);
    unsafe {
        let [major, minor] =
            [glow::MAJOR_VERSION, glow::MINOR_VERSION].map(|n| gl.get_parameter_i32(n));
        let version = gl.get_parameter_string(glow::VERSION);
        assert!(version.starts_with(&format!("OpenGL ES {major}.{minor} ")), "{version}");
        assert!(gl.get_parameter_string(glow::RENDERER).starts_with("Tegula"));
        let count = gl.get_parameter_i32(glow::NUM_EXTENSIONS) as u32;
        let names =
            (0..count).map(|index| gl.get_parameter_indexed_string(glow::EXTENSIONS, index));
        assert_eq!(Vec::from_iter(names).join(" "), gl.get_parameter_string(glow::EXTENSIONS));
    }
}

#[test]
fn a_call_without_a_context_does_nothing() {
    let _elsewhere = Canvas::new(1, 1);
    let create = || unsafe { raw!("glCreateProgram"() -> u32) };
    assert_eq!(std::thread::spawn(create).join().unwrap(), 0);
    assert_ne!(create(), 0);
}

#[test]
fn blend_state_is_kept_for_each_draw_buffer() {
    let gl = Canvas::new(1, 1);
    unsafe {
        let equations =
            || [0, 3].map(|n| gl.get_parameter_indexed_i32(glow::BLEND_EQUATION_ALPHA, n) as u32);
        gl.blend_equation(glow::MIN);
        gl.blend_equation_draw_buffer(3, SCREEN);
        assert_eq!(equations(), [glow::MIN, SCREEN]);
        assert_errors!(gl, INVALID_ENUM: gl.blend_equation_separate(SCREEN, SCREEN));
        assert_errors!(gl, INVALID_VALUE: gl.blend_equation_draw_buffer(8, glow::MIN));
        gl.blend_equation_separate(glow::MIN, glow::MAX);
        assert_eq!(equations(), [glow::MAX; 2]);
    }
}

#[test]
fn an_advanced_equation_needs_the_shader_to_allow_it() {
    let gl = Canvas::new(1, 1);
    gl.fragment_program(
        "#extension GL_KHR_blend_equation_advanced : require
        layout(blend_support_screen) out;
        void main() { result = vec4(0, 1, 0, 1); }",
    );
    unsafe {
        gl.enable(glow::BLEND);
        gl.blend_equation(MULTIPLY);
        assert_errors!(gl, INVALID_OPERATION: gl.cover());
        gl.blend_equation(SCREEN);
        gl.draw_buffers(&[glow::COLOR_ATTACHMENT0, glow::COLOR_ATTACHMENT1]);
        assert_errors!(gl, INVALID_OPERATION: gl.cover());
        gl.draw_buffers(&[glow::COLOR_ATTACHMENT0]);
    }
    gl.cover();
    gl.read().assert_all(GREEN);
}
