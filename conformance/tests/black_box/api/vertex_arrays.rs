//! Vertex arrays, indices and instances.

use super::{assert_errors, raw};
use glow::{FLOAT, HasContext, POINTS, UNSIGNED_BYTE};
use tegula_conformance::*;

/// The middle of each pixel of a canvas that is one pixel high.
fn centres(gl: &Canvas) -> Vec<[f32; 4]> {
    (0..gl.width).map(|x| gl.at(x as f32 + 0.5, 0.5)).collect()
}

unsafe fn point_at_memory(location: u32, size: i32, ty: u32, pointer: *const u8) {
    unsafe {
        raw!("glVertexAttribPointer"(
            location => u32, size => i32, ty => u32, 1 => u8, 0 => i32, pointer => *const u8
        ));
    }
}

#[test]
fn client_arrays_are_read_during_the_call() {
    let gl = Canvas::new(4, 1);
    let (positions, mut colors) = (centres(&gl), [WHITE, RED, WHITE, BLUE]);
    let indices = [3_u8, 255, 1];
    gl.pen(WHITE);
    unsafe {
        gl.enable(glow::PRIMITIVE_RESTART_FIXED_INDEX);
        gl.enable_vertex_attrib_array(0);
        gl.enable_vertex_attrib_array(1);
        point_at_memory(0, 4, FLOAT, positions.as_ptr().cast());
        point_at_memory(1, 4, UNSIGNED_BYTE, colors.as_ptr().cast());
        raw!("glDrawElements"(POINTS => u32, 3 => i32, UNSIGNED_BYTE => u32, indices.as_ptr() => *const u8));
        colors.fill(GREEN);
        point_at_memory(1, 4, UNSIGNED_BYTE, colors.as_ptr().cast());
        gl.draw_arrays(POINTS, 2, 1);
    }
    gl.read().assert_art(".RGB");
}

#[test]
fn a_divisor_advances_a_client_array_by_instance() {
    let gl = Canvas::new(3, 1);
    let colors = [RED, GREEN];
    gl.pen(WHITE);
    gl.attribute(0, &centres(&gl));
    unsafe {
        gl.bind_buffer(glow::ARRAY_BUFFER, None);
        point_at_memory(1, 4, UNSIGNED_BYTE, colors.as_ptr().cast());
        gl.enable_vertex_attrib_array(1);
        gl.vertex_attrib_divisor(0, 1);
        gl.vertex_attrib_divisor(1, 2);
        gl.draw_arrays_instanced(POINTS, 100, 1, 3);
    }
    gl.read().assert_art("RRG");
}

#[test]
fn the_offset_into_a_deleted_buffer_is_not_taken_for_a_pointer() {
    let gl = Canvas::new(1, 1);
    gl.pen(GREEN);
    let buffer = gl.attribute(1, &[[1.0; 4]; 8]);
    unsafe {
        gl.vertex_attrib_pointer_f32(1, 4, FLOAT, false, 0, 16);
        gl.delete_buffer(buffer);
    }
    gl.cover();
    gl.read().assert_all(GREEN);
}

#[test]
fn a_vertex_array_object_keeps_its_attributes_and_indices() {
    let gl = Canvas::new(3, 1);
    gl.pen(GREEN);
    unsafe {
        let array = gl.create_vertex_array().unwrap();
        gl.bind_vertex_array(Some(array));
        gl.attribute(0, &centres(&gl));
        gl.buffer(glow::ELEMENT_ARRAY_BUFFER, &[1_u32, 2, 0]);
        gl.bind_vertex_array(None);
        assert_eq!(gl.get_parameter_i32(glow::ELEMENT_ARRAY_BUFFER_BINDING), 0);
        gl.bind_vertex_array(Some(array));
        gl.draw_elements(POINTS, 2, glow::UNSIGNED_INT, 4);
        gl.delete_vertex_array(array);
        assert_eq!(gl.get_parameter_i32(glow::VERTEX_ARRAY_BINDING), 0);
        assert_errors!(gl, INVALID_OPERATION: gl.bind_vertex_array(Some(array)));
    }
    gl.read().assert_art("G.G");
}

#[test]
fn bad_formats_and_draws_are_refused() {
    let gl = Canvas::new(1, 1);
    unsafe {
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        assert_errors!(gl, INVALID_VALUE:
            gl.vertex_attrib_pointer_f32(16, 4, FLOAT, false, 0, 0),
            gl.vertex_attrib_pointer_f32(0, 5, FLOAT, false, 0, 0),
            gl.vertex_attrib_pointer_f32(0, 4, FLOAT, false, -4, 0),
            gl.draw_arrays(POINTS, 0, -1),
            gl.draw_arrays_instanced(POINTS, 0, 1, -1),
        );
        assert_errors!(gl, INVALID_ENUM:
            gl.vertex_attrib_pointer_i32(0, 4, FLOAT, 0, 0),
            gl.draw_arrays(FLOAT, 0, 1),
            gl.draw_elements(POINTS, 1, glow::BYTE, 0),
        );
        assert_errors!(gl, INVALID_OPERATION:
            gl.vertex_attrib_pointer_f32(0, 3, glow::INT_2_10_10_10_REV, false, 0, 0),
            gl.vertex_attrib_pointer_f32(0, 4, FLOAT, false, 0, 64),
        );
    }
}

#[test]
fn attributes_share_a_binding_at_their_own_offsets() {
    let gl = Canvas::new(2, 1);
    let [left, right] = [gl.at(0.5, 0.5), gl.at(1.5, 0.5)];
    let vertices = [[0.0; 4], [0.0, 0.0, 1.0, 1.0], left, [1.0, 0.0, 0.0, 1.0], right];
    let buffer = Some(gl.buffer(glow::COPY_READ_BUFFER, &vertices));
    gl.pen(WHITE);
    unsafe {
        assert_errors!(gl, INVALID_OPERATION: gl.bind_vertex_buffer(7, buffer, 16, 32));
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        gl.bind_vertex_buffer(7, buffer, 16, 32);
        for (attribute, offset) in [(0, 16), (1, 0)] {
            gl.vertex_attrib_format_f32(attribute, 4, FLOAT, false, offset);
            gl.vertex_attrib_binding(attribute, 7);
            gl.enable_vertex_attrib_array(attribute);
        }
        gl.draw_arrays(POINTS, 0, 2);
    }
    gl.read().assert_art("BR");
}
