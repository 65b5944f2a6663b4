//! Tests that see the driver as an application does. Expected values come from the specifications.
//!
//! All topics are modules of this one binary, so that the driver is linked once.

#![allow(clippy::undocumented_unsafe_blocks, reason = "glow marks every GL call unsafe")]

mod advice;
mod api;
mod applications;
mod chromium;
mod compiler;
mod device;
mod egl;
mod glx;
mod hosts;
mod images;
mod mali;
mod native_code;
mod pipeline;
mod same_bits;
mod sampling;
mod stages;
mod undefined_results;
