//! Ending render passes at random places changes no pixel, for any framebuffer.
//!
//! Each seed gives a framebuffer and a script of calls. The script runs twice: as it is, and with
//! calls between its own that end the pass and draw nothing. `TEGULA_TEST_SEEDS` sets how many seeds
//! each kind of framebuffer gets.

mod ends;
mod script;
mod shaders;
mod target;

use ends::Ends;
use glow::*;
use script::Script;
use shaders::Programs;
use target::{Config, Sampling, Shape};
use tegula_conformance::{CLEAR, Canvas, GREEN, RED, Random};

fn assert_pass_ends_change_nothing(sampling: Sampling, shapes: &[Shape]) {
    let seeds = std::env::var("TEGULA_TEST_SEEDS").map_or(60, |seeds| seeds.parse().unwrap());
    let gl = Canvas::new(1, 1);
    let (programs, mut ends) = (Programs::default(), Ends::new(&gl));
    let mut varied_pictures = 0;
    for seed in 0..seeds {
        let mut random = Random(seed * 3 + sampling as u64);
        let config = Config::new(&mut random, sampling, shapes[seed as usize % shapes.len()]);
        let script = || Script::new(&gl, &config, &programs, Random(random.0));
        let whole = script().run(&mut |_| ());
        let split = script().run(&mut |place| ends.perhaps_end(place));
        assert_eq!(whole.len(), split.len());
        for (index, (whole, split)) in whole.iter().zip(&split).enumerate() {
            let wrong = Vec::from_iter((0..whole.len()).filter(|&at| whole[at] != split[at]));
            assert!(wrong.is_empty(), "seed {seed}, picture {index} of {config:?}: {wrong:?}");
        }
        varied_pictures += u64::from(whole.iter().any(|it| it.iter().any(|pixel| *pixel != it[0])));
    }
    assert!(varied_pictures > seeds * 9 / 10, "only {varied_pictures} scripts drew anything");
    ends.assert_every_reason_came_up(shapes.contains(&Shape::Level));
}

#[test]
fn with_one_sample() {
    use Shape::*;
    assert_pass_ends_change_nothing(Sampling::Single, &[Renderbuffer, Level, Face, Layered, Views]);
}

#[test]
fn with_multisampled_images() {
    assert_pass_ends_change_nothing(Sampling::Stored, &[Shape::Renderbuffer, Shape::Layered]);
}

#[test]
fn with_multisampled_rendering_to_textures() {
    use Shape::*;
    assert_pass_ends_change_nothing(Sampling::Implicit, &[Renderbuffer, Level, Face, Views]);
}

/// Any value would be right, but the old one is there only if a pass happened to store it.
#[test]
fn what_is_invalidated_reads_as_zero_through_a_framebuffer_of_any_size() {
    let gl = Canvas::new(100, 100);
    let smaller = unsafe { gl.create_framebuffer() }.ok();
    let image = gl.attach(COLOR_ATTACHMENT0, RGBA8, 0);
    let bind = |framebuffer| unsafe { gl.bind_framebuffer(FRAMEBUFFER, framebuffer) };
    let invalidate = || unsafe { gl.invalidate_framebuffer(FRAMEBUFFER, &[COLOR_ATTACHMENT0]) };
    bind(smaller);
    unsafe {
        gl.framebuffer_renderbuffer(FRAMEBUFFER, COLOR_ATTACHMENT0, RENDERBUFFER, Some(image));
        let narrow = Some(gl.texture(70, 100, &[CLEAR; 7000]));
        gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT1, TEXTURE_2D, narrow, 0);
    }
    for invalidates_all in [true, false] {
        bind(Some(gl.framebuffer));
        gl.fill(RED, 0.5);
        unsafe { gl.finish() };
        bind(if invalidates_all { Some(gl.framebuffer) } else { smaller });
        invalidate();
        bind(smaller);
        gl.pen(GREEN);
        gl.rectangle(0..100, 0..10, 0.5);
        bind(Some(gl.framebuffer));
        gl.read().assert_each(|x, y| match x {
            ..70 if y < 10 => GREEN,
            70.. if !invalidates_all => RED,
            _ => CLEAR,
        });
    }
}

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.bits() as usize % choices.len()]
}

fn one_in(random: &mut Random, count: u32) -> bool {
    random.bits().is_multiple_of(count)
}
