use super::run;

fn value(expression: &str) -> [f32; 4] {
    run("", &format!("gl_Position = vec4({expression});"))
}

#[test]
fn constructors_convert_pad_and_truncate() {
    assert_eq!(value("ivec2(u.zw * -0.9), bvec2(u.xy - 1.0)"), [-2.0, -3.0, 0.0, 1.0]);
    assert_eq!(value("mat2(u.y)"), [2.0, 0.0, 0.0, 2.0]);
    assert_eq!(value("mat3(mat2(u))[1], mat3(mat2(u))[2].z"), [3.0, 4.0, 0.0, 1.0]);
    assert_eq!(value("u.w, u"), [4.0, 1.0, 2.0, 3.0]);
}

#[test]
fn matrices_multiply_as_in_linear_algebra() {
    assert_eq!(value("mat2(u) * u.xy, u.xy * mat2(u)"), [7.0, 10.0, 5.0, 11.0]);
    assert_eq!(value("mat3x2(u, 0, 1) * mat2x3(u.xyz, 1, 0, 0)"), [7.0, 13.0, 1.0, 2.0]);
    assert_eq!(value("-mat2(u) / 2.0 + 1.0"), [0.5, 0.0, -0.5, -1.0]);
}

#[test]
fn integers_wrap_and_follow_their_sign() {
    assert_eq!(
        value("-7 * int(u.x) / 2, 7 % int(u.z), -8 >> int(u.x), -uint(u.x) >> 30"),
        [-3.0, 1.0, -4.0, 3.0]
    );
    assert_eq!(
        value("(1 << 31) < 0, 0x7fffffff + 1 < 0, isinf(u.x * (1.0 / 0.0)), isinf(u.x / 0.0)"),
        [1.0; 4]
    );
}

#[test]
fn swizzles_and_subscripts_can_be_assigned() {
    let body = "vec4 v = u; v.wx = v.xy; v.zyx[int(u.x)] += 10.0; v.xz.y++; gl_Position = v;";
    assert_eq!(run("", body), [2.0, 12.0, 4.0, 1.0]);
}

#[test]
fn operands_are_evaluated_in_order_and_only_when_needed() {
    let body = "float a = u.x, n = 0.0;
        float sum = a + (a = 5.0);
        bool b = u.x > 2.0 && ++n > 0.0 || (n += 10.0) > 0.0;
        float chosen = b ? n++ : n--;
        gl_Position = vec4(sum, chosen, n, (a = 7.0, a));";
    assert_eq!(run("", body), [6.0, 10.0, 11.0, 7.0]);
}

#[test]
fn arguments_are_copied_in_and_out() {
    let globals = "float g = 1.0;
        float later(float x);
        void change(float a, inout float b, out float c[2]) { a = 9.0; b += 1.0; c[int(u.x)] = g; }
        float later(float x) { for (;;) { if (x > 4.0) return x; x *= 2.0; } }";
    let body = "float a = 1.0, c[2]; change(a, g, c); gl_Position = vec4(a, g, c[1], later(u.z));";
    assert_eq!(run(globals, body), [1.0, 2.0, 1.0, 6.0]);
}

#[test]
fn switch_falls_through_and_loops_continue() {
    let body = "vec4 v = vec4(0);
        for (int i = 0; i < int(u.w); i++) {
            switch (i) {
                case 0: v[i] += 1.0;
                default: v[i] += 2.0; break;
                case 2: continue;
                case 3: v[i] += 4.0;
            }
            v[i] += 10.0;
        }
        do { v.z += 1.0; if (v.z < 5.0) continue; v.z = -1.0; } while (v.z > 0.0 && v.z < u.z);
        gl_Position = v;";
    assert_eq!(run("", body), [13.0, 12.0, 3.0, 14.0]);
}

#[test]
fn arrays_and_structures_are_values() {
    let globals = "struct S { vec2 v; int n[2]; };
        const S table[] = S[](S(vec2(1, 2), int[](3, 4)), S(vec2(5, 6), int[](7, 8)));
        float[2] pair() { return float[](u.z, u.w); }";
    let body = "int i = int(u.x); S copy = table[i];
        gl_Position = vec4(table[i].n[i], pair()[i], copy == table[1], float[table.length() + table[0].n[0]](1., 2., 3., 4., 5.).length());";
    assert_eq!(run(globals, body), [8.0, 4.0, 1.0, 5.0]);
}

#[test]
fn indices_out_of_range_are_harmless() {
    let body = "float a[2] = float[](1.0, 2.0), b = 3.0; int i = int(u.w) * 1000;
        a[i] = 9.0; a[-i] = 9.0; gl_Position = vec4(a[0], a[1], b, a[i]);";
    assert_eq!(run("", body), [1.0, 2.0, 3.0, 0.0]);
}
