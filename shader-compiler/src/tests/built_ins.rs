use super::{position, run, vertex_program};

/// Holds `function(x)` to the host's double precision across a range.
fn assert_close(function: &str, range: (f32, f32), tolerance: f64, expected: fn(f64) -> f64) {
    let shader = vertex_program("", &format!("float x = u.x; gl_Position = vec4({function});"));
    for step in 0..=400 {
        let x = range.0 + (range.1 - range.0) * step as f32 / 400.0;
        let (found, expected) = (f64::from(position(&shader, [x; 4])[0]), expected(x.into()));
        assert!(
            (found - expected).abs() <= tolerance * expected.abs().max(1.0),
            "{function} at {x}"
        );
    }
}

#[test]
fn transcendental_functions_are_accurate() {
    assert_close("tan(x)", (-1.4, 1.4), 2e-6, f64::tan);
    assert_close("asin(x)", (-1.0, 1.0), 4e-7, f64::asin);
    assert_close("acos(x)", (-1.0, 1.0), 4e-7, f64::acos);
    assert_close("atan(x)", (-30.0, 30.0), 3e-7, f64::atan);
    assert_close("atan(x, -2.0)", (-30.0, 30.0), 3e-7, |x| x.atan2(-2.0));
    assert_close("sinh(x)", (-9.0, 9.0), 2e-6, f64::sinh);
    assert_close("cosh(x)", (-9.0, 9.0), 2e-6, f64::cosh);
    assert_close("tanh(x)", (-200.0, 200.0), 4e-7, f64::tanh);
    assert_close("asinh(x)", (-50.0, 50.0), 4e-7, f64::asinh);
    assert_close("acosh(x)", (1.0, 50.0), 4e-7, f64::acosh);
    assert_close("atanh(x)", (-0.99, 0.99), 1e-6, f64::atanh);
    assert_close("pow(x, 2.5)", (0.0, 20.0), 2e-6, |x| x.powf(2.5));
    assert_close("log(x)", (0.01, 99.0), 4e-7, f64::ln);
}

/// Each expression must give the same result whether it is folded, as a constant expression, or
/// run.
#[test]
fn exact_functions_give_their_values() {
    let cases = [
        ("sign(v - 2.0)", [-1.0, 0.0, 1.0, 1.0]),
        ("mod(-v, 3.0)", [2.0, 1.0, 0.0, 2.0]),
        ("roundEven(v - 0.5)", [0.0, 2.0, 2.0, 4.0]),
        ("mix(v, -v, bvec4(1, 0, 0, 1))", [-1.0, 2.0, 3.0, -4.0]),
        ("smoothstep(1.0, 3.0, v)", [0.0, 0.5, 1.0, 1.0]),
        ("clamp(ivec4(v) - 3, -1, 0)", [-1.0, -1.0, 0.0, 0.0]),
        ("cross(v.xyz, v.wzy), distance(v.zw, vec2(0))", [-5.0, 10.0, -5.0, 5.0]),
        ("reflect(v.xy, vec2(0, 1)), refract(vec2(1, 0), vec2(0, 1), v.y)", [1.0, -2.0, 0.0, 0.0]),
        ("inverse(mat2(v))", [-2.0, 1.0, 1.5, -0.5]),
        (
            "inverse(mat4(v.x, 0, 0, 0, 0, v.y, 0, 0, 0, 0, 4, 0, v.xyz, 1))[3]",
            [-1.0, -1.0, -0.75, 1.0],
        ),
        ("transpose(outerProduct(v.xy, v.zw))", [3.0, 4.0, 6.0, 8.0]),
        (
            "unpackHalf2x16(packHalf2x16(v.zw)), unpackSnorm2x16(packSnorm2x16(v.xy - 2.0))",
            [3.0, 4.0, -1.0, 0.0],
        ),
        (
            "packUnorm2x16(v.xy - 1.0) >> 16, any(lessThan(v, v.yyyy)), all(equal(v, v.xyzz)), 0",
            [65535.0, 1.0, 0.0, 0.0],
        ),
        (
            "bitfieldExtract(ivec2(v.zw), 1, 2), bitfieldInsert(255u, uint(v.y), 2, 3), bitfieldExtract(int(v.x), 5, 0)",
            [1.0, -2.0, 235.0, 0.0],
        ),
        (
            "bitCount(-int(v.y)), findLSB(int(v.w)), findMSB(0xffffffffu * uint(v.x)), findMSB(-int(v.x))",
            [31.0, 2.0, 31.0, -1.0],
        ),
        (
            "bitfieldReverse(uint(v.z) << 29), ldexp(v.xy, ivec2(-1, 3)), packUnorm4x8(v - 2.0) >> 16",
            [6.0, 0.5, 16.0, 65535.0],
        ),
    ];
    for (expression, expected) in cases {
        let folded =
            format!("const vec4 v = vec4(1, 2, 3, 4), r = vec4({expression}); gl_Position = r;");
        assert_eq!(run("", &folded), expected, "{expression}, folded");
        assert_eq!(
            run("", &format!("vec4 v = u; gl_Position = vec4({expression});")),
            expected,
            "{expression}"
        );
    }
}

#[test]
fn modf_writes_its_second_argument() {
    let body = "vec4 v; v.xy = modf(u.xz * -0.5, v.zw); gl_Position = v;";
    assert_eq!(run("", body), [-0.5, -0.5, 0.0, -1.0]);
}

#[test]
fn integer_functions_write_their_second_results() {
    let body = "uint carry, borrow; int high, low;
        uaddCarry(0xffffffffu, uint(u.y), carry);
        usubBorrow(2u, uint(u.y), borrow);
        imulExtended(-0x40000001, int(u.w), high, low);
        gl_Position = vec4(carry, borrow, high, low);";
    assert_eq!(run("", body), [1.0, 0.0, -2.0, -4.0]);
    let body = "ivec2 e; vec2 m = frexp(vec2(-u.z, u.x - 1.0), e); gl_Position = vec4(m, e);";
    assert_eq!(run("", body), [-0.75, 0.0, 2.0, 0.0]);
}
