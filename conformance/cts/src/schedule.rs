//! Shares the cases out among parallel processes, and resumes after each crash or hang.

use crate::outcome::Outcome;
use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

/// A suite's way to run its cases.
pub trait Runner: Sync {
    /// The most cases that go to one process.
    const BATCH: usize;

    /// Gives an outcome to at least one case: to all, unless the process ends early.
    fn run(&self, cases: &[&str]) -> Result<Vec<Outcome>>;
}

pub struct Limits {
    pub jobs: usize,
    pub max_failures: usize,
}

/// One case of every `parts` consecutive ones. The parts together hold every case once.
///
/// Which one it is varies, because lists are periodic: vertex, fragment, vertex, fragment.
pub fn fraction(cases: Vec<String>, part: usize, parts: usize) -> Vec<String> {
    let rotation = |run: usize| ((run as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize;
    let chosen = |index: usize| (index + rotation(index / parts)) % parts == part;
    cases
        .into_iter()
        .enumerate()
        .filter_map(|(index, case)| chosen(index).then_some(case))
        .collect()
}

/// The outcomes, in order of name.
pub fn run<R: Runner>(runner: &R, cases: &[String], limits: &Limits) -> Result<Vec<Outcome>> {
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len}, {eta} left{msg}")?;
    let queue = Queue {
        runner,
        batches: cases.chunks(cases.len().div_ceil(limits.jobs).clamp(1, R::BATCH)).collect(),
        next: AtomicUsize::new(0),
        failures: AtomicUsize::new(0),
        max_failures: limits.max_failures,
        progress: ProgressBar::new(cases.len() as u64).with_style(style),
    };
    queue.progress.enable_steady_tick(Duration::from_secs(1));
    let shares: Result<Vec<_>> = thread::scope(|scope| {
        let jobs: Vec<_> = (0..limits.jobs).map(|_| scope.spawn(|| queue.work())).collect();
        jobs.into_iter().map(|job| job.join().expect("a job panicked")).collect()
    });
    queue.progress.finish_and_clear();
    let mut outcomes: Vec<_> = shares?.into_iter().flatten().collect();
    outcomes.sort_by(|a, b| a.case.cmp(&b.case));
    Ok(outcomes)
}

struct Queue<'a, R> {
    runner: &'a R,
    batches: Vec<&'a [String]>,
    next: AtomicUsize,
    failures: AtomicUsize,
    max_failures: usize,
    progress: ProgressBar,
}

impl<R: Runner> Queue<'_, R> {
    fn work(&self) -> Result<Vec<Outcome>> {
        let mut outcomes = Vec::new();
        while let Some(batch) = self.batches.get(self.next.fetch_add(1, Ordering::Relaxed)) {
            let mut pending = vec![batch.iter().map(String::as_str).collect::<Vec<_>>()];
            while self.failures.load(Ordering::Relaxed) < self.max_failures
                && let Some(cases) = pending.pop()
            {
                let finished = self.runner.run(&cases)?;
                let names: Vec<_> = finished.iter().map(|outcome| outcome.case.as_str()).collect();
                pending.extend(left_over(&cases, &names));
                self.count(&finished);
                outcomes.extend(finished);
            }
        }
        Ok(outcomes)
    }

    fn count(&self, finished: &[Outcome]) {
        let failed = finished.iter().filter(|outcome| outcome.status.is_failure()).count();
        let failures = self.failures.fetch_add(failed, Ordering::Relaxed) + failed;
        self.progress.set_message(format!(", {failures} failed"));
        self.progress.inc(finished.len() as u64);
    }
}

/// Batches for the cases that have no outcome yet. Those after the last finished one go on
/// together; any before it had a verdict that could not be read, and runs alone.
fn left_over<'a>(cases: &[&'a str], finished: &[&str]) -> Vec<Vec<&'a str>> {
    let mut open: HashMap<&str, usize> = cases.iter().copied().zip(1..).collect();
    let reached = finished.iter().filter_map(|case| open.remove(case)).max().unwrap_or(cases.len());
    let (passed_over, rest) = cases.split_at(reached);
    let alone = passed_over.iter().filter(|case| open.contains_key(*case)).map(|&case| vec![case]);
    alone.chain((!rest.is_empty()).then(|| rest.to_vec())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_of_a_fraction_hold_every_case_once_and_break_up_periods() {
        let cases: Vec<_> = (0..103).map(|n| format!("{n:03}")).collect();
        let mut joined: Vec<_> =
            (0..10).flat_map(|part| fraction(cases.clone(), part, 10)).collect();
        joined.sort();
        assert_eq!(joined, cases);
        let half = fraction(cases, 0, 2);
        let odd = half.iter().filter(|case| case.ends_with(['1', '3', '5', '7', '9'])).count();
        assert!((15..37).contains(&odd), "{odd} of {}", half.len());
    }

    #[test]
    fn a_batch_resumes_after_a_crash() {
        let cases = ["a", "b", "c", "d", "e"];
        assert_eq!(left_over(&cases, &["a", "c"]), [vec!["b"], vec!["d", "e"]]);
        assert!(left_over(&cases, &cases).is_empty());
    }
}
