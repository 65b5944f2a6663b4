//! A process has one driver, however its libraries are loaded.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use tegula::Libraries;
use tegula_conformance::{compile_c, tegula_run};

const NAMES: [&str; 4] = ["libGLESv2.so", "libEGL.so.1", "libEGL.so", "libGLESv2.so.2"];

fn built(name: &str) -> PathBuf {
    Libraries::locate().unwrap().directory().join(name)
}

/// Compiles `loading.c` into a directory of its own.
fn compile(directory: &str, flags: &[&str]) -> PathBuf {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(directory);
    let search = format!("-L{}", built("").display());
    compile_c(&directory, include_str!("loading.c"), &[&[&*search], flags, &["-ldl"]].concat())
}

#[track_caller]
fn assert_one_driver(command: &mut Command, libraries: usize) {
    let output = command.output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    let good = printed.lines().filter(|line| *line == "current" || line.starts_with("Tegula"));
    assert!(output.status.success() && good.count() == libraries, "{command:?}: {output:?}");
}

#[test]
fn by_linking() {
    let program = compile("linked", &["-DLINKED", "-lGLESv2", "-lEGL"]);
    assert_one_driver(tegula_run(program.to_str().unwrap()).arg("libEGL.so"), 3);
}

#[test]
fn by_name_in_any_order() {
    let (program, mut names) = (compile("named", &[]), NAMES);
    for _ in 0..names.len() {
        assert_one_driver(tegula_run(program.to_str().unwrap()).args(names), names.len());
        names.rotate_left(1);
    }
}

#[test]
fn from_copies_by_path_in_any_order() {
    let program = compile("copied", &[]);
    let mut copies = NAMES.map(|name| program.with_file_name(name));
    for (name, copy) in NAMES.iter().zip(&copies) {
        fs::copy(built(name), copy).unwrap();
    }
    for _ in 0..copies.len() {
        let mut command = Command::new(&program);
        assert_one_driver(command.env_remove("LD_LIBRARY_PATH").args(&copies), copies.len());
        copies.rotate_left(1);
    }
}

#[test]
fn the_libraries_need_only_the_c_runtime() {
    const RUNTIME: [&str; 7] =
        ["libc.", "libm.", "libdl.", "libpthread.", "librt.", "libgcc_s.", "ld-linux"];
    for soname in ["libEGL.so.1", "libGLESv2.so.2"] {
        let output = Command::new("readelf").arg("-d").arg(built(soname)).output().unwrap();
        let section = String::from_utf8(output.stdout).unwrap();
        assert!(section.contains(&format!("[{soname}]")) && section.contains("NODELETE"));
        for needed in section.lines().filter(|line| line.contains("(NEEDED)")) {
            assert!(RUNTIME.iter().any(|name| needed.contains(&format!("[{name}"))), "{needed}");
        }
    }
}

#[test]
fn through_libglvnd() {
    let program = compile("vendor", &[]);
    let manifest = program.with_file_name("tegula.json");
    let library = built("libEGL.so.1");
    let text =
        format!(r#"{{"file_format_version": "1.0.0", "ICD": {{"library_path": {library:?}}}}}"#);
    fs::write(&manifest, text).unwrap();
    let mut command = Command::new(program);
    command.env_remove("LD_LIBRARY_PATH").env("__EGL_VENDOR_LIBRARY_FILENAMES", manifest);
    assert_one_driver(command.args(["libEGL.so.1", "libGLESv2.so.2"]), 2);
}
