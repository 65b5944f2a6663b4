//! The stencil test and its operations (4.1.4).

use super::COMPARISONS;
use glow::HasContext;
use tegula_conformance::*;

/// A canvas one pixel high, with the stencil test on and these stencil values.
fn stencilled(values: &[u8]) -> Canvas {
    let gl = Canvas::new(values.len() as i32, 1);
    gl.pen(CLEAR);
    unsafe {
        gl.enable(glow::STENCIL_TEST);
        gl.stencil_op(glow::KEEP, glow::KEEP, glow::REPLACE);
        for (x, &value) in (0..).zip(values) {
            gl.stencil_func(glow::ALWAYS, value.into(), !0);
            gl.rectangle(x..x + 1, 0..1, 0.5);
        }
        gl.stencil_op(glow::KEEP, glow::KEEP, glow::KEEP);
    }
    gl
}

/// Adds the stencil bits up in the red channel.
fn read_stencil(gl: &Canvas) -> Vec<u8> {
    gl.count_fragments();
    unsafe {
        gl.disable(glow::DEPTH_TEST);
        gl.clear(glow::COLOR_BUFFER_BIT);
        gl.stencil_op(glow::KEEP, glow::KEEP, glow::KEEP);
        for bit in (0..8).map(|shift| 1u8 << shift) {
            gl.stencil_func(glow::EQUAL, 255, bit.into());
            gl.fill([bit; 4], 0.5);
        }
    }
    gl.read().pixels.iter().map(|pixel| pixel[0]).collect()
}

#[test]
fn each_function_compares_the_masked_reference_with_the_masked_value() {
    for (function, passes) in COMPARISONS {
        let gl = stencilled(&[0x06, 0xf5, 0xa4]);
        unsafe { gl.stencil_func(function, 0x35, 0x0f) };
        gl.fill(GREEN, 0.5);
        gl.read().assert_each(|x, _| if passes[x as usize] { GREEN } else { CLEAR });
    }
}

#[test]
fn each_operation_saturates_or_wraps_as_specified() {
    for (operation, expected) in [
        (glow::KEEP, [0, 100, 255]),
        (glow::ZERO, [0, 0, 0]),
        (glow::REPLACE, [7, 7, 7]),
        (glow::INCR, [1, 101, 255]),
        (glow::DECR, [0, 99, 254]),
        (glow::INVERT, [255, 155, 0]),
        (glow::INCR_WRAP, [1, 101, 0]),
        (glow::DECR_WRAP, [255, 99, 254]),
    ] {
        let gl = stencilled(&[0, 100, 255]);
        unsafe {
            gl.stencil_func(glow::ALWAYS, 7, !0);
            gl.stencil_op(glow::KEEP, glow::KEEP, operation);
        }
        gl.cover();
        assert_eq!(read_stencil(&gl), expected, "{operation:#x}");
    }
}

#[test]
fn the_two_tests_choose_the_operation_and_a_discard_prevents_it() {
    let gl = stencilled(&[9, 5, 5, 9, 5]);
    gl.fragment_program("void main() { if (gl_FragCoord.x > 3.0) discard; result = vec4(1); }");
    unsafe {
        gl.enable(glow::DEPTH_TEST);
        gl.stencil_func(glow::EQUAL, 5, !0);
        gl.stencil_op(glow::ZERO, glow::DECR, glow::INCR);
    }
    gl.rectangle(0..2, 0..1, 1.0);
    gl.rectangle(2..5, 0..1, 0.5);
    gl.read().assert_art("..W..");
    assert_eq!(read_stencil(&gl), [0, 4, 6, 9, 5]);
}

#[test]
fn the_write_mask_guards_draws_and_clears_and_the_reference_is_clamped() {
    let gl = stencilled(&[0x00, 0xa5]);
    unsafe {
        gl.stencil_mask(0x03);
        gl.stencil_func(glow::ALWAYS, 0x100, !0);
        gl.stencil_op(glow::KEEP, glow::KEEP, glow::REPLACE);
        gl.cover();
        gl.stencil_mask(0x30);
        gl.clear_stencil(0x1d0);
        gl.clear(glow::STENCIL_BUFFER_BIT);
    }
    assert_eq!(read_stencil(&gl), [0x13, 0x97]);
}

#[test]
fn overlapping_faces_of_one_draw_each_apply_their_own_operation() {
    let gl = stencilled(&[10]);
    let front = [[-1.0, 0.0], [2.0, 0.0], [0.5, 2.0]];
    let back = [front[1], front[0], front[2]];
    unsafe {
        gl.stencil_op_separate(glow::FRONT, glow::KEEP, glow::KEEP, glow::INCR_WRAP);
        gl.stencil_op_separate(glow::BACK, glow::KEEP, glow::KEEP, glow::DECR_WRAP);
    }
    gl.draw_at(glow::TRIANGLES, &[front, back, front].concat().repeat(100));
    assert_eq!(read_stencil(&gl), [110]);
}
