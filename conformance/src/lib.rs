//! The harness of the black-box tests, which see the driver as an application does.
//!
//! A [`Canvas`] is a context with a framebuffer. It dereferences to [`glow::Context`], and adds
//! shorthands for the set-up that is beside a test's point. A [`Picture`] is what was read back.

#![allow(clippy::undocumented_unsafe_blocks, reason = "glow marks every GL call unsafe")]

mod canvas;
mod caps;
mod desktop;
mod drawing;
mod entry_points;
mod hashes;
mod objects;
mod picture;
mod process;
mod random;
mod simd_levels;
mod slow_paint;
mod weston;

pub use canvas::Canvas;
pub use caps::{
    Caps, capped, peak_megabytes, refuse_system_call, report_cost, resident_kilobytes,
    with_megabytes_left,
};
pub use desktop::{Process, compile_c, holds_in_time, wait_for_file};
pub use hashes::assert_same_pixels;
pub use picture::{BLACK, BLUE, CLEAR, GREEN, Picture, RED, Rgba, WHITE};
pub use process::{Xvfb, in_child, rerun, tegula_run};
pub use random::Random;
pub use simd_levels::{simd_levels, simd_levels_and_tiers};
pub use slow_paint::SlowPaint;
pub use weston::Weston;
