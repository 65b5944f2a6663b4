//! A draw uses its buffers, textures and uniforms as they were when it was called, however much
//! later the driver runs it.

use glow::HasContext;
use tegula_conformance::*;

const SHOW_TEXTURE: &str = "uniform sampler2D image; void main() { result = texture(image, uv); }";

fn floats(color: Rgba) -> [f32; 4] {
    color.map(|channel| f32::from(channel) / 255.0)
}

/// Draws three columns, each after `update` has given its source another colour.
#[track_caller]
fn assert_each_draw_sees_its_own(gl: &Canvas, update: impl Fn(Rgba)) {
    gl.clear_all();
    for (x, color) in (0..).zip([RED, GREEN, BLUE]) {
        update(color);
        gl.rectangle(x..x + 1, 0..1, 0.5);
    }
    update(WHITE);
    gl.read().assert_art("RGB");
}

/// As [`assert_each_draw_sees_its_own`], for each way to write to a buffer of four colours.
#[track_caller]
fn assert_buffer_updates_wait(gl: &Canvas, buffer: glow::Buffer) {
    let target = glow::COPY_WRITE_BUFFER;
    let bytes = |color| bytemuck::cast::<_, [u8; 64]>([floats(color); 4]);
    unsafe {
        gl.bind_buffer(target, Some(buffer));
        assert_each_draw_sees_its_own(gl, |color| {
            gl.buffer_data_u8_slice(target, &bytes(color), glow::STREAM_DRAW);
        });
        assert_each_draw_sees_its_own(gl, |color| {
            gl.buffer_sub_data_u8_slice(target, 0, &bytes(color))
        });
        assert_each_draw_sees_its_own(gl, |color| {
            gl.buffer(glow::COPY_READ_BUFFER, &bytes(color));
            gl.copy_buffer_sub_data(glow::COPY_READ_BUFFER, target, 0, 0, 64);
        });
        for access in [0, glow::MAP_INVALIDATE_RANGE_BIT, glow::MAP_INVALIDATE_BUFFER_BIT] {
            assert_each_draw_sees_its_own(gl, |color| {
                let mapping = gl.map_buffer_range(target, 0, 64, glow::MAP_WRITE_BIT | access);
                mapping.cast::<[u8; 64]>().write(bytes(color));
                gl.unmap_buffer(target);
            });
        }
    }
}

/// Makes a framebuffer of `texture` the one that is drawn to and read.
fn render_to(gl: &Canvas, texture: glow::Texture) {
    let (target, color) = (glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0);
    unsafe {
        gl.bind_framebuffer(target, gl.create_framebuffer().ok());
        gl.framebuffer_texture_2d(target, color, glow::TEXTURE_2D, Some(texture), 0);
    }
}

#[test]
fn vertex_buffers() {
    let gl = Canvas::new(3, 1);
    gl.pen(WHITE);
    assert_buffer_updates_wait(&gl, gl.attribute(1, &[[0.0; 4]; 4]));
}

#[test]
fn uniform_buffers() {
    let gl = Canvas::new(3, 1);
    gl.fragment_program(
        "uniform Block { vec4 colors[4]; }; void main() { result = colors[int(uv.x * 3.0)]; }",
    );
    let buffer = gl.buffer(glow::UNIFORM_BUFFER, &[0u8; 64]);
    unsafe { gl.bind_buffer_base(glow::UNIFORM_BUFFER, 0, Some(buffer)) };
    assert_buffer_updates_wait(&gl, buffer);
}

#[test]
fn index_buffers() {
    let gl = Canvas::new(3, 1);
    gl.pen(GREEN);
    gl.attribute(0, &[0.5, 1.5, 2.5].map(|x| gl.at(x, 0.5)));
    gl.buffer(glow::ELEMENT_ARRAY_BUFFER, &[0u8]);
    for next in [2, 1] {
        unsafe {
            gl.draw_elements(glow::POINTS, 1, glow::UNSIGNED_BYTE, 0);
            gl.buffer_sub_data_u8_slice(glow::ELEMENT_ARRAY_BUFFER, 0, &[next]);
        }
    }
    gl.read().assert_art("G.G");
}

#[test]
fn uniforms() {
    let gl = Canvas::new(3, 1);
    gl.fragment_program("uniform vec4 paint; void main() { result = paint; }");
    assert_each_draw_sees_its_own(&gl, |color| unsafe {
        gl.uniform_4_f32_slice(gl.uniform("paint").as_ref(), &floats(color));
    });
}

#[test]
fn textures_that_are_uploaded_to() {
    let gl = Canvas::new(3, 1);
    gl.fragment_program(SHOW_TEXTURE);
    gl.texture(1, 1, &[BLACK]);
    assert_each_draw_sees_its_own(&gl, |color| gl.define_texture(1, 1, &[color]));
    assert_each_draw_sees_its_own(&gl, |color| unsafe {
        let texel = glow::PixelUnpackData::Slice(Some(&color));
        gl.tex_sub_image_2d(
            glow::TEXTURE_2D,
            0,
            0,
            0,
            1,
            1,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            texel,
        );
    });
}

#[test]
fn textures_that_are_rendered_to() {
    let gl = Canvas::new(3, 1);
    let texture = gl.texture(3, 1, &[BLACK; 3]);
    let show = gl.fragment_program(SHOW_TEXTURE);
    assert_each_draw_sees_its_own(&gl, |color| unsafe {
        render_to(&gl, texture);
        gl.fill(color, 0.5);
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(gl.framebuffer));
        gl.use_program(Some(show));
    });
}

#[test]
fn an_upload_lands_on_top_of_earlier_draws_to_the_texture() {
    let gl = Canvas::new(3, 1);
    render_to(&gl, gl.texture(3, 1, &[BLACK; 3]));
    gl.fill(RED, 0.5);
    let texels = glow::PixelUnpackData::Slice(Some([GREEN; 2].as_flattened()));
    unsafe {
        gl.tex_sub_image_2d(
            glow::TEXTURE_2D,
            0,
            1,
            0,
            2,
            1,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            texels,
        );
    }
    gl.pen(BLUE);
    gl.rectangle(2..3, 0..1, 0.5);
    gl.read().assert_art("RGB");
}

#[test]
fn objects_that_are_deleted() {
    let gl = Canvas::new(3, 1);
    let program = gl.fragment_program(SHOW_TEXTURE);
    let texture = gl.texture(3, 1, &[RED, GREEN, BLUE]);
    gl.cover();
    unsafe {
        gl.use_program(None);
        gl.delete_program(program);
        gl.delete_texture(texture);
        gl.delete_buffer(gl.get_parameter_buffer(glow::ARRAY_BUFFER_BINDING).unwrap());
    }
    gl.texture(3, 1, &[WHITE; 3]);
    gl.read().assert_art("RGB");
}
