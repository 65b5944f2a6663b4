//! Any text through the preprocessor, the compiler, the linker and the native code generator.

use crate::session::Session;
use crate::sources::{PROGRAMS, check_log, sections, stage};

/// Whole programs, and each of their shaders alone, which links after far more changes.
pub fn seeds() -> Vec<Vec<u8>> {
    let shaders = PROGRAMS.iter().flat_map(|program| sections(program));
    let alone = shaders
        .filter(|(heading, _)| stage(heading).is_some())
        .map(|(heading, source)| format!("@separable\n@{heading}\n{source}").into_bytes());
    PROGRAMS.iter().map(|&program| program.into()).chain(alone).collect()
}

/// The error is the log.
pub fn run(input: &[u8]) -> Result<(), String> {
    let session = Session::new();
    let built = session.build(&String::from_utf8_lossy(input));
    session.succeeded();
    built.map(drop).inspect_err(|log| check_log(log))
}
