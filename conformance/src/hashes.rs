//! Checked-in hashes of pictures, which must hold at every setting of the driver.

use crate::{simd_levels, tegula_run};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::process::Command;

const RENEW: &str = "TEGULA_RENEW_HASHES=1 conformance/run-tests same_pixels";

/// `TEGULA_SIMD`, `TEGULA_JIT` and `TEGULA_THREADS`. Portable code has only the interpreter.
const SETTINGS: [[&str; 3]; 5] = [
    ["avx512", "1", "2"],
    ["avx512", "0", "7"],
    ["avx2", "1", "1"],
    ["avx2", "0", "3"],
    ["portable", "0", "4"],
];

/// Holds each scene to its line in the file at `path`, or writes that file if asked to renew it.
/// `draw` runs `program` as it is given, and returns the pixels.
#[track_caller]
pub fn assert_same_pixels(
    path: &str,
    program: &str,
    scenes: &[&str],
    draw: impl Fn(&mut Command, &str) -> Vec<u8>,
) {
    let levels = simd_levels();
    let settings = Vec::from_iter(SETTINGS.into_iter().filter(|[simd, ..]| levels.contains(simd)));
    let hash = |scene: &str, [simd, jit, threads]: [&str; 3]| {
        let variables = [("TEGULA_SIMD", simd), ("TEGULA_JIT", jit), ("TEGULA_THREADS", threads)];
        let pixels = draw(tegula_run(program).envs(variables), scene);
        assert!(pixels.chunks(12).any(|part| part != &pixels[..12]), "{scene} is blank");
        format!("{:016x}", fnv_1a(&pixels))
    };
    if std::env::var_os("TEGULA_RENEW_HASHES").is_some() {
        let lines = scenes.iter().map(|scene| format!("{} {scene}\n", hash(scene, settings[0])));
        fs::write(path, String::from_iter(lines)).unwrap();
    }
    let text = fs::read_to_string(path).unwrap();
    let mut stored: BTreeMap<_, _> =
        text.lines().filter_map(|line| line.split_once(' ')).map(|(a, b)| (b, a)).collect();
    let mut faults = String::new();
    for scene in scenes {
        let expected = stored.remove(scene).unwrap_or("none");
        for &setting @ [simd, jit, threads] in &settings {
            let found = hash(scene, setting);
            if found != expected {
                let setting =
                    format!("TEGULA_SIMD={simd} TEGULA_JIT={jit} TEGULA_THREADS={threads}");
                writeln!(faults, "{scene} with {setting}: {found}, not {expected}").unwrap();
            }
        }
    }
    stored.keys().for_each(|scene| writeln!(faults, "{scene} is gone").unwrap());
    assert!(
        faults.is_empty(),
        "{path}:\n{faults}If all settings agree on a change that is meant: {RENEW}"
    );
}

/// The standard library's hash may change with Rust's version.
fn fnv_1a(bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, step)
}
