//! Nothing touches a native display after the program has closed it.

use std::path::Path;
use std::process::Command;
use tegula_conformance::{Weston, compile_c, tegula_run};

#[test]
fn a_thread_may_end_after_closing_its_display() {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("closing");
    let libraries = ["-lEGL", "-lGLESv2", "-lX11", "-lxcb", "-lwayland-client", "-lwayland-egl"];
    let program = compile_c(&directory, include_str!("closing.c"), &libraries);
    let mut weston = Command::new("weston");
    weston.arg("--use-pixman");
    let weston = Weston::start(weston, [320, 240]);
    for platform in ["xlib", "xlib-pixmap", "xcb", "wayland"] {
        for steps in ["sct", "t", "sc", ""] {
            let mut command = tegula_run("timeout");
            weston.admit(&mut command).env("DISPLAY", &weston.server.display);
            // The C library then scribbles over what is freed, so a late use crashes or hangs.
            command.env("MALLOC_PERTURB_", "165").arg("60").arg(&program).args([platform, steps]);
            let output = command.output().unwrap();
            assert!(output.status.success(), "{platform} {steps}: {output:?}");
        }
    }
}
