//! A host with its own floating-point mode gets the same results, no trap, and its mode back.

#![cfg(target_arch = "x86_64")]

use super::*;
use std::arch::asm;
use std::sync::atomic::{AtomicU32, Ordering};

/// MXCSR values.
const STANDARD: u32 = 0x1f80;
const UNUSUAL: [(&str, u32); 5] = [
    ("all traps", 0),
    ("rounding down", STANDARD | 0x2000),
    ("rounding up", STANDARD | 0x4000),
    ("rounding to zero, with traps", 0x6000),
    ("flushing subnormals", STANDARD | 0x8040),
];

fn mode() -> u32 {
    let mut value = 0_u32;
    unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut value) };
    value
}

/// `work` must not compute with floats itself.
#[inline(never)]
fn in_mode<R>(wanted: u32, work: impl FnOnce() -> R) -> R {
    unsafe { asm!("ldmxcsr [{}]", in(reg) &wanted) };
    let result = std::hint::black_box(work());
    let after = mode();
    unsafe { asm!("ldmxcsr [{}]", in(reg) &STANDARD) };
    assert!(wanted == STANDARD || after == wanted, "mode {wanted:#x} came back as {after:#x}");
    result
}

/// Passes awkward numbers through the compiler, conversions of state, transfers and a draw.
fn pixels_and_state() -> (Vec<[u32; 4]>, Vec<i32>) {
    const CORNERS: [[f32; 4]; 3] =
        [[-0.9, -0.7, 0.1, 1.1], [2.3, -0.9, 0.3, 0.7], [-0.3, 2.9, 0.7, 1.3]];
    const TEXELS: [f32; 16] =
        [0.1, 0.7, 1e-40, 0.3, 0.9, 1e9, 0.2, 0.6, 0.3, 0.1, 0.8, 0.7, 0.4, 0.6, 0.1, 0.9];
    let gl = Canvas::new(131, 67);
    gl.attach(COLOR_ATTACHMENT0, RGBA32F, 0);
    gl.fragment_program(
        "uniform sampler2D image; uniform float scale;
        void main() {
            const vec4 folded = vec4(1.0 / 3.0, sin(0.7), 16777217, 1e-30 * 1e-30 + 0.1);
            result = folded * tint + texture(image, uv * 1.7) / scale + min(1.0 / 0.0, 0.3);
        }",
    );
    gl.texture(1, 1, &[RED]);
    let mut state = vec![0; 8];
    unsafe {
        let texels = PixelUnpackData::Slice(Some(bytemuck::cast_slice(&TEXELS)));
        gl.tex_image_2d(TEXTURE_2D, 0, RGBA16F as i32, 2, 2, 0, RGBA, FLOAT, texels);
        gl.generate_mipmap(TEXTURE_2D);
        gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_MIN_FILTER, LINEAR_MIPMAP_LINEAR as i32);
        gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_MAX_LOD, 16_777_219);
        gl.uniform_1_f32(gl.uniform("scale").as_ref(), 0.7);
        gl.vertex_attrib_4_f32(1, 0.3, 0.7, 1e-9, 0.9);
        gl.line_width(f32::INFINITY);
        gl.sample_coverage(f32::NAN, false);
        gl.depth_range_f32(0.1, 0.7);
        gl.polygon_offset(1e38, 1e-40);
        gl.blend_color(0.3, 1e-40, 0.7, 0.1);
        gl.enable(BLEND);
        gl.blend_func(CONSTANT_COLOR, ONE_MINUS_CONSTANT_ALPHA);
        gl.clear_color(0.1, 1e-40, 0.3, 0.7);
        gl.clear_depth_f32(0.3);
        gl.clear_all();
        gl.draw(TRIANGLES, &CORNERS);
        gl.get_parameter_i32_slice(COLOR_CLEAR_VALUE, &mut state[..4]);
        gl.get_parameter_i32_slice(DEPTH_RANGE, &mut state[4..6]);
        state[6] = gl.get_parameter_i32(POLYGON_OFFSET_FACTOR);
        state[7] = gl.get_tex_parameter_i32(TEXTURE_2D, TEXTURE_MAX_LOD);
    }
    (gl.read_as(RGBA, FLOAT), state)
}

#[test]
fn results_do_not_depend_on_the_mode() {
    capped(|| {
        // First, so that threads start and tables are made in these modes.
        let results = UNUSUAL.map(|(name, mode)| (name, in_mode(mode, pixels_and_state)));
        let expected = pixels_and_state();
        assert!(expected.0[0] != expected.0[131 * 30 + 60], "the triangle is missing");
        for (name, result) in results {
            assert!(result == expected, "{name} changes the results");
        }
    });
}

#[test]
fn a_debug_callback_runs_in_the_mode_of_the_host() {
    static SEEN: AtomicU32 = AtomicU32::new(0);
    capped(|| {
        let mut gl = tegula::Context::builder().debug(true).build().unwrap();
        unsafe { gl.debug_message_callback(|_, _, _, _, _| SEEN.store(mode(), Ordering::Relaxed)) };
        let shader = unsafe { gl.create_shader(VERTEX_SHADER) }.unwrap();
        unsafe { gl.shader_source(shader, "nonsense") };
        for mode in UNUSUAL.map(|(_, mode)| mode).into_iter().chain([STANDARD]) {
            let bad_call = || unsafe { gl.line_width(-1.0) };
            let bad_shader = || unsafe { gl.compile_shader(shader) };
            for fail in [&bad_call as &dyn Fn(), &bad_shader] {
                in_mode(mode, fail);
                assert_eq!(SEEN.swap(u32::MAX, Ordering::Relaxed), mode);
            }
        }
    });
}
