//! Draws and dispatches whose arguments are in a buffer.

use super::{assert_errors, contents};
use glow::{DRAW_INDIRECT_BUFFER, HasContext, POINTS, SHADER_STORAGE_BUFFER};
use tegula_conformance::*;

#[test]
fn a_compute_shader_writes_the_arguments_of_a_draw() {
    let gl = Canvas::new(4, 1);
    let source = "#version 310 es
        layout(local_size_x = 1) in;
        layout(std430, binding = 2) buffer Command { uint count, instances, first; int base; };
        void main() { atomicAdd(count, 1u); base = -5; }";
    gl.try_program(&[(glow::COMPUTE_SHADER, source)]).unwrap();
    let command = gl.buffer(DRAW_INDIRECT_BUFFER, &[0_u32, 1, 1, 0, 0]);
    gl.buffer(glow::DISPATCH_INDIRECT_BUFFER, &[9_u32, 1, 2, 1]);
    unsafe {
        gl.bind_buffer_base(SHADER_STORAGE_BUFFER, 2, Some(command));
        gl.dispatch_compute_indirect(4);
        gl.memory_barrier(glow::COMMAND_BARRIER_BIT);
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        gl.pen(GREEN);
        gl.attribute(0, &[0.5, 1.5, 2.5, 3.5].map(|x| gl.at(x, 0.5)));
        gl.buffer(glow::ELEMENT_ARRAY_BUFFER, &[5_u16, 6, 8, 7]);
        gl.draw_elements_indirect_offset(POINTS, glow::UNSIGNED_SHORT, 0);
    }
    gl.read().assert_art(".G.G");
    assert_eq!(contents::<i32>(&gl, DRAW_INDIRECT_BUFFER), [2, 1, 1, -5, 0]);
}

#[test]
fn all_that_an_indirect_draw_reads_must_be_in_buffers() {
    let gl = Canvas::new(1, 1);
    gl.pen(RED);
    gl.buffer(DRAW_INDIRECT_BUFFER, &[1_u32, 1, 0, 0, 0]);
    unsafe {
        assert_errors!(gl, INVALID_OPERATION: gl.draw_arrays_indirect_offset(POINTS, 0));
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        assert_errors!(gl, INVALID_VALUE: gl.draw_arrays_indirect_offset(POINTS, 2));
        assert_errors!(gl, INVALID_OPERATION:
            gl.draw_arrays_indirect_offset(POINTS, 8),
            gl.draw_elements_indirect_offset(POINTS, glow::UNSIGNED_BYTE, 0),
            gl.dispatch_compute(1, 1, 1),
        );
        gl.enable_vertex_attrib_array(5);
        assert_errors!(gl, INVALID_OPERATION: gl.draw_arrays_indirect_offset(POINTS, 0));
    }
    gl.read().assert_all(CLEAR);
}
