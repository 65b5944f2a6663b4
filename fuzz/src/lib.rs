//! The bodies of the fuzz targets. Each is a module with `seeds`, and `run` for one input.
//!
//! A finding is a panic, a crash, a lost context, or a run that takes too much time or memory.
//! `run` tells how far the input got, so that the tests can see that a target reaches its subject.

#![allow(clippy::undocumented_unsafe_blocks, reason = "glow marks every GL call unsafe")]

pub mod binaries;
pub mod calls;
mod choices;
pub mod compiler;
pub mod decoders;
pub mod egl;
pub mod pixels;
mod registry;
mod session;
mod settings;
mod sources;
pub mod tiers;

pub use choices::noise;

/// Writes seeds into the directory that `TEGULA_FUZZ_CORPUS` names, if it is set.
pub fn plant(seeds: Vec<Vec<u8>>) {
    let Some(corpus) = std::env::var_os("TEGULA_FUZZ_CORPUS") else { return };
    for (number, seed) in seeds.iter().enumerate() {
        let path = std::path::Path::new(&corpus).join(format!("seed-{number}"));
        std::fs::write(path, seed).expect("the corpus can be written");
    }
}
