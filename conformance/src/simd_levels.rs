//! The SIMD levels at which a test can run.
//!
//! `TEGULA_SIMD` means "at most", so a test that names a level which is out of reach would run at
//! another one without knowing. Tests therefore take their levels from [`simd_levels`].

use crate::Canvas;
use std::io::Write;
use std::process::{self, Command};
use std::{env, io, thread};

const PROBE_MARK: &str = "TEGULA_TEST_SIMD_PROBE";

/// Returns the values of `TEGULA_SIMD` that the driver can obey, lowest first. Each other level is
/// reported straight to standard error, which the test harness does not capture.
///
/// Only the driver knows how it was built, so this asks it: for each level, the calling test runs
/// again as far as this call, in a process of its own. Call it before the test's real work.
pub fn simd_levels() -> Vec<&'static str> {
    if env::var_os(PROBE_MARK).is_some() {
        // The driver chooses its level when it first renders.
        Canvas::new(1, 1).read();
        println!("{PROBE_MARK}");
        process::exit(0);
    }
    let thread = thread::current();
    let test = thread.name().expect("a test's thread");
    let mut levels = vec!["portable", "avx2", "avx512"];
    levels.retain(|level| {
        let Some(reason) = obstacle(test, level) else { return true };
        let line = format!("tegula: NOT TESTED at {level}: {test}, {reason}\n");
        io::stderr().write_all(line.as_bytes()).unwrap();
        false
    });
    assert!(!levels.is_empty(), "the driver can use no SIMD level");
    levels
}

/// Returns the values of `TEGULA_SIMD` and `TEGULA_JIT` for each tier of each of [`simd_levels`].
pub fn simd_levels_and_tiers() -> impl Iterator<Item = (&'static str, &'static str)> {
    let settings = simd_levels().into_iter().flat_map(|level| [(level, "0"), (level, "1")]);
    // Portable code has only the interpreter.
    settings.filter(|&setting| setting != ("portable", "1"))
}

/// Returns the reason that the driver logs for not using `level`.
fn obstacle(test: &str, level: &str) -> Option<String> {
    let output = Command::new(env::current_exe().unwrap())
        .args(["--exact", test, "--nocapture"])
        .envs([(PROBE_MARK, "1"), ("TEGULA_LOG", "1"), ("TEGULA_SIMD", level)])
        .output()
        .unwrap();
    let has_probed = String::from_utf8_lossy(&output.stdout).contains(PROBE_MARK);
    assert!(output.status.success() && has_probed, "the probe of {level} failed: {output:?}");
    let log = String::from_utf8_lossy(&output.stderr);
    let (_, rest) = log.split_once(&format!("cannot use TEGULA_SIMD={level}, "))?;
    rest.split(';').next().map(str::to_owned)
}
