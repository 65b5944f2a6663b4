//! Wayland, with Weston on an X server whose screen we can read.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tegula_conformance::{Process, Weston, capped, compile_c, tegula_run};

/// It composes with its GL renderer, so Tegula is on both sides.
fn start_weston() -> Weston {
    Weston::start(tegula_run("weston"), [320, 240])
}

fn client(weston: &Weston, program: &str) -> Command {
    let mut command = tegula_run(program);
    weston.admit(&mut command);
    command
}

/// `wayland.c`, compiled into a directory of its own.
fn compile_client(directory: &str) -> PathBuf {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(directory);
    let libraries = ["-lepoxy", "-lwayland-client", "-lwayland-egl"];
    compile_c(&directory, include_str!("wayland.c"), &libraries)
}

fn own_client(weston: &Weston, directory: &str) -> Command {
    client(weston, compile_client(directory).to_str().unwrap())
}

#[test]
fn a_client_shows_a_turning_triangle() {
    let weston = start_weston();
    let client = Process::start(&mut client(&weston, "weston-simple-egl"));
    weston.server.wait_for_primaries(3, 100);
    client.assert_uses_tegula();
    weston.process.assert_uses_tegula();
}

/// For each commit in a `WAYLAND_DEBUG` trace: the size and format of its buffer, its offset, its damage, and
/// whether it asks for a frame callback.
fn commits(trace: &str) -> Vec<String> {
    let (mut commits, mut buffer, mut rest) = (Vec::new(), String::new(), String::new());
    let requests = trace.lines().filter_map(|line| line.split_once("-> ")?.1.split_once('.'));
    for (name, arguments) in requests.filter_map(|(_, request)| request.split_once('(')) {
        match (name, &arguments.trim_end_matches(')').split(", ").collect::<Vec<_>>()[..]) {
            ("create_buffer", [_, _, width, height, _, format]) => {
                buffer =
                    format!("{width}x{height} {}", if *format == "0" { "ARGB" } else { "XRGB" });
            }
            ("damage_buffer", [x, y, width, height]) => {
                rest += &format!(" {width}x{height}+{x}+{y}")
            }
            ("attach", [_, x, y]) if [*x, *y] != ["0", "0"] => {
                rest += &format!(" attached at {x},{y}")
            }
            ("offset", [x, y]) => rest += &format!(" offset {x},{y}"),
            ("frame", _) => rest += " callback",
            ("commit", _) => commits.push(buffer.clone() + &std::mem::take(&mut rest)),
            _ => {}
        }
    }
    commits
}

/// `moved` is how the commit with an offset gives it.
#[track_caller]
fn assert_commits(client: &mut Command, moved: &str) {
    let output = client.env("WAYLAND_DEBUG", "client").output().unwrap();
    let trace = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{trace}");
    let expected = [
        "100x50 ARGB 100x50+0+0",
        "200x128 ARGB 200x128+0+0",
        "200x128 ARGB 2x1+70+124",
        &format!("80x40 ARGB {moved} 80x40+0+0"),
        "80x40 ARGB 80x40+0+0",
        "80x40 XRGB callback 80x40+0+0",
    ];
    assert_eq!(commits(&trace), expected, "{trace}");
}

#[test]
fn a_libepoxy_client_resizes_between_frames_and_names_its_own_damage() {
    let weston = start_weston();
    assert_commits(&mut own_client(&weston, "wayland"), "attached at -5,6");
}

#[test]
fn a_surface_of_version_5_gets_its_offset_by_the_request_for_that() {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("compositor");
    let compositor = compile_c(&directory, include_str!("compositor.c"), &["-lwayland-server"]);
    let mut command = tegula_run(compositor.to_str().unwrap());
    assert_commits(command.arg(compile_client("version-5")), "offset -5,6");
}

#[test]
fn a_client_outlives_its_compositor() {
    capped(|| {
        let weston = start_weston();
        let mut client = own_client(&weston, "orphan");
        client.arg("outlive").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut client = client.spawn().unwrap();
        let ready = client.stdout.take().unwrap().read_exact(&mut [0; 6]);
        drop(weston);
        let status = client.wait().unwrap();
        assert!(ready.is_ok() && status.success(), "{status}");
    });
}

#[test]
fn glmark2_swaps_without_waiting() {
    let weston = start_weston();
    let mut glmark2 = client(&weston, "glmark2-es2-wayland");
    let output = glmark2.args(["--size=64x64", "--benchmark=build:duration=0.3"]).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    let has_run = printed.contains("Tegula") && printed.contains("FPS");
    assert!(output.status.success() && has_run, "{output:?}");
}
