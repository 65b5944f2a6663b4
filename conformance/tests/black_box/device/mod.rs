//! The settings that bring out at the desk what goes wrong on a phone.

mod half_precision;
mod poison;
mod profile;

use tegula_conformance::{in_child, rerun};

pub const PROFILE: (&str, &str) = ("TEGULA_PROFILE", "mali-t760");
pub const POISON: (&str, &str) = ("TEGULA_POISON", "1");

/// Runs `test` here with `false`, and with `true` in a process that has the variable. Returns what
/// that process printed.
#[track_caller]
pub fn off_and_on(variable: (&str, &str), test: impl FnOnce(bool)) -> Option<String> {
    test(in_child());
    (!in_child()).then(|| rerun(&[variable]))
}
