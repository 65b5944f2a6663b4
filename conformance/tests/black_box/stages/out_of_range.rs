//! An access out of range reads zero or the same object, and changes nothing else.

use super::*;
use tegula_conformance::{GREEN, RED, capped};

/// Each is outside every array and image here, also after a multiplication that wraps.
const WILD: [i32; 8] =
    [-1, 4, 1000, 65537, (1 << 28) + 5, (1 << 30) + 5, i32::MAX - 9, i32::MIN + 5];

/// Evaluates the `uint` that `body` leaves in `found`, with each of [`WILD`] as `i`: in lanes of
/// one batch, and then as a uniform.
fn probe(gl: &Canvas, globals: &str, body: &str) -> Vec<u32> {
    let source = format!(
        "layout(local_size_x = 8) in; uniform int fixed_index; {globals}
        void main() {{
            uint lane = gl_LocalInvocationIndex, found;
            {{ int i = int(words[lane]); {body} words[lane] = found; }}
            {{ int i = fixed_index; {body} words[8u + lane] = found; }}
        }}"
    );
    use_stages(gl, &[(COMPUTE_SHADER, &source)]);
    let run = |index| unsafe {
        bind_words(gl, SHADER_STORAGE_BUFFER, &WILD.map(i32::cast_unsigned).repeat(2));
        gl.uniform_1_i32(gl.uniform("fixed_index").as_ref(), index);
        gl.dispatch_compute(1, 1, 1);
        read_words(gl, SHADER_STORAGE_BUFFER)
    };
    let mut found = Vec::from_iter(WILD.into_iter().flat_map(run));
    found.sort_unstable();
    found.dedup();
    found
}

#[test]
fn private_variables_keep_to_themselves() {
    capped(|| {
        let gl = Canvas::new(1, 1);
        let globals = "const uint table[2] = uint[](5u, 6u); uint before[2], after[2];
            void poke(inout uint parameter[2], int i) { parameter[i] = 7u; }";
        for access in [
            "uint a[4]; found = a[i]; a[i] = 7u;",
            "uvec4 v = uvec4(0); found = v[i]; v[i] = 7u; v.wz[i] = 7u;",
            "mat2 m = mat2(0); found = uint(m[i][0] + m[1][i]); m[i][i] = 7.0;",
            "uint a[2][2]; found = a[i][0] + a[1][i]; a[i][1] = 7u;",
            "uint a[2]; poke(a, i); found = table[i];",
        ] {
            let body = format!(
                "before[lane & 1u] = after[lane & 1u] = 100u; {access}
                found += before[lane & 1u] + after[lane & 1u];"
            );
            assert_eq!(probe(&gl, globals, &body), [200], "{access}");
        }
    });
}

#[test]
fn blocks_end_with_their_ranges() {
    capped(|| {
        let gl = Canvas::new(1, 1);
        let globals = "layout(binding = 1) uniform U { uvec4 v[4]; } one;
            layout(binding = 2) uniform V { uint n; } many[2];
            layout(binding = 1, std430) buffer B { uint n[]; } stored;
            layout(binding = 0) uniform atomic_uint counters[4];
            uniform uint plain[4]; shared uint group[4];";
        let mut contents = vec![0xbad_u32; 4096];
        contents[1024..1040].fill(0);
        let buffer = gl.buffer(COPY_READ_BUFFER, &contents);
        let bind = |target, index, size| unsafe {
            gl.bind_buffer_range(target, index, Some(buffer), 4096, size);
        };
        (1..4).for_each(|index| bind(UNIFORM_BUFFER, index, 64));
        bind(SHADER_STORAGE_BUFFER, 1, 16);
        bind(ATOMIC_COUNTER_BUFFER, 0, 16);
        for access in [
            "found = one.v[i].x + many[i].n;",
            // The default block is one memory, in which an index can reach a neighbour.
            "found = plain[i] == uint(fixed_index) ? 0u : plain[i];",
            "found = stored.n[i] + atomicAdd(stored.n[i], 7u); stored.n[i] = 7u;",
            "found = group[i] + atomicAdd(group[i], 7u); group[i] = 7u;",
            "found = atomicCounter(counters[i]);",
        ] {
            assert_eq!(probe(&gl, globals, access), [0], "{access}");
        }
        assert!(read_words(&gl, COPY_READ_BUFFER) == contents);
    });
}

/// A texture of 2x2 texels in every layer, with all bits set where the target can be uploaded to.
fn bind_full_texture(gl: &Canvas, target: u32) -> Texture {
    let ones = || PixelUnpackData::Slice(Some(&[0xff; 2 * 2 * 2 * 4]));
    unsafe {
        let texture = gl.create_texture().unwrap();
        gl.bind_texture(target, Some(texture));
        match target {
            TEXTURE_2D => {
                gl.tex_storage_2d(target, 1, RGBA8, 2, 2);
                gl.tex_sub_image_2d(target, 0, 0, 0, 2, 2, RGBA, UNSIGNED_BYTE, ones());
            }
            TEXTURE_2D_MULTISAMPLE => gl.tex_storage_2d_multisample(target, 4, RGBA8, 2, 2, true),
            TEXTURE_BUFFER => gl.tex_buffer(target, RGBA8, Some(gl.buffer(target, &[u32::MAX; 2]))),
            _ => {
                gl.tex_storage_3d(target, 1, RGBA8, 2, 2, 2);
                gl.tex_sub_image_3d(target, 0, 0, 0, 0, 2, 2, 2, RGBA, UNSIGNED_BYTE, ones());
            }
        }
        texture
    }
}

#[test]
fn texels_outside_a_texture_or_an_image_are_zero() {
    capped(|| {
        let gl = Canvas::new(1, 1);
        let flat: &[&str] = &["ivec2(i, 0)", "ivec2(0, i)", "ivec2(i)"];
        let deep: &[&str] = &["ivec3(i, 0, 0)", "ivec3(0, i, 0)", "ivec3(0, 0, i)"];
        for (target, kind, places) in [
            (TEXTURE_2D, "2D", flat),
            (TEXTURE_3D, "3D", deep),
            (TEXTURE_2D_ARRAY, "2DArray", deep),
            (TEXTURE_2D_MULTISAMPLE, "2DMS", flat),
            (TEXTURE_BUFFER, "Buffer", &["i"]),
        ] {
            let texture = bind_full_texture(&gl, target);
            let sampler = format!("uniform highp sampler{kind} t;");
            let level = if target == TEXTURE_BUFFER { "" } else { ", 0" };
            let mut fetches = Vec::from_iter(places.iter().map(|at| format!("{at}{level}")));
            fetches.extend((!level.is_empty()).then(|| format!("{} * 0, i", places[0])));
            for fetch in fetches {
                let body = format!("found = packUnorm4x8(texelFetch(t, {fetch})) & 0xffffffu;");
                assert_eq!(probe(&gl, &sampler, &body), [0], "{kind}: {fetch}");
            }
            if target == TEXTURE_2D_MULTISAMPLE {
                continue;
            }
            unsafe { gl.bind_image_texture(0, Some(texture), 0, true, 0, READ_WRITE, R32UI) };
            let image = format!("layout(r32ui) uniform highp uimage{kind} m;");
            for at in places {
                let body = format!(
                    "imageStore(m, {at}, uvec4(7));
                    found = imageLoad(m, {at}).x + imageAtomicAnd(m, {at}, 7u);
                    for (int n = 0; n < 8; n++) {{
                        int i = n & 1; found += ~imageLoad(m, {at}).x;
                    }}"
                );
                assert_eq!(probe(&gl, &image, &body), [0], "{kind}: {at}");
            }
        }
    });
}

#[test]
fn wild_coordinates_levels_and_samplers_stay_in_a_texture() {
    capped(|| {
        let gl = Canvas::new(1, 1);
        bind_full_texture(&gl, TEXTURE_2D);
        // As floats, the indices include NaN, a subnormal and huge numbers.
        for lookup in [
            "textureLod(t[0], vec2(intBitsToFloat(i), i), intBitsToFloat(i))",
            "textureGrad(t[0], vec2(i), vec2(intBitsToFloat(i)), vec2(i))",
            "textureGatherOffset(t[0], vec2(1.0 / float(i ^ i)), ivec2(i, -i))",
            "textureLod(t[i], vec2(0), 0.0)",
        ] {
            let body = format!("found = packUnorm4x8({lookup});");
            assert_eq!(probe(&gl, "uniform sampler2D t[2];", &body), [u32::MAX], "{lookup}");
        }
    });
}

#[test]
fn vertices_past_their_buffers_are_zero() {
    capped(|| {
        let gl = Canvas::new(4, 4);
        let vertex = "layout(location = 1) in vec4 color; out vec4 tint;
            void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 4.0; tint = color; }";
        let fragment = "in vec4 tint; out vec4 result;
            void main() { result = tint.rgb == vec3(0) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1); }";
        use_stages(&gl, &[(VERTEX_SHADER, vertex), (FRAGMENT_SHADER, fragment)]);
        gl.attribute(1, &[[1.0; 4]; 4]);
        let assert_draws = |color, draw: &dyn Fn()| {
            gl.clear_all();
            draw();
            gl.read().assert_all(color);
        };
        unsafe {
            assert_draws(RED, &|| gl.draw_arrays(POINTS, 3, 1));
            for index in WILD {
                gl.buffer(ELEMENT_ARRAY_BUFFER, &[index, 0]);
                assert_draws(GREEN, &|| gl.draw_elements(POINTS, 1, UNSIGNED_INT, 0));
                assert_draws(GREEN, &|| {
                    gl.draw_elements_base_vertex(POINTS, 1, UNSIGNED_INT, 4, index)
                });
                assert_draws(GREEN, &|| gl.draw_arrays(POINTS, index & i32::MAX >> 1, 1));
            }
            gl.vertex_attrib_divisor(1, 1);
            assert_draws(GREEN, &|| gl.draw_arrays_instanced(POINTS, 0, 1, 5));
            gl.vertex_attrib_pointer_f32(1, 4, FLOAT, false, 0, i32::MAX - 3);
            assert_draws(GREEN, &|| gl.draw_arrays(POINTS, 0, 1));
        }
    });
}

#[test]
fn a_primitive_cannot_read_its_neighbours() {
    capped(|| {
        let gl = Canvas::new(1, 1);
        let vertex = "flat out uint id; void main() { id = 1u + uint(gl_VertexID); }";
        let geometry = "layout(points) in; layout(points, max_vertices = 1) out;
            flat in uint id[]; flat out uint kept;
            void main() { kept = id[gl_PrimitiveIDIn - 2]; EmitVertex(); kept = 99u; EmitVertex(); }";
        let stages = [
            (VERTEX_SHADER, vertex),
            (GEOMETRY_SHADER, geometry),
            (FRAGMENT_SHADER, WHITE_FRAGMENTS),
        ];
        let program = use_stages(&gl, &stages);
        let kept = captured(&gl, program, POINTS, 9, || unsafe { gl.draw_arrays(POINTS, 0, 5) });
        assert_eq!(kept, [0, 0, 3, 0, 0]);
    });
}
