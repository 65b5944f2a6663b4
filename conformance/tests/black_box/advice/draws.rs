//! Advice on draws, and on what they read.

use super::*;
use glow::{ARRAY_BUFFER, TEXTURE_2D};

fn update_texture(gl: &Canvas) {
    let texel = glow::PixelUnpackData::Slice(Some(&RED));
    unsafe {
        gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, glow::RGBA, glow::UNSIGNED_BYTE, texel)
    };
}

#[test]
fn updating_what_a_pending_draw_reads() {
    let gl = advised();
    let texture = plain_texture(&gl);
    show_texture(&gl, 1.0);
    gl.cover();
    unsafe { gl.object_label(glow::TEXTURE, texture.0.get(), Some("glyphs")) };
    update_texture(&gl);
    assert_advice(
        COPIED_IN_USE,
        "glTexSubImage2D",
        &["texture 1 \"glyphs\" (65.5 kB)", "take turns"],
    );
    unsafe { gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 0, &[0; 16]) };
    assert_advice(COPIED_IN_USE, "glBufferSubData", &["buffer 1 (64 B)", "glBufferData"]);
}

#[test]
fn updating_between_frames_with_new_storage_or_unsynchronized() {
    let gl = advised();
    plain_texture(&gl);
    show_texture(&gl, 1.0);
    unsafe {
        gl.cover();
        gl.buffer_data_u8_slice(ARRAY_BUFFER, &[0; 64], glow::STREAM_DRAW);
        gl.cover();
        gl.map_buffer_range(
            ARRAY_BUFFER,
            0,
            16,
            glow::MAP_WRITE_BIT | glow::MAP_UNSYNCHRONIZED_BIT,
        );
        gl.unmap_buffer(ARRAY_BUFFER);
        gl.cover();
        end_frame(&gl);
        update_texture(&gl);
        gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 0, &[0; 16]);
    }
    assert_no_advice();
}

fn tiled(repeats: f32, filter: u32) -> Canvas {
    let gl = advised();
    plain_texture(&gl);
    unsafe {
        gl.generate_mipmap(TEXTURE_2D);
        gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_MIN_FILTER, filter as i32);
    }
    show_texture(&gl, repeats);
    gl.cover();
    end_frame(&gl);
    gl
}

#[test]
fn minifying_without_mipmaps() {
    let _gl = tiled(4.0, glow::LINEAR);
    assert_advice(
        NO_MIPMAPS,
        "glDrawArrays",
        &["texture 1 ", "lookups of program 1 ", "glGenerateMipmap"],
    );
}

#[test]
fn minifying_with_mipmaps_or_only_by_half() {
    for (repeats, filter) in [(4.0, glow::LINEAR_MIPMAP_NEAREST), (2.0, glow::LINEAR)] {
        let _gl = tiled(repeats, filter);
        assert_no_advice();
    }
}

/// The two triangles of each square that the canvas divides into.
fn grid(gl: &Canvas, side: i32) -> Vec<[f32; 4]> {
    let (across, corners) = (SIZE / side, [[0, 0], [1, 0], [0, 1], [0, 1], [1, 0], [1, 1]]);
    let place = |index: i32| (index * side) as f32;
    let square =
        |at: i32| corners.map(|[x, y]| gl.at(place(at % across + x), place(at / across + y)));
    (0..across * across).flat_map(square).collect()
}

fn mesh(side: i32) -> Canvas {
    let gl = advised();
    gl.pen(RED);
    gl.draw(glow::TRIANGLES, &grid(&gl, side));
    end_frame(&gl);
    gl
}

#[test]
fn triangles_of_two_pixels() {
    let _gl = mesh(2);
    assert_advice(
        TINY_TRIANGLES,
        "glDrawArrays",
        &["8,192 triangles", "2.0 pixels", "simpler mesh"],
    );
}

#[test]
fn triangles_of_thirty_two_pixels() {
    let _gl = mesh(8);
    assert_no_advice();
}

fn layers(depths: [f32; 4], blends: bool) -> Canvas {
    let gl = advised();
    unsafe { gl.enable(glow::DEPTH_TEST) };
    if blends {
        gl.count_fragments();
    }
    depths.into_iter().for_each(|depth| gl.fill(BLUE, depth));
    end_frame(&gl);
    gl
}

#[test]
fn opaque_layers_from_the_back() {
    let _gl = layers([0.8, 0.6, 0.4, 0.2], false);
    assert_advice(BACK_TO_FRONT, "glDrawArrays", &["75%", "front to back"]);
}

#[test]
fn opaque_layers_from_the_front_and_blended_ones_from_the_back() {
    for (depths, blends) in [([0.2, 0.4, 0.6, 0.8], false), ([0.8, 0.6, 0.4, 0.2], true)] {
        let _gl = layers(depths, blends);
        assert_no_advice();
    }
}

/// Draws 256 squares, `together` at a time, and calls `between` before each draw.
fn squares(together: i32, between: fn(&Canvas, i32)) -> Canvas {
    let gl = advised();
    gl.pen(RED);
    gl.attribute(0, &grid(&gl, 8));
    for draw in 0..256 / together {
        between(&gl, draw);
        unsafe { gl.draw_arrays(glow::TRIANGLES, 6 * together * draw, 6 * together) };
    }
    end_frame(&gl);
    gl
}

#[test]
fn a_draw_for_each_square() {
    let _gl = squares(1, |_, _| {});
    assert_advice(MANY_DRAWS, "glDrawArrays", &["256 small draws", "could be 1.", "instancing"]);
}

#[test]
fn few_draws_or_ones_that_differ() {
    let scissor = |gl: &Canvas, draw| unsafe {
        gl.enable(glow::SCISSOR_TEST);
        gl.scissor(0, 0, SIZE, SIZE - draw % 2);
    };
    for (together, between) in [(4, (|_, _| {}) as fn(&Canvas, i32)), (1, scissor)] {
        let _gl = squares(together, between);
        assert_no_advice();
    }
}
