//! Wayland, with Weston on an X server whose screen we can read.

use std::fs::{self, DirBuilder};
use std::io::Read;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tegula_conformance::{Process, Xvfb, capped, compile_c, tegula_run, wait_for_file};

struct Weston {
    process: Process,
    server: Xvfb,
    sockets: PathBuf,
}

impl Weston {
    /// It composes with its GL renderer, so Tegula is on both sides.
    fn start(name: &str) -> Self {
        let server = Xvfb::start();
        let sockets = std::env::temp_dir().join(format!("tegula-{name}-{}", std::process::id()));
        DirBuilder::new().mode(0o700).create(&sockets).unwrap();
        let process = Process::start(
            tegula_run("weston")
                .args(["--backend=x11-backend.so", "--shell=kiosk-shell.so", "--no-config"])
                .args(["--width=320", "--height=240", "--socket=wayland-0"])
                .env("DISPLAY", &server.display)
                .env("XDG_RUNTIME_DIR", &sockets),
        );
        wait_for_file(&sockets.join("wayland-0"));
        Self { process, server, sockets }
    }

    fn client(&self, program: &str) -> Command {
        let mut command = tegula_run(program);
        command.env("XDG_RUNTIME_DIR", &self.sockets).env("WAYLAND_DISPLAY", "wayland-0");
        command
    }

    /// `wayland.c`, compiled into a directory of its own.
    fn own_client(&self, directory: &str) -> Command {
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(directory);
        let libraries = ["-lepoxy", "-lwayland-client", "-lwayland-egl"];
        self.client(compile_c(&directory, include_str!("wayland.c"), &libraries).to_str().unwrap())
    }
}

impl Drop for Weston {
    fn drop(&mut self) {
        fs::remove_dir_all(&self.sockets).ok();
    }
}

#[test]
fn a_client_shows_a_turning_triangle() {
    let weston = Weston::start("triangle");
    let client = Process::start(&mut weston.client("weston-simple-egl"));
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
    let weston = Weston::start("resize");
    let mut client = weston.own_client("wayland");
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
        let weston = Weston::start("orphan");
        let mut client = weston.own_client("orphan");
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
    let weston = Weston::start("glmark2");
    let mut glmark2 = weston.client("glmark2-es2-wayland");
    let output = glmark2.args(["--size=64x64", "--benchmark=build:duration=0.3"]).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    let has_run = printed.contains("Tegula") && printed.contains("FPS");
    assert!(output.status.success() && has_run, "{output:?}");
}
