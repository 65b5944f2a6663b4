//! What the driver records of a program, and how that reaches `tegula run`.
//!
//! The command leaves a [`Request`] in a [`Directory`]. Each process that draws appends [`Record`]s
//! to a file of its own there as it goes, so a crash loses nothing that was complete. The encoding is
//! private to one build; the names of the fields are those of the report's JSON.

#![forbid(unsafe_code)]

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

/// Frames count from 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    /// The frames whose passes are recorded one by one.
    pub detailed: Option<RangeInclusive<u64>>,
    /// The frame to save, after which the process ends.
    pub screenshot: Option<u64>,
    /// `None` for swaps, or finishes and reads in a process that has not swapped.
    pub frame_end: Option<FrameEnd>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FrameEnd {
    Swap,
    Finish,
    Read,
    Flush,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Record {
    /// The first of a file.
    Process(Process),
    Pass(Box<Pass>, Box<PassPictures>),
    Dispatch(ShaderWork),
    /// Comes before the first pass or dispatch that names it.
    Program(Program),
    Advice(Advice),
    /// One occasion for the advice of this index.
    Advised {
        advice: usize,
        pass: Option<u64>,
    },
    /// Ends a frame. A second frame 1 means that the earlier ones were only its preparation.
    Frame(Frame),
    Screenshot(Picture<[u8; 3]>),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Process {
    pub id: u32,
    pub command: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    pub number: u64,
    pub ended_by: FrameEnd,
    /// Since the end of the frame before, less the time spent on recording.
    pub milliseconds: f32,
    pub totals: Totals,
}

/// Of some passes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Totals {
    pub passes: u64,
    pub render_milliseconds: f32,
    pub counters: ReportCounters,
}

impl std::ops::AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        self.passes += other.passes;
        self.render_milliseconds += other.render_milliseconds;
        self.counters += other.counters;
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Program {
    pub id: u64,
    /// With its label, if it has one.
    pub name: String,
    pub stages: Vec<Stage>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stage {
    pub stage: String,
    pub source: String,
}

/// The top row comes first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Picture<T> {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<T>,
}
