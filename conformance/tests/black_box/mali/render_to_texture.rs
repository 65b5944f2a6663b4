//! EXT_multisampled_render_to_texture and EXT_multisampled_render_to_texture2.

use super::entry_points::{attach_multisampled, store_multisampled};
use super::*;
use tegula_conformance::{BLUE, CLEAR, GREEN, RED, WHITE};

const TEXTURE_SAMPLES: u32 = 0x8d6c;

/// Attaches a new texture of the canvas's size, which stays bound.
pub fn attach_texture(gl: &Canvas, attachment: u32, format: u32, samples: i32) -> Texture {
    let texture = new_texture(gl, TEXTURE_2D);
    unsafe { gl.tex_storage_2d(TEXTURE_2D, 1, format, gl.width, gl.height) };
    attach_multisampled(FRAMEBUFFER, attachment, TEXTURE_2D, texture.0.get(), 0, samples);
    texture
}

/// Attaches a new renderbuffer from the extension's function, which stays bound.
pub fn attach_renderbuffer(gl: &Canvas, attachment: u32, format: u32, samples: i32) {
    gl.attach(attachment, format, 0);
    store_multisampled(RENDERBUFFER, samples, format, gl.width, gl.height);
}

/// A canvas that draws to a cleared texture, which is bound.
pub fn textured(width: i32, height: i32, samples: i32) -> Canvas {
    let gl = Canvas::new(width, height);
    new_framebuffer(&gl);
    attach_texture(&gl, COLOR_ATTACHMENT0, RGBA8, samples);
    gl.clear_all();
    gl
}

pub fn draw_crossing_triangles(gl: &Canvas) {
    unsafe { gl.enable(DEPTH_TEST) };
    gl.clear_all();
    for (color, slope) in [(RED, 0.5), (GREEN, -0.4), (BLUE, 0.1)] {
        let corners = [[-0.9, slope], [0.8, -0.7 - slope], [slope, 0.95]];
        gl.pen(color);
        gl.draw(TRIANGLES, &corners.map(|[x, y]| [x, y, slope * (x + 0.3 * y), 1.0]));
    }
}

#[test]
fn the_texture_gets_what_an_explicit_resolve_would_give() {
    for samples in [4, 8, 16] {
        let explicit = Canvas::multisampled(100, 70, samples);
        draw_crossing_triangles(&explicit);
        let expected = explicit.resolve();
        let depth_buffers: [&dyn Fn(&Canvas); 3] = [
            &|gl| _ = attach_texture(gl, DEPTH_STENCIL_ATTACHMENT, DEPTH24_STENCIL8, samples),
            &|gl| attach_renderbuffer(gl, DEPTH_ATTACHMENT, DEPTH_COMPONENT24, samples),
            // A renderbuffer of the core API, as wgpu attaches.
            &|gl| _ = gl.attach(DEPTH_ATTACHMENT, DEPTH_COMPONENT24, samples),
        ];
        for attach_depth in depth_buffers {
            let gl = textured(100, 70, samples);
            attach_depth(&gl);
            draw_crossing_triangles(&gl);
            gl.read().assert_near(1, |x, y| expected.pixel(x, y));
        }
    }
}

#[test]
fn sampling_copying_and_blitting_see_the_resolved_texture() {
    let gl = textured(1, 1, 4);
    let multisampled = unsafe { gl.get_parameter_framebuffer(DRAW_FRAMEBUFFER_BINDING) };
    let show = || unsafe {
        gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
        gl.fragment_program(
            "uniform sampler2D image; void main() { result = texture(image, uv); }",
        );
        gl.cover();
    };
    let blit = || unsafe {
        gl.bind_framebuffer(DRAW_FRAMEBUFFER, Some(gl.framebuffer));
        gl.blit_framebuffer(0, 0, 1, 1, 0, 0, 1, 1, COLOR_BUFFER_BIT, NEAREST);
        gl.bind_framebuffer(READ_FRAMEBUFFER, Some(gl.framebuffer));
    };
    let copy = || unsafe {
        new_texture(&gl, TEXTURE_2D);
        gl.copy_tex_image_2d(TEXTURE_2D, 0, RGBA, 0, 0, 1, 1, 0);
        show();
    };
    for (value, route) in [(200, &show as &dyn Fn()), (100, &blit), (50, &copy)] {
        unsafe { gl.bind_framebuffer(FRAMEBUFFER, multisampled) };
        gl.clear_all();
        gl.pen([value; 4]);
        draw_half_pixel(&gl);
        route();
        gl.read().assert_all([value / 2; 4]);
    }
}

#[test]
fn every_sample_starts_from_the_texture_s_colour() {
    let gl = textured(1, 1, 4);
    let texel = PixelUnpackData::Slice(Some(&[0, 200, 0, 100]));
    unsafe { gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, RGBA, UNSIGNED_BYTE, texel) };
    gl.pen([100, 0, 0, 100]);
    draw_half_pixel(&gl);
    gl.read().assert_all([50, 100, 0, 100]);
}

#[test]
fn the_samples_last_through_a_frame_of_very_many_draws() {
    let gl = textured(1, 1, 4);
    attach_renderbuffer(&gl, DEPTH_ATTACHMENT, DEPTH_COMPONENT24, 4);
    gl.clear_all();
    unsafe { gl.enable(DEPTH_TEST) };
    gl.pen([200, 0, 0, 0]);
    draw_half_pixel(&gl);
    gl.attribute(0, &[[2.0, 2.0, 0.0, 1.0]]);
    (0..100_000).for_each(|_| unsafe { gl.draw_arrays(POINTS, 0, 1) });
    gl.fill([0, 200, 0, 0], 0.9);
    gl.read().assert_all([100, 100, 0, 0]);
}

/// The second extension: "If the multisample buffer is a depth/stencil renderbuffer then it is not
/// discarded."
#[test]
fn a_depth_renderbuffer_outlasts_a_resolve() {
    let gl = textured(2, 1, 4);
    attach_renderbuffer(&gl, DEPTH_STENCIL_ATTACHMENT, DEPTH24_STENCIL8, 4);
    gl.clear_all();
    unsafe { gl.enable(DEPTH_TEST) };
    gl.pen(RED);
    gl.rectangle(0..1, 0..1, 0.25);
    gl.read().assert_art("R.");
    gl.fill(GREEN, 0.5);
    gl.read().assert_art("RG");
}

#[test]
fn any_colour_attachment_level_and_face_may_be_multisampled() {
    let gl = textured(1, 1, 8);
    let cube = new_texture(&gl, TEXTURE_CUBE_MAP);
    unsafe { gl.tex_storage_2d(TEXTURE_CUBE_MAP, 2, RGBA8, 2, 2) };
    attach_multisampled(
        DRAW_FRAMEBUFFER,
        COLOR_ATTACHMENT1,
        TEXTURE_CUBE_MAP_NEGATIVE_Y,
        cube.0.get(),
        1,
        8,
    );
    attach_renderbuffer(&gl, COLOR_ATTACHMENT2, RGBA8, 8);
    let targets = [COLOR_ATTACHMENT0, COLOR_ATTACHMENT1, COLOR_ATTACHMENT2];
    unsafe { gl.draw_buffers(&targets) };
    gl.clear_all();
    Language(300, &[]).program(
        &gl,
        "out vec4 c[3]; void main() { c[0] = vec4(0.4); c[1] = vec4(0.8); c[2] = vec4(0.4); }",
    );
    draw_half_pixel(&gl);
    for (target, value) in targets.into_iter().zip([51, 102, 51]) {
        unsafe { gl.read_buffer(target) };
        gl.read().assert_all([value; 4]);
    }
}

#[test]
fn an_srgb_texture_is_resolved_to_between_its_samples_and_a_float_one_keeps_its_range() {
    let gl = textured(1, 1, 4);
    attach_texture(&gl, COLOR_ATTACHMENT0, SRGB8_ALPHA8, 4);
    gl.clear_all();
    gl.pen(WHITE);
    draw_half_pixel(&gl);
    gl.read().assert_near(1, |_, _| [188, 188, 188, 128]);

    attach_texture(&gl, COLOR_ATTACHMENT0, RGBA16F, 4);
    gl.clear_all();
    gl.fragment_program("void main() { result = vec4(100, -4, 0, 1); }");
    draw_half_pixel(&gl);
    assert_eq!(gl.read_as::<[f32; 4]>(RGBA, FLOAT), [[50.0, -2.0, 0.0, 0.5]]);
}

#[test]
fn the_shader_may_fetch_and_run_for_each_sample() {
    let gl = textured(1, 1, 4);
    gl.pen(RED);
    draw_half_pixel(&gl);
    Language(320, &["EXT_shader_framebuffer_fetch"]).program(
        &gl,
        "inout vec4 c; void main() { c = vec4(c.r * c.r, gl_SampleID == 3, gl_NumSamples == 4, 1); }",
    );
    gl.cover();
    gl.read().assert_near(1, |_, _| [128, 64, 255, 255]);
}

#[test]
fn a_request_is_rounded_up_to_a_supported_count() {
    let gl = textured(1, 1, 0);
    for (asked, given) in [(0, 0), (1, 4), (2, 4), (4, 4), (5, 8), (9, 16), (16, 16)] {
        attach_texture(&gl, COLOR_ATTACHMENT0, RGBA8, asked);
        attach_renderbuffer(&gl, DEPTH_ATTACHMENT, DEPTH_COMPONENT16, asked);
        assert_status(&gl, FRAMEBUFFER_COMPLETE);
        assert_eq!(attachment_parameter(&gl, COLOR_ATTACHMENT0, TEXTURE_SAMPLES), given);
        assert_eq!(
            unsafe { gl.get_renderbuffer_parameter_i32(RENDERBUFFER, RENDERBUFFER_SAMPLES) },
            given
        );
        assert_eq!([SAMPLES, SAMPLE_BUFFERS].map(|name| integer(&gl, name)), [given, given.min(1)]);
    }
    let texture = attach_texture(&gl, COLOR_ATTACHMENT0, RGBA8, 4);
    unsafe {
        gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, Some(texture), 0)
    };
    assert_eq!(attachment_parameter(&gl, COLOR_ATTACHMENT0, TEXTURE_SAMPLES), 0);
}

#[test]
fn attachments_must_agree_in_their_samples_and_in_how_they_got_them() {
    let gl = textured(1, 1, 4);
    let (depth, format) = (DEPTH_ATTACHMENT, DEPTH_COMPONENT16);
    let core_texture = || unsafe {
        let texture = gl.create_texture().ok();
        gl.bind_texture(TEXTURE_2D_MULTISAMPLE, texture);
        gl.tex_storage_2d_multisample(TEXTURE_2D_MULTISAMPLE, 4, format, 1, 1, true);
        gl.framebuffer_texture_2d(FRAMEBUFFER, depth, TEXTURE_2D_MULTISAMPLE, texture, 0);
    };
    let misfits: [&dyn Fn(); 5] = [
        &|| attach_renderbuffer(&gl, depth, format, 0),
        &|| attach_renderbuffer(&gl, depth, format, 8),
        &|| _ = attach_texture(&gl, depth, format, 0),
        &|| _ = attach_texture(&gl, depth, format, 8),
        &core_texture,
    ];
    for attach in misfits {
        attach();
        assert_status(&gl, FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
    }
    gl.attach(depth, format, 4);
    attach_renderbuffer(&gl, COLOR_ATTACHMENT0, RGBA8, 4);
    assert_status(&gl, FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
}

#[test]
fn bad_arguments_change_nothing() {
    let gl = textured(1, 1, 4);
    let name = attach_texture(&gl, COLOR_ATTACHMENT0, RGBA8, 4).0.get();
    let (zero, too_many) = (COLOR_ATTACHMENT0, integer(&gl, MAX_SAMPLES) + 1);
    for (target, attachment, face, texture, level, samples, error) in [
        (RENDERBUFFER, zero, TEXTURE_2D, name, 0, 8, INVALID_ENUM),
        (FRAMEBUFFER, TEXTURE_2D, TEXTURE_2D, name, 0, 8, INVALID_ENUM),
        (FRAMEBUFFER, zero, TEXTURE_CUBE_MAP, name, 0, 8, INVALID_ENUM),
        (FRAMEBUFFER, zero, TEXTURE_2D_MULTISAMPLE, name, 0, 8, INVALID_ENUM),
        (FRAMEBUFFER, zero, TEXTURE_CUBE_MAP_POSITIVE_X, name, 0, 8, INVALID_OPERATION),
        (FRAMEBUFFER, zero, TEXTURE_2D, 999, 0, 8, INVALID_OPERATION),
        (FRAMEBUFFER, zero, TEXTURE_2D, name, -1, 8, INVALID_VALUE),
        (FRAMEBUFFER, zero, TEXTURE_2D, name, 0, -1, INVALID_VALUE),
        (FRAMEBUFFER, zero, TEXTURE_2D, name, 0, too_many, INVALID_VALUE),
    ] {
        attach_multisampled(target, attachment, face, texture, level, samples);
        gl.assert_error(error);
    }
    assert_eq!(attachment_parameter(&gl, zero, TEXTURE_SAMPLES), 4);

    let too_wide = integer(&gl, MAX_RENDERBUFFER_SIZE) + 1;
    attach_renderbuffer(&gl, DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 4);
    for (target, samples, format, width, error) in [
        (FRAMEBUFFER, 4, RGBA8, 1, INVALID_ENUM),
        (RENDERBUFFER, 4, RGBA, 1, INVALID_ENUM),
        (RENDERBUFFER, too_many, RGBA8, 1, INVALID_VALUE),
        (RENDERBUFFER, -1, RGBA8, 1, INVALID_VALUE),
        (RENDERBUFFER, 4, RGBA8, too_wide, INVALID_VALUE),
    ] {
        store_multisampled(target, samples, format, width, 1);
        gl.assert_error(error);
    }
    gl.clear_all();
    gl.read().assert_all(CLEAR);

    unsafe { gl.bind_framebuffer(FRAMEBUFFER, None) };
    attach_multisampled(FRAMEBUFFER, zero, TEXTURE_2D, name, 0, 4);
    gl.assert_error(INVALID_OPERATION);
}
