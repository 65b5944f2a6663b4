//! The list of cases that are expected to fail.

use crate::glob;
use anyhow::{Context, Result, bail};
use std::fs;
use std::path::Path;

const CHECKED_IN: &str = include_str!("../expected-failures.txt");

/// The entries of one suite.
pub struct ExpectedFailures(Vec<Entry>);

struct Entry {
    glob: String,
    reason: String,
}

impl ExpectedFailures {
    /// Reads the expected failures from `path`, or else from the project's list.
    pub fn load(path: Option<&Path>, suite: &str) -> Result<Self> {
        let Some(path) = path else { return Self::parse(CHECKED_IN, suite) };
        let text = fs::read_to_string(path).with_context(|| path.display().to_string())?;
        Self::parse(&text, suite)
    }

    pub fn parse(text: &str, suite: &str) -> Result<Self> {
        let mut entries = Vec::new();
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            match &line.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                [_] | [_, _] => {
                    bail!("an expected failure needs a suite, a case and a reason: {line}")
                }
                [listed, glob, reason @ ..] if *listed == suite => {
                    entries.push(Entry { glob: (*glob).to_owned(), reason: reason.join(" ") });
                }
                _ => {}
            }
        }
        Ok(Self(entries))
    }

    pub fn reason(&self, case: &str) -> Option<&str> {
        self.0.iter().find(|entry| glob::matches(&entry.glob, case)).map(|entry| &*entry.reason)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_holds_for_its_own_suite_and_needs_a_reason() {
        let list = ExpectedFailures::parse("one a.* Too strict\n\ntwo b.c Wrong", "one").unwrap();
        assert_eq!((list.reason("a.b"), list.reason("b.c")), (Some("Too strict"), None));
        assert!(ExpectedFailures::parse("two b.c", "one").is_err());
        assert!(ExpectedFailures::load(None, "gles2").is_ok());
    }
}
