//! The whole command, on a stand-in for the CTS.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A build directory whose one suite, `mock`, has these cases.
fn build_with(name: &str, cases: &[&str]) -> PathBuf {
    let build = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = fs::remove_dir_all(&build);
    let modules = build.join("external/openglcts/modules");
    let entry = r#"<Configuration caseListFile="mock-main.txt" commandLine=""/>"#;
    for (lists, index) in [("gles/aosp", entry), ("gles/khronos", ""), ("egl/aosp", "")] {
        let lists = modules.join(format!("gl_cts/data/mustpass/{lists}_mustpass/main"));
        fs::create_dir_all(&lists).unwrap();
        fs::write(lists.join("mustpass.xml"), index).unwrap();
        fs::write(lists.join("mock-main.txt"), cases.join("\n")).unwrap();
    }
    symlink(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/glcts.sh"), modules.join("glcts")).unwrap();
    build
}

fn exit_code(build: &Path, arguments: &str) -> Option<i32> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tegula-cts"));
    command.current_dir(build).args(["run", "mock", "--cts=.", "--output=.", "--jobs=1"]);
    command.args(arguments.split(' ')).output().unwrap().status.code()
}

#[test]
fn a_run_goes_on_after_failures_crashes_and_hangs() {
    let cases = ["a.crash", "b.fail", "c.long", "d.pass", "e.hang", "f.unsupported", "g.pass"];
    let build = build_with("rough", &cases);
    assert_eq!(exit_code(&build, "--renderer=Stand-in --timeout=2"), Some(1));

    let results = fs::read_to_string(build.join("results.txt")).unwrap();
    let statuses: Vec<_> = results.lines().filter_map(|line| line.split(' ').nth(1)).collect();
    assert_eq!(statuses, ["Crash", "Fail", "Fail", "Pass", "Timeout", "NotSupported", "Pass"]);
    assert_eq!(
        fs::read_to_string(build.join("failures.txt")).unwrap(),
        "a.crash Crash: signal: 9 (SIGKILL) Out of luck\nb.fail Fail: Too dark\n\
         c.long Fail: First line\ne.hang Timeout: no result in time\n"
    );
}

#[test]
fn success_needs_the_right_driver_some_cases_and_no_surprise() {
    let build = build_with("smooth", &["a.pass", "b.fail"]);
    fs::write(build.join("expected"), "mock b.* The test is wrong").unwrap();
    assert_eq!(exit_code(&build, "--renderer=Stand-in a.*"), Some(0));
    assert_eq!(exit_code(&build, "--renderer=Stand-in --expected=expected"), Some(0));
    assert_eq!(exit_code(&build, "--renderer=Stand-in"), Some(1));
    assert_eq!(exit_code(&build, "--renderer=Stand-in z.*"), Some(2));
    assert_eq!(exit_code(&build, "--renderer=Tegula a.*"), Some(2));
}
