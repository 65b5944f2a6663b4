//! The table by group, the list of surprises, and the result files.

use crate::expected::ExpectedFailures;
use crate::outcome::{Outcome, Status};
use anyhow::Result;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::fs;
use std::path::Path;

const COLUMNS: [&str; 6] = ["passed", "warned", "unsupported", "failed", "crashed", "expected"];
const MESSAGE_WIDTH: usize = 220;

pub struct Report<'a> {
    pub outcomes: &'a [Outcome],
    pub expected: &'a ExpectedFailures,
}

impl Report<'_> {
    pub fn is_success(&self) -> bool {
        self.outcomes.iter().all(|outcome| self.surprise(outcome).is_none())
    }

    /// Counts for each group of cases whose names agree in `depth` components.
    pub fn table(&self, depth: Option<usize>) -> String {
        let depth = depth.unwrap_or_else(|| self.natural_depth());
        let mut groups = BTreeMap::<&str, [usize; COLUMNS.len()]>::new();
        let mut total = [0; COLUMNS.len()];
        for outcome in self.outcomes {
            let column = self.column(outcome);
            groups.entry(group(&outcome.case, depth)).or_default()[column] += 1;
            total[column] += 1;
        }
        let width = groups.keys().map(|name| name.len()).fold("total".len(), usize::max);
        let rows: String = groups.iter().map(|(name, counts)| row(name, width, counts)).collect();
        row("", width, &COLUMNS) + &rows + &row("total", width, &total)
    }

    /// Up to `limit` results that the list of expected failures does not foresee. Cases with the
    /// same message take turns with the others, so that one fault does not hide the rest.
    pub fn surprises(&self, limit: usize) -> String {
        let mut by_message = BTreeMap::<String, Vec<&str>>::new();
        for outcome in self.outcomes {
            if let Some(message) = self.surprise(outcome) {
                let message = message.chars().take(MESSAGE_WIDTH).collect();
                by_message.entry(message).or_default().push(&outcome.case);
            }
        }
        let mut kinds: Vec<_> = by_message.into_iter().collect();
        kinds.sort_by_key(|(_, cases)| Reverse(cases.len()));
        let share = (limit / kinds.len().max(1)).max(1);
        let mut text = String::new();
        for (message, cases) in kinds.iter().take(limit) {
            text += &format!("{} x {message}\n", cases.len());
            let spread = cases.iter().step_by(cases.len().div_ceil(share));
            text.extend(spread.map(|case| format!("    {case}\n")));
        }
        if kinds.len() > limit {
            text += &format!("{} more messages are in failures.txt\n", kinds.len() - limit);
        }
        text
    }

    /// Writes `results.txt` with every case, and `failures.txt` with the surprises.
    pub fn save(&self, directory: &Path) -> Result<()> {
        let (mut results, mut failures) = (String::new(), String::new());
        for outcome @ Outcome { case, status, seconds, .. } in self.outcomes {
            results += &format!("{case} {status:?} {seconds:.3}\n");
            failures.extend(self.surprise(outcome).map(|message| format!("{case} {message}\n")));
        }
        fs::write(directory.join("results.txt"), results)?;
        Ok(fs::write(directory.join("failures.txt"), failures)?)
    }

    fn surprise(&self, outcome: &Outcome) -> Option<String> {
        match (outcome.status, self.expected.reason(&outcome.case)) {
            (status, None) if status.is_failure() => {
                Some(format!("{status:?}: {}", outcome.message))
            }
            (Status::Pass | Status::Warning, Some(reason)) => {
                Some(format!("Passed, but is expected to fail: {reason}"))
            }
            _ => None,
        }
    }

    fn column(&self, outcome: &Outcome) -> usize {
        match outcome.status {
            Status::Pass => 0,
            Status::Warning => 1,
            Status::NotSupported => 2,
            _ if self.expected.reason(&outcome.case).is_some() => 5,
            Status::Fail => 3,
            Status::Crash | Status::Timeout => 4,
        }
    }

    /// The least depth at which no group holds nearly all of the cases.
    fn natural_depth(&self) -> usize {
        const DEEPEST: usize = 6;
        let is_spread = |&depth: &usize| {
            let mut groups =
                self.outcomes.chunk_by(|a, b| group(&a.case, depth) == group(&b.case, depth));
            groups.all(|cases| cases.len() * 10 < self.outcomes.len() * 9)
        };
        (2..DEEPEST).find(is_spread).unwrap_or(DEEPEST)
    }
}

/// The first `depth` components of a case's name, but never its last.
fn group(case: &str, depth: usize) -> &str {
    case.match_indices('.').take(depth).last().map_or(case, |(end, _)| &case[..end])
}

fn row(name: &str, width: usize, cells: &[impl Display]) -> String {
    let cells: String = cells
        .iter()
        .zip(COLUMNS)
        .map(|(cell, title)| format!(" {cell:>0$}", title.len() + 1))
        .collect();
    format!("{name:width$}{cells}\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcomes(cases: &[(&str, Status)]) -> Vec<Outcome> {
        let outcome = |&(case, status): &(&str, Status)| Outcome {
            case: case.into(),
            status,
            seconds: 0.0,
            message: "why".into(),
        };
        cases.iter().map(outcome).collect()
    }

    #[test]
    fn a_run_succeeds_only_if_it_goes_as_the_list_expects() {
        let expected = &ExpectedFailures::parse("suite a.listed Wrong", "suite").unwrap();
        for (case, status, success) in [
            ("a.listed", Status::Fail, true),
            ("a.listed", Status::Pass, false),
            ("a.other", Status::NotSupported, true),
            ("a.other", Status::Fail, false),
            ("a.other", Status::Timeout, false),
        ] {
            let report = Report { outcomes: &outcomes(&[(case, status)]), expected };
            assert_eq!(report.is_success(), success, "{case} {status:?}");
        }
    }

    #[test]
    fn the_table_splits_where_the_names_do() {
        let expected = &ExpectedFailures::parse("", "suite").unwrap();
        let cases =
            [("p.f.a.1", Status::Pass), ("p.f.a.2", Status::Crash), ("p.f.b.1", Status::Pass)];
        let report = Report { outcomes: &outcomes(&cases), expected };
        let table = report.table(None);
        let rows: Vec<_> = table
            .lines()
            .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
            .collect();
        assert_eq!(rows[1..], ["p.f.a 1 0 0 0 1 0", "p.f.b 1 0 0 0 0 0", "total 2 0 0 0 1 0"]);
        assert_eq!(report.surprises(5), "1 x Crash: why\n    p.f.a.2\n");
    }
}
