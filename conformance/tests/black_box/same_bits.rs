//! An image depends on the calls alone: not on the SIMD level, the thread count or the tier.

use glow::HasContext;
use std::hash::{DefaultHasher, Hash, Hasher};
use tegula_conformance::*;

const SHADERS: [&str; 4] = [
    "void main() { result = tint; }",
    "uniform sampler2D image;
    void main() { result = texture(image, uv * 7.0 + tint.xy) * textureLod(image, tint.zw, 1.3); }",
    "void main() {
        vec3 normal = normalize(tint.xyz - 0.5);
        result = vec4(sin(normal.x * 40.0), pow(abs(normal.y), 2.7), atan(normal.z, uv.x), 0.5);
        result += log(tint + 1.0) / exp(tint.wzyx) + fwidth(tint) + inversesqrt(tint + 9.0);
    }",
    "void main() {
        vec2 z = tint.xy;
        int steps = 0;
        for (; steps < 20 && dot(z, z) < 4.0; steps++) z = mat2(z, -z.y, z.x) * z + uv - 0.7;
        if (steps % 5 == 2) discard;
        result = vec4(fract(z), float(steps) / 20.0, 0.7);
    }",
];

/// Draws clipped, blended and depth-tested primitives of every kind and size with each shader.
fn draw_scene(gl: &Canvas) {
    let mut random = Random(7);
    let (texture, filter) = (glow::TEXTURE_2D, glow::LINEAR_MIPMAP_LINEAR as i32);
    gl.texture(64, 48, &(0..64 * 48).map(|_| random.color()).collect::<Vec<_>>());
    unsafe {
        gl.generate_mipmap(texture);
        gl.tex_parameter_i32(texture, glow::TEXTURE_MIN_FILTER, filter);
        gl.tex_parameter_i32(texture, glow::TEXTURE_MAG_FILTER, glow::LINEAR as i32);
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::BLEND);
        gl.blend_func(glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA);
    }
    for shader in SHADERS {
        gl.fragment_program(shader);
        unsafe { gl.clear(glow::DEPTH_BUFFER_BIT) };
        for (mode, count, spread) in [
            (glow::TRIANGLES, 4, 2.5),
            (glow::TRIANGLES, 1500, 0.04),
            (glow::LINES, 30, 0.8),
            (glow::POINTS, 100, 0.5),
        ] {
            let (mut positions, mut colors) = (Vec::new(), Vec::new());
            for _ in 0..count {
                let middle = [(); 3].map(|()| random.float(-1.0..1.0));
                for _ in 0..3 {
                    let [x, y, z] = middle.map(|middle| middle + random.float(-spread..spread));
                    let w = random.float(0.5..3.0);
                    positions.push([x * w, y * w, z * w, w]);
                    colors.push([(); 4].map(|()| random.float(0.0..1.0)));
                }
            }
            gl.attribute(1, &colors);
            gl.draw(mode, &positions);
        }
    }
}

fn digest_of_scenes() -> String {
    let mut hasher = DefaultHasher::new();
    for samples in [0, 4] {
        let gl = Canvas::multisampled(301, 203, samples);
        draw_scene(&gl);
        let picture = gl.resolve();
        assert!(picture.count(CLEAR) < picture.pixels.len() / 4, "the scene is nearly empty");
        picture.hash(&mut hasher);
    }
    // Floats show differences that rounding to eight bits would hide.
    let gl = Canvas::new(301, 203);
    gl.attach(glow::COLOR_ATTACHMENT0, glow::RGBA32F, 0);
    gl.clear_all();
    draw_scene(&gl);
    gl.read_as::<[u32; 4]>(glow::RGBA, glow::FLOAT).hash(&mut hasher);
    format!("digest {:016x}", hasher.finish())
}

#[test]
fn every_simd_level_thread_count_and_tier_draws_the_same_image() {
    if in_child() {
        return println!("{}", digest_of_scenes());
    }
    let levels = simd_levels();
    let digest = digest_of_scenes();
    for simd in levels {
        for (threads, jit) in [("1", "0"), ("1", "1"), ("2", "1"), ("7", "0")] {
            let settings =
                [("TEGULA_SIMD", simd), ("TEGULA_THREADS", threads), ("TEGULA_JIT", jit)];
            let printed = rerun(&settings);
            assert!(printed.contains(&digest), "{settings:?} does not give {digest}:\n{printed}");
        }
    }
}
