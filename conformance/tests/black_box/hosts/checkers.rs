//! The tools with which applications check themselves find nothing in the driver.

use std::path::Path;
use tegula_conformance::{compile_c, tegula_run};

/// Runs `checkers.c` for some frames under `launcher`.
fn assert_silent(name: &str, flags: &[&str], launcher: &[&str], frames: &str) {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let flags = [flags, &["-g", "-lEGL", "-lGLESv2"]].concat();
    let program = compile_c(&directory, include_str!("checkers.c"), &flags);
    let output = tegula_run(launcher[0])
        .args(&launcher[1..])
        .arg(program)
        .arg(frames)
        .env("TEGULA_THREADS", "4")
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && report.is_empty(), "{}\n{report}", output.status);
    assert_eq!(output.stdout, b"done\n");
}

#[test]
fn thread_sanitizer_reports_no_race() {
    assert_silent("thread-sanitizer", &["-fsanitize=thread"], &["env"], "20");
}

#[test]
fn valgrind_reports_no_error_and_no_leak() {
    let valgrind = ["valgrind", "--quiet", "--leak-check=full", "--error-exitcode=1"];
    assert_silent("valgrind", &[], &valgrind, "1");
}
