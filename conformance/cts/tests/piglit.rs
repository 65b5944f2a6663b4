//! The whole command, on a stand-in for piglit.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

fn test(name: &str, program: &str, verdict: &str) -> String {
    format!(
        r#"<Test type="gl" name="{name}">
            <option name="command" value="['{program}', '{verdict}']"/>
            <option name="run_concurrent" value="True"/>
        </Test>"#
    )
}

#[test]
fn the_es_and_egl_tests_of_every_list_run_on_the_right_driver() {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("piglit");
    _ = fs::remove_dir_all(&root);
    let (programs, lists) = (root.join("bin"), root.join("tests"));
    [&programs, &lists].map(fs::create_dir_all).into_iter().for_each(Result::unwrap);
    for name in ["es", "wflinfo"] {
        symlink(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/piglit.sh"), programs.join(name))
            .unwrap();
    }
    symlink("/bin/false", programs.join("desktop")).unwrap();
    for (list, tests) in [
        ("opengl", [test("a@gl 1.1", "desktop", "pass"), test("a@es 2.0", "es", "pass")]),
        ("shader", [test("b@c", "es", "crash"), test("b@f", "es", "fail")]),
        ("glslparser", [test("c@p", "es", "partly"), test("c@s", "es", "skip")]),
    ] {
        fs::write(lists.join(list).with_extension("xml"), format!("<L>{}</L>", tests.concat()))
            .unwrap();
    }

    let exit_code = |renderer: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tegula-cts"));
        command.current_dir(&root).env("PATH", &programs);
        command.args(["run", "piglit", "--piglit=.", "--output=.", "--renderer", renderer]);
        command.output().unwrap().status.code()
    };
    assert_eq!([exit_code("Tegula"), exit_code("Stand-in")], [Some(2), Some(1)]);
    let results = fs::read_to_string(root.join("results.txt")).unwrap();
    let statuses: Vec<_> = results.lines().filter_map(|line| line.split(' ').nth(1)).collect();
    assert_eq!(statuses, ["Pass", "Crash", "Fail", "Fail", "NotSupported"]);
    assert!(results.starts_with("piglit.a.es_2_0 "));
    assert_eq!(
        fs::read_to_string(root.join("failures.txt")).unwrap(),
        "piglit.b.c Crash: signal: 9 (SIGKILL) Out of luck\npiglit.b.f Fail: Too dark\n\
         piglit.c.p Fail: in c@p@edges\n"
    );
}
