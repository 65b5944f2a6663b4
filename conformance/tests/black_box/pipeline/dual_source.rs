//! EXT_blend_func_extended.

use crate::api::{assert_errors, raw};
use glow::*;
use std::ffi::{CStr, c_char};
use tegula_conformance::{CLEAR, Canvas, GREEN, Rgba, WHITE};

const EXTENSION: &str = "#extension GL_EXT_blend_func_extended : require\nprecision highp float;";
/// Makes `first` white, and `second` [`SECOND`] once it is clamped.
const MAIN: &str = "void main() { first = vec4(1); second = vec4(0.2, 2, -1, 0.4); }";
const SECOND: Rgba = [51, 255, 0, 102];

fn try_es3(gl: &Canvas, fragment: &str) -> Result<Program, String> {
    let vertex = "#version 310 es\nin vec4 position; void main() { gl_Position = position; }";
    let fragment = format!("#version 310 es\n{}", fragment.replace("EXTENSION", EXTENSION));
    gl.try_program(&[(VERTEX_SHADER, vertex), (FRAGMENT_SHADER, &fragment)])
}

fn with_outputs(gl: &Canvas, outputs: &str) -> Result<Program, String> {
    try_es3(gl, &format!("EXTENSION {outputs} {MAIN}"))
}

fn try_es1(gl: &Canvas, first: &str, second: &str) -> Result<Program, String> {
    let vertex = "attribute vec4 position; void main() { gl_Position = position; }";
    let main = MAIN.replace("first", first).replace("second", second);
    gl.try_program(&[(VERTEX_SHADER, vertex), (FRAGMENT_SHADER, &format!("{EXTENSION} {main}"))])
}

unsafe fn bind(program: Program, location: u32, index: u32, name: &CStr) {
    let (program, name) = (program.0.get(), name.as_ptr());
    unsafe {
        raw!("glBindFragDataLocationIndexedEXT"(
            program => u32, location => u32, index => u32, name => *const c_char
        ))
    }
}

/// The location and the index of an output.
fn slot(gl: &Canvas, program: Program, name: &CStr) -> [i32; 2] {
    unsafe {
        let index = raw!("glGetFragDataIndexEXT"(program.0.get() => u32, name.as_ptr() => *const c_char) -> i32);
        [gl.get_frag_data_location(program, name.to_str().unwrap()), index]
    }
}

#[track_caller]
fn assert_second_color_scales(gl: &Canvas) {
    unsafe {
        gl.enable(BLEND);
        gl.blend_func(SRC1_COLOR, ZERO);
    }
    gl.cover();
    gl.read().assert_all(SECOND);
}

#[test]
fn each_factor_of_the_second_color_works_on_either_side() {
    let gl = Canvas::new(5, 3);
    with_outputs(
        &gl,
        "layout(location = 0) out vec4 first; layout(location = 0, index = 1) out vec4 second;",
    )
    .unwrap();
    unsafe {
        gl.enable(BLEND);
        gl.clear_color(1.0, 1.0, 1.0, 1.0);
    }
    for (factor, expected) in [
        (SRC1_COLOR, SECOND),
        (ONE_MINUS_SRC1_COLOR, [204, 0, 255, 153]),
        (SRC1_ALPHA, [102; 4]),
        (ONE_MINUS_SRC1_ALPHA, [153; 4]),
    ] {
        for [source, destination] in [[factor, ZERO], [ZERO, factor]] {
            gl.clear_all();
            unsafe { gl.blend_func(source, destination) };
            assert_eq!(unsafe { gl.get_parameter_i32(BLEND_DST_ALPHA) } as u32, destination);
            gl.cover();
            gl.read().assert_all(expected);
        }
    }
    unsafe { gl.disable(BLEND) };
    gl.cover();
    gl.read().assert_all(WHITE);
}

#[test]
fn glsl_es_1_has_built_in_secondary_colors_that_do_not_mix() {
    let gl = Canvas::new(1, 1);
    let data = "gl_SecondaryFragDataEXT[gl_MaxDualSourceDrawBuffersEXT - 1]";
    for (first, second) in [("gl_FragColor", "gl_SecondaryFragColorEXT"), ("gl_FragData[0]", data)]
    {
        try_es1(&gl, first, second).unwrap();
        assert_second_color_scales(&gl);
    }
    for (first, second) in [("gl_FragData[0]", "gl_SecondaryFragColorEXT"), ("gl_FragColor", data)]
    {
        assert!(try_es1(&gl, first, second).unwrap_err().contains("cannot use both"));
    }
}

#[test]
fn bindings_hold_from_the_next_link_and_in_a_binary() {
    let gl = Canvas::new(1, 1);
    let source =
        format!("EXTENSION out vec4 second[1], first; {}", MAIN.replace("second", "second[0]"));
    let program = try_es3(&gl, &source).unwrap();
    unsafe {
        bind(program, 0, 1, c"second[0]");
        assert_eq!([c"second", c"first"].map(|name| slot(&gl, program, name)), [[0, 0], [1, 0]]);
        gl.link_program(program);
        let copy = gl.create_program().unwrap();
        gl.program_binary(copy, &gl.get_program_binary(program).unwrap());
        for program in [program, copy] {
            let slots = [c"second", c"first", c"third"].map(|name| slot(&gl, program, name));
            assert_eq!(slots, [[0, 1], [0, 0], [-1, -1]]);
            assert_eq!(
                gl.get_program_resource_i32(program, PROGRAM_OUTPUT, 0, &[LOCATION_INDEX]),
                [1]
            );
            gl.use_program(Some(program));
            assert_second_color_scales(&gl);
        }
    }
}

#[test]
fn a_bound_output_fetches_from_its_own_draw_buffer() {
    let gl = Canvas::new(1, 1);
    let source = "#extension GL_EXT_shader_framebuffer_fetch : require
        inout highp vec4 result; void main() { result = result.grba; }";
    let program = try_es3(&gl, source).unwrap();
    gl.attach(COLOR_ATTACHMENT1, RGBA8, 0);
    unsafe {
        raw!("glBindFragDataLocationEXT"(program.0.get() => u32, 1 => u32, c"result".as_ptr() => *const c_char));
        gl.link_program(program);
        gl.draw_buffers(&[COLOR_ATTACHMENT0, COLOR_ATTACHMENT1]);
        gl.clear_buffer_f32_slice(COLOR, 1, &[1.0, 0.0, 0.0, 1.0]);
        gl.read_buffer(COLOR_ATTACHMENT1);
    }
    gl.cover();
    gl.read().assert_all(GREEN);
}

#[test]
fn outputs_that_cannot_be_placed_are_refused() {
    let gl = Canvas::new(1, 1);
    for (first, second, cause) in [
        ("location = 0", "index = 1", "needs a `location`"),
        ("location = 0", "location = 0, index = 2", "index"),
        ("location = 0", "location = 1, index = 1", "does not fit"),
        ("location = 1", "location = 0, index = 1", "only location 0"),
        ("location = 0, index = 1", "location = 0, index = 1", "shares location"),
    ] {
        let outputs = format!("layout({first}) out vec4 first; layout({second}) out vec4 second;");
        let log = with_outputs(&gl, &outputs).unwrap_err();
        assert!(log.contains(cause), "{log}");
    }
    let unasked = "layout(location = 0, index = 1) out highp vec4 second; void main() {}";
    assert!(try_es3(&gl, unasked).unwrap_err().contains("GL_EXT_blend_func_extended"));

    let program =
        with_outputs(&gl, "layout(location = 2) out vec4 first; out vec4 second;").unwrap();
    unsafe {
        assert_errors!(gl, INVALID_VALUE:
            bind(program, 0, 2, c"second"),
            bind(program, 1, 1, c"second"),
            bind(program, 8, 0, c"second"),
        );
        assert_errors!(gl, INVALID_OPERATION: bind(program, 0, 0, c"gl_FragDepth"));
        bind(program, 0, 0, c"first");
        bind(program, 2, 0, c"second");
        gl.link_program(program);
        assert!(gl.get_program_info_log(program).contains("shares a location"));
    }
}

#[test]
fn dual_source_factors_need_one_draw_buffer() {
    let gl = Canvas::new(1, 1);
    gl.attach(COLOR_ATTACHMENT1, RGBA8, 0);
    unsafe {
        assert_eq!(gl.get_parameter_i32(MAX_DUAL_SOURCE_DRAW_BUFFERS), 1);
        gl.draw_buffers(&[COLOR_ATTACHMENT0, COLOR_ATTACHMENT1]);
        gl.enable(BLEND);
        gl.blend_func_separate(ONE, ZERO, ONE, SRC1_ALPHA);
        assert_errors!(gl, INVALID_OPERATION: gl.fill(GREEN, 0.5));
        gl.read().assert_all(CLEAR);
        gl.blend_func(ONE, ZERO);
    }
    gl.fill(GREEN, 0.5);
    gl.read().assert_all(GREEN);
}
