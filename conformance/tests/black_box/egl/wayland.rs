//! Wayland, with Weston on an X server whose screen we can read.

use std::io::Read;
use std::path::Path;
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
fn own_client(weston: &Weston, directory: &str) -> Command {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(directory);
    let libraries = ["-lepoxy", "-lwayland-client", "-lwayland-egl"];
    client(weston, compile_c(&directory, include_str!("wayland.c"), &libraries).to_str().unwrap())
}

#[test]
fn a_client_shows_a_turning_triangle() {
    let weston = start_weston();
    let client = Process::start(&mut client(&weston, "weston-simple-egl"));
    weston.server.wait_for_primaries(3, 100);
    client.assert_uses_tegula();
    weston.process.assert_uses_tegula();
}

/// For each commit in a `WAYLAND_DEBUG` trace: the size and format of its buffer, its damage, and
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
            ("frame", _) => rest += " callback",
            ("commit", _) => commits.push(buffer.clone() + &std::mem::take(&mut rest)),
            _ => {}
        }
    }
    commits
}

#[test]
fn a_libepoxy_client_resizes_and_sends_only_the_tiles_that_changed() {
    let weston = start_weston();
    let mut client = own_client(&weston, "wayland");
    let output = client.env("WAYLAND_DEBUG", "client").output().unwrap();
    let trace = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{trace}");
    let expected = [
        "100x50 ARGB 100x50+0+0",
        "200x128 ARGB 200x128+0+0",
        "200x128 ARGB 64x64+64+64",
        "200x128 XRGB callback 200x128+0+0",
    ];
    assert_eq!(commits(&trace), expected, "{trace}");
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
