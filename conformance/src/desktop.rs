//! Programs that go on running, and what they show.

use crate::{Picture, Xvfb};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io, thread};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, ImageFormat};

/// A program that ends when this is dropped.
pub struct Process(Child);

impl Process {
    pub fn start(command: &mut Command) -> Self {
        Self(command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap())
    }

    /// The files that it has mapped, as `/proc` lists them.
    pub fn maps(&self) -> String {
        fs::read_to_string(format!("/proc/{}/maps", self.0.id())).unwrap()
    }

    /// Asserts that the program has shown a frame through our libEGL, and has not loaded Mesa
    /// through EGL or GLX.
    #[track_caller]
    pub fn assert_uses_tegula(&self) {
        let maps = self.maps();
        let ours = tegula::Libraries::locate().unwrap().directory().join("libEGL.so");
        let has_swapped = maps.contains(ours.to_str().unwrap()) && maps.contains("tegula-window");
        assert!(has_swapped && !maps.contains("_mesa.so"), "{maps}");
    }

    pub fn has_ended(&mut self) -> bool {
        self.0.try_wait().unwrap().is_some()
    }

    /// Ends the program, and returns what it wrote to standard error.
    pub fn stop(mut self) -> String {
        self.0.kill().unwrap();
        io::read_to_string(self.0.stderr.take().unwrap()).unwrap()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// Asks again and again, for far longer than a busy machine needs.
pub fn holds_in_time(mut holds: impl FnMut() -> bool) -> bool {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !holds() {
        if Instant::now() > deadline {
            return false;
        }
        thread::sleep(Duration::from_millis(100));
    }
    true
}

#[track_caller]
fn wait_for(what: &str, holds: impl FnMut() -> bool) {
    assert!(holds_in_time(holds), "gave up waiting for {what}");
}

#[track_caller]
pub fn wait_for_file(path: &Path) {
    wait_for(&path.display().to_string(), || path.exists());
}

impl Xvfb {
    /// The upper left corner of the screen.
    pub fn screenshot(&self, [width, height]: [u16; 2]) -> Picture {
        let (x11, _) = x11rb::connect(Some(&self.display)).unwrap();
        let root = x11.setup().roots[0].root;
        let image = x11.get_image(ImageFormat::Z_PIXMAP, root, 0, 0, width, height, !0);
        let bytes = image.unwrap().reply().unwrap().data;
        let rows = bytes.as_chunks().0.chunks(width.into()).rev();
        let pixels = rows.flatten().map(|&[blue, green, red, _]| [red, green, blue, 255]).collect();
        Picture { width: width.into(), height: height.into(), pixels }
    }

    /// Waits for different `frames`, each with `pixels` of nearly pure red, green and blue.
    #[track_caller]
    pub fn wait_for_primaries(&self, frames: usize, pixels: usize) {
        let mut seen = Vec::new();
        wait_for("frames with red, green and blue", || {
            let counts = self.screenshot(Self::SIZE).count_primaries();
            if counts.iter().all(|&count| count > pixels) && !seen.contains(&counts) {
                seen.push(counts);
            }
            seen.len() == frames
        });
    }
}

/// Compiles C into `directory`, which it makes, and returns the program.
#[track_caller]
pub fn compile_c(directory: &Path, source: &str, flags: &[&str]) -> PathBuf {
    let (file, program) = (directory.join("program.c"), directory.join("program"));
    fs::create_dir_all(directory).unwrap();
    fs::write(&file, source).unwrap();
    let status = Command::new("cc").arg(file).arg("-o").arg(&program).args(flags).status();
    assert!(status.unwrap().success());
    program
}
