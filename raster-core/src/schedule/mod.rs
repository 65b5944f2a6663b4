//! Turns commands into a render pass, finds what must wait for the pass, and runs it.
//!
//! `pending_pass` records the commands, divides draws into geometry jobs and keeps the pass within
//! its memory budget. `hazards` tells which commands depend on the pass. `execute` runs it, and
//! `inspect` does so under a probe.

mod execute;
mod hazards;
mod inspect;
mod pending_pass;

pub(crate) use pending_pass::PendingPass;
