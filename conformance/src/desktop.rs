//! Programs that go on running, and what they show.

use crate::Xvfb;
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

    /// It has loaded our libEGL, and has not fallen back to Mesa through EGL or GLX.
    #[track_caller]
    pub fn assert_uses_tegula(&self) {
        let maps = fs::read_to_string(format!("/proc/{}/maps", self.0.id())).unwrap();
        let ours = tegula::Libraries::locate().unwrap().directory().join("libEGL.so");
        assert!(maps.contains(ours.to_str().unwrap()) && !maps.contains("_mesa.so"), "{maps}");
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

#[track_caller]
fn wait_for(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !holds() {
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(100));
    }
}

#[track_caller]
pub fn wait_for_file(path: &Path) {
    wait_for(&path.display().to_string(), || path.exists());
}

impl Xvfb {
    /// Waits for different `frames`, each with `pixels` of nearly pure blue, green and red.
    #[track_caller]
    pub fn wait_for_primaries(&self, frames: usize, pixels: usize) {
        let (x11, _) = x11rb::connect(Some(&self.display)).unwrap();
        let screen = &x11.setup().roots[0];
        let (width, height) = (screen.width_in_pixels, screen.height_in_pixels);
        let mut seen = Vec::new();
        wait_for("frames with blue, green and red", || {
            let image = x11.get_image(ImageFormat::Z_PIXMAP, screen.root, 0, 0, width, height, !0);
            let counts = count_primaries(&image.unwrap().reply().unwrap().data);
            if counts.iter().all(|&count| count > pixels) && !seen.contains(&counts) {
                seen.push(counts);
            }
            seen.len() == frames
        });
    }
}

fn count_primaries(pixels: &[u8]) -> [usize; 3] {
    [0, 1, 2].map(|channel| {
        let leads = |pixel: &&[u8]| {
            (0..3).all(|other| other == channel || pixel[other] < pixel[channel] / 2)
        };
        pixels.chunks(4).filter(leads).count()
    })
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
