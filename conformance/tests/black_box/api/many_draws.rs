//! EXT_base_instance, EXT_multi_draw_arrays and EXT_multi_draw_indirect.

use super::{assert_errors, raw};
use glow::*;
use tegula_conformance::{BLUE, CLEAR, Canvas, GREEN, RED, Rgba, WHITE};

const PALETTE: [Rgba; 4] = [RED, GREEN, BLUE, WHITE];

/// Draws a point in column `gl_VertexID` and row `gl_InstanceID`, with indices that count from 0.
/// Its colour is from [`PALETTE`], which advances every `divisor` instances.
fn grid(divisor: u32) -> Canvas {
    let gl = Canvas::new(4, 3);
    gl.program(
        "#version 300 es
        in vec4 position, color;
        out vec4 tint;
        void main() {
            gl_Position = vec4(position.x, (float(gl_InstanceID) - 1.0) / 1.5, 0, 1);
            gl_PointSize = 1.0;
            tint = color;
        }",
        "#version 300 es\nin lowp vec4 tint; out lowp vec4 result; void main() { result = tint; }",
    );
    unsafe {
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        feed(&gl, divisor);
    }
    gl
}

fn feed(gl: &Canvas, divisor: u32) {
    gl.attribute(0, &[0.5, 1.5, 2.5, 3.5].map(|x| gl.at(x, 0.0)));
    gl.attribute(1, &PALETTE.map(|color| color.map(|channel| f32::from(channel) / 255.0)));
    gl.buffer(ELEMENT_ARRAY_BUFFER, &[0_u16, 1, 2, 3]);
    unsafe { gl.vertex_attrib_divisor(1, divisor) };
}

unsafe fn arrays_from(first: i32, instances: i32, base_instance: u32) {
    unsafe {
        raw!("glDrawArraysInstancedBaseInstanceEXT"(
            POINTS => u32, first => i32, 1 => i32, instances => i32, base_instance => u32
        ))
    }
}

unsafe fn arrays_indirect(offset: usize, draws: i32, stride: i32) {
    unsafe {
        raw!("glMultiDrawArraysIndirectEXT"(
            POINTS => u32, offset => usize, draws => i32, stride => i32
        ))
    }
}

unsafe fn multi_arrays(firsts: &[i32], counts: &[i32], draws: i32) {
    let (firsts, counts) = (firsts.as_ptr(), counts.as_ptr());
    unsafe {
        raw!("glMultiDrawArraysEXT"(
            POINTS => u32, firsts => *const i32, counts => *const i32, draws => i32
        ))
    }
}

#[test]
fn a_base_instance_is_added_after_the_division_and_not_to_the_instance_id() {
    let gl = grid(2);
    unsafe {
        arrays_from(0, 3, 1);
        raw!("glDrawElementsInstancedBaseInstanceEXT"(
            POINTS => u32, 1 => i32, UNSIGNED_SHORT => u32, 2 => usize, 3 => i32, 2 => u32
        ));
        raw!("glDrawElementsInstancedBaseVertexBaseInstanceEXT"(
            POINTS => u32, 1 => i32, UNSIGNED_SHORT => u32, 2 => usize, 1 => i32, 2 => i32, 3 => u32
        ));
        arrays_from(2, 1, u32::MAX);
    }
    gl.read().assert_art("BW.. GB.. GB.W");
}

#[test]
fn a_base_instance_moves_an_array_in_client_memory() {
    let gl = grid(1);
    unsafe {
        gl.bind_vertex_array(None);
        feed(&gl, 1);
        gl.bind_buffer(ARRAY_BUFFER, None);
        let colors = PALETTE;
        raw!("glVertexAttribPointer"(
            1 => u32, 4 => i32, UNSIGNED_BYTE => u32, 1 => u8, 0 => i32, colors.as_ptr() => *const Rgba
        ));
        arrays_from(1, 2, 2);
    }
    gl.read().assert_art(".... .W.. .B..");
}

#[test]
fn one_call_draws_several_ranges_of_vertices_or_indices() {
    let gl = grid(0);
    unsafe { multi_arrays(&[3, 2, 0], &[1, 0, 2], 3) };
    gl.read().assert_art(".... .... RG.W");
    gl.clear_all();
    let (counts, offsets) = ([2, 1], [4_usize, 0]);
    unsafe {
        raw!("glMultiDrawElementsEXT"(
            POINTS => u32, &counts => &[i32; 2], UNSIGNED_SHORT => u32, &offsets => &[usize; 2], 2 => i32
        ));
    }
    gl.read().assert_art(".... .... R.BW");
}

#[test]
fn indirect_commands_are_packed_or_lie_a_stride_apart() {
    let gl = grid(1);
    gl.buffer(DRAW_INDIRECT_BUFFER, &[[9_u32; 4], [1, 2, 0, 1], [2, 1, 2, 3]]);
    unsafe { arrays_indirect(16, 2, 0) };
    gl.read().assert_art(".... B... G.WW");
    gl.clear_all();
    gl.buffer(DRAW_INDIRECT_BUFFER, &[[1, 3, 2, -1, 1, 9], [1, 1, 0, 3, 0, 9_i32]]);
    unsafe {
        raw!("glMultiDrawElementsIndirectEXT"(
            POINTS => u32, UNSIGNED_SHORT => u32, 0 => usize, 2 => i32, 24 => i32
        ));
    }
    gl.read().assert_art(".W.. .B.. .G.R");
}

#[test]
fn a_call_with_one_bad_draw_makes_none() {
    let gl = grid(1);
    gl.buffer(DRAW_INDIRECT_BUFFER, &[[1_u32, 1, 0, 0]; 2]);
    unsafe {
        assert_errors!(gl, INVALID_VALUE:
            multi_arrays(&[0, 1], &[1, -1], 2),
            multi_arrays(&[0], &[1], -1),
            arrays_from(0, -1, 0),
            arrays_indirect(0, 0, 0),
            arrays_indirect(0, -1, 0),
            arrays_indirect(0, 1, 18),
            arrays_indirect(2, 1, 0),
        );
        assert_errors!(gl, INVALID_OPERATION:
            arrays_indirect(0, 3, 0),
            arrays_indirect(0, 2, 20),
            arrays_indirect(usize::MAX - 3, i32::MAX, 1 << 30),
        );
    }
    gl.read().assert_all(CLEAR);
}
