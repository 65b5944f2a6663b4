//! The samples of multisampled rendering to a texture, from one pass to the next.

use super::entry_points::{attach_multisampled, clear_texture, texture_view};
use super::render_to_texture::*;
use super::*;
use crate::device::{POISON, off_and_on};
use tegula_conformance::{
    BLUE, CLEAR, Caps, GREEN, RED, Rgba, WHITE, resident_kilobytes, with_megabytes_left,
};

const HALF_RED: Rgba = [100, 0, 0, 0];
/// What [`cover_left_halves`] leaves of the red that it drew before.
const KEPT: Rgba = [0, 100, 0, 0];
const RESOLVED: Rgba = [50, 100, 0, 0];

/// Draws half of the samples of each pixel.
fn cover_left_halves(gl: &Canvas, color: Rgba) {
    gl.pen(color);
    for x in (0..gl.width).map(|x| x as f32) {
        let corners = [[x, -1.0], [x + 0.49, -1.0], [x, 99.0], [x + 0.49, 99.0]];
        gl.draw_at(TRIANGLE_STRIP, &corners);
    }
}

/// A texture whose left samples are red.
fn half_red(width: i32) -> (Canvas, Texture) {
    let gl = textured(width, 1, 4);
    cover_left_halves(&gl, [200, 0, 0, 0]);
    let texture = unsafe { gl.get_parameter_texture(TEXTURE_BINDING_2D) }.unwrap();
    (gl, texture)
}

#[track_caller]
fn assert_covered_again(gl: &Canvas, expected: &[Rgba]) {
    cover_left_halves(gl, [0, 200, 0, 0]);
    assert_eq!(gl.read().pixels, expected);
}

fn attach(texture: Texture, samples: i32) {
    attach_multisampled(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture.0.get(), 0, samples);
}

/// Binds another framebuffer for a while.
fn elsewhere(gl: &Canvas, work: impl FnOnce()) {
    let bound = unsafe { gl.get_parameter_framebuffer(DRAW_FRAMEBUFFER_BINDING) };
    let other = new_framebuffer(gl);
    work();
    unsafe {
        gl.delete_framebuffer(other.unwrap());
        gl.bind_framebuffer(FRAMEBUFFER, bound);
    }
}

type Calls = fn(&Canvas);

/// Each with whether the extension lets it discard the samples.
const INTERRUPTIONS: [(Calls, bool); 7] = [
    (|gl| unsafe { gl.flush() }, true),
    (|gl| unsafe { gl.finish() }, true),
    (|gl| _ = gl.read(), true),
    (|gl| elsewhere(gl, || ()), true),
    (|gl| unsafe { gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 0, 0, 0, 0) }, true),
    (|gl| unsafe { gl.begin_query(TIME_ELAPSED, gl.create_query().unwrap()) }, false),
    (|gl| _ = gl.texture(1, 1, &[RED]), false),
];

#[test]
fn colour_samples_last_unless_poison_discards_them() {
    off_and_on(POISON, |is_on| {
        for (interrupt, may_discard) in INTERRUPTIONS {
            let (gl, _) = half_red(1);
            interrupt(&gl);
            assert_covered_again(&gl, &[if is_on && may_discard { RESOLVED } else { KEPT }]);
        }
    });
}

#[test]
fn a_depth_pre_pass_lasts_unless_poison_discards_it() {
    off_and_on(POISON, |is_on| {
        for is_texture in [false, true] {
            for (interrupt, may_discard) in INTERRUPTIONS {
                let gl = textured(16, 16, 4);
                let color = unsafe { gl.get_parameter_texture(TEXTURE_BINDING_2D) };
                if is_texture {
                    attach_texture(&gl, DEPTH_ATTACHMENT, DEPTH_COMPONENT24, 4);
                } else {
                    attach_renderbuffer(&gl, DEPTH_ATTACHMENT, DEPTH_COMPONENT24, 4);
                }
                let slope = [[-1.0, -1.0, -0.3, 1.0], [3.0, -1.0, 0.1, 1.0], [-1.0, 3.0, 0.5, 1.0]];
                unsafe {
                    gl.bind_texture(TEXTURE_2D, color);
                    gl.enable(DEPTH_TEST);
                    gl.clear_all();
                    gl.pen(CLEAR);
                    gl.draw(TRIANGLES, &slope);
                    interrupt(&gl);
                    gl.depth_func(EQUAL);
                }
                gl.pen(WHITE);
                gl.draw(TRIANGLES, &slope);
                // A renderbuffer is left with one depth a pixel, and a texture with none.
                gl.read().assert_all(match (is_on && may_discard, is_texture) {
                    (false, _) => WHITE,
                    (true, false) => [64; 4],
                    (true, true) => CLEAR,
                });
            }
        }
    });
}

#[test]
fn a_write_by_another_route_replaces_the_samples_where_it_writes() {
    // Each writes the very colour that the first pixel resolves to.
    let routes: [fn(&Canvas, Texture); 4] = [
        |gl, _| unsafe {
            let texel = PixelUnpackData::Slice(Some(&HALF_RED));
            gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, RGBA, UNSIGNED_BYTE, texel);
        },
        |gl, _| unsafe { gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 0, 1, 1) },
        |_, it| clear_texture(it.0.get(), 0, 0, 0, 0, 1, 1, 1, RGBA, UNSIGNED_BYTE, &HALF_RED),
        |gl, texture| unsafe {
            let source = gl.texture(1, 1, &[HALF_RED]);
            elsewhere(gl, || {
                attach(source, 0);
                gl.bind_framebuffer(DRAW_FRAMEBUFFER, gl.create_framebuffer().ok());
                attach(texture, 0);
                gl.blit_framebuffer(0, 0, 1, 1, 0, 0, 1, 1, COLOR_BUFFER_BIT, NEAREST);
            });
        },
    ];
    for write in routes {
        let (gl, texture) = half_red(2);
        write(&gl, texture);
        assert_covered_again(&gl, &[RESOLVED, KEPT]);
    }
}

#[test]
fn an_image_store_or_rendering_with_another_count_replaces_the_samples() {
    for samples in [0, 8] {
        let (gl, texture) = half_red(1);
        elsewhere(&gl, || {
            attach(texture, samples);
            gl.fill(HALF_RED, 0.5);
        });
        assert_covered_again(&gl, &[RESOLVED]);
    }
    let (gl, texture) = half_red(1);
    let store = "layout(local_size_x = 1) in; layout(rgba8) writeonly uniform highp image2D image;
        void main() { imageStore(image, ivec2(0), vec4(100.0 / 255.0, 0, 0, 0)); }";
    gl.try_program(&[(COMPUTE_SHADER, &Language(310, &[]).shader(store))]).unwrap();
    unsafe {
        gl.bind_image_texture(0, Some(texture), 0, false, 0, WRITE_ONLY, RGBA8);
        gl.dispatch_compute(1, 1, 1);
    }
    assert_covered_again(&gl, &[RESOLVED]);
}

#[test]
fn a_mipmap_replaces_the_samples_of_its_levels_but_not_of_its_base() {
    let gl = textured(1, 1, 4);
    let texture = new_texture(&gl, TEXTURE_2D);
    unsafe { gl.tex_storage_2d(TEXTURE_2D, 2, RGBA8, 2, 1) };
    let framebuffers = [0, 1].map(|level| {
        let framebuffer = new_framebuffer(&gl);
        attach_multisampled(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture.0.get(), level, 4);
        gl.fill(HALF_RED, 0.5);
        cover_left_halves(&gl, [200, 0, 0, 0]);
        framebuffer
    });
    // The base resolves to a red of 150 beside one of 0, so the next level gets 75.
    unsafe { gl.generate_mipmap(TEXTURE_2D) };
    for (framebuffer, red) in framebuffers.into_iter().zip([50, 38]) {
        unsafe { gl.bind_framebuffer(FRAMEBUFFER, framebuffer) };
        cover_left_halves(&gl, CLEAR);
        gl.read().assert_near(1, |_, _| [red, 0, 0, 0]);
    }
}

#[test]
fn other_framebuffers_views_and_contexts_go_on_from_the_same_samples() {
    let (gl, texture) = half_red(1);
    new_framebuffer(&gl);
    attach(texture, 4);
    assert_covered_again(&gl, &[KEPT]);

    let (gl, texture) = half_red(1);
    let view = unsafe { gl.create_texture() }.unwrap();
    texture_view(view.0.get(), TEXTURE_2D, texture.0.get(), RGBA8, 0, 1, 0, 1);
    new_framebuffer(&gl);
    attach(view, 4);
    assert_covered_again(&gl, &[KEPT]);

    let (gl, texture) = half_red(1);
    let context = tegula::Context::builder().share(&gl.context).build().unwrap();
    let other = Canvas::on(context, 1, 1, 0);
    new_framebuffer(&other);
    attach(texture, 4);
    assert_covered_again(&other, &[KEPT]);
}

#[test]
fn a_smaller_framebuffer_leaves_the_samples_beyond_it() {
    let (gl, texture) = half_red(2);
    elsewhere(&gl, || {
        attach(texture, 4);
        attach_multisampled(
            FRAMEBUFFER,
            COLOR_ATTACHMENT1,
            TEXTURE_2D,
            gl.texture(1, 1, &[RED]).0.get(),
            0,
            4,
        );
        gl.clear_all();
        cover_left_halves(&gl, BLUE);
    });
    assert_covered_again(&gl, &[KEPT; 2]);
}

#[test]
fn a_texture_s_samples_go_with_its_last_multisampled_attachment() {
    let (gl, texture) = half_red(1);
    attach(texture, 4);
    elsewhere(&gl, || attach(texture, 4));
    assert_covered_again(&gl, &[KEPT]);

    let (gl, texture) = half_red(1);
    attach(texture, 0);
    attach(texture, 4);
    assert_covered_again(&gl, &[RESOLVED]);
}

#[test]
fn poisoning_depth_or_a_part_spares_the_other_samples() {
    off_and_on(POISON, |_| unsafe {
        let (gl, _) = half_red(2);
        gl.invalidate_sub_framebuffer(FRAMEBUFFER, &[COLOR_ATTACHMENT0], 0, 0, 1, 1);
        cover_left_halves(&gl, [0, 200, 0, 0]);
        assert_eq!(gl.read().pixel(1, 0), KEPT);

        attach_renderbuffer(&gl, DEPTH_STENCIL_ATTACHMENT, DEPTH24_STENCIL8, 4);
        gl.clear_all();
        gl.enable(STENCIL_TEST);
        gl.stencil_op(KEEP, KEEP, INCR);
        cover_left_halves(&gl, CLEAR);
        gl.invalidate_framebuffer(FRAMEBUFFER, &[DEPTH_ATTACHMENT]);
        gl.stencil_func(EQUAL, 1, 0xff);
        gl.fill([0, 200, 0, 0], 0.5);
        gl.read().assert_all(KEPT);
    });
}

#[test]
fn only_the_samples_that_may_be_wanted_are_stored() {
    const SIDE: u64 = 256;
    const TEXELS: u64 = SIDE * SIDE * 4;
    let stored = |last_call: Calls| {
        let gl = textured(SIDE as i32, SIDE as i32, 4);
        attach_renderbuffer(&gl, DEPTH_STENCIL_ATTACHMENT, DEPTH24_STENCIL8, 4);
        draw_crossing_triangles(&gl);
        last_call(&gl);
        unsafe { gl.finish() };
        gl.context.take_pass_reports().last().unwrap().counters.bytes_stored
    };
    fn drop_depth(gl: &Canvas) {
        unsafe { gl.invalidate_framebuffer(FRAMEBUFFER, &[DEPTH_ATTACHMENT]) };
    }
    assert!(stored(|_| ()) > 3 * TEXELS);
    let with_edges = stored(drop_depth);
    assert!(TEXELS < with_edges && with_edges < TEXELS * 3 / 2, "{with_edges}");
    let detached = stored(|gl| {
        drop_depth(gl);
        attach(gl.texture(1, 1, &[RED]), 4);
    });
    assert!(0 < detached && detached <= TEXELS, "{detached}");
}

/// A texture whose samples take 64 MB.
fn large_and_speckled() -> Canvas {
    let gl = textured(1024, 1024, 16);
    Language(320, &[]).program(&gl, "out vec4 c; void main() { c = vec4(gl_SampleID & 1); }");
    gl.cover();
    gl
}

#[test]
fn the_memory_of_samples_is_freed() {
    let ends: [Calls; 5] = [
        |gl| unsafe { gl.invalidate_framebuffer(FRAMEBUFFER, &[COLOR_ATTACHMENT0]) },
        |gl| gl.clear_all(),
        |gl| attach(gl.texture(1, 1, &[RED]), 4),
        |gl| unsafe { gl.delete_texture(gl.get_parameter_texture(TEXTURE_BINDING_2D).unwrap()) },
        |gl| unsafe {
            gl.delete_framebuffer(gl.get_parameter_framebuffer(DRAW_FRAMEBUFFER_BINDING).unwrap());
        },
    ];
    // With this setting the C library gives each tile's samples back to the system.
    Caps::default().run(&[("MALLOC_MMAP_THRESHOLD_", "65536")], || {
        for end in ends {
            let gl = large_and_speckled();
            unsafe { gl.finish() };
            let before = resident_kilobytes();
            end(&gl);
            unsafe { gl.finish() };
            assert!(resident_kilobytes() + (60 << 10) < before);
        }
    });
}

#[test]
fn samples_without_memory_give_an_error_and_the_context_goes_on() {
    Caps::default().run(&[], || {
        let gl = large_and_speckled();
        with_megabytes_left(40, || unsafe { gl.finish() });
        gl.assert_error(OUT_OF_MEMORY);
        gl.fill(GREEN, 0.5);
        gl.read().assert_all(GREEN);
    });
}
