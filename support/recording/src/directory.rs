//! The files through which `tegula run` and the driver communicate.

use crate::{Record, Request};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

const REQUEST: &str = "request";
const SAVED: &str = "saved";
const RECORDS: &str = "records";

/// The temporary directory of one `tegula run`, with its request and each process's records.
pub struct Directory(pub PathBuf);

impl Directory {
    /// The environment variable that gives the directory's path to the driver.
    pub const VARIABLE: &str = "TEGULA_RECORDING";

    /// Stores the request. The command calls this before it starts the program.
    pub fn write_request(&self, request: &Request) -> io::Result<()> {
        fs::write(
            self.0.join(REQUEST),
            postcard::to_extend(request, Vec::new()).map_err(io::Error::other)?,
        )
    }

    /// Reads the request, or returns `None` if it is missing or cannot be decoded.
    pub fn request(&self) -> Option<Request> {
        postcard::from_bytes(&fs::read(self.0.join(REQUEST)).ok()?).ok()
    }

    /// Creates a process's file of records, and returns its number. The numbers give the order in
    /// which the processes began to draw.
    pub fn new_file(&self) -> io::Result<u32> {
        let mut number = 0;
        loop {
            match File::create_new(self.file(number)) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
                outcome => return outcome.map(|_| number),
            }
        }
    }

    /// Appends records to a process's file. The file is opened each time, since the program might
    /// close a kept descriptor or pass it on.
    pub fn append(&self, file: u32, records: &[Record]) -> io::Result<()> {
        let bytes = records.iter().try_fold(Vec::new(), |bytes, record| {
            postcard::to_extend(record, bytes).map_err(io::Error::other)
        })?;
        File::options().append(true).open(self.file(file))?.write_all(&bytes)
    }

    /// Returns the records of each process, as far as they are complete.
    pub fn processes(&self) -> impl Iterator<Item = impl Iterator<Item = Record>> {
        (0..).map_while(|number| fs::read(self.file(number)).ok()).map(decode)
    }

    /// Signals to the command that the screenshot has been recorded, and that the program may end.
    pub fn mark_saved(&self) -> io::Result<()> {
        fs::write(self.0.join(SAVED), "")
    }

    /// Returns whether a process has called [`Self::mark_saved`].
    pub fn is_saved(&self) -> bool {
        self.0.join(SAVED).exists()
    }

    fn file(&self, number: u32) -> PathBuf {
        self.0.join(format!("{RECORDS}-{number}"))
    }
}

fn decode(bytes: Vec<u8>) -> impl Iterator<Item = Record> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let (record, rest) = postcard::take_from_bytes(&bytes[start..]).ok()?;
        start = bytes.len() - rest.len();
        Some(record)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Picture;

    #[test]
    fn a_file_that_was_cut_short_gives_its_whole_records() {
        let first = Record::Advised { advice: 300, pass: Some(7) };
        let second =
            Record::Screenshot(Picture { width: 2, height: 1, pixels: vec![[1, 2, 3]; 2] });
        let records = [first, second];
        let [first, second] =
            records.each_ref().map(|it| postcard::to_extend(it, Vec::new()).unwrap());
        let bytes = [&first[..], &second].concat();
        for length in 0..=bytes.len() {
            let whole = usize::from(length >= first.len()) + usize::from(length == bytes.len());
            assert_eq!(Vec::from_iter(decode(bytes[..length].to_vec())), records[..whole]);
        }
    }
}
