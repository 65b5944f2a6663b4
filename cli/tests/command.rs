//! The `tegula` command, as its users run it.

use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Output};

const TEGULA: &str = env!("CARGO_BIN_EXE_tegula");

fn output_of(program: &str, arguments: &[&str]) -> Output {
    let mut command = Command::new(program);
    command.args(arguments).env("LD_LIBRARY_PATH", "/it's kept").output().unwrap()
}

#[track_caller]
fn printed_by(program: &str, arguments: &[&str]) -> String {
    let output = output_of(program, arguments);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn run_passes_on_arguments_status_and_signals() {
    assert_eq!(printed_by(TEGULA, &["run", "printf", "%s,", "--help", "a b"]), "--help,a b,");
    let status = |script| output_of(TEGULA, &["run", "--", "sh", "-c", script]).status;
    assert_eq!(status("exit 42").code(), Some(42));
    assert_eq!(status("kill -TERM $$").signal(), Some(15));
}

#[test]
fn env_sets_what_run_sets() {
    let path = printed_by(TEGULA, &["run", "--", "printenv", "LD_LIBRARY_PATH"]);
    let script = r#"eval "$("$0" env)"; eval "$("$0" env)"; printenv LD_LIBRARY_PATH"#;
    assert_eq!(printed_by("sh", &["-c", script, TEGULA]), path);
    let directory = Path::new(path.strip_suffix(":/it's kept\n").unwrap());
    for name in ["libEGL.so", "libEGL.so.1", "libGLESv2.so", "libGLESv2.so.2"] {
        assert!(directory.join(name).exists(), "{name}");
    }
}

/// The variables that `tegula env` prints, given these options and the user's own variables.
fn exported(options: &[&str], users: &[(&str, &str)]) -> String {
    let mut command = Command::new(TEGULA);
    let output = command.arg("env").args(options).env_clear().envs(users.iter().copied()).output();
    String::from_utf8(output.unwrap().stdout).unwrap()
}

#[test]
fn toolkits_are_steered_to_egl_unless_the_user_has_chosen() {
    let [sdl, qt] = ["SDL_RENDER_DRIVER=opengles2\n", "QT_XCB_GL_INTEGRATION=xcb_egl\n"];
    let plain = exported(&[], &[]);
    assert!(plain.contains(sdl) && plain.contains(qt), "{plain}");
    let chosen = exported(&[], &[("SDL_RENDER_DRIVER", "software")]);
    assert!(!chosen.contains("SDL_RENDER_DRIVER") && chosen.contains(qt), "{chosen}");
}

#[test]
fn the_users_glx_vendor_keeps_desktop_opengl() {
    let printed = exported(&[], &[("__GLX_VENDOR_LIBRARY_NAME", "nvidia")]);
    for line in ["__GLX_VENDOR_LIBRARY_NAME=tegula\n", "TEGULA_DESKTOP_GL=nvidia\n"] {
        assert!(printed.contains(line), "{printed}");
    }
    let refused = exported(&["--es-only"], &[("__GLX_VENDOR_LIBRARY_NAME", "nvidia")]);
    assert!(refused.ends_with("TEGULA_DESKTOP_GL=none\n"), "{refused}");
}

#[test]
fn egl_only_sets_the_search_path_alone() {
    let printed = exported(&["--egl-only"], &[]);
    assert!(printed.starts_with("export LD_LIBRARY_PATH=") && printed.lines().count() == 1);
}

#[test]
fn info_shows_versions_limits_and_extensions() {
    let info = printed_by(TEGULA, &["info"]);
    for text in ["OpenGL ES 3.", "GL_MAX_TEXTURE_SIZE", "EGL_KHR_fence_sync", "GL_KHR_debug"] {
        assert!(info.contains(text), "{text} is missing from {info}");
    }
}

#[test]
fn the_tools_options_reach_the_driver() {
    let options = ["--profile", "mali-t760", "--mediump", "fp16", "--poison"];
    let printenv = ["printenv", "TEGULA_PROFILE", "TEGULA_MEDIUMP", "TEGULA_POISON"];
    let printed = printed_by(TEGULA, &[&["run"][..], &options, &printenv].concat());
    assert_eq!(printed, "mali-t760\nfp16\n1\n");
    let info = output_of(TEGULA, &["info", "--profile", "mali-t760"]);
    assert!(String::from_utf8_lossy(&info.stdout).contains("OpenGL ES 3.1"), "{info:?}");
    assert!(info.stderr.is_empty(), "{info:?}");
}

#[test]
fn bad_arguments_are_explained() {
    for (arguments, status, message) in [
        (&["run"][..], 2, "<PROGRAM>"),
        (&["run", "--", "no-such-program"], 127, "cannot run no-such-program"),
        (&["run", "--", "/"], 126, "cannot run /"),
        (&["inf"], 2, "'info'"),
        (&["demo", "teapot"], 2, "rooftops"),
        (&["demo", "--size", "0x5"], 2, "such as 1280x720"),
        (&["demo", "--output", "/no/such/place.png"], 1, "cannot write /no/such/place.png"),
    ] {
        let output = output_of(TEGULA, arguments);
        assert_eq!(output.status.code(), Some(status), "{output:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{output:?}");
    }
}
