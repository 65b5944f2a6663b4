//! `TEGULA_MEDIUMP=fp16`. The rules are those of GLSL ES 3.10, section 4.7.3.

use super::off_and_on;
use glow::*;
use tegula_conformance::{BLACK, Canvas, in_child, rerun, simd_levels_and_tiers};

const HALF: (&str, &str) = ("TEGULA_MEDIUMP", "fp16");
const INFINITY: f32 = f32::INFINITY;

/// Halves have eleven significant bits, so 2049 is the first whole number that they lack.
const DECLARATIONS: &str = "
    struct Pair { mediump float m; highp float h; };
    const mediump float THOUSAND = 1000.0;
    mediump float global;
    mediump float narrow_result(highp float x) { return x; }
    highp float narrow_parameter(mediump float x) { return x; }
    void narrow_output(highp float x, out mediump float y) { y = x; }
    Pair pair(highp float x) { return Pair(x, x); }";
const VARIABLES: &str = "
    highp float h = tint.x, one = tint.y;
    mediump float m = h - one, small = one, large = 300.0 * one;
    mediump int i = int(h);";

/// An expression, and its value at full and at half precision. `h` and `i` are 2049, and `m` 2048.
const CASES: &[(&str, f32, f32)] = &[
    ("m + small", 2049.0, 2048.0),
    ("m + 3.0", 2051.0, 2052.0),
    ("m + one", 2049.0, 2049.0),
    ("(m + small) - small", 2048.0, 2047.0),
    ("(m + small) * one", 2049.0, 2048.0),
    ("small * 2049.0", 2049.0, 2048.0),
    ("one * 2049.0", 2049.0, 2049.0),
    ("large * large", 90000.0, INFINITY),
    ("large * THOUSAND", 300000.0, INFINITY),
    ("THOUSAND * THOUSAND", 1e6, 1e6),
    ("m == 2049.0 ? 1.0 : 0.0", 0.0, 1.0),
    ("global = h", 2049.0, 2048.0),
    ("++m", 2049.0, 2048.0),
    ("m += one", 2049.0, 2048.0),
    ("float(i)", 2049.0, 2049.0),
    ("float(i) * small", 2049.0, 2048.0),
    ("vec2(i, one).x", 2049.0, 2049.0),
    ("vec2(small, 2049.0).y", 2049.0, 2048.0),
    ("one > 0.0 ? 2049.0 : small", 2049.0, 2048.0),
    ("one > 0.0 ? h : small", 2049.0, 2049.0),
    ("narrow_result(h)", 2049.0, 2048.0),
    ("narrow_parameter(h)", 2049.0, 2048.0),
    ("narrow_output(h, one), one", 2049.0, 2048.0),
    ("pair(h).m", 2049.0, 2048.0),
    ("pair(h).h", 2049.0, 2049.0),
    ("float[](m, small)[int(one)] + 2048.0", 2049.0, 2048.0),
    ("length(vec2(large, 400.0))", 500.0, INFINITY),
    ("length(vec2(large, 400.0 * one))", 500.0, 500.0),
    ("(mat2(m, 0, small, 0) * vec2(small)).x", 2049.0, 2048.0),
    ("max(small, 2049.0)", 2049.0, 2048.0),
    ("unpackUnorm4x8(uint(one)).x", 1.0 / 255.0, 1.0 / 255.0),
    ("ldexp(m, 8)", 524288.0, 524288.0),
    ("intBitsToFloat(i + 0x44fff7ff)", 2048.0, 2048.0),
];

fn float_canvas(width: i32) -> Canvas {
    let gl = Canvas::new(width, 1);
    gl.attach(COLOR_ATTACHMENT0, RGBA32F, 0);
    gl
}

fn program(gl: &Canvas, declarations: &str, statements: &str) -> Program {
    let vertex = "#version 310 es
        in vec4 position, color; flat out vec4 tint;
        void main() { gl_Position = position; tint = color; }";
    let fragment = format!(
        "#version 310 es\nflat in highp vec4 tint; out highp vec4 result;
        {declarations} void main() {{ {statements} }}"
    );
    unsafe { gl.vertex_attrib_4_f32(1, 2049.0, 1.0, 0.0, 0.0) };
    gl.program(vertex, &fragment)
}

fn drawn(gl: &Canvas) -> Vec<[f32; 4]> {
    gl.cover();
    gl.read_as(RGBA, FLOAT)
}

#[test]
fn an_operation_has_the_highest_precision_of_its_operands() {
    off_and_on(HALF, |is_half| {
        let gl = float_canvas(1);
        for &(expression, full, half) in CASES {
            program(&gl, DECLARATIONS, &format!("{VARIABLES} result.x = ({expression});"));
            assert_eq!(drawn(&gl)[0][0], if is_half { half } else { full }, "{expression}");
        }
    });
}

#[test]
fn a_mediump_clock_stops_in_source_and_in_binary() {
    off_and_on(HALF, |is_half| {
        let gl = float_canvas(1);
        let source = program(&gl, "uniform mediump float time;", "result = vec4(fract(time));");
        let binary = unsafe { gl.create_program() }.unwrap();
        unsafe { gl.program_binary(binary, &gl.get_program_binary(source).unwrap()) };
        for program in [source, binary] {
            unsafe { gl.use_program(Some(program)) };
            unsafe { gl.uniform_1_f32(gl.uniform("time").as_ref(), 3600.25) };
            assert_eq!(drawn(&gl)[0][0], if is_half { 0.0 } else { 0.25 });
        }
    });
}

#[test]
fn a_lookup_has_the_precision_of_its_sampler() {
    off_and_on(HALF, |is_half| {
        let gl = float_canvas(1);
        gl.texture(1, 1, &[BLACK]);
        let texel = PixelUnpackData::Slice(Some(bytemuck::bytes_of(&2049.0_f32)));
        unsafe { gl.tex_image_2d(TEXTURE_2D, 0, R32F as i32, 1, 1, 0, glow::RED, FLOAT, texel) };
        let samplers = "uniform sampler2D plain; uniform highp sampler2D exact;";
        program(
            &gl,
            samplers,
            "result = vec4(texture(plain, tint.zw).r, texture(exact, tint.zw).rgb);",
        );
        assert_eq!(drawn(&gl)[0][..2], [if is_half { 2048.0 } else { 2049.0 }, 2049.0]);
    });
}

#[test]
fn the_precision_formats_say_what_is_computed() {
    off_and_on(HALF, |is_half| {
        let gl = Canvas::new(1, 1);
        let narrow = if is_half { (15, 15, 10) } else { (127, 127, 23) };
        for stage in [VERTEX_SHADER, FRAGMENT_SHADER] {
            let formats = [LOW_FLOAT, MEDIUM_FLOAT, HIGH_FLOAT, MEDIUM_INT].map(|kind| {
                let format = unsafe { gl.get_shader_precision_format(stage, kind) }.unwrap();
                (format.range_min, format.range_max, format.precision)
            });
            assert_eq!(formats, [narrow, narrow, (127, 127, 23), (31, 30, 0)]);
        }
    });
}

#[test]
fn halves_have_the_same_bits_at_every_level_and_tier() {
    if in_child() {
        let gl = float_canvas(64);
        // From below the subnormal halves to beyond the largest.
        let statements = "mediump float x = exp2(gl_FragCoord.x * 0.71 - 27.0);
            result = vec4(x * 1.7, length(vec2(x, 0.3)), normalize(vec2(-x, x)).x, pow(x, 0.4));";
        program(&gl, "", statements);
        let pixels = drawn(&gl);
        assert_eq!((pixels[0][0], pixels[63][0]), (0.0, INFINITY));
        let bits: &[u32] = bytemuck::cast_slice(&pixels);
        return println!("bits {bits:x?}");
    }
    let bits = |simd, jit| {
        let printed = rerun(&[HALF, ("TEGULA_SIMD", simd), ("TEGULA_JIT", jit)]);
        printed.split_once("bits [").unwrap().1.lines().next().unwrap().to_owned()
    };
    let mut settings = simd_levels_and_tiers();
    let reference = settings.next().map(|(simd, jit)| bits(simd, jit)).unwrap();
    for (simd, jit) in settings {
        assert_eq!(bits(simd, jit), reference, "{simd}, {jit}");
    }
}
