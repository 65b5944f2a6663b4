//! The driver does not take its host down. Each test runs in a process of its own, under caps.

mod checkers;
mod endless_shaders;
mod faults;
mod float_mode;
mod huge_calls;
mod life_cycle;
mod memory;
mod soak;
mod threads;

use crate::stages::{
    PASS_POSITION, WHITE_FRAGMENTS, bind_words, generated, read_words, use_stages,
};
use glow::*;
use tegula_conformance::*;
// `glow` has constants of these names too.
use tegula_conformance::{BLUE, GREEN, RED};

/// Large enough for a flushed pass to run in the background.
const LARGE: i32 = 512;

#[track_caller]
fn assert_draws(gl: &Canvas) {
    gl.fill(GREEN, 0.5);
    gl.read().assert_all(GREEN);
}
