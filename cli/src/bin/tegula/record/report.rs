//! The frame report's contents. Its JSON is this, field by field.

use super::take::{Advised, Detail, Take};
use serde::Serialize;
use std::ffi::OsString;
use tegula_recording::{
    Count, Frame, Pass, PassPictures, Process, Program, ShaderWork, Stage, Totals,
};

#[derive(Serialize)]
pub struct Report {
    /// Of Tegula.
    pub version: &'static str,
    pub command: Vec<String>,
    /// How the program ended.
    pub ending: String,
    /// The process that the rest is about.
    pub process: Option<Process>,
    pub other_processes: Vec<OtherProcess>,
    pub frames: Vec<Frame>,
    pub frame: Option<ShownFrame>,
    /// Of the whole run, by kind. Its passes are those of the shown frame.
    pub advice: Vec<Advised>,
}

#[derive(Serialize)]
pub struct OtherProcess {
    #[serde(flatten)]
    pub process: Process,
    pub frames: usize,
}

#[derive(Serialize)]
pub struct ShownFrame {
    pub number: u64,
    /// Whether the program got to its end.
    pub is_finished: bool,
    pub totals: Totals,
    pub passes: Vec<ShownPass>,
    /// The costliest first.
    pub shaders: Vec<Shader>,
}

#[derive(Serialize)]
pub struct ShownPass {
    #[serde(flatten)]
    pub pass: Pass,
    #[serde(skip)]
    pub pictures: PassPictures,
    /// Row by row from the top.
    pub tile_microseconds: Vec<Vec<u32>>,
}

#[derive(Serialize)]
pub struct Shader {
    pub name: String,
    #[serde(flatten)]
    pub work: ShaderWork,
    pub stages: Vec<Stage>,
}

impl Report {
    pub fn new(command: &[OsString], ending: String, take: Take, others: &[Take]) -> Self {
        let frame = take.detail.map(|detail| ShownFrame::new(detail, &take.frames, &take.programs));
        let other = |take: &Take| {
            Some(OtherProcess { process: take.process.clone()?, frames: take.frames.len() })
        };
        Self {
            version: env!("CARGO_PKG_VERSION"),
            command: command.iter().map(|word| word.to_string_lossy().into()).collect(),
            ending,
            process: take.process,
            other_processes: others.iter().filter_map(other).collect(),
            advice: merged(take.advice, frame.as_ref()),
            frames: take.frames,
            frame,
        }
    }

    pub fn summary(&self) -> String {
        match (self.frames.len(), self.advice.len()) {
            _ if self.process.is_none() => {
                "the program drew nothing on Tegula; an empty report is".into()
            }
            (frames, advice) => format!(
                "{} and {}",
                counted(frames as u64, "frame", "frames"),
                counted(advice as u64, "piece of advice", "pieces of advice")
            ),
        }
    }
}

pub fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{} {}", Count(count), if count == 1 { one } else { many })
}

/// Several contexts may have had the same advice.
fn merged(all: Vec<Advised>, frame: Option<&ShownFrame>) -> Vec<Advised> {
    let is_shown = |&id: &u64| frame.is_some_and(|it| it.passes.iter().any(|it| it.pass.id == id));
    let mut merged = Vec::<Advised>::new();
    for mut advised in all {
        advised.passes.retain(is_shown);
        match merged.iter_mut().find(|first| first.advice == advised.advice) {
            Some(first) => {
                first.count += advised.count;
                first.passes.append(&mut advised.passes);
            }
            None => merged.push(advised),
        }
    }
    merged.sort_by_key(|it| (it.advice.kind, it.passes.is_empty(), std::cmp::Reverse(it.count)));
    merged
}

impl ShownFrame {
    fn new(detail: Detail, frames: &[Frame], programs: &[Program]) -> Self {
        let (mut sums, mut totals) = (Vec::new(), Totals::default());
        for (pass, _) in &detail.passes {
            pass.shaders.iter().for_each(|work| work.add_to(&mut sums));
            totals += Totals {
                passes: 1,
                render_milliseconds: pass.milliseconds,
                counters: pass.counters,
            };
        }
        detail.dispatches.iter().for_each(|work| work.add_to(&mut sums));
        sums.sort_by(|first, second| second.milliseconds().total_cmp(&first.milliseconds()));
        let shader = |work: ShaderWork| {
            let Program { name, stages, .. } =
                programs.iter().find(|it| it.id == work.program)?.clone();
            Some(Shader { name, work, stages })
        };
        let finished = frames.iter().find(|frame| frame.number == detail.number);
        Self {
            number: detail.number,
            is_finished: finished.is_some(),
            totals: finished.map_or(totals, |frame| frame.totals),
            passes: detail.passes.into_iter().map(ShownPass::new).collect(),
            shaders: sums.into_iter().filter_map(shader).collect(),
        }
    }
}

impl ShownPass {
    fn new((pass, pictures): (Pass, PassPictures)) -> Self {
        let tiles = &pictures.tile_microseconds;
        let rows = tiles.pixels.chunks(tiles.width.max(1) as usize);
        let tile_microseconds =
            rows.map(|row| row.iter().map(|it| it.round() as u32).collect()).collect();
        Self { pass, pictures, tile_microseconds }
    }
}
