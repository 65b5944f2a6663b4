//! Program binaries. The checksum is put right first, so that the records are read.

use crate::session::Session;
use crate::sources::{PROGRAMS, check_log};
use glow::{HasContext, ProgramBinary};
use std::ops::Range;

/// The checksum covers all that follows it: see `docs/program-binaries.md`.
const CHECKSUM: Range<usize> = 12..16;

pub fn seeds() -> Vec<Vec<u8>> {
    let session = Session::new();
    PROGRAMS.iter().map(|text| save(&session, session.install(text))).collect()
}

/// A binary that loads must save, and the result must load as the same program. The error is the
/// log.
pub fn run(input: &[u8]) -> Result<(), String> {
    let mut binary = input.to_vec();
    if let Some(records) = input.get(CHECKSUM.end..) {
        binary[CHECKSUM].copy_from_slice(&crc32fast::hash(records).to_le_bytes());
    }
    let session = Session::new();
    let saved = save(&session, load(&session, binary).inspect_err(|log| check_log(log))?);
    let reloaded = load(&session, saved.clone()).expect("a saved binary loads");
    assert!(save(&session, reloaded) == saved, "saving and loading changes the program");
    Ok(())
}

fn load(session: &Session, buffer: Vec<u8>) -> Result<glow::Program, String> {
    let format = session.integer(glow::PROGRAM_BINARY_FORMATS) as u32;
    let program = unsafe { session.create_program() }?;
    unsafe { session.program_binary(program, &ProgramBinary { buffer, format }) };
    assert!(session.succeeded(), "a bad binary is a failed link, not an error");
    session.linked(program)
}

fn save(session: &Session, program: glow::Program) -> Vec<u8> {
    unsafe { session.get_program_binary(program) }.expect("a linked program has a binary").buffer
}
