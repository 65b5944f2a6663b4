//! `tegulaTakePassReports`, the one entry point that is not Khronos's.

use super::Output;
use crate::current::{Command, dispatch};
use tegula_raster::PassReport;

const NAME: &str = "tegulaTakePassReports";
/// The function's two names. libglvnd's `eglGetProcAddress` forwards only names that start with
/// `gl` or `egl`, which is why there is a second.
pub const NAMES: [&str; 2] = [NAME, "glTakePassReportsTEGULA"];

/// Moves up to `capacity` reports of the current context's finished render passes to `reports`,
/// oldest first, and returns their number. The call does not end the pending pass.
///
/// # Safety
///
/// `reports` must have room for `capacity` elements.
pub unsafe extern "C" fn take_pass_reports(capacity: u32, reports: *mut PassReport) -> u32 {
    dispatch(&Command { name: NAME, runs_when_lost: false }, 0, |context| {
        let reports = Output { pointer: reports, name: "reports" };
        ensure!(capacity == 0 || !reports.is_null(), InvalidValue, "reports is null");
        context.renderer.wait_for_background_pass()?;
        let mut count = 0;
        reports.write_all(
            context.renderer.take_pass_reports().take(capacity as usize).inspect(|_| count += 1),
        );
        Ok(count)
    })
}
