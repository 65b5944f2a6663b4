//! GLX, through the system's libglvnd, in the environment of `tegula run`.

use std::path::Path;
use tegula_conformance::{Xvfb, compile_c, tegula_run};

/// Runs a case of one of the C programs, and returns what it wrote to standard error.
#[track_caller]
fn run(source: &str, case: &str, variables: &[(&str, &str)]) -> String {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("glx").join(case);
    let source = [include_str!("common.h"), "#line 1\n", source].concat();
    let program = compile_c(&directory, &source, &["-lGL", "-lEGL", "-lX11"]);
    let server = Xvfb::start();
    let mut command = tegula_run(program.to_str().unwrap());
    command.arg(case).env("DISPLAY", &server.display).env("MALLOC_PERTURB_", "165");
    let output = command.envs(variables.iter().copied()).output().unwrap();
    assert!(output.status.success(), "{case}: {output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[track_caller]
fn run_es(case: &str) {
    assert_eq!(run(include_str!("es.c"), case, &[]), "");
}

/// The user is told `outcome`, in one line.
#[track_caller]
fn run_desktop(case: &str, variables: &[(&str, &str)], outcome: &str) {
    let told = run(include_str!("desktop.c"), case, variables);
    let has_cause = told.starts_with("tegula: program asks for desktop OpenGL");
    assert!(has_cause && told.contains(outcome) && told.lines().count() == 1, "{told}");
}

#[test]
fn configs_are_chosen_and_sorted_as_specified() {
    run_es("configs");
}

#[test]
fn an_es_context_draws_to_glx_windows_and_plain_ones() {
    run_es("windows");
}

#[test]
fn a_single_buffered_window_shows_each_flush() {
    run_es("single_buffered");
}

#[test]
fn sharing_contexts_draw_to_pbuffers_and_pixmaps() {
    run_es("off_screen");
}

#[test]
fn bad_calls_raise_the_specified_x_errors() {
    run_es("errors");
}

#[test]
fn a_display_may_be_closed_with_its_context_current() {
    run_es("reopening");
}

#[test]
fn desktop_opengl_goes_to_the_systems_driver() {
    for case in ["by_visual", "by_config", "by_a_config_that_only_the_system_has"] {
        run_desktop(case, &[], "the system's driver (mesa)");
    }
}

#[test]
fn a_program_may_use_both_drivers() {
    run_desktop("beside_es", &[("TEGULA_DESKTOP_GL", "mesa")], "the system's driver (mesa)");
}

#[test]
fn desktop_opengl_is_refused_on_request_or_when_no_driver_can_take_it() {
    for vendor in ["none", "absent"] {
        run_desktop("refused", &[("TEGULA_DESKTOP_GL", vendor)], "run it without Tegula");
    }
    run_desktop("refused_after_es", &[], "run it without Tegula");
}
