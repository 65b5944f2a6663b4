//! Advice obeys the application, stays brief, and changes nothing.

use super::*;

/// Earns advice on a new buffer.
fn be_careless(gl: &Canvas) {
    gl.fill(RED, 0.5);
    unsafe { gl.buffer_sub_data_u8_slice(glow::ARRAY_BUFFER, 0, &[0; 16]) };
}

#[test]
fn advice_comes_once_an_object_and_four_times_a_kind() {
    let gl = advised();
    be_careless(&gl);
    for _ in 0..10 {
        unsafe {
            gl.draw_arrays(glow::TRIANGLES, 0, 3);
            gl.buffer_sub_data_u8_slice(glow::ARRAY_BUFFER, 0, &[0; 16]);
        }
    }
    assert_eq!(messages().len(), 1);
    (0..10).for_each(|_| be_careless(&gl));
    assert_eq!(messages().len(), 3);
}

#[test]
fn advice_follows_the_switch_and_the_filter() {
    let gl = Canvas::new(SIZE, SIZE);
    let (api, performance) = (glow::DEBUG_SOURCE_API, glow::DEBUG_TYPE_PERFORMANCE);
    let control = |ids: &[u32], allowed| unsafe {
        gl.debug_message_control(api, performance, glow::DONT_CARE, ids, allowed);
        be_careless(&gl);
        messages().len()
    };
    assert_eq!(control(&[], true), 0);
    unsafe { gl.enable(glow::DEBUG_OUTPUT) };
    assert_eq!(control(&[], false), 0);
    assert_eq!(control(&[NO_MIPMAPS], true), 0);
    assert_eq!(control(&[COPIED_IN_USE], true), 1);
}

#[test]
fn advice_changes_neither_pixels_nor_counters() {
    let draw = |gl: Canvas| {
        let mut random = Random(9);
        let texels = Vec::from_iter((0..64 * 64).map(|_| random.color()));
        gl.texture(64, 64, &texels);
        unsafe { gl.enable(glow::DEPTH_TEST) };
        for layer in 1..6 {
            show_texture(&gl, layer as f32 * 3.0);
            gl.rectangle(layer * 9..SIZE, 0..SIZE - layer * 7, 1.0 / (layer + 1) as f32);
        }
        (gl.read().pixels, gl.context.take_pass_reports())
    };
    assert!(draw(advised()) == draw(Canvas::new(SIZE, SIZE)));
}
