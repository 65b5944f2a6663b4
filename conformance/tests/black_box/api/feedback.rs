//! Transform feedback.

use super::{assert_errors, contents};
use glow::{HasContext, LINES, POINTS, TRANSFORM_FEEDBACK_BUFFER as BUFFER};
use tegula_conformance::*;

/// A program that captures each vertex's number, and that number plus 10 times its instance's.
fn capturing_program(gl: &Canvas, mode: u32) -> glow::Program {
    let program = gl.program(
        "#version 300 es
        flat out int vertex, both;
        void main() { vertex = gl_VertexID; both = vertex + 10 * gl_InstanceID; }",
        "#version 300 es\nvoid main() {}",
    );
    unsafe {
        gl.transform_feedback_varyings(program, &["vertex", "both"], mode);
        gl.link_program(program);
        gl.enable(glow::RASTERIZER_DISCARD);
    }
    program
}

#[test]
fn whole_primitives_are_appended_while_not_paused() {
    let gl = Canvas::new(1, 1);
    capturing_program(&gl, glow::INTERLEAVED_ATTRIBS);
    unsafe {
        gl.bind_buffer_base(BUFFER, 0, Some(gl.buffer(BUFFER, &[-1_i32; 13])));
        let query = gl.create_query().unwrap();
        gl.begin_query(glow::TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, query);
        gl.begin_transform_feedback(LINES);
        gl.draw_arrays_instanced(LINES, 1, 3, 2);
        gl.pause_transform_feedback();
        gl.draw_arrays(POINTS, 0, 9);
        gl.resume_transform_feedback();
        gl.draw_arrays(LINES, 7, 2);
        gl.end_transform_feedback();
        gl.end_query(glow::TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
        assert_eq!(gl.get_query_parameter_u32(query, glow::QUERY_RESULT), 3);
    }
    assert_eq!(contents::<i32>(&gl, BUFFER), [1, 1, 2, 2, 1, 11, 2, 12, 7, 7, 8, 8, -1]);
}

#[test]
fn separate_varyings_may_go_to_two_ranges_of_one_buffer() {
    let gl = Canvas::new(1, 1);
    capturing_program(&gl, glow::SEPARATE_ATTRIBS);
    let buffer = Some(gl.buffer(BUFFER, &[-1_i32; 5]));
    unsafe {
        gl.bind_buffer_range(BUFFER, 0, buffer, 12, 8);
        gl.bind_buffer_range(BUFFER, 1, buffer, 0, 8);
        gl.begin_transform_feedback(POINTS);
        gl.draw_arrays_instanced(POINTS, 4, 1, 2);
        gl.end_transform_feedback();
    }
    assert_eq!(contents::<i32>(&gl, BUFFER), [4, 14, -1, 4, 4]);
}

#[test]
fn active_feedback_pins_its_program_and_buffers() {
    let gl = Canvas::new(1, 1);
    let program = capturing_program(&gl, glow::INTERLEAVED_ATTRIBS);
    unsafe {
        let object = gl.create_transform_feedback().unwrap();
        gl.bind_transform_feedback(glow::TRANSFORM_FEEDBACK, Some(object));
        assert_errors!(gl, INVALID_OPERATION:
            gl.begin_transform_feedback(POINTS),
            gl.end_transform_feedback(),
        );
        gl.bind_buffer_base(BUFFER, 0, Some(gl.buffer(BUFFER, &[0_i32; 4])));
        gl.begin_transform_feedback(POINTS);
        assert_errors!(gl, INVALID_OPERATION:
            gl.draw_arrays(LINES, 0, 2),
            gl.use_program(None),
            gl.link_program(program),
            gl.bind_buffer_base(BUFFER, 0, None),
            gl.bind_transform_feedback(glow::TRANSFORM_FEEDBACK, None),
            gl.delete_transform_feedback(object),
            gl.resume_transform_feedback(),
        );
        gl.pause_transform_feedback();
        gl.use_program(None);
        assert_errors!(gl, INVALID_OPERATION: gl.resume_transform_feedback(), gl.link_program(program));
        gl.end_transform_feedback();
        gl.link_program(program);
    }
}

#[test]
fn a_strip_is_captured_as_the_whole_lines_that_fit() {
    let gl = Canvas::new(1, 1);
    capturing_program(&gl, glow::INTERLEAVED_ATTRIBS);
    gl.buffer(glow::ELEMENT_ARRAY_BUFFER, &[5_u8, 3, 8, 1]);
    unsafe {
        gl.bind_buffer_base(BUFFER, 0, Some(gl.buffer(BUFFER, &[-1_i32; 10])));
        let query = gl.create_query().unwrap();
        gl.begin_query(glow::PRIMITIVES_GENERATED, query);
        gl.begin_transform_feedback(LINES);
        gl.draw_elements(glow::LINE_STRIP, 4, glow::UNSIGNED_BYTE, 0);
        gl.end_transform_feedback();
        gl.end_query(glow::PRIMITIVES_GENERATED);
        assert_eq!(gl.get_query_parameter_u32(query, glow::QUERY_RESULT), 3);
    }
    assert_eq!(contents::<i32>(&gl, BUFFER), [5, 5, 3, 3, 3, 3, 8, 8, -1, -1]);
}
