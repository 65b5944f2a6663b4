//! Debian's tools for GL, on the built libraries and an X server. `tests/toolkits` has the larger
//! programs.

use std::fs;
use std::path::Path;
use std::process::Command;
use tegula_conformance::*;

/// What a program prints, on both streams.
#[track_caller]
fn run(server: &Xvfb, command: &mut Command) -> String {
    let output = command.env("DISPLAY", &server.display).output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?}: {}\n{printed}", output.status);
    printed
}

fn output_of(mut command: Command) -> String {
    let printed = run(&Xvfb::start(), &mut command);
    let renderer = printed.split_once("GL_RENDERER:").map(|(_, rest)| rest.trim_start());
    assert!(renderer.is_some_and(|name| name.starts_with("Tegula")), "{printed}");
    printed
}

#[test]
fn es2_info_names_the_driver() {
    assert!(output_of(tegula_run("es2_info")).contains("GL_VERSION: OpenGL ES 3."));
}

/// Clients look for these names even where EGL 1.5 has made the feature core.
#[test]
fn eglinfo_lists_the_platforms_and_the_extensions_that_clients_test() {
    let server = Xvfb::start();
    // Its status counts the platforms that do not answer, such as Wayland here.
    let printed =
        run(&server, tegula_run("sh").args(["-c", "env -u XDG_RUNTIME_DIR eglinfo || true"]));
    assert_eq!(printed.matches("EGL vendor string: Tegula").count(), 3, "{printed}");
    let names = "KHR_create_context KHR_surfaceless_context EXT_platform_base \
                 EXT_device_enumeration EXT_present_opaque KHR_image_base KHR_fence_sync";
    for name in names.split(' ') {
        assert!(printed.split_whitespace().any(|word| word == format!("EGL_{name}")), "{name}");
    }
}

#[test]
fn glmark2_validates_its_scenes() {
    let mut glmark2 = tegula_run("glmark2-es2");
    glmark2.arg("--validate");
    let printed = output_of(glmark2);
    // Six scenes have no reference values.
    let count = |verdict| printed.matches(&format!("Validation: {verdict}")).count();
    assert_eq!(["Success", "Unknown", "Failure"].map(count), [27, 6, 0], "{printed}");
}

#[test]
fn es2gears_shows_turning_gears() {
    let server = Xvfb::start();
    let gears = Process::start(tegula_run("es2gears_x11").env("DISPLAY", &server.display));
    server.wait_for_primaries(3, 2000);
    gears.assert_uses_tegula();
}

#[test]
fn apitrace_replays_what_it_captured() {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("apitrace");
    fs::create_dir_all(&directory).unwrap();
    let script = "apitrace trace --api=egl --output=cube.trace \
                      glmark2-es2 --size=64x64 --benchmark=texture:nframes=3
                  WAFFLE_PLATFORM=x11_egl eglretrace --snapshot=frame --snapshot-prefix=- \
                      --snapshot-format=RGB cube.trace > frames";
    let mut shell = tegula_run("sh");
    shell.args(["-ec", script]).current_dir(&directory);
    output_of(shell);

    // A crate on black, three times. The format has alpha, despite its name.
    let frames = fs::read(directory.join("frames")).unwrap();
    let frames: Vec<_> = frames.as_chunks::<4>().0.chunks_exact(64 * 64).collect();
    assert_eq!(frames.len(), 3);
    for frame in frames {
        let lit = frame.iter().filter(|&&pixel| pixel != BLACK).count();
        assert!(frame[0] == BLACK && (300..3000).contains(&lit), "{lit} pixels are lit");
    }
}
