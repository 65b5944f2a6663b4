//! Buffer objects.

use super::{assert_errors, contents, raw};
use glow::{ARRAY_BUFFER, COPY_READ_BUFFER, HasContext, MAP_READ_BIT, MAP_WRITE_BIT};
use tegula_conformance::*;

#[test]
fn writes_copies_and_mappings_change_only_their_range() {
    let gl = Canvas::new(1, 1);
    gl.buffer(COPY_READ_BUFFER, &[20_u8, 21, 22]);
    gl.buffer(ARRAY_BUFFER, &[0_u8, 1, 2, 3, 4, 5, 6, 7]);
    unsafe {
        gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 1, &[11]);
        gl.copy_buffer_sub_data(COPY_READ_BUFFER, ARRAY_BUFFER, 1, 2, 2);
        gl.copy_buffer_sub_data(ARRAY_BUFFER, ARRAY_BUFFER, 1, 6, 1);
        gl.map_buffer_range(ARRAY_BUFFER, 4, 2, MAP_WRITE_BIT).write(44);
        gl.unmap_buffer(ARRAY_BUFFER);
    }
    assert_eq!(contents::<u8>(&gl, ARRAY_BUFFER), [0, 11, 21, 22, 44, 5, 11, 7]);
}

#[test]
fn a_failed_call_leaves_the_buffer_whole() {
    let gl = Canvas::new(1, 1);
    gl.buffer(ARRAY_BUFFER, &[1_u8, 2, 3, 4]);
    unsafe {
        assert_errors!(gl, INVALID_VALUE:
            gl.buffer_data_size(ARRAY_BUFFER, -1, glow::STATIC_DRAW),
            gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 3, &[9, 9]),
            gl.copy_buffer_sub_data(ARRAY_BUFFER, ARRAY_BUFFER, 0, 1, 2),
            gl.map_buffer_range(ARRAY_BUFFER, 2, 3, MAP_READ_BIT),
            gl.map_buffer_range(ARRAY_BUFFER, 0, 4, 1 << 20),
        );
        assert_errors!(gl, INVALID_OPERATION:
            gl.buffer_data_size(COPY_READ_BUFFER, 4, glow::STATIC_DRAW),
            gl.map_buffer_range(ARRAY_BUFFER, 0, 0, MAP_READ_BIT),
            gl.map_buffer_range(ARRAY_BUFFER, 0, 4, MAP_READ_BIT | glow::MAP_INVALIDATE_RANGE_BIT),
            gl.unmap_buffer(ARRAY_BUFFER),
        );
        assert_errors!(gl, INVALID_ENUM: gl.buffer_data_size(ARRAY_BUFFER, 4, glow::FLOAT));
        assert_errors!(gl, OUT_OF_MEMORY: raw!("glBufferData"(
            ARRAY_BUFFER => u32, isize::MAX => isize, 0 => usize, glow::STATIC_DRAW => u32
        )));
    }
    assert_eq!(contents::<u8>(&gl, ARRAY_BUFFER), [1, 2, 3, 4]);
}

#[test]
fn a_mapped_buffer_cannot_be_used() {
    let gl = Canvas::new(1, 1);
    gl.pen(RED);
    gl.attribute(0, &[[0.0, 0.0, 0.0, 1.0]]);
    unsafe {
        gl.map_buffer_range(ARRAY_BUFFER, 0, 4, MAP_READ_BIT);
        assert_errors!(gl, INVALID_OPERATION:
            gl.draw_arrays(glow::POINTS, 0, 1),
            gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 8, &[1]),
            gl.map_buffer_range(ARRAY_BUFFER, 8, 4, MAP_READ_BIT),
            gl.flush_mapped_buffer_range(ARRAY_BUFFER, 0, 4),
        );
    }
    gl.read().assert_all(CLEAR);
}

#[test]
fn deleting_unbinds_from_the_context_but_not_from_other_vertex_arrays() {
    let gl = Canvas::new(1, 1);
    gl.pen(GREEN);
    unsafe {
        let array = gl.create_vertex_array().ok();
        gl.bind_vertex_array(array);
        let buffer = gl.attribute(0, &[[0.0, 0.0, 0.0, 1.0]]);
        gl.bind_buffer_base(glow::UNIFORM_BUFFER, 3, Some(buffer));
        gl.bind_vertex_array(None);
        gl.delete_buffer(buffer);
        assert!(!gl.is_buffer(buffer));
        assert_eq!(gl.get_parameter_i32(glow::ARRAY_BUFFER_BINDING), 0);
        assert_eq!(gl.get_parameter_indexed_i32(glow::UNIFORM_BUFFER_BINDING, 3), 0);
        gl.bind_vertex_array(array);
        gl.draw_arrays(glow::POINTS, 0, 1);
    }
    gl.read().assert_all(GREEN);
}

#[test]
fn every_draw_from_a_ring_buffer_sees_its_own_vertices() {
    let gl = Canvas::new(40, 1);
    gl.pen(GREEN);
    gl.attribute(0, &[[0.0; 4]; 16]);
    for x in 0..40 {
        let slot = x % 16;
        unsafe {
            let point = gl.at(x as f32 + 0.5, 0.5);
            gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, slot * 16, bytemuck::bytes_of(&point));
            gl.draw_arrays(glow::POINTS, slot, 1);
        }
    }
    gl.read().assert_all(GREEN);
}
