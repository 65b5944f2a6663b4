//! Program interface queries.

use super::{assert_errors, raw};
use glow::{BUFFER_VARIABLE, HasContext, SHADER_STORAGE_BLOCK, UNIFORM};
use std::ffi::{CStr, c_char};
use tegula_conformance::*;

const SHADER: &str = "#version 310 es
    layout(local_size_x = 2, local_size_y = 3) in;
    struct Item { vec3 place; float weights[2]; };
    layout(std430, binding = 5) buffer Data { uint total; Item items[]; };
    layout(binding = 1, offset = 8) uniform atomic_uint counter;
    layout(location = 20) uniform float scales[4];
    void main() {
        total = atomicCounterIncrement(counter);
        items[0].place = vec3(items[1].weights[1] * scales[total]);
    }";

fn index_of(program: glow::Program, interface: u32, name: &CStr) -> u32 {
    unsafe {
        raw!("glGetProgramResourceIndex"(program.0.get() => u32, interface => u32, name.as_ptr() => *const c_char) -> u32)
    }
}

#[test]
fn resources_report_their_layout() {
    let gl = Canvas::new(1, 1);
    let program = gl.try_program(&[(glow::COMPUTE_SHADER, SHADER)]).unwrap();
    let ask = |interface, name, properties: &[u32]| unsafe {
        gl.get_program_resource_i32(
            program,
            interface,
            index_of(program, interface, name),
            properties,
        )
    };
    let layout =
        [glow::OFFSET, glow::ARRAY_SIZE, glow::TOP_LEVEL_ARRAY_SIZE, glow::TOP_LEVEL_ARRAY_STRIDE];
    assert_eq!(ask(BUFFER_VARIABLE, c"items[0].weights", &layout), [28, 2, 0, 32]);
    let users = [
        glow::BUFFER_BINDING,
        glow::REFERENCED_BY_COMPUTE_SHADER,
        glow::REFERENCED_BY_VERTEX_SHADER,
    ];
    assert_eq!(ask(SHADER_STORAGE_BLOCK, c"Data", &users), [5, 1, 0]);
    let place = [glow::LOCATION, glow::OFFSET, glow::ATOMIC_COUNTER_BUFFER_INDEX];
    assert_eq!(ask(UNIFORM, c"counter", &place), [-1, 8, 0]);
    assert_eq!(ask(UNIFORM, c"scales[0]", &place), [20, -1, -1]);
    assert_eq!(index_of(program, UNIFORM, c"scales[1]"), glow::INVALID_INDEX);
    assert_eq!(gl.uniform("scales[3]"), Some(glow::NativeUniformLocation(23)));
}

#[test]
fn a_question_must_suit_its_interface_and_its_program() {
    let gl = Canvas::new(1, 1);
    let program = gl.try_program(&[(glow::COMPUTE_SHADER, SHADER)]).unwrap();
    unsafe {
        assert_errors!(gl, INVALID_OPERATION:
            gl.get_program_resource_i32(program, SHADER_STORAGE_BLOCK, 0, &[glow::TYPE]),
            gl.get_program_parameter_i32(program, glow::GEOMETRY_VERTICES_OUT),
        );
        assert_errors!(gl, INVALID_VALUE: gl.get_program_resource_i32(program, UNIFORM, 2, &[glow::TYPE]));
        assert_errors!(gl, INVALID_ENUM:
            gl.get_program_resource_i32(program, UNIFORM, 0, &[glow::RGBA]),
            index_of(program, glow::ATOMIC_COUNTER_BUFFER, c"counter"),
        );
    }
}
