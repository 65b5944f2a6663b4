//! `TEGULA_POISON=1`.

use super::{POISON, off_and_on};
use glow::*;
use tegula_conformance::{BLUE, CLEAR, Canvas, GREEN, RED, Rgba, WHITE};

const LOCAL_STORAGE: u32 = 0x8f64;

fn chequer(x: i32, y: i32) -> Rgba {
    if (x / 8 + y / 8) % 2 == 0 { [255, 0, 255, 255] } else { GREEN }
}

/// The pattern if poison is on, and else the colour.
fn poison_or(is_on: bool, color: Rgba) -> impl Fn(i32, i32) -> Rgba {
    move |x, y| if is_on { chequer(x, y) } else { color }
}

#[test]
fn an_invalidated_attachment_is_poisoned_where_it_was_invalidated() {
    off_and_on(POISON, |is_on| {
        for samples in [0, 4] {
            let gl = Canvas::multisampled(24, 16, samples);
            gl.fill(RED, 0.5);
            unsafe {
                gl.invalidate_sub_framebuffer(FRAMEBUFFER, &[COLOR_ATTACHMENT0], 4, -3, 99, 13)
            };
            gl.resolve().assert_each(|x, y| poison_or(is_on && x >= 4 && y < 10, RED)(x, y));
            unsafe { gl.finish() };
            unsafe { gl.invalidate_framebuffer(FRAMEBUFFER, &[COLOR_ATTACHMENT0]) };
            gl.pen(BLUE);
            gl.rectangle(0..24, 0..4, 0.5);
            gl.resolve().assert_where(0, |x, y| {
                if y < 4 { Some(BLUE) } else { is_on.then(|| chequer(x, y)) }
            });
        }
    });
}

#[test]
fn invalidating_depth_spares_stencil_and_earlier_draws() {
    off_and_on(POISON, |is_on| unsafe {
        let gl = Canvas::new(16, 16);
        gl.finish();
        gl.enable(DEPTH_TEST);
        gl.depth_mask(false);
        gl.fill(RED, 0.5);
        gl.invalidate_framebuffer(FRAMEBUFFER, &[DEPTH_ATTACHMENT]);
        gl.enable(STENCIL_TEST);
        gl.stencil_func(EQUAL, 0, 0xff);
        gl.fill(BLUE, 0.5);
        gl.read().assert_each(|x, y| if is_on && chequer(x, y) != GREEN { RED } else { BLUE });
    });
}

#[test]
fn images_without_data_are_poisoned() {
    off_and_on(POISON, |is_on| unsafe {
        let gl = Canvas::new(16, 16);
        for format in [RGBA8, RGB565, SRGB8_ALPHA8] {
            gl.attach(COLOR_ATTACHMENT0, format, 0);
            let zeros = if format == RGB565 { [0, 0, 0, 255] } else { CLEAR };
            gl.read().assert_each(poison_or(is_on, zeros));
        }
        gl.attach(COLOR_ATTACHMENT0, RGBA8, 0);
        gl.fragment_program(
            "uniform sampler2D image; void main() { result = texture(image, uv); }",
        );
        let assert_shown = |expected: &dyn Fn(i32, i32) -> Rgba| {
            gl.cover();
            gl.read().assert_each(expected);
        };
        gl.texture(16, 16, &[WHITE; 256]);
        assert_shown(&|_, _| WHITE);
        let nothing = PixelUnpackData::Slice(None);
        gl.tex_image_2d(TEXTURE_2D, 0, RGBA8 as i32, 16, 16, 0, RGBA, UNSIGNED_BYTE, nothing);
        assert_shown(&poison_or(is_on, CLEAR));
        gl.tex_storage_2d(TEXTURE_2D, 1, RGBA16F, 16, 16);
        assert_shown(&poison_or(is_on, CLEAR));
    });
}

fn local_storage_program(gl: &Canvas, block: &str, statement: &str) {
    gl.fragment_program(&format!(
        "#extension GL_EXT_shader_pixel_local_storage : require
        {block} Pixel {{ layout(rgba8) vec4 kept; }}; void main() {{ {statement}; }}"
    ));
    gl.cover();
}

fn show_local_storage(gl: &Canvas) -> tegula_conformance::Picture {
    local_storage_program(gl, "__pixel_local_inEXT", "result = kept");
    unsafe { gl.disable(LOCAL_STORAGE) };
    gl.read()
}

#[test]
fn local_storage_starts_as_zero_only_where_the_colour_is_zero() {
    off_and_on(POISON, |is_on| {
        let gl = Canvas::new(16, 16);
        gl.pen([0, 0, 0, 1]);
        gl.rectangle(0..12, 0..16, 0.5);
        unsafe { gl.enable(LOCAL_STORAGE) };
        show_local_storage(&gl).assert_each(|x, y| poison_or(is_on && x < 12, CLEAR)(x, y));
    });
}

#[test]
fn local_storage_is_lost_by_a_flush_and_by_nothing_else() {
    off_and_on(POISON, |is_on| unsafe {
        let gl = Canvas::new(16, 16);
        let [other, attached] = [(); 2].map(|()| gl.texture(16, 16, &[CLEAR; 256]));
        gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, Some(attached), 0);
        let fence = gl.fence_sync(SYNC_GPU_COMMANDS_COMPLETE, 0).unwrap();
        let update = |texture| {
            gl.bind_texture(TEXTURE_2D, Some(texture));
            let texel = PixelUnpackData::Slice(Some(&WHITE));
            gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, RGBA, UNSIGNED_BYTE, texel);
        };
        let events: [(&dyn Fn(), bool); 6] = [
            (&|| gl.flush(), true),
            (&|| gl.finish(), true),
            (&|| _ = gl.client_wait_sync(fence, 0, 0), true),
            (&|| update(attached), true),
            (&|| update(other), false),
            (&|| _ = gl.read(), false),
        ];
        for (event, is_flush) in events {
            gl.enable(LOCAL_STORAGE);
            local_storage_program(&gl, "__pixel_local_outEXT", "kept = vec4(0, 0, 1, 1)");
            event();
            show_local_storage(&gl).assert_each(poison_or(is_on && is_flush, BLUE));
        }
    });
}
