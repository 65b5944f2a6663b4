//! `tegula demo`: ordinary glow programs, drawn through the built libraries.
//!
//! Their sines come from the crate `libm`, so that the pictures do not depend on the C library.

mod attractor;
mod campfire;
mod counters;
mod deferred;
mod isosurface;
mod mesh;
mod planet;
mod program;
mod rooftops;
mod stage;
mod stereo;
mod translucency;
mod transparency;

use crate::Result;
use std::fmt::Display;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;
use tegula::glow::{self, HasContext};
use tegula::{Context, Driver};

#[derive(clap::Args)]
pub struct Options {
    /// The scene to draw
    #[arg(value_enum, default_value_t = Scene::Rooftops)]
    name: Scene,
    /// Where to write the picture
    #[arg(short, long, value_name = "FILE", default_value = "demo.png")]
    output: PathBuf,
    /// The picture's size in pixels
    #[arg(short, long, value_name = "WIDTHxHEIGHT", default_value = "1600x900", value_parser = size)]
    size: [u32; 2],
    /// Also print what each render pass did
    #[arg(short, long)]
    counters: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Scene {
    /// A tiled village by the sea: instancing, shadow maps, multisampling and tone mapping
    Rooftops,
    /// Deferred shading of 140 lights in pixel local storage
    Deferred,
    /// The same picture by multiple render targets
    DeferredMrt,
    /// Jade and amber, by their thickness at each pixel
    Translucency,
    /// Interlocked glass, by multi-layer alpha blending
    Transparency,
    /// Soft particles and programmable blending, by framebuffer fetch
    Campfire,
    /// The village for two eyes in one pass, by multiview
    Stereo,
    /// A compute shader fills the vertex buffer of the next draw
    Attractor,
    /// Surface nets: compute, 3D images, an indirect draw and a geometry shader
    Isosurface,
    /// A displaced sphere with adaptive tessellation
    Planet,
}

type Draw = fn(&Context) -> Result<()>;

impl Scene {
    /// How to draw it, and the samples of its default framebuffer.
    fn recipe(self) -> (Draw, u8) {
        match self {
            Self::Rooftops => (rooftops::draw, 4),
            Self::Deferred => (deferred::local_storage::draw, 1),
            Self::DeferredMrt => (deferred::render_targets::draw, 1),
            Self::Translucency => (translucency::draw, 1),
            Self::Transparency => (transparency::draw, 1),
            Self::Campfire => (campfire::draw, 1),
            Self::Stereo => (stereo::draw, 1),
            Self::Attractor => (attractor::draw, 1),
            Self::Isosurface => (isosurface::draw, 4),
            Self::Planet => (planet::draw, 4),
        }
    }
}

fn size(text: &str) -> std::result::Result<[u32; 2], String> {
    const LARGEST: u32 = 8192;
    let extent = |text: &str| text.parse().ok().filter(|extent| (1..=LARGEST).contains(extent));
    text.split_once('x')
        .and_then(|(width, height)| Some([extent(width)?, extent(height)?]))
        .ok_or(format!("expected two numbers from 1 to {LARGEST}, such as 1280x720"))
}

pub fn run(options: &Options, driver: Driver, report: &mut impl Write) -> Result<()> {
    let [width, height] = options.size;
    let path = options.output.display();
    let unwritable = |error: &dyn Display| format!("cannot write {path}: {error}");
    let file = File::create(&options.output).map_err(|error| unwritable(&error))?;

    let start = Instant::now();
    let (draw, samples) = options.name.recipe();
    let gl = Context::builder().size(width, height).samples(samples).build_on(driver)?;
    draw(&gl)?;
    let pixels = gl.pixels();
    let seconds = start.elapsed().as_secs_f32();
    // SAFETY: the context is current.
    let (error, renderer) = unsafe { (gl.get_error(), gl.get_parameter_string(glow::RENDERER)) };
    if error != glow::NO_ERROR {
        return Err(format!("GL error {error:#06x}; TEGULA_LOG=1 shows why").into());
    }

    write_png(file, options.size, &pixels).map_err(|error| unwritable(&error))?;
    if options.counters {
        counters::print(&gl.take_pass_reports(), report)?;
    }
    Ok(writeln!(report, "{path}: {width}x{height}, drawn in {seconds:.2} s by {renderer}")?)
}

fn write_png(mut file: File, size: [u32; 2], pixels: &[[u8; 4]]) -> Result<()> {
    let opaque = Vec::from_iter(pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]));
    Ok(file.write_all(&crate::picture::png(size, &opaque)?)?)
}
