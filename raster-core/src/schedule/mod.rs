//! Decides when and where recorded work runs.

mod execute;
mod hazards;
mod inspect;
mod pending_pass;

pub(crate) use pending_pass::PendingPass;
