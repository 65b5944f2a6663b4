//! The project's own scenes, at 1080p. Each is played by a child process on one driver.

#![allow(clippy::undocumented_unsafe_blocks, reason = "glow marks every GL call unsafe")]

mod counters;
mod data;
mod deferred;
mod egl;
mod geometry;
mod matrix;
mod passes;
mod pixels;
mod player;
mod props;
mod stage;
mod target;

pub use player::Play;

use crate::driver::{Driver, Printed};
use crate::picture::Picture;
use crate::workload::{Group, Workload};
use anyhow::Result;
use stage::{Frame, HEIGHT, Stage, WIDTH};
use std::env;
use std::ffi::OsStr;
use std::path::Path;
use target::Target;

#[derive(Clone, Copy)]
pub struct Scene {
    name: &'static str,
    /// Sets the scene up to draw on the given screen.
    prepare: fn(&Stage, Target) -> Result<Frame<'_>>,
}

const fn scene(name: &'static str, prepare: fn(&Stage, Target) -> Result<Frame<'_>>) -> Scene {
    Scene { name, prepare }
}

pub const RENDER_TARGETS: Scene = scene("deferred", deferred::render_targets);
/// Only Tegula can draw this scene.
pub const LOCAL_STORAGE: Scene = scene("deferred-local-storage", deferred::local_storage);
const NEW_PROGRAM: Scene = scene("new-program", data::new_program);

const LIGHTING: Scene = scene("lighting", pixels::lighting);
const SMALL_TRIANGLES: Scene = scene("small-triangles", geometry::small_triangles::<1>);
const SMALL_DRAWS: Scene = scene("small-draws", geometry::small_draws::<1>);

/// Scenes beside versions with ten times as much of one thing.
pub const TENFOLD: [(&str, [Scene; 2]); 3] = [
    ("triangles", [SMALL_TRIANGLES, scene("small-triangles-x10", geometry::small_triangles::<10>)]),
    ("draws", [SMALL_DRAWS, scene("small-draws-x10", geometry::small_draws::<10>)]),
    ("pixels", [LIGHTING, scene("lighting-x10", pixels::lighting_tenfold)]),
];

pub const THROUGHPUT: [Scene; 16] = [
    scene("fill", pixels::fill),
    LIGHTING,
    scene("ray-march", pixels::ray_march),
    scene("sprites", pixels::sprites),
    scene("multi-texture", pixels::multi_texture),
    scene("overdraw-front-first", |gl, screen| pixels::overdraw(gl, screen, -0.1)),
    scene("overdraw-back-first", |gl, screen| pixels::overdraw(gl, screen, 0.1)),
    SMALL_TRIANGLES,
    scene("shadow-map", passes::shadow_map),
    scene("multisample", passes::multisample),
    RENDER_TARGETS,
    SMALL_DRAWS,
    scene("streaming", data::streaming),
    scene("read-back", data::read_back),
    scene("compute", data::compute),
    scene("tessellation", geometry::tessellation),
];

/// Compiling has a group to itself, so that its large ratio does not lift the mean of the others.
pub fn groups() -> [Group; 2] {
    [("scenes", &THROUGHPUT[..]), ("compiler", &[NEW_PROGRAM])].map(|(name, scenes)| Group {
        name,
        workloads: scenes.iter().map(|&scene| Box::new(scene) as _).collect(),
    })
}

fn find(name: &str) -> Option<Scene> {
    let tenfold = TENFOLD.map(|(_, [_, scene])| scene);
    THROUGHPUT
        .into_iter()
        .chain(tenfold)
        .chain([LOCAL_STORAGE, NEW_PROGRAM])
        .find(|scene| scene.name == name)
}

/// Runs [`Play`] in a new process. A scene is timed after its first frames, so llvmpipe needs no
/// shader cache, and without one it has to compile a new program.
fn play(driver: &Driver, arguments: &[&OsStr]) -> Result<Printed> {
    let mut command = driver.command(env::current_exe()?);
    driver.run(command.env("MESA_SHADER_CACHE_DISABLE", "true").arg("play").args(arguments))
}

impl Scene {
    /// The milliseconds of a frame, and the share of its work that the calling thread does alone.
    pub fn on_threads(self, tegula: &Driver, threads: usize, seconds: f64) -> Result<[f64; 2]> {
        let mut command = tegula.command(env::current_exe()?);
        command.env("TEGULA_THREADS", threads.to_string());
        let printed =
            tegula.run(command.args(["play", self.name, &format!("--seconds={seconds}")]))?;
        Ok([printed.number("FrameTime:")?, printed.number("Serial:")?])
    }

    /// The bytes that a frame moves between tiles and memory, by Tegula's counters.
    pub fn traffic(self, tegula: &Driver) -> Result<f64> {
        play(tegula, &[self.name.as_ref(), "--traffic".as_ref()])?.number("Bytes:")
    }
}

impl Workload for Scene {
    fn name(&self) -> &str {
        self.name
    }

    fn picture(&self, driver: &Driver, scratch: &Path) -> Result<Picture> {
        play(driver, &[self.name.as_ref(), "--picture".as_ref(), scratch.as_ref()])?;
        Picture::take_file(scratch, WIDTH as usize, HEIGHT as usize)
    }

    fn frame_time(&self, driver: &Driver, seconds: f64) -> Result<f64> {
        let seconds = format!("--seconds={seconds}");
        play(driver, &[self.name.as_ref(), seconds.as_ref()])?.number("FrameTime:")
    }
}

/// The milliseconds from loading the driver to reading a first pixel, and the peak megabytes of
/// that process. llvmpipe may use its shader cache.
pub fn first_pixel(driver: &Driver) -> Result<[f64; 2]> {
    let printed = driver.run(driver.command(env::current_exe()?).arg("play"))?;
    Ok([printed.number("FirstPixel:")?, printed.number("VmHWM:")? / 1024.0])
}
