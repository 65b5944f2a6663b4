//! The views that OES_texture_view refuses, and the odd ones that it allows.

use super::views::new_view;
use super::*;
use tegula_conformance::{BLACK, RED};

#[test]
fn a_refused_view_leaves_its_name_free() {
    let gl = Canvas::new(1, 1);
    let mutable = gl.texture(1, 1, &[RED]).0.get();
    let store = |target, format, size| new_storage(&gl, target, 2, format, size).0.get();
    let array = store(TEXTURE_2D_ARRAY, RGBA8, [4, 4, 8]);
    let oblong = store(TEXTURE_2D_ARRAY, RGBA8, [4, 2, 6]);
    let [flat, packed, depth, blocks] = [RG32F, RGBA4, DEPTH_COMPONENT32F, COMPRESSED_R11_EAC]
        .map(|format| store(TEXTURE_2D, format, [4; 3]));
    let view = unsafe { gl.create_texture() }.unwrap();
    let (name, all) = (view.0.get(), [0, 9, 0, 1]);
    let (value, operation) = (INVALID_VALUE, INVALID_OPERATION);
    for (name, target, original, format, [level, levels, layer, layers], error) in [
        (0, TEXTURE_2D, array, RGBA8, all, value),
        (999, TEXTURE_2D, array, RGBA8, all, operation),
        (mutable, TEXTURE_2D, array, RGBA8, all, operation),
        (name, TEXTURE_2D, 999, RGBA8, all, value),
        (name, TEXTURE_2D, mutable, RGBA8, all, operation),
        (name, TEXTURE_3D, array, RGBA8, all, operation),
        (name, TEXTURE_CUBE_MAP, flat, RG32F, all, operation),
        (name, TEXTURE_2D, array, RGB8, all, operation),
        (name, TEXTURE_2D, array, RGBA, all, operation),
        (name, TEXTURE_2D, packed, RGB565, all, operation),
        (name, TEXTURE_2D, depth, R32F, all, operation),
        (name, TEXTURE_2D, blocks, RG32F, all, operation),
        (name, TEXTURE_2D, blocks, COMPRESSED_RED_RGTC1, all, operation),
        (name, TEXTURE_2D, array, RGBA8, [2, 1, 0, 1], value),
        (name, TEXTURE_2D, array, RGBA8, [u32::MAX; 4], value),
        (name, TEXTURE_2D, array, RGBA8, [0, 1, 8, 1], value),
        (name, TEXTURE_2D, array, RGBA8, [0, 1, 7, 2], value),
        (name, TEXTURE_CUBE_MAP, array, RGBA8, [0, 1, 3, 6], value),
        (name, TEXTURE_CUBE_MAP_ARRAY, array, RGBA8, [0, 1, 0, 12], value),
        (name, TEXTURE_CUBE_MAP, oblong, RGBA8, [0, 1, 0, 6], operation),
    ] {
        texture_view(name, target, original, format, level, levels, layer, layers);
        gl.assert_error(error);
        assert!(!unsafe { gl.is_texture(view) });
    }
    texture_view(name, TEXTURE_CUBE_MAP, array, R32F, 1, u32::MAX, 2, u32::MAX);
    gl.assert_error(NO_ERROR);
    assert!(unsafe { gl.is_texture(view) });
}

#[test]
fn a_view_without_levels_or_layers_is_incomplete() {
    let gl = Canvas::new(1, 1);
    let array = new_storage(&gl, TEXTURE_2D_ARRAY, 1, RGBA8, [1; 3]);
    for ranges in [[0..0, 0..1], [0..1, 0..0]] {
        let view = new_view(&gl, [TEXTURE_2D_ARRAY, RGBA8], array, ranges);
        show(&gl, "sampler2DArray", "texture(image, vec3(0))").assert_all(BLACK);
        new_framebuffer(&gl, FRAMEBUFFER);
        unsafe { gl.framebuffer_texture(FRAMEBUFFER, COLOR_ATTACHMENT0, Some(view), 0) };
        assert_status(&gl, FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
        unsafe { gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer)) };
    }
}

#[test]
fn storage_sets_the_view_parameters_of_its_texture() {
    let gl = Canvas::new(1, 1);
    let get = |target| {
        [TEXTURE_VIEW_NUM_LEVELS, TEXTURE_VIEW_NUM_LAYERS]
            .map(|name| unsafe { gl.get_tex_parameter_i32(target, name) })
    };
    for (target, layers) in [(TEXTURE_3D, 1), (TEXTURE_CUBE_MAP, 6), (TEXTURE_CUBE_MAP_ARRAY, 12)] {
        assert_eq!(get(target), [0, 0]);
        new_storage(&gl, target, 2, R8, [4, 4, 12]);
        assert_eq!(get(target), [2, layers]);
    }
    unsafe { gl.tex_parameter_i32(TEXTURE_3D, TEXTURE_VIEW_MIN_LEVEL, 1) };
    gl.assert_error(INVALID_ENUM);
}
