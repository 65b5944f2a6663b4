//! Other processes: applications, an X server, and the test binary itself.

use std::env;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

const CHILD_MARK: &str = "TEGULA_TEST_CHILD";

/// A program that will run on the built libraries, as under `tegula run`.
pub fn tegula_run(program: &str) -> Command {
    let mut command = Command::new(program);
    command.envs(tegula::Libraries::locate().unwrap().variables());
    command
}

/// Runs the calling test again in a process of its own, in which [`in_child`] holds, and returns
/// what it printed. This is for settings that the driver reads once.
#[track_caller]
pub fn rerun(variables: &[(&str, &str)]) -> String {
    let thread = std::thread::current();
    let output = Command::new(env::current_exe().unwrap())
        .args(["--exact", thread.name().expect("a test's thread"), "--nocapture"])
        .env(CHILD_MARK, "1")
        .envs(variables.iter().copied())
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let passed = output.status.success() && printed.contains(" 1 passed");
    assert!(passed, "with {variables:?}, {}:\n{printed}", output.status);
    printed
}

pub fn in_child() -> bool {
    env::var_os(CHILD_MARK).is_some()
}

/// An X server of the test's own, which ends when this is dropped.
pub struct Xvfb {
    /// The value for `DISPLAY`.
    pub display: String,
    server: Child,
}

impl Xvfb {
    /// The screen's width and height.
    pub const SIZE: [u16; 2] = [1280, 1024];

    pub fn start() -> Self {
        Self::with_arguments(&[])
    }

    pub fn with_arguments(arguments: &[&str]) -> Self {
        let [width, height] = Self::SIZE;
        let mut server = Command::new("Xvfb")
            .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset"])
            .args(["-screen", "0", &format!("{width}x{height}x24")])
            .args(arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("Xvfb, from Debian's package xvfb");
        // The server picks a free display, and prints its number once it is ready.
        let number = BufReader::new(server.stdout.take().unwrap()).lines().next();
        let number = number.and_then(Result::ok).unwrap_or_default();
        let xvfb = Self { display: format!(":{number}"), server };
        assert!(!number.is_empty(), "Xvfb did not start");
        xvfb
    }
}

impl Drop for Xvfb {
    fn drop(&mut self) {
        // Unlike SIGKILL, this lets the server remove its socket.
        unsafe { libc::kill(self.server.id() as i32, libc::SIGTERM) };
        _ = self.server.wait();
    }
}
