//! A compiler that runs out of memory gives an error, wherever that happens.

use super::*;

/// Each is heaviest in another phase: what is outside `main`, and what is inside it.
fn heavy_shader(name: &str) -> (String, String) {
    let list = |name: &str, length| {
        let types = format!("struct S {{ int {name}; }}; struct W {{ S s[{length}][{length}]; }};");
        (types + "buffer B { W w; };", format!("if (i > 1) w.s[i][i].{name} = 1;"))
    };
    match name {
        "joined lines" => ("\\\n".repeat(2_000_000), String::new()),
        "macros" => {
            let doubling = numbered(15, "\n%define M@ M# M#\n").replace('%', "#");
            ("#define M0 x = x * x;".to_owned() + &doubling, "M15".into())
        }
        "statements" => (String::new(), ";".repeat(200_000)),
        "swizzles" => (String::new(), "vec4 v = vec4(x);".to_owned() + &"v.wzyx++;".repeat(9000)),
        "constants" => {
            let table = format!("const float t[] = float[]({}1.0);", "1.0, ".repeat(4095));
            (table + &numbered(900, "const float u#[][] = float[][](t, t);"), String::new())
        }
        "variables" => list("m", 500),
        "names" => list(&"m".repeat(1000), 200),
        "inlining" => (chain(16, "f#(f#(x))"), "x = f16(x);".into()),
        "copies" => {
            let body = "if (i > 1) { float a[30000] = d[0]; d[1] = a; }";
            ("buffer B { float d[2][30000]; };".into(), body.into())
        }
        _ => unreachable!(),
    }
}

/// Gives the compiler ever more memory, until it has enough.
fn starve(name: &str) {
    let (gl, (globals, body)) = (Canvas::new(4, 4), heavy_shader(name));
    // A failure reads little, so that the test itself does not run out.
    let shaders = sources(&globals, &body).map(|(stage, source)| unsafe {
        let shader = gl.create_shader(stage).unwrap();
        gl.shader_source(shader, &source);
        shader
    });
    let program = unsafe { gl.create_program() }.unwrap();
    shaders.iter().for_each(|&shader| unsafe { gl.attach_shader(program, shader) });
    let mut failures = 0;
    let mut until_done = |command: &dyn Fn(), status: &dyn Fn() -> (bool, String)| {
        for megabytes in std::iter::successors(Some(8), |last| Some(last + 2 + last / 8)) {
            with_megabytes_left(megabytes, command);
            let (is_done, log) = status();
            if is_done {
                return gl.assert_error(NO_ERROR);
            }
            assert!(log.contains("not enough memory"), "{log}");
            gl.assert_error(OUT_OF_MEMORY);
            failures += 1;
        }
    };
    unsafe {
        for shader in shaders {
            let status = || (gl.get_shader_compile_status(shader), gl.get_shader_info_log(shader));
            until_done(&|| gl.compile_shader(shader), &status);
        }
        let status = || (gl.get_program_link_status(program), gl.get_program_info_log(program));
        until_done(&|| gl.link_program(program), &status);
        gl.use_program(Some(program));
    }
    assert!(failures > 0);
    gl.cover();
    gl.read().assert_all(GREEN);
}

#[test]
fn every_phase_can_run_out() {
    let names = "joined lines,macros,statements,swizzles,constants,variables,names,inlining,copies";
    for name in names.split(',').take(if in_child() { 1 } else { usize::MAX }) {
        let run = || starve(&std::env::var("TEGULA_TEST_SHAPE").unwrap());
        Caps { megabytes: 2048, seconds: 40 }.run(&[("TEGULA_TEST_SHAPE", name)], run);
    }
}

#[test]
fn a_program_outlives_a_link_that_runs_out() {
    capped(|| {
        let (gl, (globals, body)) = (Canvas::new(4, 4), heavy_shader("inlining"));
        let program = build(&gl, &globals, &body).unwrap();
        unsafe {
            gl.use_program(None);
            with_megabytes_left(8, || (0..20).for_each(|_| gl.link_program(program)));
            gl.assert_error(OUT_OF_MEMORY);
            assert!(gl.get_program_link_status(program));
            gl.use_program(Some(program));
        }
        gl.cover();
        gl.read().assert_all(GREEN);
    });
}
