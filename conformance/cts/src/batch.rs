//! Runs a batch of cases in one process, through `deqp-runner`.

use crate::glcts::{self, Glcts};
use crate::outcome::{Outcome, Status};
use crate::schedule::Runner;
use crate::test_log::TestLog;
use anyhow::Result;
use deqp_runner::deqp_command::DeqpCommand;
use deqp_runner::{
    Caselist, Expectation, RunnerResult, RunnerResults, RunnerStatus, SubRunConfig, TestCase,
    TestCommand, TestConfiguration, parse_regex_set,
};
use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

/// Encoding images would cost more than drawing them.
const QUIET: [&str; 2] = ["--deqp-log-images=disable", "--deqp-log-shader-sources=disable"];

/// Empties the directory of logs. Nothing is skipped, and nothing is taken for a flake.
pub fn configuration(output: &Path, timeout: Duration) -> Result<TestConfiguration> {
    let logs = output.join("logs");
    if logs.exists() {
        fs::remove_dir_all(&logs)?;
    }
    fs::create_dir_all(&logs)?;
    let nothing = parse_regex_set([""])?;
    Ok(TestConfiguration {
        output_dir: logs.clone(),
        shader_cache_dir: logs,
        skips: nothing.clone(),
        flakes: nothing.clone(),
        single_thread: nothing,
        baseline: RunnerResults::new(),
        timeout,
        fraction: 1,
        fraction_start: 1,
        env: Default::default(),
        save_xfail_logs: false,
        max_fails: None,
        prefix: String::new(),
        includes: Vec::new(),
        expectation: Expectation::from_sub_run_config(&SubRunConfig::default(), ""),
    })
}

pub struct BatchRunner {
    command: DeqpCommand,
    batches: AtomicU32,
}

impl BatchRunner {
    pub fn new(glcts: &Glcts, timeout: Duration) -> Result<Self> {
        let config = configuration(&glcts.output, timeout)?;
        let command = DeqpCommand {
            deqp: glcts.executable.clone(),
            args: glcts.arguments.iter().cloned().chain(QUIET.map(str::to_owned)).collect(),
            vk_device_ids: Vec::new(),
            config,
            qpa_to_xml: None,
        };
        Ok(Self { command, batches: AtomicU32::new(0) })
    }

    fn explain(&self, result: RunnerResult, console: &Console) -> Outcome {
        let case = result.test;
        let (status, message) = match result.status {
            RunnerStatus::Pass => (Status::Pass, String::new()),
            RunnerStatus::Warn => (Status::Warning, String::new()),
            RunnerStatus::Skip => (Status::NotSupported, String::new()),
            RunnerStatus::Timeout => (Status::Timeout, "no result in time".to_owned()),
            // deqp-runner takes a verdict of several lines for a crash.
            _ => match console.failure(&case) {
                Some(verdict) => (Status::Fail, self.with_compiler_error(&case, verdict)),
                None => (Status::Crash, console.last_words()),
            },
        };
        Outcome { case, status, seconds: result.duration, message }
    }

    fn with_compiler_error(&self, case: &str, verdict: &str) -> String {
        let log = TestLog::read(&self.command.config.output_dir.join(format!("{case}.qpa")));
        match log.ok().and_then(|log| log.compiler_error()) {
            Some(error) => format!("{verdict} [{error}]"),
            None => verdict.to_owned(),
        }
    }
}

impl Runner for BatchRunner {
    /// Neighbours in a list share the set-up of their group, so batches are long runs of the list.
    const BATCH: usize = 500;

    /// A failure is never run a second time to see whether it is a flake: it is a failure.
    fn run(&self, cases: &[&str]) -> Result<Vec<Outcome>> {
        let list = Caselist {
            caselist_id: self.batches.fetch_add(1, Ordering::Relaxed),
            run_id: 0,
            tests: cases.iter().map(|&case| TestCase::Named(case.to_owned())).collect(),
        };
        let results = self.command.run(&list, None)?;
        let console = fs::read(self.command.log_path(&list)).unwrap_or_default();
        let console = Console(&String::from_utf8_lossy(&console));
        if results.is_empty() {
            let message = format!("did not start: {}", console.last_words());
            let case = cases[0].to_owned();
            return Ok(vec![Outcome { case, status: Status::Crash, seconds: 0.0, message }]);
        }
        Ok(results.into_iter().map(|result| self.explain(result, &console)).collect())
    }
}

/// The exit status and output of a process, as `deqp-runner` saves them after a failure.
pub struct Console<'a>(pub &'a str);

impl Console<'_> {
    /// The first line of a failed case's verdict.
    fn failure(&self, case: &str) -> Option<&str> {
        let (_, rest) = self.0.split_once(&format!("Test case '{case}'..\n"))?;
        let mut lines = rest.lines().take_while(|line| !line.starts_with("Test case '"));
        let verdict = lines.find_map(|line| {
            ["  Fail (", "  InternalError (", "  ResourceError (", "  Pending ("]
                .iter()
                .find_map(|code| line.strip_prefix(code))
        })?;
        Some(verdict.strip_suffix(')').unwrap_or(verdict))
    }

    /// How the process ended, with the end of its standard error.
    pub fn last_words(&self) -> String {
        let status = self.0.lines().find_map(|line| line.strip_prefix("exit status: "));
        let errors = self.0.split_once("\nstderr:\n-------\n").map_or("", |(_, errors)| errors);
        let lines: Vec<_> = glcts::complaints(errors).collect();
        let last = &lines[lines.len().saturating_sub(2)..];
        status.iter().chain(last).copied().collect::<Vec<_>>().join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::Console;

    #[test]
    fn the_console_tells_a_failure_from_a_crash() {
        let console = Console(
            "exit status: signal: 6\nstdout:\n-------\nTest case 'a.b'..\n  Pass (Pass)\n\
             Test case 'a.c'..\n  Fail (Too dark)\nTest case 'a.d'..\nstderr:\n-------\nOh no\n",
        );
        assert_eq!(
            ["a.b", "a.c", "a.d"].map(|case| console.failure(case)),
            [None, Some("Too dark"), None]
        );
        assert_eq!(console.last_words(), "signal: 6 Oh no");
    }
}
