//! Enabling, sizing and clearing the storage, and what is forbidden meanwhile.

use super::*;

#[test]
fn the_storage_starts_disabled_and_has_256_bits() {
    let gl = Canvas::new(1, 1);
    assert!(!unsafe { gl.is_enabled(LOCAL_STORAGE) });
    assert_capability(&gl, LOCAL_STORAGE);
    let [fast, all, combined_fast, combined] =
        [MAX_FAST_SIZE, MAX_SIZE, MAX_COMBINED_FAST_SIZE, MAX_COMBINED_SIZE]
            .map(|it| integer(&gl, it));
    assert_eq!(all, 32);
    assert!((16..=all).contains(&fast) && (16..=combined).contains(&combined_fast));
    // With this much, no framebuffer and no program can need more.
    assert!(combined >= all + 16 * integer(&gl, MAX_DRAW_BUFFERS));
}

#[track_caller]
fn assert_cannot_enable(gl: &Canvas, error: u32) {
    unsafe { gl.enable(LOCAL_STORAGE) };
    gl.assert_error(error);
    assert!(!unsafe { gl.is_enabled(LOCAL_STORAGE) });
}

#[test]
fn enabling_needs_a_complete_framebuffer_without_samples() {
    let gl = Canvas::multisampled(1, 1, 4);
    assert_cannot_enable(&gl, INVALID_OPERATION);
    new_framebuffer(&gl);
    assert_cannot_enable(&gl, INVALID_FRAMEBUFFER_OPERATION);
    attach_multisampled(
        FRAMEBUFFER,
        COLOR_ATTACHMENT0,
        TEXTURE_2D,
        gl.texture(1, 1, &[[0; 4]]).0.get(),
        0,
        4,
    );
    assert_cannot_enable(&gl, INVALID_OPERATION);
}

#[test]
fn a_program_that_uses_the_storage_cannot_draw_without_it() {
    let gl = Canvas::new(1, 1);
    let reader = "__pixel_local_inEXT P { uint x; }; out vec4 c; void main() { c = vec4(x + 1u); }";
    for shader in [COUNT, reader] {
        FIRST.program(&gl, shader);
        gl.cover();
        gl.assert_error(INVALID_OPERATION);
        gl.buffer(ELEMENT_ARRAY_BUFFER, &[0u8, 1, 2]);
        unsafe { gl.draw_elements_instanced(TRIANGLES, 3, UNSIGNED_BYTE, 0, 2) };
        gl.assert_error(INVALID_OPERATION);
    }
    gl.read().assert_all([0; 4]);

    for (on, error) in [(true, NO_ERROR), (false, INVALID_OPERATION)] {
        unsafe { if on { gl.enable(LOCAL_STORAGE) } else { gl.disable(LOCAL_STORAGE) } };
        gl.cover();
        gl.assert_error(error);
    }
}

#[test]
fn the_draw_framebuffer_is_frozen_while_the_storage_is_enabled() {
    let gl = Canvas::new(2, 2);
    let other = unsafe { gl.create_framebuffer() }.ok();
    let depth = gl.attach(DEPTH_STENCIL_ATTACHMENT, DEPTH24_STENCIL8, 0);
    let array = new_texture(&gl, TEXTURE_2D_ARRAY);
    let color = gl.texture(2, 2, &[[9; 4]; 4]);
    let (fb, zero) = (FRAMEBUFFER, COLOR_ATTACHMENT0);
    unsafe {
        gl.tex_storage_3d(TEXTURE_2D_ARRAY, 1, RGBA8, 2, 2, 2);
        gl.framebuffer_texture_2d(fb, zero, TEXTURE_2D, Some(color), 0);
        gl.enable(LOCAL_STORAGE);
        let etc = COMPRESSED_RGB8_ETC2 as i32;
        let changes: [(&str, &dyn Fn()); 18] = [
            ("bind", &|| gl.bind_framebuffer(fb, other)),
            ("bind for drawing", &|| gl.bind_framebuffer(DRAW_FRAMEBUFFER, None)),
            ("delete", &|| gl.delete_framebuffer(gl.framebuffer)),
            ("draw buffers", &|| gl.draw_buffers(&[NONE])),
            ("detach", &|| gl.framebuffer_renderbuffer(fb, DEPTH_ATTACHMENT, RENDERBUFFER, None)),
            ("attach", &|| gl.framebuffer_texture_2d(fb, zero + 1, TEXTURE_2D, Some(color), 0)),
            ("attach a layer", &|| gl.framebuffer_texture_layer(fb, zero, Some(array), 0, 0)),
            ("attach layers", &|| gl.framebuffer_texture(fb, zero, Some(array), 0)),
            ("attach views", &|| attach_views(fb, zero, array.0.get(), 0, 0, 1)),
            ("attach samples", &|| attach_multisampled(fb, zero, TEXTURE_2D, color.0.get(), 0, 4)),
            ("attach for reading", &|| gl.framebuffer_texture(READ_FRAMEBUFFER, zero, None, 0)),
            ("renderbuffer storage", &|| gl.renderbuffer_storage(RENDERBUFFER, RGBA8, 4, 4)),
            ("texture image", &|| gl.define_texture(1, 1, &[[0; 4]])),
            ("texture storage", &|| gl.tex_storage_2d(TEXTURE_2D, 1, RGBA8, 4, 4)),
            ("compressed image", &|| {
                gl.compressed_tex_image_2d(TEXTURE_2D, 0, etc, 4, 4, 0, 8, &[0; 8])
            }),
            ("copied image", &|| gl.copy_tex_image_2d(TEXTURE_2D, 0, RGBA, 0, 0, 1, 1, 0)),
            ("delete a texture", &|| gl.delete_texture(color)),
            ("delete a renderbuffer", &|| gl.delete_renderbuffer(depth)),
        ];
        let allowed = changes.iter().filter_map(|(name, change)| {
            change();
            (gl.get_error() != INVALID_OPERATION).then_some(name)
        });
        assert_eq!(allowed.collect::<Vec<_>>(), [""; 0].each_ref());
        gl.disable(LOCAL_STORAGE);
    }
    assert_eq!(integer(&gl, DEPTH_BITS), 24);
    gl.read().assert_all([9; 4]);
}

#[test]
fn other_framebuffers_and_images_stay_free() {
    let gl = with_storage(1, 1);
    FIRST.program(&gl, COUNT);
    gl.cover();
    unsafe {
        let other = gl.create_framebuffer().unwrap();
        let texture = Some(gl.texture(1, 1, &[[0; 4]]));
        gl.bind_framebuffer(READ_FRAMEBUFFER, Some(other));
        gl.framebuffer_texture_2d(READ_FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture, 0);
        gl.define_texture(2, 1, &[[0; 4]; 2]);
        gl.delete_framebuffer(other);
        gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
        gl.enable(LOCAL_STORAGE);
    }
    gl.cover();
    assert_eq!(counts(&gl), [2]);
}

#[test]
fn the_size_belongs_to_a_framebuffer() {
    let gl = Canvas::new(1, 1);
    assert_eq!(local_storage_size(FRAMEBUFFER), 0);
    set_local_storage_size(DRAW_FRAMEBUFFER, 32);
    assert_status(&gl, FRAMEBUFFER_COMPLETE);
    unsafe { gl.bind_framebuffer(READ_FRAMEBUFFER, gl.create_framebuffer().ok()) };
    set_local_storage_size(READ_FRAMEBUFFER, 4);
    for size in [-4, 2, 36] {
        set_local_storage_size(FRAMEBUFFER, size);
        gl.assert_error(INVALID_VALUE);
    }
    set_local_storage_size(RENDERBUFFER, 4);
    gl.assert_error(INVALID_ENUM);
    local_storage_size(RENDERBUFFER);
    gl.assert_error(INVALID_ENUM);
    unsafe { gl.enable(LOCAL_STORAGE) };
    set_local_storage_size(FRAMEBUFFER, 8);
    gl.assert_error(INVALID_OPERATION);
    let sizes = [FRAMEBUFFER, DRAW_FRAMEBUFFER, READ_FRAMEBUFFER].map(local_storage_size);
    assert_eq!(sizes, [32, 32, 4]);
}

#[test]
fn a_clear_sets_a_range_of_words_everywhere_in_order_with_the_draws() {
    let gl = with_storage(70, 2);
    clear_local_storage(0, 8, Some(&[1, 2, 3, 4, 5, 6, 7, 8]));
    FIRST.program(&gl, COUNT);
    gl.cover();
    // No test and no mask applies.
    unsafe {
        gl.enable(SCISSOR_TEST);
        gl.scissor(0, 0, 1, 1);
        gl.color_mask(false, false, false, false);
    }
    clear_local_storage(3, 2, Some(&[40, 50, 0, 0, 0, 0, 0, 0]));
    clear_local_storage(6, 1, None);
    clear_local_storage(8, 0, None);
    unsafe { gl.color_mask(true, true, true, true) };
    assert_eq!(words(&gl, 0), [[2, 2, 3, 40]; 140]);
    assert_eq!(words(&gl, 4), [[50, 6, 0, 8]; 140]);
}

#[test]
fn a_clear_needs_enabled_storage_and_a_range_inside_it() {
    let gl = with_storage(1, 1);
    for (offset, count) in [(0, 9), (8, 1), (-1, 1), (1, -1), (i32::MAX, i32::MAX)] {
        clear_local_storage(offset, count, Some(&[1; 8]));
        gl.assert_error(INVALID_VALUE);
    }
    assert_eq!(words(&gl, 0), [[0; 4]]);
    unsafe { gl.disable(LOCAL_STORAGE) };
    clear_local_storage(0, 1, None);
    gl.assert_error(INVALID_OPERATION);
}

#[test]
fn the_default_framebuffer_has_storage_and_a_size_too() {
    let gl = Canvas::new(4, 4);
    let window = tegula::Context::new(4, 4).unwrap();
    set_local_storage_size(FRAMEBUFFER, 8);
    assert_eq!(local_storage_size(FRAMEBUFFER), 8);
    unsafe { gl.enable(LOCAL_STORAGE) };
    clear_local_storage(0, 1, Some(&[0x0403_0201; 8]));
    FIRST.program(
        &gl,
        "__pixel_local_inEXT P { layout(rgba8) vec4 x; }; out vec4 c; void main() { c = x; }",
    );
    gl.cover();
    assert_eq!(window.pixels(), [[1, 2, 3, 4]; 16]);
}
