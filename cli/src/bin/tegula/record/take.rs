//! What one process recorded, gathered from its stream of records.

use serde::Serialize;
use std::collections::BTreeSet;
use tegula_recording::{Advice, Frame, Pass, PassPictures, Picture, Process, Program};
use tegula_recording::{Record, Request, ShaderWork};

#[derive(Default)]
pub struct Take {
    pub process: Option<Process>,
    pub frames: Vec<Frame>,
    /// The last of those that were asked for and drew anything.
    pub detail: Option<Detail>,
    pub programs: Vec<Program>,
    pub advice: Vec<Advised>,
    pub screenshot: Option<Picture<[u8; 3]>>,
}

#[derive(Default)]
pub struct Detail {
    pub number: u64,
    pub passes: Vec<(Pass, PassPictures)>,
    pub dispatches: Vec<ShaderWork>,
}

#[derive(Serialize)]
pub struct Advised {
    #[serde(flatten)]
    pub advice: Advice,
    pub count: u64,
    pub first_frame: u64,
    /// The ids of the passes that it concerns.
    pub passes: BTreeSet<u64>,
}

impl Take {
    pub fn new(records: impl Iterator<Item = Record>, request: &Request) -> Self {
        let (mut take, mut details) = (Self::default(), Vec::<Detail>::new());
        for record in records {
            let number = take.frames.len() as u64 + 1;
            match record {
                Record::Process(process) => take.process = Some(process),
                Record::Pass(pass, pictures) => {
                    detail_of(&mut details, number).passes.push((*pass, *pictures));
                }
                Record::Dispatch(work) => detail_of(&mut details, number).dispatches.push(work),
                Record::Program(program) => take.programs.push(program),
                Record::Advice(advice) => {
                    let passes = BTreeSet::new();
                    take.advice.push(Advised { advice, count: 0, first_frame: number, passes });
                }
                Record::Advised { advice, pass } => {
                    if let Some(advised) = take.advice.get_mut(advice) {
                        advised.count += 1;
                        advised.passes.extend(pass);
                    }
                }
                Record::Frame(frame) if frame.number < number => {
                    take.start_over(frame, &mut details)
                }
                Record::Frame(frame) => take.frames.push(frame),
                Record::Screenshot(picture) => take.screenshot = Some(picture),
            }
        }
        details.retain(|it| request.detailed.as_ref().is_some_and(|all| all.contains(&it.number)));
        // A frame that was cut short serves only if there is no other.
        if details.len() > 1 {
            details.pop_if(|last| last.number > take.frames.len() as u64);
        }
        Self { detail: details.pop(), ..take }
    }

    /// The first swap shows that what looked like frames only led up to it.
    fn start_over(&mut self, mut first: Frame, details: &mut Vec<Detail>) {
        for earlier in self.frames.drain(..) {
            first.milliseconds += earlier.milliseconds;
            first.totals += earlier.totals;
        }
        self.frames.push(first);
        self.advice.iter_mut().for_each(|advised| advised.first_frame = 1);
        self.screenshot = None;
        for earlier in std::mem::take(details) {
            let detail = detail_of(details, 1);
            detail.passes.extend(earlier.passes);
            detail.dispatches.extend(earlier.dispatches);
        }
    }

    pub fn has_reached(&self, frame: u64) -> bool {
        self.frames.len() as u64 >= frame || self.detail.is_some()
    }

    /// Ranks the processes of a program.
    pub fn merit(&self) -> impl Ord + use<> {
        (self.screenshot.is_some(), self.detail.is_some(), self.frames.len())
    }
}

fn detail_of(details: &mut Vec<Detail>, number: u64) -> &mut Detail {
    let detail = details.pop_if(|last| last.number == number);
    details.push_mut(detail.unwrap_or(Detail { number, ..Detail::default() }))
}
