//! A Wayland compositor, on an X server whose screen we can read.

use crate::{Process, Xvfb, wait_for_file};
use std::fs::{self, DirBuilder};
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;
use std::process::Command;

/// A compositor that shows each client over its whole output, and ends when this is dropped.
pub struct Weston {
    pub process: Process,
    pub server: Xvfb,
    sockets: PathBuf,
}

impl Weston {
    /// `weston` is the compositor's command, which may have arguments and variables of its own.
    pub fn start(mut weston: Command, [width, height]: [u32; 2]) -> Self {
        let server = Xvfb::start();
        let name = format!("tegula-weston-{}{}", std::process::id(), server.display);
        let sockets = std::env::temp_dir().join(name);
        DirBuilder::new().mode(0o700).create(&sockets).unwrap();
        let process = Process::start(
            weston
                .args(["--backend=x11-backend.so", "--shell=kiosk-shell.so", "--no-config"])
                .args([format!("--width={width}"), format!("--height={height}")])
                .arg("--socket=wayland-0")
                .env("DISPLAY", &server.display)
                .env("XDG_RUNTIME_DIR", &sockets),
        );
        wait_for_file(&sockets.join("wayland-0"));
        Self { process, server, sockets }
    }

    /// Has a program find this compositor, and no X server.
    pub fn admit<'a>(&self, client: &'a mut Command) -> &'a mut Command {
        client.env("XDG_RUNTIME_DIR", &self.sockets).env("WAYLAND_DISPLAY", "wayland-0");
        client.env("XDG_SESSION_TYPE", "wayland").env_remove("DISPLAY")
    }
}

impl Drop for Weston {
    fn drop(&mut self) {
        fs::remove_dir_all(&self.sockets).ok();
    }
}
