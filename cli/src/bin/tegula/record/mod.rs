//! `tegula run --report` and `--screenshot`: the program runs as a child, and the driver in it
//! records what is then made into files here.

mod child;
mod page;
mod report;
mod take;

use crate::tools::Variable;
use crate::{Result, launch, picture};
use child::{Child, Ending};
use report::Report;
use std::ffi::OsString;
use std::fmt::Display;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use take::Take;
use tegula_recording::{Directory, FrameEnd, Request};

/// Past the frames in which most programs are still setting up.
const USUAL_FRAME: u64 = 10;
const PAGE: &str = "index.html";
const JSON: &str = "report.json";

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Frames", group = clap::ArgGroup::new("recorded").multiple(true))]
pub struct Options {
    /// Write frame times, one frame's passes and advice to DIR/index.html and DIR/report.json
    #[arg(long, value_name = "DIR", group = "recorded")]
    report: Option<PathBuf>,
    /// Save a frame as a PNG file, and stop the program
    #[arg(long, value_name = "FILE", group = "recorded")]
    screenshot: Option<PathBuf>,
    /// The frame to show or save, counted from 1 [default: 1 for a screenshot, otherwise 10 or the last]
    #[arg(long, value_name = "N", requires = "recorded", value_parser = clap::value_parser!(u64).range(1..=u32::MAX.into()))]
    frame: Option<u64>,
    /// What ends a frame [default: swap, or finish and read in a program that never swaps]
    #[arg(long, value_name = "CALL", requires = "recorded")]
    frame_end: Option<FrameEndCall>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FrameEndCall {
    Swap,
    Finish,
    Read,
    Flush,
}

impl Options {
    pub fn are_given(&self) -> bool {
        self.report.is_some() || self.screenshot.is_some()
    }

    /// The frame that the program must reach.
    fn required_frame(&self) -> Option<u64> {
        self.frame.or(self.screenshot.as_ref().map(|_| 1))
    }

    fn request(&self) -> Request {
        let detailed = self.required_frame().map_or(1..=USUAL_FRAME, |frame| frame..=frame);
        Request {
            detailed: self.report.as_ref().map(|_| detailed),
            screenshot: self.screenshot.as_ref().and(self.required_frame()),
            frame_end: self.frame_end.map(|call| match call {
                FrameEndCall::Swap => FrameEnd::Swap,
                FrameEndCall::Finish => FrameEnd::Finish,
                FrameEndCall::Read => FrameEnd::Read,
                FrameEndCall::Flush => FrameEnd::Flush,
            }),
        }
    }

    /// So that a long run is not in vain.
    fn check_destinations(&self) -> Result<()> {
        if let Some(directory) = &self.report {
            fs::create_dir_all(directory).map_err(|error| unwritable(directory, error))?;
        }
        let report = self.report.iter().flat_map(|it| [it.join(PAGE), it.join(JSON)]);
        for path in report.chain(self.screenshot.clone()) {
            let outcome = match File::create_new(&path) {
                Ok(_) => fs::remove_file(&path),
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                    File::options().append(true).open(&path).map(drop)
                }
                Err(error) => Err(error),
            };
            outcome.map_err(|error| unwritable(&path, error))?;
        }
        Ok(())
    }
}

pub fn run(
    options: &Options,
    mut variables: Vec<Variable>,
    command: &[OsString],
) -> Result<ExitCode> {
    options.check_destinations()?;
    let scratch = tempfile::Builder::new().prefix("tegula-").tempdir();
    let scratch = scratch.map_err(|error| unwritable(&std::env::temp_dir(), error))?;
    let (directory, request) = (Directory(scratch.path().into()), options.request());
    directory.write_request(&request).map_err(|error| unwritable(&directory.0, error))?;
    variables.push((Directory::VARIABLE, directory.0.clone().into()));

    let ending = match Child::start(launch::command(variables, command)) {
        Ok(child) => child.wait(|| directory.is_saved()),
        Err(error) => return Ok(launch::explain_failure(command, &error)),
    };
    let takes = Vec::from_iter(directory.processes().map(|records| Take::new(records, &request)));
    drop(scratch);

    let is_complete = write_results(options, command, ending, takes)?;
    Ok(match ending {
        Ending::Stopped if is_complete => ExitCode::SUCCESS,
        // With its screenshot taken, the program's fate no longer matters.
        Ending::Ended(_) if is_complete && options.screenshot.is_some() => ExitCode::SUCCESS,
        Ending::Ended(status) if is_complete || !status.success() => child::pass_on(status),
        _ => ExitCode::FAILURE,
    })
}

/// Returns whether the program got as far as it had to.
fn write_results(
    options: &Options,
    command: &[OsString],
    ending: Ending,
    mut takes: Vec<Take>,
) -> Result<bool> {
    // The first of the best.
    let best = (0..takes.len()).rev().max_by_key(|&index| takes[index].merit());
    let mut take = best.map(|index| takes.remove(index)).unwrap_or_default();
    let shortfall = options.required_frame().and_then(|frame| {
        let is_there = if options.screenshot.is_some() {
            take.screenshot.is_some()
        } else {
            take.has_reached(frame)
        };
        (!is_there).then(|| explain_shortfall(&take, frame, ending))
    });

    if let (Some(path), Some(picture)) = (&options.screenshot, take.screenshot.take()) {
        let png = picture::png([picture.width, picture.height], &picture.pixels);
        write(path, png.map_err(|error| unwritable(path, error))?)?;
    }
    if let Some(directory) = &options.report {
        let report = Report::new(command, ending.to_string(), take, &takes);
        write(&directory.join(JSON), serde_json::to_vec(&report)?)?;
        write(&directory.join(PAGE), page::render(&report, shortfall.as_deref()))?;
        eprintln!("tegula: {} in {}", report.summary(), directory.join(PAGE).display());
    }
    Ok(shortfall.inspect(|shortfall| eprintln!("tegula: {shortfall}")).is_none())
}

fn explain_shortfall(take: &Take, frame: u64, ending: Ending) -> String {
    let frames = take.frames.len() as u64;
    let reason = match frames {
        _ if frames >= frame => return format!("frame {frame} has no colour buffer to save"),
        0 => "it finished no frame on Tegula (see --frame-end)".into(),
        _ => format!("its last frame was {frames}"),
    };
    format!("the program {ending} before frame {frame}: {reason}")
}

fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    Ok(fs::write(path, contents).map_err(|error| unwritable(path, error))?)
}

fn unwritable(path: &Path, error: impl Display) -> String {
    format!("cannot write {}: {error}", path.display())
}
