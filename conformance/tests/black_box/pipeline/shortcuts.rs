//! What a pass skips (hidden fragments, rejected primitives, loads and stores) changes no pixel.

use super::COMPARISONS;
use glow::HasContext;
use tegula_conformance::*;

const WIDTH: i32 = 150;
const HEIGHT: i32 = 100;

fn switch(gl: &Canvas, capability: u32, is_on: bool) {
    unsafe { if is_on { gl.enable(capability) } else { gl.disable(capability) } }
}

/// Mostly opaque draws, many of which fill tiles, with a little of everything else between.
fn random_step(gl: &Canvas, random: &mut Random) {
    let mut one_in = |odds: i32| random.integer(0..odds) == 0;
    switch(gl, glow::BLEND, one_in(5));
    switch(gl, glow::DEPTH_TEST, !one_in(8));
    switch(gl, glow::STENCIL_TEST, one_in(8));
    switch(gl, glow::SCISSOR_TEST, one_in(6));
    let (discards, clears, fills, is_odd) = (one_in(8), one_in(25), one_in(2), one_in(6));
    unsafe {
        gl.color_mask(true, !one_in(10), true, true);
        gl.depth_mask(!one_in(6));
        gl.depth_func(if is_odd {
            COMPARISONS[random.integer(0..8) as usize].0
        } else {
            glow::LESS
        });
        gl.scissor(random.integer(0..70), random.integer(0..70), 90, 64);
        gl.uniform_1_i32(gl.uniform("stripes").as_ref(), discards.into());
    }
    if clears {
        return gl.clear_all();
    }
    let [r, g, b, a] = random.color().map(|channel| f32::from(channel) / 255.0);
    unsafe { gl.vertex_attrib_4_f32(1, r, g, b, a) };
    if fills {
        return gl.rectangle(-200..WIDTH, 0..HEIGHT + 200, random.float(0.0..1.0));
    }
    let reach = random.float(0.05..1.2);
    let mut corner =
        || [random.float(-reach..reach), random.float(-reach..reach), random.float(-1.0..1.0), 1.0];
    gl.draw(glow::TRIANGLES, &std::array::from_fn::<_, 30, _>(|_| corner()));
}

fn random_picture(seed: u64, samples: i32, one_pass: bool) -> Picture {
    let gl = match samples {
        1 => Canvas::new(WIDTH, HEIGHT),
        _ => Canvas::multisampled(WIDTH, HEIGHT, samples),
    };
    let vertex = "#version 300 es
        in vec4 position, color; flat out vec4 tint;
        void main() { gl_Position = position; tint = color; }";
    let programs = [
        "result = tint; if (stripes) result.r = 1.0;",
        "if (stripes && int(gl_FragCoord.x) % 3 == 0) discard; result = tint;",
    ]
    .map(|body| {
        let fragment = format!(
            "#version 300 es
            precision highp float; uniform bool stripes; flat in vec4 tint; out vec4 result;
            void main() {{ {body} }}"
        );
        gl.program(vertex, &fragment)
    });
    unsafe {
        gl.blend_func(glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA);
        gl.stencil_func(glow::GREATER, 3, 0xff);
        gl.stencil_op(glow::KEEP, glow::INCR, glow::INCR);
    }
    gl.clear_all();
    let mut random = Random(seed);
    for _ in 0..80 {
        unsafe { gl.use_program(Some(programs[usize::from(random.integer(0..6) == 0)])) };
        random_step(&gl, &mut random);
        if !one_pass {
            unsafe { gl.finish() };
        }
    }
    switch(&gl, glow::SCISSOR_TEST, false);
    if samples == 1 { gl.read() } else { gl.resolve() }
}

#[test]
fn one_pass_draws_what_a_pass_for_each_draw_does() {
    for (seed, samples) in (0..12).zip([1, 1, 4].into_iter().cycle()) {
        let apart = random_picture(seed, samples, false);
        random_picture(seed, samples, true).assert_each(|x, y| apart.pixel(x, y));
    }
}

#[test]
fn a_clear_is_not_skipped_after_the_image_changed_by_other_means() {
    let gl = Canvas::new(WIDTH, HEIGHT);
    let texture = gl.texture(WIDTH, HEIGHT, &[BLUE; (WIDTH * HEIGHT) as usize]);
    let upload = || unsafe {
        let texel = glow::PixelUnpackData::Slice(Some(&RED));
        gl.tex_sub_image_2d(
            glow::TEXTURE_2D,
            0,
            70,
            70,
            1,
            1,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            texel,
        );
    };
    unsafe {
        gl.framebuffer_texture_2d(
            glow::FRAMEBUFFER,
            glow::COLOR_ATTACHMENT0,
            glow::TEXTURE_2D,
            Some(texture),
            0,
        )
    };
    gl.clear_all();
    upload();
    gl.clear_all();
    gl.read().assert_all(CLEAR);

    upload();
    gl.pen(GREEN);
    gl.rectangle(71..72, 70..71, 0.5);
    gl.read().assert_each(|x, y| match (x, y) {
        (70, 70) => RED,
        (71, 70) => GREEN,
        _ => CLEAR,
    });
}

#[test]
fn a_clear_through_a_smaller_framebuffer_does_not_stand_for_the_whole_tile() {
    let gl = Canvas::new(WIDTH, HEIGHT);
    gl.fill(RED, 0.5);
    unsafe {
        let small = gl.attach(glow::DEPTH_STENCIL_ATTACHMENT, glow::DEPTH24_STENCIL8, 0);
        gl.bind_renderbuffer(glow::RENDERBUFFER, Some(small));
        gl.renderbuffer_storage(glow::RENDERBUFFER, glow::DEPTH24_STENCIL8, 10, 10);
    }
    gl.clear_all();
    gl.attach(glow::DEPTH_STENCIL_ATTACHMENT, glow::DEPTH24_STENCIL8, 0);
    gl.clear_all();
    gl.read().assert_all(CLEAR);
}
