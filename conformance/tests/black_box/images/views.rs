//! OES_texture_view: what is done through one name is seen through the other.

use super::*;
use std::ops::Range;
use tegula_conformance::{BLACK, BLUE, GREEN, RED, WHITE};

const SRGB_ASTC: u32 = COMPRESSED_SRGB8_ALPHA8_ASTC_4x4_KHR;
const SRGB_DXT3: u32 = COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT;

/// A new view with nearest filtering, bound to `target`.
pub fn new_view(
    gl: &Canvas,
    [target, format]: [u32; 2],
    original: Texture,
    [levels, layers]: [Range<u32>; 2],
) -> Texture {
    let view = unsafe { gl.create_texture() }.unwrap();
    let [level_count, layer_count] = [&levels, &layers].map(|range| range.len() as u32);
    let (name, original) = (view.0.get(), original.0.get());
    texture_view(
        name,
        target,
        original,
        format,
        levels.start,
        level_count,
        layers.start,
        layer_count,
    );
    gl.assert_error(NO_ERROR);
    bind_nearest(gl, target, view);
    view
}

fn flat_view(gl: &Canvas, format: u32, original: Texture) -> Texture {
    new_view(gl, [TEXTURE_2D, format], original, [0..1, 0..1])
}

/// An array of 4x4 with three levels, whose texels hold their level and their layer.
fn numbered_array(gl: &Canvas, layers: i32) -> Texture {
    let array = new_storage(gl, TEXTURE_2D_ARRAY, 3, RGBA8, [4, 4, layers]);
    for (level, layer) in (0..3).flat_map(|level| (0..layers).map(move |layer| (level, layer))) {
        let size = [4 >> level, 4 >> level, 1];
        paint_box(array, level, [0, 0, layer], size, [level as u8, layer as u8, 0, 255]);
    }
    use_mipmaps(gl, TEXTURE_2D_ARRAY);
    array
}

fn use_mipmaps(gl: &Canvas, target: u32) {
    unsafe { gl.tex_parameter_i32(target, TEXTURE_MIN_FILTER, NEAREST_MIPMAP_NEAREST as i32) };
}

/// Layers along x, and levels along y.
const LAYERS_AND_LEVELS: &str =
    "textureLod(image, vec3(0, 0, int(gl_FragCoord.x)), gl_FragCoord.y - 0.5)";

#[test]
fn a_view_has_only_its_levels_and_layers() {
    let gl = Canvas::new(4, 3);
    let array = numbered_array(&gl, 6);
    let view = new_view(&gl, [TEXTURE_2D_ARRAY, RGBA8], array, [1..9, 2..5]);
    unsafe { gl.delete_texture(array) };
    use_mipmaps(&gl, TEXTURE_2D_ARRAY);
    show(&gl, "sampler2DArray", LAYERS_AND_LEVELS)
        .assert_each(|x, y| [1 + y.min(1) as u8, 2 + x.min(2) as u8, 0, 255]);
    show(&gl, "sampler2DArray", "vec4(textureSize(image, 0), 0) / 255.0").assert_all([2, 2, 3, 0]);

    new_view(&gl, [TEXTURE_2D, RGBA8], view, [1..2, 2..3]);
    show_2d(&gl).assert_all([2, 4, 0, 255]);
    let get = |name| unsafe { gl.get_tex_parameter_i32(TEXTURE_2D, name) };
    let range: Vec<_> = (TEXTURE_VIEW_MIN_LEVEL..=TEXTURE_VIEW_NUM_LAYERS).map(get).collect();
    assert_eq!(range, [2, 1, 4, 1]);
    assert_eq!([TEXTURE_IMMUTABLE_FORMAT, TEXTURE_IMMUTABLE_LEVELS].map(get), [1, 3]);
}

#[test]
fn layers_become_cube_faces_and_faces_become_layers() {
    let gl = Canvas::new(1, 1);
    let array = numbered_array(&gl, 15);
    let cubes = new_view(&gl, [TEXTURE_CUBE_MAP_ARRAY, RGBA8], array, [0..1, 1..13]);
    show(&gl, "samplerCubeArray", "texture(image, vec4(0, 1, 0, 5))").assert_all([0, 9, 0, 255]);
    let cube = new_view(&gl, [TEXTURE_CUBE_MAP, RGBA8], cubes, [0..1, 3..9]);
    show(&gl, "samplerCube", "texture(image, vec3(0, 0, -1))").assert_all([0, 9, 0, 255]);
    let (face, data) = (TEXTURE_CUBE_MAP_NEGATIVE_X, bytes(&GREEN));
    unsafe { gl.tex_sub_image_2d(face, 0, 0, 0, 1, 1, RGBA, UNSIGNED_BYTE, data) };
    new_view(&gl, [TEXTURE_2D, RGBA8], cube, [0..1, 1..2]);
    show(&gl, "sampler2D", "texture(image, vec2(0))").assert_all(GREEN);
    unsafe { gl.bind_texture(TEXTURE_2D_ARRAY, Some(array)) };
    show(&gl, "sampler2DArray", "texture(image, vec3(0, 0, 5))").assert_all(GREEN);
}

#[test]
fn a_view_of_a_volume_keeps_all_slices() {
    let gl = Canvas::new(2, 1);
    let volume = new_storage(&gl, TEXTURE_3D, 2, RGBA8, [1, 1, 4]);
    paint_box(volume, 1, [0, 0, 1], [1; 3], BLUE);
    new_view(&gl, [TEXTURE_3D, SRGB8_ALPHA8], volume, [1..2, 0..1]);
    show(&gl, "sampler3D", "texture(image, uv.yyx)").assert_art(".B");
}

#[test]
fn bits_are_read_in_the_format_of_the_view() {
    let gl = Canvas::new(1, 1);
    let word = new_storage(&gl, TEXTURE_2D, 1, RGBA8, [1; 3]);
    paint_box(word, 0, [0; 3], [1; 3], [0, 0x3c, 0x80, 0xbf]);
    let triple = new_storage(&gl, TEXTURE_2D, 1, RGB8, [1; 3]);
    paint_box(triple, 0, [0; 3], [1; 3], [0x7f, 0x81, 0, 0]);
    for (original, format, expected) in [
        (word, R32F, [f32::from_bits(0xbf80_3c00), 0.0, 0.0, 1.0]),
        (word, RG16F, [1.0, -1.875, 0.0, 1.0]),
        (triple, RGB8_SNORM, [1.0, -1.0, 0.0, 1.0]),
    ] {
        flat_view(&gl, format, original);
        assert_eq!(fetch_floats(&gl), [expected], "{format:#x}");
    }
}

#[test]
fn one_framebuffer_renders_through_views_of_different_formats() {
    let gl = Canvas::new(3, 1);
    let linear = new_storage(&gl, TEXTURE_2D, 1, RGBA8, [3, 1, 1]);
    let [srgb, word] = [SRGB8_ALPHA8, R32UI].map(|format| flat_view(&gl, format, linear));
    new_framebuffer(&gl, FRAMEBUFFER);
    attach_level(&gl, word, 0);
    unsafe { gl.clear_buffer_u32_slice(COLOR, 0, &[0x0403_0201; 4]) };
    gl.pen([55; 4]);
    for (x, texture) in [(1, linear), (2, srgb)] {
        attach_level(&gl, texture, 0);
        gl.rectangle(x..x + 1, 0..1, 0.5);
    }
    unsafe { gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer)) };
    bind_nearest(&gl, TEXTURE_2D, linear);
    assert_eq!(show_2d(&gl).pixels, [[1, 2, 3, 4], [55; 4], [128, 128, 128, 55]]);
}

#[test]
fn a_draw_samples_one_layer_while_it_renders_to_another() {
    let gl = Canvas::new(4, 4);
    let array = numbered_array(&gl, 2);
    let views = [0, 1].map(|at| new_view(&gl, [TEXTURE_2D, RGBA8], array, [0..1, at..at + 1]));
    for round in 0..3 {
        attach_level(&gl, views[round % 2], 0);
        bind_nearest(&gl, TEXTURE_2D, views[1 - round % 2]);
        draw_expression(&gl, "sampler2D", "texture(image, uv) * 2.0");
    }
    gl.read().assert_all([0, 8, 0, 255]);
}

#[test]
fn a_multisampled_layer_is_rendered_to_as_a_flat_texture() {
    let gl = Canvas::new(2, 1);
    let (layered, flat) = (TEXTURE_2D_MULTISAMPLE_ARRAY, TEXTURE_2D_MULTISAMPLE);
    let array = new_texture(&gl, layered);
    store_multisampled_layers(layered, 4, RGBA8, 2, 1, 2, 1);
    let view = new_view(&gl, [flat, RGBA8], array, [0..1, 1..2]);
    new_framebuffer(&gl, FRAMEBUFFER);
    unsafe { gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, flat, Some(view), 0) };
    gl.fill(GREEN, 0.5);
    unsafe { gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer)) };
    show(&gl, "sampler2DMS", "texelFetch(image, ivec2(0), 3)").assert_all(GREEN);
    let layers = "texelFetch(image, ivec3(0, 0, gl_FragCoord.x), 3)";
    show(&gl, "sampler2DMSArray", layers).assert_art(".G");
}

tegula_conformance::entry_points! {
    store_multisampled_layers = glTexStorage3DMultisample(
        target: u32, samples: i32, format: u32, width: i32, height: i32, depth: i32, fixed: u8
    );
}

#[test]
fn an_image_unit_reaches_only_the_layers_of_its_view() {
    let gl = Canvas::new(4, 3);
    let array = numbered_array(&gl, 4);
    let view = new_view(&gl, [TEXTURE_2D_ARRAY, R32UI], array, [2..3, 1..3]);
    let source = "#version 310 es
        layout(local_size_x = 4) in;
        layout(r32ui) uniform highp uimage2DArray image;
        void main() { imageStore(image, ivec3(0, 0, gl_LocalInvocationIndex), uvec4(~0u)); }";
    gl.try_program(&[(COMPUTE_SHADER, source)]).unwrap();
    unsafe {
        gl.bind_image_texture(0, Some(view), 0, true, 0, READ_WRITE, R32UI);
        gl.dispatch_compute(1, 1, 1);
        gl.memory_barrier(TEXTURE_FETCH_BARRIER_BIT);
        gl.bind_texture(TEXTURE_2D_ARRAY, Some(array));
    }
    show(&gl, "sampler2DArray", LAYERS_AND_LEVELS).assert_each(|x, y| match (x, y) {
        (1..3, 2) => WHITE,
        _ => [y as u8, x as u8, 0, 255],
    });
}

#[test]
fn mipmaps_are_generated_within_the_view_and_in_its_format() {
    let gl = Canvas::new(3, 3);
    let array = numbered_array(&gl, 3);
    let view = new_view(&gl, [TEXTURE_2D, SRGB8_ALPHA8], array, [1..3, 1..2]);
    paint_box(view, 0, [0; 3], [2, 2, 1], WHITE);
    paint_box(view, 0, [0, 1, 0], [2, 1, 1], BLACK);
    unsafe { gl.generate_mipmap(TEXTURE_2D) };
    show(&gl, "sampler2DArray", LAYERS_AND_LEVELS).assert_each(|x, y| match (x, y) {
        (1, 1) => WHITE,
        (1, 2) => [188, 188, 188, 255],
        _ => [y as u8, x as u8, 0, 255],
    });
}

#[test]
fn blocks_written_through_either_name_are_decoded_for_both() {
    let gl = Canvas::new(1, 1);
    let formats = [COMPRESSED_RED_RGTC1, COMPRESSED_SIGNED_RED_RGTC1];
    let write = |format, byte| unsafe {
        let data = CompressedPixelUnpackData::Slice(&[byte, 0, 0, 0, 0, 0, 0, 0]);
        gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 4, 4, format, data);
    };
    let unsigned = new_storage(&gl, TEXTURE_2D, 1, formats[0], [4; 3]);
    write(formats[0], 0x81);
    let names = [unsigned, flat_view(&gl, formats[1], unsigned)];
    let reds = || {
        names.map(|texture| {
            bind_nearest(&gl, TEXTURE_2D, texture);
            (fetch_floats(&gl)[0][0] * 255.0).round()
        })
    };
    assert_eq!(reds(), [129.0, -255.0]);
    write(formats[1], 0x7f);
    assert_eq!(reds(), [127.0, 255.0]);
    bind_nearest(&gl, TEXTURE_2D, unsigned);
    write(formats[0], 0);
    assert_eq!(reds(), [0.0; 2]);
}

#[test]
fn views_of_compressed_layers_have_their_own_curve_and_decode_mode() {
    let gl = Canvas::new(1, 1);
    let astc = [0xfdfc_u16, 0xffff, 0xffff, 0xffff, 0x8080, 0x8080, 0x8080, 0];
    let dxt3 = [0, 0, 0, 0, 0x8410, 0, 0, 0];
    // The shared exponent has no alpha, and applies only to ASTC.
    for (linear, srgb, block, plain, decoded) in [
        (COMPRESSED_RGBA_ASTC_4x4_KHR, SRGB_ASTC, astc, [128, 128, 128, 255], [55, 55, 55, 0]),
        (COMPRESSED_RGBA_S3TC_DXT3_EXT, SRGB_DXT3, dxt3, [132, 130, 132, 0], [59, 57, 59, 0]),
    ] {
        let array = new_storage(&gl, TEXTURE_2D_ARRAY, 1, linear, [4, 4, 2]);
        let curved = new_view(&gl, [TEXTURE_2D, srgb], array, [0..1, 1..2]);
        new_view(&gl, [TEXTURE_2D, linear], array, [0..1, 1..2]);
        let data = CompressedPixelUnpackData::Slice(bytemuck::bytes_of(&block));
        unsafe {
            gl.tex_parameter_i32(TEXTURE_2D, DECODE_PRECISION, RGB9_E5 as i32);
            gl.compressed_tex_sub_image_3d(TEXTURE_2D_ARRAY, 0, 0, 0, 1, 4, 4, 1, linear, data);
        }
        show_2d(&gl).assert_all(plain);
        bind_nearest(&gl, TEXTURE_2D, curved);
        show_2d(&gl).assert_all(decoded);
    }
}

#[test]
fn a_pending_draw_keeps_the_texels_that_a_view_then_replaces() {
    let gl = Canvas::new(1, 1);
    let original = new_storage(&gl, TEXTURE_2D, 1, RGBA8, [1; 3]);
    paint_box(original, 0, [0; 3], [1; 3], RED);
    draw_expression(&gl, "sampler2D", "texture(image, uv)");
    paint_box(flat_view(&gl, SRGB8_ALPHA8, original), 0, [0; 3], [1; 3], GREEN);
    gl.read().assert_all(RED);
    bind_nearest(&gl, TEXTURE_2D, original);
    show_2d(&gl).assert_all(GREEN);
}
