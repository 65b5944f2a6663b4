//! The child process's side: plays a scene on the driver that the environment selects.

use super::counters;
use super::stage::{COVER, HEIGHT, Stage, WIDTH};
use super::target::Target;
use anyhow::{Context, Result, ensure};
use glow::HasContext;
use std::fs;
use std::path::PathBuf;
use std::time::Instant;

/// Frames that are not timed: they compile shaders and touch memory for the first time.
const WARM_UP: u32 = 2;

#[derive(clap::Args)]
pub struct Play {
    /// Without one, time the first pixel of a new process
    scene: Option<String>,
    /// Time its frames for this long
    #[arg(long)]
    seconds: Option<f64>,
    /// Write a frame's RGBA bytes here
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
    /// Divide the screen's width and height by this
    #[arg(long, default_value = "1", value_parser = clap::value_parser!(i32).range(1..=90))]
    shrink: i32,
    /// Print the bytes that a frame moves, by Tegula's counters
    #[arg(long)]
    traffic: bool,
}

impl Play {
    pub fn execute(&self) -> Result<()> {
        let started = Instant::now();
        let gl = Stage::new()?;
        println!("GL_RENDERER: {}", unsafe { gl.get_parameter_string(glow::RENDERER) });
        match &self.scene {
            Some(name) => self.play(&gl, name)?,
            None => first_pixel(&gl, started)?,
        }
        let error = unsafe { gl.get_error() };
        ensure!(error == glow::NO_ERROR, "glGetError gave {error:#06x}");
        Ok(())
    }

    fn play(&self, gl: &Stage, name: &str) -> Result<()> {
        let scene = super::find(name).with_context(|| format!("there is no scene {name}"))?;
        let screen = Target::with_depth(gl, [WIDTH, HEIGHT].map(|side| side / self.shrink), 0);
        let mut draw = (scene.prepare)(gl, screen)?;
        let mut frames = 0..;
        let mut next_frame = || -> Result<()> {
            draw(frames.next().unwrap_or_default())?;
            Target::drop_depth(gl);
            unsafe { gl.finish() };
            Ok(())
        };
        (0..WARM_UP).try_for_each(|_| next_frame())?;

        if let Some(path) = &self.picture {
            let mut bytes = Vec::new();
            screen.read(gl, &mut bytes);
            fs::write(path, bytes)?;
        }
        if self.traffic {
            counters::take_bytes(gl)?;
            next_frame()?;
            println!("Bytes: {}", counters::take_bytes(gl)?);
        }
        if let Some(seconds) = self.seconds {
            let (before, started, mut count) = (run_times()?, Instant::now(), 0);
            while count == 0 || started.elapsed().as_secs_f64() < seconds {
                next_frame()?;
                count += 1;
            }
            println!("FrameTime: {} ms", milliseconds(started) / f64::from(count));
            // With two threads, both run whenever there is work to share.
            let after = run_times()?;
            let [caller, others] = [0, 1].map(|index| after[index] - before[index]);
            println!("Serial: {}", ((caller - others) / (caller + others)).max(0.0));
        }
        Ok(())
    }
}

fn first_pixel(gl: &Stage, started: Instant) -> Result<()> {
    let (target, mut bytes) = (Target::new(gl, [64; 2]), Vec::new());
    target.add_renderbuffer(gl, glow::COLOR_ATTACHMENT0, glow::RGBA8, 0);
    gl.program(COVER, "out vec4 result; void main() { result = vec4(0, 1, 0, 1); }")?;
    gl.cover();
    target.read(gl, &mut bytes);
    println!("FirstPixel: {} ms", milliseconds(started));
    ensure!(bytes.starts_with(&[0, 255, 0, 255]), "the first pixel is not green");
    print!("{}", fs::read_to_string("/proc/self/status")?);
    Ok(())
}

/// The processor time of this thread, and of all the others.
fn run_times() -> Result<[f64; 2]> {
    let mut times = [0.0; 2];
    for task in fs::read_dir("/proc/self/task")? {
        let task = task?;
        // A thread may end meanwhile.
        let Ok(figures) = fs::read_to_string(task.path().join("schedstat")) else { continue };
        let is_other = task.file_name() != *std::process::id().to_string();
        times[usize::from(is_other)] +=
            figures.split(' ').next().unwrap_or_default().parse::<f64>()?;
    }
    Ok(times)
}

fn milliseconds(since: Instant) -> f64 {
    1e3 * since.elapsed().as_secs_f64()
}
