//! Past each limit of `docs/limits.md` comes a log that names it, and the context goes on.

use super::*;

entry_points! {
    create_shader_program = glCreateShaderProgramv(stage: u32, count: i32, texts: *const *const u8) -> u32;
}

fn assert_refused(cases: &[(String, String, &str)]) {
    let gl = Canvas::new(4, 4);
    for (globals, body, limit) in cases {
        let log = build(&gl, globals, body).expect_err(limit);
        assert!(log.contains("error: ") && log.contains(limit), "not `{limit}`: {log}");
    }
    assert_runs(&gl, "", "");
}

fn in_main(body: String, limit: &str) -> (String, String, &str) {
    (String::new(), body, limit)
}

#[test]
fn the_text_has_limits() {
    capped(|| {
        let doubling = numbered(40, "\n%define M@ M# M#\n").replace('%', "#");
        assert_refused(&[
            in_main(" ".repeat(16 << 20), "limit of 16777216 bytes"),
            in_main(";".repeat(1 << 21), "limit of 2097152 tokens"),
            in_main("x".repeat(1025), "limit of 1024 characters"),
            (doubling, "M40".into(), "macro expansion exceeds the limit of 2097152"),
            ("#define F(a) a".into(), nested(1000, "F(", "x", ")"), "nesting limit of 64"),
            in_main(format!("#if {}", nested(100_000, "(", "1", ")")), "nesting limit of 256"),
        ]);
    });
}

#[test]
fn nesting_has_limits() {
    capped(|| {
        let (far, nesting, depth) = (50_000, "nesting limit of 256", "depth limit of 1024");
        let types = "struct S0 { int m; };".to_owned() + &numbered(40, "struct S@ { S# m; };");
        assert_refused(&[
            in_main(nested(far, "{", "", "}"), nesting),
            in_main(nested(far, "(", "x", ")") + ";", nesting),
            in_main("(".repeat(far), nesting),
            in_main(nested(far, "if (i > 0) ", ";", ""), nesting),
            in_main(nested(far, "if (i > 0); else ", ";", ""), nesting),
            in_main(nested(far, "do ", ";", " while (false);"), nesting),
            in_main(nested(far, "x + ", "x;", ""), depth),
            in_main(nested(far, "x = ", "x;", ""), depth),
            in_main(nested(far, "x, ", "x;", ""), depth),
            in_main(nested(far, "- ", "x;", ""), depth),
            in_main(nested(far, "true ? x : ", "x;", ""), depth),
            in_main(nested(far, "", "result", ".xyzw") + " syntax error", depth),
            (types, String::new(), "limit of 32"),
            (chain(1000, "f#(x)"), "x = f1000(x);".into(), "limit of 512"),
        ]);
    });
}

#[test]
fn what_a_short_shader_grows_into_has_limits() {
    capped(|| {
        let doubling =
            "struct S0 { int a, b; };".to_owned() + &numbered(13, "struct S@ { S# a, b; };");
        let folding = "const float t[4096] = float[](".to_owned() + &"1.0, ".repeat(4095) + "1.0);";
        let blocks = "struct S { int m; }; struct W { S s[1000][1000]; }; buffer B { W w; };";
        let long = "m".repeat(1000);
        let long_names = blocks.replace("1000", "300").replace("int m", &format!("int {long}"));
        assert_refused(&[
            (chain(60, "f#(f#(x))"), "x = f60(x);".into(), "limit of 4194304 operations"),
            (doubling.clone() + "struct T { S13 a, b; };", String::new(), "limit of 16384 members"),
            (
                doubling + &numbered(129, "uniform S13 u#;"),
                String::new(),
                "limit of 2097152 members",
            ),
            (folding, "t == t;".repeat(2000), "limit of 8388608 scalars"),
            (blocks.into(), "i = w.s[i][i].m;".into(), "limit of 262144"),
            (long_names, String::new(), "limit of 67108864 bytes"),
            (numbered(1025, "void f(int a[@]) {}"), String::new(), "limit of 1024 overloads"),
        ]);
    });
}

#[test]
fn private_memory_has_limits() {
    capped(|| {
        let copies = "buffer B { float data[3][50000]; };";
        let hold = numbered(3, "float a#[50000] = data[#];") + &numbered(3, "data[2 - #] = a#;");
        assert_refused(&[
            ("float a[65537];".into(), "x = a[0];".into(), "limit of 65536 scalars in one value"),
            in_main("float a[40000], b[40000]; x = a[i] + b[i];".into(), "indexed at run time"),
            in_main("mat4 a[2000000000]; x = a[i][0][0];".into(), "limit of 65536 scalars"),
            in_main("mat4 a[2000000000]; x = a[7][0][0];".into(), "limit of"),
            (copies.into(), hold, "limit of 131072 scalars that are needed at once"),
        ]);
    });
}

#[test]
fn a_program_made_in_one_command_has_the_same_limits() {
    let gl = Canvas::new(1, 1);
    let overloads = numbered(1025, "void f(int a[@]) {}");
    let source = format!("#version 310 es\n{overloads} void main() {{}}\0");
    let name = create_shader_program(VERTEX_SHADER, 1, &source.as_ptr());
    let log = unsafe { gl.get_program_info_log(NativeProgram(name.try_into().unwrap())) };
    assert!(log.contains("limit of 1024 overloads"), "{log}");
}
