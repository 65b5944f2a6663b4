//! Runs a program on Tegula and on llvmpipe at once, and compares the two screens.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use tegula_conformance::{Picture, Process, Weston, Xvfb, holds_in_time, tegula_run};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    X11,
    Wayland,
}

/// No more than a `share` of the pixels drawn may be off by more than `difference` in a channel.
#[derive(Clone, Copy)]
pub struct Tolerance {
    pub difference: u8,
    pub share: f64,
}

pub struct Program {
    words: Vec<String>,
    tolerance: Tolerance,
    /// What llvmpipe needs in order to be chosen, and to draw the same. Tegula is given no such help.
    llvmpipe_arguments: &'static [&'static str],
    llvmpipe_variable: Option<(&'static str, &'static str)>,
    /// A file in its home that it writes when its picture is final. Without one, the picture is taken
    /// to be there when it has red, green and blue.
    ready_file: Option<&'static str>,
}

enum Screen {
    X11(Xvfb),
    Wayland(Weston),
}

/// A program on a screen of its own. The program ends first.
struct Run {
    process: Process,
    screen: Screen,
    ready_file: Option<PathBuf>,
}

impl Program {
    pub fn new(words: &[&str], tolerance: Tolerance) -> Self {
        let words = words.iter().map(|&word| word.into()).collect();
        Self {
            words,
            tolerance,
            llvmpipe_arguments: &[],
            llvmpipe_variable: None,
            ready_file: None,
        }
    }

    pub fn within(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }
    }

    pub fn with_llvmpipe_arguments(self, llvmpipe_arguments: &'static [&'static str]) -> Self {
        Self { llvmpipe_arguments, ..self }
    }

    pub fn with_llvmpipe_variable(self, name: &'static str, value: &'static str) -> Self {
        Self { llvmpipe_variable: Some((name, value)), ..self }
    }

    #[cfg(feature = "debian-13")]
    pub fn ready_when_it_writes(self, file: &'static str) -> Self {
        Self { ready_file: Some(file), ..self }
    }

    pub fn executable(&self) -> &str {
        &self.words[0]
    }

    /// Leaves both pictures in Cargo's `tmp/toolkits`.
    pub fn assert_matches_llvmpipe(&self, name: &str, platform: Platform) {
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("toolkits");
        let [our_home, their_home] = ["tegula", "llvmpipe"]
            .map(|driver| directory.join(format!("{name}-{platform:?}-{driver}")));
        let mut ours = self.start(tegula_run(self.executable()), platform, &our_home);
        let mut theirs = self.start(self.on_llvmpipe(), platform, &their_home);

        let mut last = [ours.picture(), theirs.picture()];
        let has_settled = holds_in_time(|| {
            let are_ready = ours.is_ready(&last[0]) && theirs.is_ready(&last[1]);
            let before = std::mem::replace(&mut last, [ours.picture(), theirs.picture()]);
            let is_match = || mismatch(&last, self.tolerance.difference) <= self.tolerance.share;
            ours.process.has_ended()
                || theirs.process.has_ended()
                || are_ready && before == last && is_match()
        });
        last[0].save(&our_home.with_extension("png"));
        last[1].save(&their_home.with_extension("png"));
        let [slight, plain] = [2, 16].map(|difference| 100.0 * mismatch(&last, difference));
        println!(
            "{name} on {platform:?}: {slight:.3}% differ by more than 2, {plain:.3}% by more than 16"
        );
        if !has_settled || ours.process.has_ended() || theirs.process.has_ended() {
            let [ours, theirs] = [ours, theirs].map(|run| run.process.stop());
            panic!("no match in {directory:?}\nTegula said:\n{ours}\nllvmpipe said:\n{theirs}");
        }
        ours.process.assert_uses_tegula();
        let maps = theirs.process.maps();
        assert!(maps.contains("_mesa.so") && !maps.contains("tegula-window"), "{maps}");
    }

    /// The toolkits get the variables that they get under `tegula run`, so they take the same paths.
    fn on_llvmpipe(&self) -> Command {
        let mut variables = tegula::Libraries::locate().unwrap().variables();
        variables.retain(|(name, _)| !name.starts_with("__"));
        let mut command = Command::new(self.executable());
        command.envs(variables).envs(self.llvmpipe_variable).env_remove("LD_LIBRARY_PATH");
        command.env("LIBGL_ALWAYS_SOFTWARE", "1").args(self.llvmpipe_arguments);
        command
    }

    fn start(&self, mut command: Command, platform: Platform, home: &Path) -> Run {
        fs::remove_dir_all(home).ok();
        fs::create_dir_all(home).unwrap();
        command.args(&self.words[1..]).env("HOME", home).env("SDL_AUDIODRIVER", "dummy");
        // Without a bus a program cannot hand over to a copy that the user has open.
        command.env("DBUS_SESSION_BUS_ADDRESS", "disabled:");
        let screen = match platform {
            Platform::X11 => {
                let server = Xvfb::start();
                command.env("DISPLAY", &server.display).env_remove("WAYLAND_DISPLAY");
                command.env("XDG_RUNTIME_DIR", home).env("XDG_SESSION_TYPE", "x11");
                Screen::X11(server)
            }
            Platform::Wayland => {
                // The compositor does without GL, so that only the client differs.
                let mut weston = Command::new("weston");
                weston.arg("--use-pixman");
                let weston = Weston::start(weston, [640, 480]);
                weston.admit(&mut command);
                Screen::Wayland(weston)
            }
        };
        let ready_file = self.ready_file.map(|file| home.join(file));
        Run { process: Process::start(&mut command), screen, ready_file }
    }
}

impl Run {
    fn picture(&self) -> Picture {
        match &self.screen {
            Screen::X11(server) => server.screenshot(Xvfb::SIZE),
            Screen::Wayland(weston) => weston.server.screenshot([640, 480]),
        }
    }

    fn is_ready(&self, picture: &Picture) -> bool {
        match &self.ready_file {
            Some(file) => file.exists(),
            None => picture.count_primaries().iter().all(|&count| count > 2000),
        }
    }
}

/// The share of the pixels that differ, among those that are not black in both pictures.
fn mismatch([ours, theirs]: &[Picture; 2], allowed: u8) -> f64 {
    let pairs = || ours.pixels.iter().zip(&theirs.pixels);
    let drawn = pairs().filter(|(a, b)| a[..3] != [0; 3] || b[..3] != [0; 3]).count();
    let differing = pairs().filter(|(a, b)| (0..3).any(|it| a[it].abs_diff(b[it]) > allowed));
    differing.count() as f64 / drawn as f64
}
