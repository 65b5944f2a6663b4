//! The line that a user gets when a program asks for desktop OpenGL, which the driver lacks.
//!
//! The line is written at once, although the program may yet fall back to OpenGL ES. One that cannot
//! may crash or go to another driver next, and then there would be no later chance.

use std::sync::atomic::{AtomicBool, Ordering};
use tegula_host::warn;

/// The request has failed.
pub fn report_refusal() {
    static IS_REPORTED: AtomicBool = AtomicBool::new(false);
    report_once(
        &IS_REPORTED,
        "; if it does not fall back to OpenGL ES, run it without Tegula or with \
         `tegula run --egl-only`",
    );
}

/// The request has gone to the GLX vendor of this name.
pub fn report_handover(vendor: &str) {
    static IS_REPORTED: AtomicBool = AtomicBool::new(false);
    report_once(
        &IS_REPORTED,
        &format!(
            ", so the system's driver ({vendor}) draws that; to use Tegula, have it ask for \
             OpenGL ES, or try `tegula run --es-only`"
        ),
    );
}

fn report_once(is_reported: &AtomicBool, outcome: &str) {
    if !is_reported.swap(true, Ordering::Relaxed) {
        let program = std::env::current_exe().unwrap_or_default();
        let name = program.file_name().unwrap_or("the program".as_ref()).display();
        warn(format!("{name} asks for desktop OpenGL, which Tegula lacks{outcome}"));
    }
}
