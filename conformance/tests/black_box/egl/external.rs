//! OES_EGL_image_external and OES_EGL_image_external_essl3.

use super::*;
use tegula_conformance::{BLACK, BLUE, Canvas, GREEN, Picture, RED, WHITE};

const EXTERNAL: u32 = 0x8d65;
const SAMPLER_EXTERNAL: u32 = 0x8d66;
const BINDING_EXTERNAL: u32 = 0x8d67;
const REQUIRED_UNITS: u32 = 0x8d68;

/// Binds a new external texture, whose image is level 0 of a texture's `target`, at `layer`.
fn import(gl: &Canvas, target: i32, source: glow::Texture, layer: i32) -> glow::Texture {
    let (display, context) = (egl!(eglGetCurrentDisplay()), egl!(eglGetCurrentContext()));
    let (name, list) = (source.0.get() as i32, [GL_TEXTURE_ZOFFSET, layer, NONE]);
    let image = egl!(eglCreateImageKHR(display, context, target, name, &list));
    let texture = unsafe { gl.create_texture() }.unwrap();
    unsafe { gl.bind_texture(EXTERNAL, Some(texture)) };
    egl!(glEGLImageTargetTexture2DOES(EXTERNAL as i32, image));
    assert_eq!(egl!(eglDestroyImage(display, image)), TRUE);
    texture
}

fn import_row(gl: &Canvas, texels: &[Rgba]) -> glow::Texture {
    import(gl, GL_TEXTURE_2D, gl.texture(texels.len() as i32, 1, texels), 0)
}

fn show(gl: &Canvas, expression: &str) -> Picture {
    gl.fragment_program(&format!(
        "#extension GL_OES_EGL_image_external_essl3 : require
        uniform samplerExternalOES image;
        void main() {{ result = {expression}; }}"
    ));
    gl.cover();
    gl.read()
}

#[test]
fn essl_1_samples_an_external_texture_apart_from_the_2d_one() {
    let gl = Canvas::new(2, 1);
    import_row(&gl, &[RED, GREEN]);
    gl.texture(1, 1, &[WHITE]);
    let vertex = "attribute vec4 position; void main() { gl_Position = position; }";
    for lookup in ["texture2D(image, xy / 2.0)", "texture2DProj(image, vec3(xy, 2))"] {
        let fragment = format!(
            "#extension GL_OES_EGL_image_external : require
            uniform samplerExternalOES image;
            void main() {{ mediump vec2 xy = gl_FragCoord.xy; gl_FragColor = {lookup}; }}"
        );
        let program = gl.program(vertex, &fragment);
        assert_eq!(unsafe { gl.get_active_uniform(program, 0) }.unwrap().utype, SAMPLER_EXTERNAL);
        gl.clear_all();
        gl.cover();
        gl.read().assert_art("RG");
    }
}

#[test]
fn essl_3_has_its_lookups_and_the_texture_filters_and_clamps() {
    let gl = Canvas::new(2, 1);
    show(&gl, "texture(image, uv)").assert_all(BLACK);
    import_row(&gl, &[RED, [0, 0, 254, 255]]);
    show(&gl, "texture(image, vec2(-0.25), 1.0)").assert_all(RED);
    show(&gl, "textureProj(image, vec4(1, 1, 0, 2))").assert_near(1, |_, _| [127, 0, 127, 255]);
    show(&gl, "texelFetch(image, ivec2(0), 0)").assert_all(RED);
    show(&gl, "vec4(textureSize(image, 0), 0, 0) / 255.0").assert_all([2, 1, 0, 0]);
}

#[test]
fn the_sampler_needs_its_extension_and_takes_no_explicit_level() {
    let gl = Canvas::new(1, 1);
    let compiles = |directive: &str, lookup: &str| {
        let source = format!(
            "#version 310 es\n{directive}
            uniform samplerExternalOES image;
            out lowp vec4 result;
            void main() {{ result = {lookup}; }}"
        );
        gl.try_shader(glow::FRAGMENT_SHADER, &source).is_ok()
    };
    let directive = "#extension GL_OES_EGL_image_external_essl3 : enable";
    assert!(compiles(directive, "texture(image, vec2(0))"));
    assert!(!compiles("", "texture(image, vec2(0))"));
    assert!(!compiles(directive, "textureLod(image, vec2(0), 0.0)"));
    assert!(!compiles(directive, "textureGather(image, vec2(0))"));
}

#[test]
fn it_follows_its_source_until_that_is_redefined() {
    let gl = Canvas::new(1, 1);
    import_row(&gl, &[RED]);
    let (format, ty, data) =
        (glow::RGBA, glow::UNSIGNED_BYTE, glow::PixelUnpackData::Slice(Some(&GREEN)));
    unsafe { gl.tex_sub_image_2d(glow::TEXTURE_2D, 0, 0, 0, 1, 1, format, ty, data) };
    show(&gl, "texture(image, uv)").assert_all(GREEN);
    gl.define_texture(1, 1, &[BLUE]);
    show(&gl, "texture(image, uv)").assert_all(GREEN);
}

#[test]
fn a_slice_without_alpha_is_opaque() {
    let gl = Canvas::new(1, 1);
    let volume = unsafe { gl.create_texture() }.unwrap();
    let texels = [RED, [0, 255, 0, 0], BLUE];
    let data = glow::PixelUnpackData::Slice(Some(texels.as_flattened()));
    unsafe {
        gl.bind_texture(glow::TEXTURE_3D, Some(volume));
        gl.tex_storage_3d(glow::TEXTURE_3D, 1, glow::RGB8, 1, 1, 3);
        gl.tex_sub_image_3d(
            glow::TEXTURE_3D,
            0,
            0,
            0,
            0,
            1,
            1,
            3,
            glow::RGB,
            glow::UNSIGNED_BYTE,
            data,
        );
    }
    import(&gl, GL_TEXTURE_3D, volume, 1);
    show(&gl, "texture(image, uv)").assert_all(GREEN);
}

#[test]
fn an_image_unit_writes_through_to_the_source() {
    let gl = Canvas::new(1, 1);
    let external = import_row(&gl, &[RED]);
    let source = "#version 310 es
        layout(local_size_x = 1) in;
        layout(rgba8) uniform writeonly lowp image2D image;
        void main() { imageStore(image, ivec2(0), vec4(1)); }";
    gl.try_program(&[(glow::COMPUTE_SHADER, source)]).unwrap();
    unsafe {
        gl.bind_image_texture(0, Some(external), 0, false, 0, glow::WRITE_ONLY, glow::RGBA8);
        gl.dispatch_compute(1, 1, 1);
        gl.memory_barrier(glow::TEXTURE_FETCH_BARRIER_BIT);
    }
    gl.fragment_program("uniform sampler2D source; void main() { result = texture(source, uv); }");
    gl.cover();
    gl.read().assert_all(WHITE);
}

#[test]
fn it_neither_repeats_nor_has_mipmaps_nor_takes_uploads() {
    use glow::{INVALID_ENUM, INVALID_OPERATION, TEXTURE_MIN_FILTER, TEXTURE_WRAP_S};
    let gl = Canvas::new(1, 1);
    let external = import_row(&gl, &[GREEN]);
    egl!(glEGLImageTargetTexture2DOES(EXTERNAL as i32, 0x7777));
    gl.assert_error(glow::INVALID_VALUE);
    unsafe {
        for (name, value, error) in [
            (TEXTURE_WRAP_S, glow::REPEAT, INVALID_ENUM),
            (TEXTURE_MIN_FILTER, glow::LINEAR_MIPMAP_LINEAR, INVALID_ENUM),
            (glow::TEXTURE_BASE_LEVEL, 1, INVALID_OPERATION),
        ] {
            gl.tex_parameter_i32(EXTERNAL, name, value as i32);
            gl.assert_error(error);
        }
        gl.generate_mipmap(EXTERNAL);
        gl.assert_error(INVALID_ENUM);
        gl.copy_tex_sub_image_2d(EXTERNAL, 0, 0, 0, 0, 0, 1, 1);
        gl.assert_error(INVALID_ENUM);

        let get = |name| gl.get_tex_parameter_i32(EXTERNAL, name) as u32;
        let state = [TEXTURE_WRAP_S, TEXTURE_MIN_FILTER, REQUIRED_UNITS].map(get);
        assert_eq!(state, [glow::CLAMP_TO_EDGE, glow::LINEAR, 1]);
        assert_eq!(gl.get_tex_parameter_i32(glow::TEXTURE_2D, REQUIRED_UNITS), 1);
        assert_eq!(gl.get_parameter_texture(BINDING_EXTERNAL), Some(external));
        show(&gl, "texture(image, uv)").assert_all(GREEN);
        // A new sampler object repeats.
        gl.bind_sampler(0, gl.create_sampler().ok());
        show(&gl, "texture(image, uv)").assert_all(BLACK);
    }
}
