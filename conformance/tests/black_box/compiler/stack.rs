//! The deepest shaders that the limits allow need little of the host's stack.

use super::*;
use std::thread;

const SMALL_STACK: usize = 64 << 10;

fn run_deepest_shaders() {
    let gl = Canvas::new(4, 4);
    let loops = nested(120, "for (int n = 0; n < i; n++) {", "x *= x;", "}");
    let exits = "if (x > 2.0) return 0.0; x = sqrt(x);".repeat(8);
    let calls = numbered(500, &format!("float f@(float x) {{ {exits} return f#(x); }}"));
    assert_runs(
        &gl,
        "",
        &nested(250, "if (x > 0.0) ", "x = sqrt(x) * sqrt(x * x) / sqrt(x * x * x);", ""),
    );
    assert_runs(&gl, "", &loops);
    assert_runs(&gl, "", &nested(120, "switch (i) { case 1: ", "x *= x; break;", "}"));
    assert_runs(&gl, "", &format!("x = {};", nested(250, "abs(", "x", ")")));
    assert_runs(&gl, "", &format!("x = {};", nested(1000, "x * ", "x", "")));
    assert_runs(
        &gl,
        "",
        &format!("x = {};", nested(500, "x > 2.0 ? x : ", "x", "").replace("x > 2.0", "bool(0)")),
    );
    assert_runs(&gl, &format!("float f0(float x) {{ return x; }} {calls}"), "x = f500(x);");
    // A deep tree is dropped after an error too.
    assert!(build(&gl, "", &(loops + &nested(1000, "x * ", "x; syntax error", ""))).is_err());
}

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    thread::Builder::new().stack_size(SMALL_STACK).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_thread_with_a_small_stack_compiles_links_draws_and_deletes() {
    capped(|| on_small_stack(run_deepest_shaders));
}

#[test]
fn it_does_so_where_no_thread_can_start() {
    capped(|| {
        on_small_stack(|| {
            refuse_system_call(libc::SYS_clone3, None, libc::EAGAIN);
            refuse_system_call(libc::SYS_clone, None, libc::EAGAIN);
            assert!(thread::Builder::new().spawn(|| ()).is_err());
            run_deepest_shaders();
        });
    });
}

#[test]
fn without_memory_for_a_stack_the_log_says_so() {
    capped(|| {
        let gl = Canvas::new(4, 4);
        let log = with_megabytes_left(4, || build(&gl, "", "")).unwrap_err();
        assert!(log.contains("not enough memory"), "{log}");
        gl.assert_error(OUT_OF_MEMORY);
        assert_runs(&gl, "", "");
    });
}
