//! Wayland, with Weston on an X server whose screen we can read.

use std::fs::{self, DirBuilder};
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use tegula_conformance::{Xvfb, tegula_run};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, ImageFormat};

struct Process(Child);

impl Process {
    fn start(command: &mut Command) -> Self {
        Self(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

#[track_caller]
fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !holds() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

struct Weston {
    _process: Process,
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
        wait_until("Weston listens", || sockets.join("wayland-0").exists());
        Self { _process: process, server, sockets }
    }

    fn client(&self, program: &str) -> Command {
        let mut command = tegula_run(program);
        command.env("XDG_RUNTIME_DIR", &self.sockets).env("WAYLAND_DISPLAY", "wayland-0");
        command
    }

    /// How many pixels of the screen are nearly pure blue, green and red.
    fn primaries(&self) -> [usize; 3] {
        let (x11, _) = x11rb::connect(Some(&self.server.display)).unwrap();
        let root = x11.setup().roots[0].root;
        let image = x11.get_image(ImageFormat::Z_PIXMAP, root, 0, 0, 1280, 1024, !0).unwrap();
        let pixels = image.reply().unwrap().data;
        [0, 1, 2].map(|channel| {
            let is_pure = |pixel: &&[u8]| (0..3).all(|it| (pixel[it] > 128) == (it == channel));
            pixels.chunks(4).filter(is_pure).count()
        })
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
    let _client = Process::start(&mut weston.client("weston-simple-egl"));
    let mut seen = Vec::new();
    wait_until("three different frames were shown", || {
        let counts = weston.primaries();
        if counts.iter().all(|&count| count > 100) && !seen.contains(&counts) {
            seen.push(counts);
        }
        seen.len() == 3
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
