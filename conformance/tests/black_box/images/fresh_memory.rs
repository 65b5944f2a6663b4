//! What an application has not written reads as zero.

use super::*;
use tegula_conformance::{BLACK, CLEAR, GREEN, WHITE};

fn define_empty(gl: &Canvas, target: u32, size: i32) {
    let nothing = PixelUnpackData::Slice(None);
    unsafe {
        gl.tex_image_2d(target, 0, RGBA8 as i32, size, size, 0, RGBA, UNSIGNED_BYTE, nothing)
    };
}

#[test]
fn new_images_do_not_show_deleted_ones() {
    for size in [4, 64, 512] {
        let gl = Canvas::new(size, size);
        let dirty = || {
            let texture = new_texture(&gl, TEXTURE_2D);
            define_square(&gl, TEXTURE_2D, 0, size, WHITE);
            unsafe { gl.delete_texture(texture) };
        };
        dirty();
        new_texture(&gl, TEXTURE_2D);
        define_empty(&gl, TEXTURE_2D, size);
        show_2d(&gl).assert_all(CLEAR);
        for format in [RGBA8, COMPRESSED_RGBA_BPTC_UNORM] {
            dirty();
            new_storage(&gl, TEXTURE_2D, 1, format, [size; 3]);
            show_2d(&gl).assert_all(CLEAR);
        }
        dirty();
        gl.attach(COLOR_ATTACHMENT0, RGBA8, 0);
        gl.read().assert_all(CLEAR);
    }
}

#[test]
fn a_redefined_image_does_not_show_the_one_before() {
    let gl = Canvas::new(2, 2);
    gl.texture(2, 2, &[WHITE; 4]);
    define_empty(&gl, TEXTURE_2D, 2);
    show_2d(&gl).assert_all(CLEAR);

    gl.define_texture(2, 2, &[WHITE; 4]);
    clear_to(&gl, GREEN);
    unsafe { gl.copy_tex_image_2d(TEXTURE_2D, 0, RGBA8, 1, 0, 2, 2, 0) };
    show_2d(&gl).assert_art("G. G.");

    let format = COMPRESSED_RGB_S3TC_DXT1_EXT;
    define_blocks(&gl, format, [2; 2], &[0xff, 0xff, 0, 0, 0, 0, 0, 0]);
    define_no_blocks(TEXTURE_2D, 0, format, 2, 2, 0, 8, 0);
    show_2d(&gl).assert_all(BLACK);
}

tegula_conformance::entry_points! {
    define_no_blocks = glCompressedTexImage2D(
        target: u32, level: i32, format: u32, width: i32, height: i32, border: i32, size: i32,
        null: usize
    );
}

#[test]
fn a_cube_face_that_returns_to_its_size_does_not_get_its_texels_back() {
    let gl = Canvas::new(2, 1);
    new_texture(&gl, TEXTURE_CUBE_MAP);
    let first = TEXTURE_CUBE_MAP_POSITIVE_X;
    (first..first + 6).for_each(|face| define_square(&gl, face, 0, 2, WHITE));
    define_empty(&gl, first, 1);
    define_empty(&gl, first, 2);
    show(&gl, "samplerCube", "texture(image, vec3(uv.x - 0.5, 0, 0))").assert_art("W.");
}
