//! Tegula's counters of render passes.

use super::stage::Stage;
use anyhow::{Result, ensure};

/// The record that `tegulaTakePassReports` writes.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct PassReport {
    _size_and_end: [u32; 3],
    _primitives_and_fragments: [u64; 5],
    /// Of attachments loaded, of attachments stored, and of texels fetched.
    bytes: [u64; 3],
}

/// The bytes that the passes since the last call moved.
pub fn take_bytes(gl: &Stage) -> Result<u64> {
    let address = gl.egl.proc_address(c"tegulaTakePassReports");
    ensure!(!address.is_null(), "this driver has no counters");
    let mut reports = [PassReport::default(); 64];
    let count = unsafe {
        let take: unsafe extern "C" fn(u32, *mut PassReport) -> u32 = std::mem::transmute(address);
        take(reports.len() as u32, reports.as_mut_ptr())
    };
    Ok(reports.iter().take(count as usize).flat_map(|report| report.bytes).sum())
}
