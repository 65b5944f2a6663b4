//! `glCopyImageSubData` (section 16.2.2).

use super::*;
use tegula_conformance::{GREEN, RED};

/// A texture, its target, and a texel of its level 0.
type Place = (Texture, u32, [i32; 3]);

fn copy(gl: &Canvas, from: Place, to: Place, [width, height, depth]: [i32; 3]) {
    let ((source, source_target, [x, y, z]), (texture, target, [u, v, w])) = (from, to);
    unsafe {
        gl.copy_image_sub_data(
            source,
            source_target,
            0,
            x,
            y,
            z,
            texture,
            target,
            0,
            u,
            v,
            w,
            width,
            height,
            depth,
        );
    }
}

fn storage(gl: &Canvas, target: u32, format: u32, size: i32) -> Texture {
    let texture = new_texture(gl, target);
    unsafe { gl.tex_storage_2d(target, 1, format, size, size) };
    texture
}

#[test]
fn a_copy_keeps_the_bits_and_counts_faces_as_layers() {
    let gl = Canvas::new(1, 1);
    let source = new_texture(&gl, TEXTURE_2D);
    define_row(&gl, 2, [R32UI, RED_INTEGER, UNSIGNED_INT], bytes(&[0, 0x0403_0201_u32]));
    let cube = storage(&gl, TEXTURE_CUBE_MAP, RGBA8, 1);
    copy(&gl, (source, TEXTURE_2D, [1, 0, 0]), (cube, TEXTURE_CUBE_MAP, [0, 0, 3]), [1; 3]);
    show(&gl, "samplerCube", "texture(image, vec3(0.0, -1.0, 0.0))").assert_all([1, 2, 3, 4]);
}

#[test]
fn a_texel_becomes_a_block_and_comes_back_unchanged() {
    let gl = Canvas::new(6, 1);
    let block = [0xf8_u8, 0, 0, 0b10, 0, 0, 0, 0];
    let plain = new_texture(&gl, TEXTURE_2D);
    define_row(&gl, 2, [RG32UI, RG_INTEGER, UNSIGNED_INT], bytes(&[block, [7; 8]]));
    let compressed = storage(&gl, TEXTURE_2D, COMPRESSED_RGB8_ETC2, 6);
    let last_block = (compressed, TEXTURE_2D, [4, 4, 0]);
    copy(&gl, (plain, TEXTURE_2D, [0; 3]), last_block, [1; 3]);
    show(&gl, "sampler2D", "texelFetch(image, ivec2(5), 0)").assert_all([255, 2, 2, 255]);
    copy(&gl, last_block, (plain, TEXTURE_2D, [1, 0, 0]), [2, 2, 1]);
    attach_level(&gl, plain, 0);
    let texels = gl.read_as::<[u8; 8]>(RG_INTEGER, UNSIGNED_INT);
    assert_eq!(texels[..2], [block; 2]);
}

#[test]
fn a_bad_copy_changes_nothing() {
    let gl = Canvas::new(1, 1);
    let wide = storage(&gl, TEXTURE_2D, RGBA16F, 4);
    let compressed = storage(&gl, TEXTURE_2D, COMPRESSED_RGB8_ETC2, 8);
    let (red, green) = (gl.texture(1, 1, &[RED]), gl.texture(1, 1, &[GREEN]));
    for (from, to, width, error) in [
        ((red, TEXTURE_3D, [0; 3]), green, 1, INVALID_ENUM),
        ((red, TEXTURE_2D, [0; 3]), green, 2, INVALID_VALUE),
        ((red, TEXTURE_2D, [0, 0, 1]), green, 1, INVALID_VALUE),
        ((wide, TEXTURE_2D, [0; 3]), green, 1, INVALID_OPERATION),
        ((compressed, TEXTURE_2D, [0; 3]), wide, 3, INVALID_VALUE),
    ] {
        copy(&gl, from, (to, TEXTURE_2D, [0; 3]), [width, width, 1]);
        gl.assert_error(error);
    }
    show_2d(&gl).assert_all(GREEN);
}
