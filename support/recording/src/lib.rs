//! What the driver records of a program, and how that reaches `tegula run`.
//!
//! The command leaves a [`Request`] in a [`Directory`]. Each process that draws appends [`Record`]s
//! to a file of its own there as it goes, so a crash loses nothing that was complete. The encoding
//! is private to one build, but the names of the fields are those of the report's JSON.
//!
//! The crate also defines [`Counters`] and [`PassEnd`], which raster-core fills and re-exports.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod advice;
mod counters;
mod directory;
mod pass;
mod units;

pub use advice::{Advice, AdviceKind};
pub use counters::{Counters, PassEnd, ReportCounters};
pub use directory::Directory;
pub use pass::*;
pub use units::{Bytes, Count};

use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// What `tegula run` asks the driver to record. Frames count from 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    /// The frames whose render passes are recorded one by one.
    pub detailed: Option<RangeInclusive<u64>>,
    /// The frame to save, after which the process ends.
    pub screenshot: Option<u64>,
    /// The call that ends a frame. With `None`, swaps end frames, and so do finishes and reads in a
    /// process that has not swapped.
    pub frame_end: Option<FrameEnd>,
}

/// A kind of call that can end a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FrameEnd {
    /// `eglSwapBuffers`, or GLX's swap.
    Swap,
    /// `glFinish`.
    Finish,
    /// `glReadPixels` or `glReadnPixels`.
    Read,
    /// `glFlush` or `glFenceSync`.
    Flush,
}

/// One entry in a process's file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Record {
    /// Identifies the process. It is the first record of a file.
    Process(Process),
    /// A render pass of a frame that is recorded in detail.
    Pass(Box<Pass>, Box<PassPictures>),
    /// A compute dispatch of a frame that is recorded in detail.
    Dispatch(ShaderWork),
    /// A program. It comes before the first render pass or dispatch that uses it.
    Program(Program),
    /// A new piece of advice. Its index is the number of such records before it.
    Advice(Advice),
    /// One occurrence of a piece of advice.
    Advised {
        /// The index of the [`Record::Advice`].
        advice: usize,
        /// The [`Pass::id`] of the render pass concerned, if there is one.
        pass: Option<u64>,
    },
    /// Ends a frame. A second frame 1 means that the earlier frames were only its set-up.
    Frame(Frame),
    /// The requested frame's image, in 8-bit RGB.
    Screenshot(Picture<[u8; 3]>),
}

/// A process that drew with the driver.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Process {
    /// The operating system's process id.
    pub id: u32,
    /// The command line, starting with the program's name.
    pub command: Vec<String>,
}

/// The summary of one frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    /// The frame's number, counted from 1.
    pub number: u64,
    /// The kind of call that ended the frame.
    pub ended_by: FrameEnd,
    /// The time since the end of the previous frame, less the time spent on recording.
    pub milliseconds: f32,
    /// The sums over all the frame's render passes.
    pub totals: Totals,
}

/// The sums over some render passes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Totals {
    /// The number of render passes.
    pub passes: u64,
    /// The wall-clock time that the passes took to run.
    pub render_milliseconds: f32,
    /// The sums of the passes' counters.
    pub counters: ReportCounters,
}

impl std::ops::AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        self.passes += other.passes;
        self.render_milliseconds += other.render_milliseconds;
        self.counters += other.counters;
    }
}

/// A linked program, or the programs of a pipeline.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Program {
    /// The id that [`ShaderWork::program`] refers to. It counts from 1 in each process.
    pub id: u64,
    /// The program's name for people, with its label if it has one.
    pub name: String,
    /// The shaders, in the order of their stages.
    pub stages: Vec<Stage>,
}

/// One shader of a [`Program`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stage {
    /// The name of the shader's stage.
    pub stage: String,
    /// The GLSL source, with bytes that are not UTF-8 replaced.
    pub source: String,
}

/// An image or a heat map with pixels of type `T`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Picture<T> {
    /// The number of pixels in a row.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
    /// The pixels row by row, with the top row first.
    pub pixels: Vec<T>,
}
