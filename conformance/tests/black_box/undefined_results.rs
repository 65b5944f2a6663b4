//! Results that GLSL leaves undefined, and that real shaders count on.

use glow::HasContext;
use tegula_conformance::*;

const NAN: f32 = f32::NAN;
const SIGNALLING: f32 = f32::from_bits(0x7f80_0001);
const INFINITY: f32 = f32::INFINITY;

/// An expression, the values of `X` and `Y` in it, and its result.
#[rustfmt::skip]
const CASES: &[(&str, [f32; 2], f32)] = &[
    ("min(X, Y)", [NAN, 1.0], 1.0),
    ("min(X, Y)", [1.0, NAN], 1.0),
    ("min(X, Y)", [0.0, SIGNALLING], 0.0),
    ("min(X, Y)", [0.0, -3.0], -3.0),
    ("min(X, Y)", [0.0, -0.0], -0.0),
    ("max(X, Y)", [-NAN, -2.0], -2.0),
    ("max(X, Y)", [SIGNALLING, 0.0], 0.0),
    ("max(X, Y)", [0.0, NAN], 0.0),
    ("max(X, Y)", [0.0, -0.0], -0.0),
    ("max(X, Y)", [-INFINITY, NAN], -INFINITY),
    ("max(X, Y)", [NAN, NAN], NAN),
    ("max(vec3(X), vec3(1, Y, 2)).y", [0.25, NAN], 0.25),
    ("min(vec2(X), Y).y", [0.25, NAN], 0.25),
    ("clamp(X, Y, 1.0)", [NAN, -1.0], -1.0),
    ("clamp(X, Y, 1.0)", [0.5, NAN], 0.5),
    ("clamp(X, 0.0, Y)", [0.5, NAN], 0.5),
    ("smoothstep(Y, 1.0, X)", [NAN, 0.0], 0.0),
    ("float(packUnorm2x16(vec2(Y, X)))", [NAN, 1.0], 65535.0),
    ("max(Y, sqrt(X))", [-4.0, 0.0], 0.0),
    ("max(Y, log(X))", [-4.0, 0.0], 0.0),
    ("pow(X, Y)", [-3.0, 0.0], 1.0),
    ("pow(X, Y)", [-3.0, 1.0], -3.0),
    ("pow(X, Y)", [-1.1, 2.0], 1.1 * 1.1),
    ("pow(X, Y)", [-3.0, 3.0], -27.0),
    ("pow(X, Y)", [-3.0, 4.0], 81.0),
    ("pow(X, Y)", [-3.0, 5.0], -243.0),
    ("pow(X, Y)", [-3.0, 32.0], NAN),
    ("pow(X, Y)", [-3.0, 0.5], NAN),
    ("pow(X, Y)", [-3.0, 2.2], NAN),
    ("pow(X, Y)", [-3.0, -1.0], NAN),
    ("pow(X, Y)", [0.0, 0.0], 0.0),
    ("pow(X, Y)", [-0.0, 2.2], 0.0),
    ("pow(X, Y)", [1e-40, 1.0], 0.0),
    ("pow(X, Y)", [9.0, 0.5], 3.0),
    ("pow(X, Y)", [3.0, 10.0], 59049.0),
    ("pow(X, Y) - pow(X, 2.0)", [1.1, 2.0], 0.0),
    ("mod(X, Y)", [41.0, 41.0], 0.0),
    ("X / Y", [41.0, 41.0], 1.0),
    ("sqrt(X - uv.x) * 0.0 + Y", [-1.0, 2.0], 2.0),
];

/// A literal, a uniform and a value that may differ between lanes. `#` is the component.
const FORMS: [&str; 3] = ["BITS", "given[#]", "given[#] + uint(tint.x)"];

fn check_cases() {
    let gl = Canvas::new(4, 4);
    gl.attach(glow::COLOR_ATTACHMENT0, glow::RGBA32F, 0);
    for &(expression, values, expected) in CASES {
        let bits = values.map(f32::to_bits);
        for x_form in FORMS {
            let spell = |form: &str, index: usize| {
                let word = form.replace("BITS", &format!("{}u", bits[index]));
                format!("uintBitsToFloat({})", word.replace('#', &index.to_string()))
            };
            let with_x = expression.replace('X', &spell(x_form, 0));
            let results = FORMS.map(|y_form| with_x.replace('Y', &spell(y_form, 1))).join(", ");
            gl.fragment_program(&format!(
                "uniform uvec2 given; void main() {{ result = vec4({results}, 0); }}"
            ));
            unsafe { gl.uniform_2_u32_slice(gl.uniform("given").as_ref(), &bits) };
            gl.cover();
            let pixel = gl.read_as::<[f32; 4]>(glow::RGBA, glow::FLOAT)[5];
            let is_right = |found: &f32| {
                found.to_bits() == expected.to_bits() || (found.is_nan() && expected.is_nan())
            };
            assert!(pixel[..3].iter().all(is_right), "{results} with {values:?} gives {pixel:?}");
        }
    }
}

#[test]
fn guards_and_powers_hold_for_every_form_of_argument_at_every_level_and_tier() {
    if in_child() {
        return check_cases();
    }
    for (simd, jit) in simd_levels_and_tiers() {
        rerun(&[("TEGULA_SIMD", simd), ("TEGULA_JIT", jit)]);
    }
}

#[test]
fn guards_hold_in_half_precision() {
    if !in_child() {
        rerun(&[("TEGULA_MEDIUMP", "fp16")]);
        return;
    }
    let gl = Canvas::new(4, 4);
    gl.fragment_program(
        "void main() {
            mediump float bad = sqrt(-1.0 - uv.x), one = tint.w;
            result = vec4(max(0.0, bad), min(one, bad), max(bad, 0.0), clamp(one, bad, bad));
        }",
    );
    gl.cover();
    gl.read().assert_all(GREEN);
}

#[test]
fn the_lanes_of_a_vector_may_take_different_ways_to_a_power() {
    let gl = Canvas::new(4, 1);
    gl.attach(glow::COLOR_ATTACHMENT0, glow::RGBA32F, 0);
    gl.fragment_program("void main() { result = vec4(pow(4.0, gl_FragCoord.x * 0.5 + 0.25)); }");
    gl.cover();
    let pixels = gl.read_as::<[f32; 4]>(glow::RGBA, glow::FLOAT);
    assert_eq!(pixels, [2.0, 4.0, 8.0, 16.0].map(|power| [power; 4]));
}

#[test]
fn a_normalised_target_stores_nan_as_zero() {
    let gl = Canvas::new(4, 4);
    gl.fill(WHITE, 0.5);
    gl.fragment_program("void main() { result = vec4(log(-uv.x), 1, -sqrt(-uv.x), 1); }");
    gl.cover();
    gl.read().assert_all(GREEN);
}
