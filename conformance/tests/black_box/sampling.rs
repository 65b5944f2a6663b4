//! Filters, wraps, levels of detail and the texture functions (ES 3.2 sections 8.13 to 8.20).

use glow::HasContext;
use tegula_conformance::*;

const FLAT: u32 = glow::TEXTURE_2D;

fn set(gl: &Canvas, target: u32, parameters: &[(u32, u32)]) {
    for &(name, value) in parameters {
        unsafe { gl.tex_parameter_i32(target, name, value as i32) };
    }
}

fn set_filters(gl: &Canvas, target: u32, minify: u32, magnify: u32) {
    set(gl, target, &[(glow::TEXTURE_MIN_FILTER, minify), (glow::TEXTURE_MAG_FILTER, magnify)]);
}

/// Binds a new texture whose levels are left to [`define`].
fn bind_new(gl: &Canvas, target: u32, filter: u32) {
    unsafe { gl.bind_texture(target, gl.create_texture().ok()) };
    set_filters(gl, target, filter, filter);
}

/// Defines a level of an R8 texture.
fn define(gl: &Canvas, target: u32, level: i32, [width, height, depth]: [i32; 3], reds: &[u8]) {
    let (sized, format, kind) = (glow::R8 as i32, glow::RED, glow::UNSIGNED_BYTE);
    let data = glow::PixelUnpackData::Slice(Some(reds));
    unsafe {
        gl.pixel_store_i32(glow::UNPACK_ALIGNMENT, 1);
        if [glow::TEXTURE_3D, glow::TEXTURE_2D_ARRAY].contains(&target) {
            gl.tex_image_3d(target, level, sized, width, height, depth, 0, format, kind, data);
        } else {
            gl.tex_image_2d(target, level, sized, width, height, 0, format, kind, data);
        }
    }
}

/// Draws the red of `lookup`, an expression of the sampler `image`, and checks each column.
#[track_caller]
fn assert_reds(gl: &Canvas, sampler: &str, lookup: &str, reds: &[u8]) {
    gl.fragment_program(&format!(
        "uniform highp {sampler} image; void main() {{ result = vec4(vec4({lookup}).r, 0, 0, 1); }}"
    ));
    gl.cover();
    gl.read().assert_each(|x, _| [reds[x as usize % reds.len()], 0, 0, 255]);
}

#[test]
fn a_linear_texture_drawn_at_its_own_size_is_copied_exactly() {
    let (gl, mut random) = (Canvas::new(75, 41), Random(1));
    let texels: Vec<_> = (0..75 * 41).map(|_| random.color()).collect();
    gl.texture(75, 41, &texels);
    set_filters(&gl, FLAT, glow::LINEAR, glow::LINEAR);
    gl.fragment_program("uniform sampler2D image; void main() { result = texture(image, uv); }");
    gl.cover();
    gl.read().assert_each(|x, y| texels[(y * 75 + x) as usize]);
}

#[test]
fn each_wrap_continues_the_texture_its_own_way() {
    let gl = Canvas::new(9, 2);
    bind_new(&gl, FLAT, glow::NEAREST);
    define(&gl, FLAT, 0, [3, 1, 1], &[10, 20, 30]);
    for (wrap, reds) in [
        (glow::REPEAT, [10, 20, 30, 10, 20, 30, 10, 20, 30]),
        (glow::MIRRORED_REPEAT, [30, 20, 10, 10, 20, 30, 30, 20, 10]),
        (glow::CLAMP_TO_EDGE, [10, 10, 10, 10, 20, 30, 30, 30, 30]),
    ] {
        set(&gl, FLAT, &[(glow::TEXTURE_WRAP_S, wrap)]);
        assert_reds(&gl, "sampler2D", "texture(image, uv * 3.0 - 1.0)", &reds);
        assert_reds(&gl, "sampler2D", "textureOffset(image, uv * 3.0, ivec2(-3, 0))", &reds);
    }
}

#[test]
fn linear_magnification_blends_across_the_wrap() {
    let gl = Canvas::new(4, 2);
    bind_new(&gl, FLAT, glow::LINEAR);
    define(&gl, FLAT, 0, [2, 1, 1], &[0, 200]);
    assert_reds(&gl, "sampler2D", "texture(image, uv)", &[50, 50, 150, 150]);
    set(&gl, FLAT, &[(glow::TEXTURE_WRAP_S, glow::CLAMP_TO_EDGE)]);
    assert_reds(&gl, "sampler2D", "texture(image, uv)", &[0, 50, 150, 200]);
}

#[test]
fn every_source_of_a_level_of_detail_is_clamped_and_counted_from_the_base_level() {
    let gl = Canvas::new(4, 4);
    bind_new(&gl, FLAT, glow::LINEAR);
    set_filters(&gl, FLAT, glow::LINEAR_MIPMAP_LINEAR, glow::LINEAR);
    for level in 0..5 {
        define(&gl, FLAT, level, [16 >> level, 16 >> level, 1], &[40 * level as u8; 256]);
    }
    let check = |lookup, red| assert_reds(&gl, "sampler2D", lookup, &[red]);
    check("texture(image, uv)", 80);
    check("texture(image, uv, -0.5)", 60);
    check("textureProj(image, vec3(uv, 2))", 40);
    check("textureLod(image, uv, 3.25)", 130);
    check("textureGrad(image, uv, vec2(0.1, 0), vec2(0, 0.5))", 120);
    check("texelFetch(image, ivec2(0), 4)", 160);
    set_filters(&gl, FLAT, glow::NEAREST_MIPMAP_NEAREST, glow::LINEAR);
    check("textureLod(image, uv, 1.5)", 40);
    check("textureLod(image, uv, 1.6)", 80);
    set(&gl, FLAT, &[(glow::TEXTURE_BASE_LEVEL, 1), (glow::TEXTURE_MAX_LOD, 2)]);
    check("textureLod(image, uv, 9.0)", 120);
    check("float(textureSize(image, 1).x) / 255.0", 4);
}

#[test]
fn anisotropy_keeps_the_detail_across_a_squeezed_texture() {
    let gl = Canvas::new(16, 2);
    bind_new(&gl, FLAT, glow::LINEAR);
    set_filters(&gl, FLAT, glow::LINEAR_MIPMAP_LINEAR, glow::LINEAR);
    define(&gl, FLAT, 0, [16, 16, 1], &[0, 200].repeat(128));
    unsafe { gl.generate_mipmap(FLAT) };
    assert_reds(&gl, "sampler2D", "texture(image, uv)", &[100]);
    set(&gl, FLAT, &[(glow::TEXTURE_MAX_ANISOTROPY_EXT, 8)]);
    assert_reds(&gl, "sampler2D", "texture(image, uv)", &[0, 200]);
}

#[test]
fn slices_blend_and_layers_do_not() {
    let gl = Canvas::new(4, 2);
    for target in [glow::TEXTURE_3D, glow::TEXTURE_2D_ARRAY] {
        bind_new(&gl, target, glow::LINEAR);
        define(&gl, target, 0, [1, 1, 2], &[40, 200]);
    }
    assert_reds(&gl, "sampler3D", "texture(image, uv.yyx)", &[80, 80, 160, 160]);
    let layers = "texture(image, uv.yyx * 5.0 - 2.0)";
    assert_reds(&gl, "sampler2DArray", layers, &[40, 40, 200, 200]);
}

#[test]
fn a_cube_has_no_seams_at_its_edges_or_corners() {
    let gl = Canvas::new(2, 2);
    bind_new(&gl, glow::TEXTURE_CUBE_MAP, glow::LINEAR);
    for (face, red) in (glow::TEXTURE_CUBE_MAP_POSITIVE_X..).zip([0, 30, 60, 90, 120, 240]) {
        define(&gl, face, 0, [2, 2, 1], &[red; 4]);
    }
    for (direction, red) in
        [("0, -3, 0", 90), ("1, 0, -1", 120), ("-1, 1, 0", 45), ("-1, -1, 1", 80)]
    {
        assert_reds(&gl, "samplerCube", &format!("texture(image, vec3({direction}))"), &[red]);
    }
}

#[test]
fn a_shadow_lookup_filters_the_outcomes_of_its_comparisons() {
    let gl = Canvas::new(4, 2);
    bind_new(&gl, FLAT, glow::LINEAR);
    let depths = glow::PixelUnpackData::Slice(Some(bytemuck::cast_slice(&[0.2_f32, 0.8])));
    let (sized, format) = (glow::DEPTH_COMPONENT32F as i32, glow::DEPTH_COMPONENT);
    unsafe { gl.tex_image_2d(FLAT, 0, sized, 2, 1, 0, format, glow::FLOAT, depths) };
    set(&gl, FLAT, &[(glow::TEXTURE_COMPARE_MODE, glow::COMPARE_REF_TO_TEXTURE)]);
    assert_reds(&gl, "sampler2DShadow", "texture(image, vec3(uv, 0.3))", &[64, 64, 191, 191]);
    set(&gl, FLAT, &[(glow::TEXTURE_COMPARE_FUNC, glow::GREATER)]);
    assert_reds(&gl, "sampler2DShadow", "texture(image, vec3(uv, 0.3))", &[191, 191, 64, 64]);
}

#[test]
fn a_lookup_that_depends_on_another_has_derivatives_at_the_edge_of_a_triangle() {
    let gl = Canvas::new(16, 16);
    let ramp: Vec<_> =
        (0..256).map(|at| [at % 16 * 16, at / 16 * 16, 0, 0].map(|v| v as u8)).collect();
    gl.texture(16, 16, &ramp);
    for level in 1..5 {
        let (size, texels) = (16 >> level, glow::PixelUnpackData::Slice(Some(&[255; 256])));
        let (sized, kind) = (glow::RGBA8 as i32, glow::UNSIGNED_BYTE);
        unsafe { gl.tex_image_2d(FLAT, level, sized, size, size, 0, glow::RGBA, kind, texels) };
    }
    set_filters(&gl, FLAT, glow::NEAREST_MIPMAP_NEAREST, glow::NEAREST);
    assert_reds(&gl, "sampler2D", "texture(image, texture(image, uv).xy).a", &[0]);
}
