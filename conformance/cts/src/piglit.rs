//! The OpenGL ES and EGL tests of an installed piglit, each of which is a process.

use crate::batch::{Console, configuration};
use crate::outcome::{Outcome, Status};
use crate::schedule::Runner;
use anyhow::{Context, Result};
use deqp_runner::parse_piglit::{parse_piglit_xml_testlist, read_profile_file};
use deqp_runner::piglit_command::PiglitCommand;
use deqp_runner::{BinaryTest, Caselist, RunnerStatus, TestCase, TestCommand};
use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

/// The suite's name, and the first component of each case's.
pub const SUITE: &str = "piglit";

/// Programs, `shader_runner`'s files and `glslparsertest`'s, the generated ones among them.
const PROFILES: [&str; 3] = ["opengl", "shader", "glslparser"];

/// Every program that is built for OpenGL ES 2 or 3 links one of these.
const ES_LIBRARIES: [&str; 2] = ["libpiglitutil_gles2.so", "libpiglitutil_gles3.so"];

/// Tests of EGL that fail, rather than skip, without desktop OpenGL or OpenGL ES 1.
const FOR_OTHER_APIS: [&str; 9] = [
    "egl-configless-context",
    "egl-create-largest-pbuffer-surface",
    "egl-create-pbuffer-surface",
    "egl-create-surface",
    "egl-gl-colorspace",
    "egl-query-surface",
    "egl-surfaceless-context-viewport",
    "egl-terminate-then-unbind-context",
    "egl_ext_device_base",
];

/// Waffle's name for the way that the programs get their contexts.
const PLATFORM: &str = "x11_egl";

pub struct Piglit {
    command: PiglitCommand,
    tests: BTreeMap<String, BinaryTest>,
    processes: AtomicU32,
}

impl Piglit {
    pub fn new(directory: &Path, output: &Path, timeout: Duration) -> Result<Self> {
        let piglit_folder = directory
            .canonicalize()
            .with_context(|| format!("piglit is not installed in {}", directory.display()))?;
        let tests = tests_that_apply(&piglit_folder)?;
        let mut config = configuration(output, timeout)?;
        config.env.insert("PIGLIT_PLATFORM".into(), PLATFORM.into());
        let command = PiglitCommand { config, piglit_folder };
        Ok(Self { command, tests, processes: AtomicU32::new(0) })
    }

    pub fn cases(&self) -> Vec<String> {
        self.tests.keys().cloned().collect()
    }

    /// Runs one case on the terminal, and says whether it reached a verdict.
    pub fn show(&self, case: &str) -> Result<bool> {
        let mut process = self.command.prepare(&self.list_of(case)?)?;
        println!("{process:?}");
        let status = process.stdout(std::io::stdout()).stderr(std::io::stderr()).status()?;
        Ok(matches!(status.code(), Some(0 | 1)))
    }

    fn list_of(&self, case: &str) -> Result<Caselist> {
        let test = self.tests.get(case).with_context(|| format!("piglit has no case {case}"))?;
        let caselist_id = self.processes.fetch_add(1, Ordering::Relaxed);
        Ok(Caselist { caselist_id, run_id: 0, tests: vec![test.clone().into()] })
    }

    /// A case fails if any of its subtests does, whatever it says of itself.
    fn run_case(&self, case: &str) -> Result<Outcome> {
        let list = self.list_of(case)?;
        let mut results = self.command.run(&list, None)?;
        let whole = results.pop().with_context(|| format!("{case} has no result"))?;
        let log = self.command.log_path(&list);
        let console = String::from_utf8_lossy(&fs::read(&log).unwrap_or_default()).into_owned();
        if log.exists() {
            fs::rename(&log, log.with_file_name(format!("{case}.log")))?;
        }
        let failed_subtest = results.iter().find(|subtest| !subtest.status.is_success());
        let (status, message) = match (whole.status, failed_subtest) {
            (RunnerStatus::Timeout, _) => (Status::Timeout, "no result in time".to_owned()),
            (RunnerStatus::Crash, _) => (Status::Crash, Console(&console).last_words()),
            (_, Some(subtest)) => (Status::Fail, format!("in {}", subtest.test)),
            (RunnerStatus::Pass, _) => (Status::Pass, String::new()),
            (RunnerStatus::Warn, _) => (Status::Warning, String::new()),
            (RunnerStatus::Skip, _) => (Status::NotSupported, String::new()),
            _ => (Status::Fail, first_remark(&console).to_owned()),
        };
        Ok(Outcome { case: case.to_owned(), status, seconds: whole.duration, message })
    }
}

impl Runner for Piglit {
    const BATCH: usize = 1;

    fn run(&self, cases: &[&str]) -> Result<Vec<Outcome>> {
        cases.iter().map(|case| self.run_case(case)).collect()
    }
}

/// `GL_RENDERER`, in a context that is made as the tests make theirs.
pub fn renderer() -> Result<String> {
    let process = Command::new("wflinfo")
        .args(["--platform", PLATFORM, "--api", "gles2"])
        .output()
        .context("cannot run wflinfo, which is in Debian's waffle-utils")?;
    let text = String::from_utf8_lossy(&process.stdout);
    let renderer = text.lines().find_map(|line| line.strip_prefix("OpenGL renderer string: "));
    renderer.map(str::to_owned).with_context(|| {
        format!("wflinfo cannot use a context: {}", String::from_utf8_lossy(&process.stderr))
    })
}

fn tests_that_apply(directory: &Path) -> Result<BTreeMap<String, BinaryTest>> {
    let lists = directory.join("tests");
    let mut programs = HashMap::new();
    let mut tests = BTreeMap::new();
    for profile in PROFILES {
        let text = read_profile_file(&lists, profile, true)?;
        for test in parse_piglit_xml_testlist(&lists, &text, true)? {
            let TestCase::Binary(test) = test else { continue };
            let program = directory.join("bin").join(&test.binary);
            let is_es =
                *programs.entry(program.clone()).or_insert_with(|| is_built_for_es(&program));
            let is_egl =
                test.name.starts_with("spec@egl") && !FOR_OTHER_APIS.contains(&&*test.binary);
            // The lists name one program that does not exist.
            if is_es || is_egl && program.exists() {
                tests.insert(case_name(&test.name), *test);
            }
        }
    }
    Ok(tests)
}

/// A program's name does not always tell its API, but the names of its libraries are near its
/// start.
fn is_built_for_es(program: &Path) -> bool {
    let mut start = Vec::new();
    let is_read = File::open(program).and_then(|file| file.take(1 << 16).read_to_end(&mut start));
    let start = String::from_utf8_lossy(&start);
    is_read.is_ok() && ES_LIBRARIES.iter().any(|name| start.contains(name))
}

/// Makes a test's name one word whose components are parted by dots, as the CTS's names are.
fn case_name(test: &str) -> String {
    format!("{SUITE}.{}", test.replace(['.', ' ', '/'], "_").replace('@', "."))
}

/// The first line that a process wrote, other than its verdicts.
fn first_remark(console: &str) -> &str {
    let streams = console.split("-------\n").skip(1);
    let is_remark = |line: &&str| !line.starts_with("PIGLIT:") && !line.starts_with("stderr:");
    streams.flat_map(str::lines).find(is_remark).unwrap_or("no message").trim()
}
