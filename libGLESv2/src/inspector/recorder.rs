//! Counts the frames of the whole process, and writes what `tegula run` has asked for.

use super::annotations::{PassAnnotation, ProgramAnnotation};
use super::{Finding, ScreenshotSource, records};
use crate::boundary::end_process;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use tegula_host::{Lazy, warn};
use tegula_raster::inspection::{self, PassDetail};
use tegula_raster::sync::{Mutex, PerProcess};
use tegula_recording::{AdviceKind, Directory, Frame, FrameEnd, Process, Record, Request};
use tegula_recording::{ShaderWork, Totals};

/// Render passes and dispatches beyond these limits count only towards their frame's totals.
const MAX_DETAILED_PASSES: u64 = 200;
const MAX_DETAILED_DISPATCHES: u64 = 10_000;
const MAX_ADVICE: usize = 1000;
const MAX_UNWRITTEN: usize = 1024;
/// The number of times that a program with a window may finish or read during its set-up, before
/// its first swap.
const MAX_SETUP_FRAMES: u64 = 16;

/// The directory and the request of `tegula run`, if this process is being recorded.
static RECORDING: Lazy<Option<(Directory, Request)>> = Lazy::new(|| {
    let directory = Directory(crate::settings().recording.clone()?);
    let request = directory.request()?;
    Some((directory, request))
});
/// The child of a fork makes a recording of its own.
static RECORDER: PerProcess<Mutex<Option<Recorder>>> = PerProcess::new();
static WANTS_DETAIL: AtomicBool = AtomicBool::new(false);

pub fn is_on() -> bool {
    RECORDING.is_some()
}

pub fn wants_screenshot() -> bool {
    RECORDING.as_ref().is_some_and(|(_, request)| request.screenshot.is_some())
}

pub fn wants_detail() -> bool {
    WANTS_DETAIL.load(Ordering::Relaxed)
}

/// Runs `action` on the process's recorder, or returns `None` if no recording is made. The time
/// that `action` takes is left out of the frame's time.
pub fn with<R>(action: impl FnOnce(&mut Recorder) -> R) -> Option<R> {
    let (directory, request) = RECORDING.as_ref()?;
    let (mut slot, start) = (RECORDER.get().lock(), Instant::now());
    let recorder = slot.get_or_insert_with(|| Recorder::new(directory, request));
    let result = action(recorder);
    if recorder.unwritten.len() > MAX_UNWRITTEN || wants_detail() {
        recorder.write();
    }
    WANTS_DETAIL.store(recorder.is_detailed(), Ordering::Relaxed);
    recorder.overhead += start.max(recorder.frame_start).elapsed();
    Some(result)
}

/// Identifies a piece of advice, which is recorded once however often it is found.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct AdviceKey {
    context: Option<u32>,
    kind: AdviceKind,
    subject: u32,
}

/// The state of one process's recording, which all its contexts share.
pub struct Recorder {
    directory: &'static Directory,
    request: &'static Request,
    /// The number of this process's file, which the first record creates. After an error nothing
    /// more is written.
    file: Option<io::Result<u32>>,
    unwritten: Vec<Record>,
    contexts: u32,
    programs: FxHashMap<SmallVec<[u64; 5]>, u64>,
    advice: FxHashMap<AdviceKey, usize>,
    has_swapped: bool,
    /// The number of the frame that is being drawn. The fields below belong to that frame.
    frame: u64,
    frame_start: Instant,
    overhead: Duration,
    totals: Totals,
    dispatches: u64,
}

impl Recorder {
    fn new(directory: &'static Directory, request: &'static Request) -> Self {
        Self {
            directory,
            request,
            file: None,
            unwritten: Vec::new(),
            contexts: 0,
            programs: FxHashMap::default(),
            advice: FxHashMap::default(),
            has_swapped: false,
            frame: 1,
            frame_start: Instant::now(),
            overhead: Duration::ZERO,
            totals: Totals::default(),
            dispatches: 0,
        }
    }

    pub fn next_context_number(&mut self) -> u32 {
        self.contexts += 1;
        self.contexts
    }

    /// Returns whether a first swap would still turn all the frames so far into frame 1.
    fn may_restart_numbering(&self) -> bool {
        self.request.frame_end.is_none() && !self.has_swapped
    }

    fn is_detailed(&self) -> bool {
        let Some(frames) = &self.request.detailed else { return false };
        let may_be_first = self.may_restart_numbering() && self.frame <= MAX_SETUP_FRAMES;
        let is_wanted = frames.contains(&self.frame) || may_be_first && frames.contains(&1);
        is_wanted && self.totals.passes < MAX_DETAILED_PASSES
    }

    pub fn add_pass(
        &mut self,
        context: u32,
        pass: &PassDetail,
        annotation: &PassAnnotation,
        call: &str,
    ) {
        if self.is_detailed() {
            let record = records::pass(context, pass, annotation, call, |it| self.program_id(it));
            self.unwritten.push(Record::Pass(Box::new(record), Box::new(records::pictures(pass))));
        }
        self.totals += records::totals(pass, annotation);
        self.overhead += pass.overhead;
    }

    pub fn add_dispatch(
        &mut self,
        program: &ProgramAnnotation,
        invocations: u64,
        cpu_time: Duration,
    ) {
        self.dispatches += 1;
        if self.is_detailed() && self.dispatches <= MAX_DETAILED_DISPATCHES {
            let work = ShaderWork {
                program: self.program_id(program),
                calls: 1,
                invocations,
                shading_milliseconds: records::milliseconds(cpu_time),
                ..ShaderWork::default()
            };
            self.unwritten.push(Record::Dispatch(work));
        }
    }

    fn program_id(&mut self, annotation: &ProgramAnnotation) -> u64 {
        let id = self.programs.len() as u64 + 1;
        *self.programs.entry(annotation.links.clone()).or_insert_with(|| {
            self.unwritten.push(Record::Program(records::program(id, annotation)));
            id
        })
    }

    pub fn add_findings(&mut self, context: Option<u32>, findings: Vec<Finding>) {
        for Finding { advice, subject, pass } in findings {
            let key = AdviceKey { context, kind: advice.kind, subject };
            let next = self.advice.len();
            if next < MAX_ADVICE && !self.advice.contains_key(&key) {
                self.advice.insert(key, next);
                self.unwritten.push(Record::Advice(advice));
            }
            let occasion = self.advice.get(&key).map(|&advice| Record::Advised { advice, pass });
            self.unwritten.extend(occasion);
        }
        self.write();
    }

    /// Ends the frame if `end` is the kind of call that ends frames, and returns whether it is.
    /// After the screenshot's frame, this function ends the process.
    pub fn end_frame(
        &mut self,
        end: FrameEnd,
        has_window: bool,
        screenshot_source: Option<ScreenshotSource>,
    ) -> bool {
        let counts = match (self.request.frame_end, end) {
            (Some(chosen), _) => chosen == end,
            (None, FrameEnd::Swap) => true,
            (None, FrameEnd::Finish | FrameEnd::Read) => !self.has_swapped,
            (None, FrameEnd::Flush) => false,
        };
        if !counts {
            return false;
        }
        if end == FrameEnd::Swap && self.may_restart_numbering() {
            (self.frame, self.has_swapped) = (1, true);
        }
        let (number, now) = (self.frame, Instant::now());
        let time = (now - self.frame_start).saturating_sub(std::mem::take(&mut self.overhead));
        let (milliseconds, totals) =
            (records::milliseconds(time), std::mem::take(&mut self.totals));
        self.unwritten.push(Record::Frame(Frame { number, ended_by: end, milliseconds, totals }));
        (self.frame, self.frame_start, self.dispatches) = (number + 1, now, 0);

        if self.request.screenshot == Some(number) {
            let picture =
                screenshot_source.and_then(|it| inspection::picture(&it.attachment, it.area).ok());
            let picture = picture.map(|picture| records::picture(&picture, |color| color));
            self.unwritten.extend(picture.map(Record::Screenshot));
        }
        self.write();
        let setup_frames =
            if has_window && self.may_restart_numbering() { MAX_SETUP_FRAMES } else { 0 };
        let is_over =
            self.request.screenshot.is_some_and(|it| number >= it.saturating_add(setup_frames));
        // If the directory is gone, `tegula run` has exited, and the program should keep running.
        if is_over && self.directory.mark_saved().is_ok() {
            end_process();
        }
        true
    }

    fn write(&mut self) {
        if self.unwritten.is_empty() {
            return;
        }
        let mut records = std::mem::take(&mut self.unwritten);
        let file = self.file.get_or_insert_with(|| {
            let command = std::env::args_os().map(|word| word.to_string_lossy().into()).collect();
            records.insert(0, Record::Process(Process { id: std::process::id(), command }));
            self.directory.new_file()
        });
        if let Ok(number) = *file
            && let Err(error) = self.directory.append(number, &records)
        {
            if error.kind() != io::ErrorKind::NotFound {
                warn(format!("the recording ends here: {error}"));
            }
            *file = Err(error);
        }
    }
}
