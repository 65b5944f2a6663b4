//! Declared locations of uniforms that are not active.

use super::assert_errors;
use glow::{HasContext, NativeUniformLocation as Location};
use tegula_conformance::*;

const VERTEX: &str = "#version 310 es
    in vec4 position;
    layout(location = 0) uniform vec4 unread_here;
    void main() { gl_Position = position; }";

const FRAGMENT: &str = "#version 310 es
    precision highp float;
    struct Light { float power; mat3 turn; vec2 spots[2]; };
    layout(location = 2) uniform float tail[3];
    layout(location = 6) uniform Light lights[2];
    layout(location = 15) uniform mat4 bones[2];
    layout(location = 20) uniform sampler2D image;
    layout(location = 22) uniform float gain;
    uniform vec2 first, pair[2];
    out vec4 result;
    float never_called() { return gain; }
    void main() { result = vec4(tail[0], first.y, pair[1]); }";

const INACTIVE: [u32; 13] = [0, 6, 7, 8, 9, 10, 11, 12, 13, 15, 16, 20, 22];
const UNDECLARED: [u32; 6] = [5, 14, 19, 21, 23, 1000];

fn check(gl: &Canvas, program: glow::Program) {
    unsafe {
        gl.use_program(Some(program));
        assert_eq!(gl.get_active_uniforms(program), 3);
        assert_eq!(gl.get_uniform_location(program, "gain"), None);
        assert_eq!(["first", "pair"].map(|name| gl.uniform(name).unwrap().0), [1, 17]);
        gl.uniform_2_f32(gl.uniform("first").as_ref(), 0.0, 1.0);
        gl.uniform_2_f32(gl.uniform("pair[1]").as_ref(), 0.0, 1.0);
        for location in INACTIVE.map(Location) {
            let mut value = [7.0];
            assert_errors!(gl, NO_ERROR:
                gl.uniform_1_f32(Some(&location), 0.5),
                gl.uniform_4_i32_slice(Some(&location), &[-1; 64]),
                gl.uniform_matrix_4_f32_slice(Some(&location), false, &[0.5; 32]),
                gl.program_uniform_2_f32(program, Some(&location), 0.5, 0.5),
                gl.get_uniform_f32(program, &location, &mut value),
            );
            assert_eq!(value, [7.0]);
        }
        assert_errors!(gl, NO_ERROR: gl.uniform_1_f32(Some(&Location(4)), 0.5));
        for location in UNDECLARED.map(Location) {
            assert_errors!(gl, INVALID_OPERATION:
                gl.uniform_1_f32(Some(&location), 0.5),
                gl.program_uniform_1_f32(program, Some(&location), 0.5),
                gl.get_uniform_f32(program, &location, &mut [0.0]),
            );
        }
    }
    gl.clear_all();
    gl.cover();
    gl.read().assert_all(GREEN);
}

#[test]
fn commands_ignore_them_and_no_other_uniform_takes_them() {
    let gl = Canvas::new(1, 1);
    check(&gl, gl.program(VERTEX, FRAGMENT));
}

#[test]
fn a_binary_keeps_them() {
    let gl = Canvas::new(1, 1);
    unsafe {
        let binary = gl.get_program_binary(gl.program(VERTEX, FRAGMENT)).unwrap();
        let program = gl.create_program().unwrap();
        gl.program_binary(program, &binary);
        check(&gl, program);
    }
}
