//! Blending and the colour mask (4.1.7, 4.2.2).

use super::unorm;
use glow::HasContext;
use std::array;
use tegula_conformance::*;

const SOURCE: Rgba = [200, 100, 30, 90];
const TARGET: Rgba = [40, 120, 250, 200];
const CONSTANT: [f32; 4] = [0.1, 0.9, 0.6, 0.3];

/// A channel of the source and of the target.
fn operands(channel: usize) -> [f32; 2] {
    [SOURCE, TARGET].map(|color| f32::from(color[channel]) / 255.0)
}

/// Each factor of table 4.2, with its value for a channel.
fn factors(channel: usize) -> Vec<(u32, f32)> {
    let ([source, target], [source_alpha, target_alpha]) = (operands(channel), operands(3));
    let pairs = [
        (glow::ZERO, glow::ONE, 0.0),
        (glow::SRC_COLOR, glow::ONE_MINUS_SRC_COLOR, source),
        (glow::DST_COLOR, glow::ONE_MINUS_DST_COLOR, target),
        (glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA, source_alpha),
        (glow::DST_ALPHA, glow::ONE_MINUS_DST_ALPHA, target_alpha),
        (glow::CONSTANT_COLOR, glow::ONE_MINUS_CONSTANT_COLOR, CONSTANT[channel]),
        (glow::CONSTANT_ALPHA, glow::ONE_MINUS_CONSTANT_ALPHA, CONSTANT[3]),
    ];
    let saturate = if channel == 3 { 1.0 } else { source_alpha.min(1.0 - target_alpha) };
    let both = pairs.into_iter().flat_map(|(plain, inverse, x)| [(plain, x), (inverse, 1.0 - x)]);
    both.chain([(glow::SRC_ALPHA_SATURATE, saturate)]).collect()
}

/// A canvas of `TARGET` with blending on, and a pen of `SOURCE`.
fn blended(width: i32, height: i32) -> Canvas {
    let gl = Canvas::new(width, height);
    let [red, green, blue, alpha] = CONSTANT;
    gl.fill(TARGET, 0.5);
    gl.pen(SOURCE);
    unsafe {
        gl.enable(glow::BLEND);
        gl.blend_color(red, green, blue, alpha);
    }
    gl
}

#[test]
fn every_pair_of_factors_works_in_every_equation() {
    for (equation, signs) in [
        (glow::FUNC_ADD, [1.0, 1.0]),
        (glow::FUNC_SUBTRACT, [1.0, -1.0]),
        (glow::FUNC_REVERSE_SUBTRACT, [-1.0, 1.0]),
    ] {
        let gl = blended(15, 15);
        unsafe { gl.blend_equation(equation) };
        for (x, (source, _)) in (0..).zip(factors(0)) {
            for (y, (target, _)) in (0..).zip(factors(0)) {
                unsafe { gl.blend_func(source, target) };
                gl.rectangle(x..x + 1, y..y + 1, 0.5);
            }
        }
        gl.read().assert_near(1, |x, y| {
            array::from_fn(|channel| {
                let weights = [x, y].map(|index| factors(channel)[index as usize].1);
                unorm(
                    (0..2).map(|side| signs[side] * weights[side] * operands(channel)[side]).sum(),
                )
            })
        });
    }
}

#[test]
fn min_and_max_ignore_the_factors() {
    let gl = blended(1, 1);
    unsafe {
        gl.blend_func(glow::ZERO, glow::ZERO);
        gl.blend_equation_separate(glow::MAX, glow::MIN);
    }
    gl.cover();
    gl.read().assert_all([200, 120, 250, 90]);
}

#[test]
fn alpha_has_factors_of_its_own() {
    let gl = blended(1, 1);
    unsafe { gl.blend_func_separate(glow::ZERO, glow::ONE, glow::ONE, glow::ZERO) };
    gl.cover();
    gl.read().assert_all([40, 120, 250, 90]);
}

#[test]
fn the_source_is_clamped_before_it_is_blended() {
    let gl = blended(1, 1);
    gl.fragment_program("void main() { result = vec4(3, -2, 0, 0.2); }");
    unsafe { gl.blend_func(glow::SRC_ALPHA, glow::ONE) };
    gl.cover();
    gl.read().assert_near(1, |_, _| [91, 120, 250, 210]);
}

#[test]
fn a_target_without_alpha_blends_as_if_it_were_opaque() {
    let gl = blended(1, 1);
    gl.attach(glow::COLOR_ATTACHMENT0, glow::RGB8, 0);
    gl.clear_all();
    unsafe { gl.blend_func(glow::DST_ALPHA, glow::ZERO) };
    gl.cover();
    gl.cover();
    gl.read().assert_all([200, 100, 30, 255]);
}

#[test]
fn an_srgb_target_blends_in_linear_light() {
    let gl = blended(1, 1);
    gl.attach(glow::COLOR_ATTACHMENT0, glow::SRGB8_ALPHA8, 0);
    gl.clear_all();
    unsafe { gl.blend_func(glow::ONE, glow::ONE) };
    gl.fill([64; 4], 0.5);
    gl.cover();
    let encoded = unorm(1.055 * (128.0_f32 / 255.0).powf(1.0 / 2.4) - 0.055);
    gl.read().assert_near(1, |_, _| [encoded, encoded, encoded, 128]);
}

#[test]
fn the_colour_mask_guards_draws_and_clears() {
    let gl = Canvas::new(70, 70);
    gl.fill(TARGET, 0.5);
    unsafe {
        gl.color_mask(true, false, false, true);
        gl.fill(SOURCE, 0.5);
        gl.color_mask(false, true, false, false);
    }
    gl.clear_all();
    gl.read().assert_all([200, 0, 250, 90]);
}
