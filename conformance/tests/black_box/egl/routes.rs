//! Under `tegula run`, every library from which a program may take EGL or GL leads to the driver.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};
use tegula::Libraries;
use tegula_conformance::{compile_c, tegula_run};

fn program(directory: &str) -> PathBuf {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(directory);
    compile_c(&directory, include_str!("routes.c"), &[])
}

/// The path of libglvnd's library of this name.
fn systems(name: &str) -> String {
    let output = Command::new("cc").arg(format!("-print-file-name={name}")).output().unwrap();
    String::from_utf8(output.stdout).unwrap().trim().into()
}

#[track_caller]
fn assert_succeeds(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{command:?}: {output:?}");
}

#[test]
fn through_our_libegl_or_the_systems_and_any_gl_library() {
    let program = program("routes");
    for egl in ["libEGL.so.1", &systems("libEGL.so.1")] {
        let gl = ["libOpenGL.so.0", "libGL.so.1", "libGLESv2.so.2", &systems("libGLESv2.so.2")];
        assert_succeeds(tegula_run(program.to_str().unwrap()).arg(egl).args(gl));
    }
}

#[test]
fn after_a_wrapper_has_reset_the_search_path() {
    let mut command = tegula_run(program("routes-reset").to_str().unwrap());
    assert_succeeds(command.env_remove("LD_LIBRARY_PATH").args(["libEGL.so.1", "libGLESv2.so.2"]));
}

#[test]
fn without_libglvnd() {
    let program = program("routes-alone");
    // An empty file cannot be loaded, and hides the system's library.
    fs::write(program.with_file_name("libGLdispatch.so.0"), "").unwrap();
    let libraries = Libraries::locate().unwrap();
    let path = env::join_paths([libraries.directory(), program.parent().unwrap()]).unwrap();
    let mut command = tegula_run(program.to_str().unwrap());
    assert_succeeds(command.env("LD_LIBRARY_PATH", path).args(["libEGL.so.1", "libGLESv2.so.2"]));
}
