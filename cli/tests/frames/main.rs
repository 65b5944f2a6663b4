//! `tegula run --report` and `--screenshot`, on a scripted C program, the demos and glmark2.

mod page;
mod report;
mod screenshot;

use serde_json::Value;
use std::fs;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;
use tegula_conformance::{Xvfb, compile_c};

const TEGULA: &str = env!("CARGO_BIN_EXE_tegula");

/// See `puppet.c` for its steps.
static PUPPET: LazyLock<String> = LazyLock::new(|| {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("puppet");
    let libraries = ["-l:libEGL.so.1", "-l:libGLESv2.so.2"];
    compile_c(&directory, include_str!("puppet.c"), &libraries).to_str().unwrap().into()
});

/// A directory of its own, in which the report goes to `out` and the screenshot to `shot.png`.
struct Place(tempfile::TempDir);

impl Place {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn join(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, options: &str, program: &[&str]) -> Command {
        let mut command = Command::new(TEGULA);
        command.arg("run").args(options.split_whitespace()).arg("--").args(program);
        command.current_dir(&self.0).env_remove("DISPLAY");
        command
    }

    fn run(&self, options: &str, program: &[&str]) -> Output {
        self.command(options, program).output().unwrap()
    }

    #[track_caller]
    fn succeed(&self, options: &str, program: &[&str]) -> Output {
        let output = self.run(options, program);
        assert!(output.status.success(), "{output:?}");
        output
    }

    #[track_caller]
    fn run_glmark2(&self, options: &str, arguments: &str) {
        let server = Xvfb::start();
        let mut command = self.command(options, &["glmark2-es2", "--size=200x150"]);
        let output =
            command.args(arguments.split(' ')).env("DISPLAY", &server.display).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    }

    fn report(&self) -> Value {
        serde_json::from_slice(&fs::read(self.join("out/report.json")).unwrap()).unwrap()
    }

    fn picture(&self, name: &str) -> Picture {
        Picture::decode(fs::read(self.join(name)).unwrap())
    }
}

#[derive(PartialEq)]
struct Picture {
    size: [u32; 2],
    pixels: Vec<[u8; 3]>,
}

impl Picture {
    fn decode(png: Vec<u8>) -> Self {
        let mut reader = png::Decoder::new(Cursor::new(png)).read_info().unwrap();
        let (width, height) = reader.info().size();
        let mut pixels = vec![[0; 3]; (width * height) as usize];
        reader.next_frame(pixels.as_flattened_mut()).unwrap();
        Self { size: [width, height], pixels }
    }

    /// Top left, top right, bottom left and bottom right.
    fn corners(&self) -> [[u8; 3]; 4] {
        let (width, all) = (self.size[0] as usize, self.pixels.len());
        [0, width - 1, all - width, all - 1].map(|index| self.pixels[index])
    }
}

/// What the puppet shows after this many clears, and a draw.
fn puppet_corners(clears: u8) -> [[u8; 3]; 4] {
    [255, 0, 0, 0].map(|green| [clears, green, 0])
}

#[track_caller]
fn assert_fails(output: &Output, status: i32, message: &str) {
    assert_eq!(output.status.code(), Some(status), "{output:?}");
    assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{output:?}");
}

#[test]
fn bad_options_and_places_are_refused_before_the_program_runs() {
    let place = Place::new();
    fs::write(place.join("file"), "").unwrap();
    fs::create_dir_all(place.join("taken/index.html")).unwrap();
    for (options, status, message) in [
        ("--frame 3", 2, "--report"),
        ("--report out --frame 0", 2, "--frame"),
        ("--report out --frame-end never", 2, "swap"),
        ("--report file", 1, "cannot write file"),
        ("--report file/out", 1, "cannot write file/out"),
        ("--report taken", 1, "cannot write taken/index.html"),
        ("--screenshot missing/shot.png", 1, "cannot write missing/shot.png"),
        ("--screenshot taken", 1, "cannot write taken"),
    ] {
        assert_fails(&place.run(options, &["touch", "ran"]), status, message);
        assert!(!place.join("ran").exists());
    }
    assert_fails(
        &place.run("--report out", &["no-such-program"]),
        127,
        "cannot run no-such-program",
    );
}
