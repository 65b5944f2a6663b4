//! OVR_multiview, OVR_multiview2 and OVR_multiview_multisampled_render_to_texture.

use super::entry_points::{attach_multisampled_views, attach_views, clear_local_storage};
use super::*;
use tegula_conformance::{CLEAR, GREEN, RED};

const NUM_VIEWS: u32 = 0x9630;
const MAX_VIEWS: u32 = 0x9631;
const BASE_VIEW: u32 = 0x9632;
const INCOMPLETE_VIEW_TARGETS: u32 = 0x9633;

const FIRST: Language = Language(300, &["OVR_multiview"]);
const SECOND: Language = Language(300, &["OVR_multiview2"]);

fn new_layers(gl: &Canvas, format: u32, layers: i32) -> Texture {
    let texture = new_texture(gl, TEXTURE_2D_ARRAY);
    let zeros = vec![0; (4 * gl.width * gl.height * layers) as usize];
    let (w, h, data) = (gl.width, gl.height, PixelUnpackData::Slice(Some(&zeros)));
    unsafe {
        gl.tex_storage_3d(TEXTURE_2D_ARRAY, 1, format, w, h, layers);
        if format == RGBA8 {
            gl.tex_sub_image_3d(
                TEXTURE_2D_ARRAY,
                0,
                0,
                0,
                0,
                w,
                h,
                layers,
                RGBA,
                UNSIGNED_BYTE,
                data,
            );
        }
    }
    texture
}

/// Binds a framebuffer with `views` views, of a texture with one more layer at each end.
fn with_views(gl: &Canvas, views: i32) -> Texture {
    let texture = new_layers(gl, RGBA8, views + 2);
    new_framebuffer(gl);
    attach_views(FRAMEBUFFER, COLOR_ATTACHMENT0, texture.0.get(), 0, 1, views);
    texture
}

/// Uses a program for `views` views. Its vertex shader ends with `vertex`, and may use `view`.
fn view_program(
    gl: &Canvas,
    language: Language,
    views: i32,
    vertex: &str,
    fragment: &str,
) -> Program {
    let vertex = format!(
        "layout(num_views = {views}) in;
        in vec4 position; out vec4 tint;
        void main() {{
            float view = float(gl_ViewID_OVR);
            gl_Position = position; gl_PointSize = 1.0; tint = vec4(0, 1, 0, 1);
            {vertex}
        }}"
    );
    let vertex = Language(language.0, &language.1[..1]).shader(&vertex);
    gl.program(&vertex, &language.shader(&format!("in vec4 tint; {fragment}")))
}

const SHOW_TINT: &str = "out vec4 c; void main() { c = tint; }";

#[track_caller]
fn assert_layers(gl: &Canvas, texture: Texture, arts: &str) {
    for (layer, art) in (0..).zip(arts.split(' ')) {
        read_layer(gl, texture, layer).assert_art(art);
    }
}

#[test]
fn a_draw_goes_to_each_view_with_its_own_position() {
    let gl = Canvas::new(4, 1);
    let texture = with_views(&gl, 4);
    view_program(&gl, FIRST, 4, "gl_Position.x += view * 0.5;", SHOW_TINT);
    gl.rectangle(0..1, 0..1, 0.5);
    assert_layers(&gl, texture, ".... G... .G.. ..G. ...G ....");
}

#[test]
fn varyings_and_fragments_may_depend_on_the_view_up_to_the_limit() {
    let gl = Canvas::new(70, 70);
    let views = integer(&gl, MAX_VIEWS);
    assert!(views >= 4);
    for version in ES3_VERSIONS {
        let texture = with_views(&gl, views);
        let fragment = "out vec4 c; void main() { c = vec4(tint.x, gl_ViewID_OVR, 0, 0) / 255.0; }";
        view_program(&gl, Language(version, SECOND.1), views, "tint.x = view * 10.0;", fragment);
        gl.cover();
        for view in 0..views as u8 {
            read_layer(&gl, texture, 1 + i32::from(view)).assert_all([10 * view, view, 0, 0]);
        }
    }
}

#[test]
fn clears_reach_every_view_within_the_scissor_and_a_blit_only_the_first() {
    let gl = Canvas::new(3, 1);
    gl.fill([0, 0, 255, 255], 0.5);
    let texture = with_views(&gl, 2);
    unsafe {
        gl.clear_color(1.0, 0.0, 0.0, 1.0);
        gl.clear(COLOR_BUFFER_BIT);
        gl.bind_framebuffer(READ_FRAMEBUFFER, Some(gl.framebuffer));
        gl.blit_framebuffer(0, 0, 1, 1, 0, 0, 1, 1, COLOR_BUFFER_BIT, NEAREST);
        gl.enable(SCISSOR_TEST);
        gl.scissor(2, 0, 1, 1);
        gl.clear_buffer_f32_slice(COLOR, 0, &[0.0, 1.0, 0.0, 1.0]);
    }
    assert_layers(&gl, texture, "... BRG RRG ...");
}

#[test]
fn each_view_has_its_own_depths_from_its_own_first_layer_and_any_may_satisfy_a_query() {
    let gl = Canvas::new(1, 1);
    let texture = with_views(&gl, 3);
    attach_views(
        FRAMEBUFFER,
        DEPTH_ATTACHMENT,
        new_layers(&gl, DEPTH_COMPONENT24, 5).0.get(),
        0,
        2,
        3,
    );
    gl.clear_all();
    unsafe { gl.enable(DEPTH_TEST) };
    view_program(&gl, SECOND, 3, "gl_Position.z = 0.3 * view - 0.5; tint = tint.grba;", SHOW_TINT);
    gl.cover();
    view_program(&gl, FIRST, 3, "", SHOW_TINT);
    unsafe {
        gl.finish();
        let query = gl.create_query().unwrap();
        gl.begin_query(ANY_SAMPLES_PASSED, query);
        gl.cover();
        gl.end_query(ANY_SAMPLES_PASSED);
        assert_eq!(gl.get_query_parameter_u32(query, QUERY_RESULT), 1);
    }
    assert_layers(&gl, texture, ". R R G .");
}

#[test]
fn instanced_and_indirect_draws_keep_their_instance_numbers() {
    let gl = Canvas::new(4, 1);
    let texture = with_views(&gl, 2);
    let vertex = "gl_Position.x += float(gl_InstanceID) * (0.5 + view);";
    view_program(&gl, FIRST, 2, vertex, SHOW_TINT);
    unsafe {
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        gl.attribute(0, &[gl.at(0.5, 0.5)]);
        gl.buffer(DRAW_INDIRECT_BUFFER, &[1u32, 2, 0, 0]);
        gl.draw_arrays_indirect_offset(POINTS, 0);
    }
    assert_layers(&gl, texture, ".... GG.. G..G ....");
}

#[test]
fn each_view_fetches_its_own_colour_and_has_its_own_local_storage() {
    let gl = Canvas::new(1, 1);
    let texture = with_views(&gl, 2);
    let language = Language(
        300,
        &["OVR_multiview2", "EXT_shader_framebuffer_fetch", "EXT_shader_pixel_local_storage2"],
    );
    unsafe { gl.enable(LOCAL_STORAGE) };
    clear_local_storage(0, 1, Some(&[1; 8]));
    let fragment = "__pixel_localEXT P { uint n; }; layout(rgba8) inout vec4 c;
        void main() { n += gl_ViewID_OVR; c += float(n) / 255.0; }";
    view_program(&gl, language, 2, "", fragment);
    gl.cover();
    gl.cover();
    assert_layers(&gl, texture, ". 2 5 .");
}

#[test]
fn multisampled_views_are_resolved_into_their_layers() {
    for samples in [4, 8, 16] {
        let gl = Canvas::new(1, 1);
        let texture = with_views(&gl, 3);
        let depth = new_layers(&gl, DEPTH24_STENCIL8, 3).0.get();
        attach_multisampled_views(
            FRAMEBUFFER,
            COLOR_ATTACHMENT0,
            texture.0.get(),
            0,
            samples,
            1,
            3,
        );
        attach_views(FRAMEBUFFER, DEPTH_STENCIL_ATTACHMENT, depth, 0, 0, 3);
        assert_status(&gl, FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
        attach_multisampled_views(FRAMEBUFFER, DEPTH_STENCIL_ATTACHMENT, depth, 0, samples, 0, 3);
        assert_eq!(integer(&gl, SAMPLES), samples);
        gl.clear_all();
        unsafe { gl.enable(DEPTH_TEST) };
        view_program(
            &gl,
            SECOND,
            3,
            "gl_Position.x += view - 1.0; tint = vec4(8.0 / 255.0);",
            SHOW_TINT,
        );
        draw_half_pixel(&gl);
        view_program(&gl, SECOND, 3, "tint = vec4(2.0 / 255.0);", SHOW_TINT);
        gl.rectangle(0..1, 0..1, 0.9);
        assert_layers(&gl, texture, ". 2 5 8 .");
    }
}

#[test]
fn an_attachment_reports_its_views() {
    let gl = Canvas::new(1, 1);
    let texture = with_views(&gl, 3);
    let state = || {
        [NUM_VIEWS, BASE_VIEW, FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER, FRAMEBUFFER_ATTACHMENT_LAYERED]
            .map(|name| attachment_parameter(&gl, COLOR_ATTACHMENT0, name))
    };
    assert_eq!(state(), [3, 1, 1, 0]);
    unsafe { gl.framebuffer_texture_layer(FRAMEBUFFER, COLOR_ATTACHMENT0, Some(texture), 0, 2) };
    assert_eq!(state(), [0, 0, 2, 0]);
    // With texture zero, the other arguments are ignored.
    attach_views(FRAMEBUFFER, COLOR_ATTACHMENT0, 0, -1, -1, 1);
    let kind = attachment_parameter(&gl, COLOR_ATTACHMENT0, FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
    assert_eq!(kind as u32, NONE);
}

#[test]
fn completeness_needs_equally_many_views_that_all_exist() {
    let gl = Canvas::new(1, 1);
    with_views(&gl, 2);
    let depth = new_layers(&gl, DEPTH_COMPONENT16, 3).0.get();
    for (first, views, status) in [
        (1, 2, FRAMEBUFFER_COMPLETE),
        (0, 3, INCOMPLETE_VIEW_TARGETS),
        (0, 1, INCOMPLETE_VIEW_TARGETS),
        (2, 2, FRAMEBUFFER_INCOMPLETE_ATTACHMENT),
    ] {
        attach_views(FRAMEBUFFER, DEPTH_ATTACHMENT, depth, 0, first, views);
        assert_status(&gl, status);
    }
    gl.attach(DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 0);
    assert_status(&gl, INCOMPLETE_VIEW_TARGETS);
}

#[test]
fn bad_arguments_change_nothing() {
    let gl = Canvas::new(1, 1);
    let (name, flat) = (with_views(&gl, 2).0.get(), gl.texture(1, 1, &[CLEAR]).0.get());
    let volume = new_texture(&gl, TEXTURE_3D).0.get();
    let [views, layers, samples] =
        [MAX_VIEWS, MAX_ARRAY_TEXTURE_LAYERS, MAX_SAMPLES].map(|it| integer(&gl, it));
    let zero = COLOR_ATTACHMENT0;
    for (target, attachment, texture, level, first, count, error) in [
        (RENDERBUFFER, zero, name, 0, 0, 1, INVALID_ENUM),
        (FRAMEBUFFER, BACK, name, 0, 0, 1, INVALID_ENUM),
        (FRAMEBUFFER, zero, name, 0, 0, 0, INVALID_VALUE),
        (FRAMEBUFFER, zero, name, 0, 0, views + 1, INVALID_VALUE),
        (FRAMEBUFFER, zero, name, 0, layers - 1, 2, INVALID_VALUE),
        (FRAMEBUFFER, zero, name, 0, i32::MAX, 2, INVALID_VALUE),
        (FRAMEBUFFER, zero, name, 0, -1, 2, INVALID_VALUE),
        (FRAMEBUFFER, zero, name, -1, 0, 2, INVALID_VALUE),
        (FRAMEBUFFER, zero, flat, 0, 0, 1, INVALID_OPERATION),
        (FRAMEBUFFER, zero, volume, 0, 0, 1, INVALID_OPERATION),
        (FRAMEBUFFER, zero, 999, 0, 0, 1, INVALID_OPERATION),
    ] {
        attach_views(target, attachment, texture, level, first, count);
        gl.assert_error(error);
        attach_multisampled_views(target, attachment, texture, level, 4, first, count);
        gl.assert_error(error);
    }
    attach_multisampled_views(FRAMEBUFFER, zero, name, 0, samples + 1, 0, 1);
    gl.assert_error(INVALID_VALUE);
    assert_eq!([NUM_VIEWS, BASE_VIEW].map(|it| attachment_parameter(&gl, zero, it)), [2, 1]);
}

#[test]
fn several_views_cannot_be_read_but_one_can() {
    let gl = Canvas::new(1, 1);
    gl.texture(1, 1, &[CLEAR]);
    for (views, error) in [(2, INVALID_FRAMEBUFFER_OPERATION), (1, NO_ERROR)] {
        with_views(&gl, views);
        unsafe {
            gl.read_pixels(
                0,
                0,
                1,
                1,
                RGBA,
                UNSIGNED_BYTE,
                PixelPackData::Slice(Some(&mut [0; 4])),
            );
            gl.assert_error(error);
            gl.copy_tex_image_2d(TEXTURE_2D, 0, RGBA, 0, 0, 1, 1, 0);
            gl.assert_error(error);
            gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1);
            gl.assert_error(error);
            gl.bind_framebuffer(DRAW_FRAMEBUFFER, Some(gl.framebuffer));
            gl.blit_framebuffer(0, 0, 1, 1, 0, 0, 1, 1, COLOR_BUFFER_BIT, NEAREST);
            gl.assert_error(error);
        }
    }
}

#[test]
fn a_program_draws_only_to_as_many_views_as_it_declares() {
    let gl = Canvas::new(1, 1);
    view_program(&gl, FIRST, 2, "", SHOW_TINT);
    gl.cover();
    gl.assert_error(INVALID_OPERATION);
    view_program(&gl, FIRST, 1, "", SHOW_TINT);
    gl.cover();
    gl.read().assert_all(GREEN);

    let texture = with_views(&gl, 2);
    for declared in [1, 3] {
        view_program(&gl, FIRST, declared, "", SHOW_TINT);
        gl.cover();
        gl.assert_error(INVALID_OPERATION);
    }
    gl.fill(RED, 0.5);
    gl.assert_error(INVALID_OPERATION);
    assert_layers(&gl, texture, ". . . .");

    let texture = with_views(&gl, 1);
    gl.fill(RED, 0.5);
    assert_layers(&gl, texture, ". R .");
}

#[test]
fn views_rule_out_unpaused_transform_feedback() {
    let gl = Canvas::new(1, 1);
    let texture = with_views(&gl, 2);
    let program = view_program(&gl, FIRST, 2, "", SHOW_TINT);
    unsafe {
        gl.transform_feedback_varyings(program, &["tint"], INTERLEAVED_ATTRIBS);
        gl.link_program(program);
        gl.bind_buffer_base(
            TRANSFORM_FEEDBACK_BUFFER,
            0,
            Some(gl.buffer(COPY_READ_BUFFER, &[0u8; 64])),
        );
        gl.begin_transform_feedback(POINTS);
        gl.draw_at(POINTS, &[[0.5, 0.5]]);
        gl.assert_error(INVALID_OPERATION);
        gl.pause_transform_feedback();
        gl.draw_at(POINTS, &[[0.5, 0.5]]);
    }
    assert_layers(&gl, texture, ". G G .");
}

#[test]
fn views_rule_out_geometry_shaders() {
    let gl = Canvas::new(1, 1);
    with_views(&gl, 1);
    let geometry = "layout(points) in; layout(points, max_vertices = 1) out;";
    let sources =
        ["", geometry, ""].map(|it| Language(320, &[]).shader(&format!("{it} void main() {{}}")));
    let stages = [VERTEX_SHADER, GEOMETRY_SHADER, FRAGMENT_SHADER];
    gl.try_program(&[0, 1, 2].map(|index| (stages[index], sources[index].as_str()))).unwrap();
    unsafe { gl.draw_arrays(POINTS, 0, 1) };
    gl.assert_error(INVALID_OPERATION);
}

#[test]
fn the_language_has_a_count_for_vertex_shaders_and_a_read_only_number() {
    let gl = Canvas::new(1, 1);
    let too_many = format!("layout(num_views = {}) in;", integer(&gl, MAX_VIEWS) + 1);
    let (count, number) =
        ("layout(num_views = 2) in;", "void main() { uint view = gl_ViewID_OVR; }");
    let illegal = [
        "layout(num_views = 0) in;",
        "layout(num_views) in;",
        &too_many,
        "layout(num_views = 2) in; layout(num_views = 3) in;",
        "layout(num_views = 2) in vec4 position;",
        "layout(num_views = 2) out;",
        "layout(num_views = 2) uniform;",
        "void main() { gl_ViewID_OVR = 1u; }",
        "void main() { int view = gl_ViewID_OVR; }",
    ];
    for language in [FIRST, SECOND] {
        language.assert_verdicts(&gl, VERTEX_SHADER, &[count, &count.repeat(2), number], &illegal);
        language.assert_verdicts(&gl, FRAGMENT_SHADER, &[number], &[count]);
        for stage in [GEOMETRY_SHADER, TESS_EVALUATION_SHADER, COMPUTE_SHADER] {
            Language(320, language.1).assert_verdicts(&gl, stage, &[], &[count, number]);
        }
    }
    Language(300, &[]).assert_verdicts(&gl, VERTEX_SHADER, &[], &[count, number]);
    Language(100, FIRST.1).assert_verdicts(&gl, VERTEX_SHADER, &[], &[count]);
}
