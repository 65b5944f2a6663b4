//! The default scenes of Debian's `glmark2-es2`.

use crate::driver::Driver;
use crate::picture::Picture;
use crate::workload::{Group, Workload};
use anyhow::{Result, ensure};
use std::env;
use std::path::Path;
use std::process::Command;

const WIDTH: usize = 1280;
const HEIGHT: usize = 720;

/// This default is used for the pictures only. llvmpipe computes `mediump` in 16 bits and Tegula in
/// 32, as both may, and the scenes that amplify rounding errors then differ in up to half of their
/// pixels.
const HIGH_PRECISION: &str =
    "vertex-precision=high,high,high,high:fragment-precision=high,high,high,high";

/// Our short name, and glmark2's description.
#[rustfmt::skip]
const SCENES: [(&str, &str); 33] = [
    ("build-client-arrays", "build:use-vbo=false"),
    ("build-vbo", "build:use-vbo=true"),
    ("texture-nearest", "texture:texture-filter=nearest"),
    ("texture-linear", "texture:texture-filter=linear"),
    ("texture-mipmap", "texture:texture-filter=mipmap"),
    ("shading-gouraud", "shading:shading=gouraud"),
    ("shading-blinn-phong", "shading:shading=blinn-phong-inf"),
    ("shading-phong", "shading:shading=phong"),
    ("shading-cel", "shading:shading=cel"),
    ("bump-high-poly", "bump:bump-render=high-poly"),
    ("bump-normals", "bump:bump-render=normals"),
    ("bump-height", "bump:bump-render=height"),
    ("effect2d-edges", "effect2d:kernel=0,1,0;1,-4,1;0,1,0;"),
    ("effect2d-blur", "effect2d:kernel=1,1,1,1,1;1,1,1,1,1;1,1,1,1,1;"),
    ("pulsar", "pulsar:light=false:quads=5:texture=false"),
    ("desktop-blur", "desktop:blur-radius=5:effect=blur:passes=1:separable=true:windows=4"),
    ("desktop-shadow", "desktop:effect=shadow:windows=4"),
    ("buffer-map", "buffer:columns=200:interleave=false:update-dispersion=0.9:update-fraction=0.5:update-method=map"),
    ("buffer-subdata", "buffer:columns=200:interleave=false:update-dispersion=0.9:update-fraction=0.5:update-method=subdata"),
    ("buffer-interleaved", "buffer:columns=200:interleave=true:update-dispersion=0.9:update-fraction=0.5:update-method=map"),
    ("ideas", "ideas:speed=duration"),
    ("jellyfish", "jellyfish"),
    ("terrain", "terrain"),
    ("shadow", "shadow"),
    ("refract", "refract"),
    ("conditionals-none", "conditionals:fragment-steps=0:vertex-steps=0"),
    ("conditionals-fragment", "conditionals:fragment-steps=5:vertex-steps=0"),
    ("conditionals-vertex", "conditionals:fragment-steps=0:vertex-steps=5"),
    ("function-low", "function:fragment-complexity=low:fragment-steps=5"),
    ("function-medium", "function:fragment-complexity=medium:fragment-steps=5"),
    ("loop-unrolled", "loop:fragment-loop=false:fragment-steps=5:vertex-steps=5"),
    ("loop-constant", "loop:fragment-steps=5:fragment-uniform=false:vertex-steps=5"),
    ("loop-uniform", "loop:fragment-steps=5:fragment-uniform=true:vertex-steps=5"),
];

pub fn group() -> Group {
    let scene = |(name, description)| Box::new(Scene { name, description }) as _;
    Group { name: "glmark2", workloads: SCENES.map(scene).into() }
}

struct Scene {
    name: &'static str,
    description: &'static str,
}

impl Scene {
    fn command(&self, driver: &Driver, options: &str) -> Command {
        let mut command = driver.command("glmark2-es2");
        command.args(["-s", &format!("{WIDTH}x{HEIGHT}"), "--off-screen", "--frame-end", "finish"]);
        command.args(["-b", &format!("{}:{options}", self.description)]);
        command
    }
}

impl Workload for Scene {
    fn name(&self) -> &str {
        self.name
    }

    fn picture(&self, driver: &Driver, scratch: &Path) -> Result<Picture> {
        let capture = env::current_exe()?.with_file_name("libtegula_capture.so");
        ensure!(capture.exists(), "{} is not built", capture.display());
        let mut command = self.command(driver, HIGH_PRECISION);
        // llvmpipe's default sampler rounds to 8 bits, which scenes that sample twice amplify. Its cache
        // must not hand this sampler to the timed runs, or the other to this one.
        command.envs([("GALLIVM_PERF", "no_aos_sampling"), ("MESA_SHADER_CACHE_DISABLE", "true")]);
        command.env("LD_PRELOAD", capture).env("CAPTURE_SIZE", format!("{WIDTH}x{HEIGHT}"));
        driver.run(command.env("CAPTURE_FILE", scratch))?;
        Picture::take_file(scratch, WIDTH, HEIGHT)
    }

    fn warm_up(&self, driver: &Driver) -> Result<()> {
        driver.run(&mut self.command(driver, "nframes=1")).map(drop)
    }

    fn frame_time(&self, driver: &Driver, seconds: f64) -> Result<f64> {
        driver.run(&mut self.command(driver, &format!("duration={seconds}")))?.number("FrameTime:")
    }
}
