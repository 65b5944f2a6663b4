//! The source that the compiler is given for a file, and the origin of each of its lines.

use super::files::File;
use super::{Options, encoding};
use std::io::{self, Read};
use std::path::Path;
use std::rc::Rc;
use tegula_shader::Stage;

/// The compiler takes less than this in any encoding. The limit ends the reading of a device.
const MAX_FILE_BYTES: u64 = 65 << 20;

#[derive(Clone)]
pub struct Line {
    pub file: Rc<str>,
    pub number: usize,
    pub text: String,
}

impl Line {
    /// `version`, for `#version 100`.
    fn directive(&self) -> Option<&str> {
        let rest = self.text.trim_start().strip_prefix('#')?.trim_start();
        rest.split(|it: char| !it.is_ascii_alphabetic()).next()
    }
}

pub fn name(path: &Path) -> Rc<str> {
    if path == "-" { "<stdin>".into() } else { path.to_string_lossy().into() }
}

fn lines(file: Rc<str>, text: &str) -> Vec<Line> {
    let line = |(text, number): (&str, _)| Line { file: file.clone(), number, text: text.into() };
    text.lines().zip(1..).map(line).collect()
}

fn read(path: &Path) -> io::Result<Vec<Line>> {
    let reader: Box<dyn Read> =
        if path == "-" { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
    let mut bytes = Vec::new();
    if reader.take(MAX_FILE_BYTES).read_to_end(&mut bytes)? as u64 == MAX_FILE_BYTES {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(lines(name(path), &encoding::decode(&bytes)))
}

/// The text that the command line adds to every shader.
pub struct Additions {
    defines: Vec<Line>,
    precision: Vec<Line>,
    preludes: Vec<Line>,
}

impl Additions {
    pub fn new(options: &Options) -> Result<Self, String> {
        let define = |definition: &String| {
            let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
            format!("#define {name} {value}\n")
        };
        let defines: String = options.defines.iter().map(define).collect();
        let precision = options.precision.as_ref().map(|it| format!("precision {it} float;"));
        let mut preludes = Vec::new();
        for path in &options.preludes {
            let unreadable = |error| format!("cannot read {}: {error}", path.display());
            preludes.append(&mut read(path).map_err(unreadable)?);
        }
        Ok(Self {
            defines: lines("--define".into(), &defines),
            precision: lines("--precision".into(), &precision.unwrap_or_default()),
            preludes,
        })
    }
}

pub struct Source(Vec<Line>);

impl Source {
    pub fn read(file: &File, additions: &Additions) -> io::Result<Self> {
        let mut source = Self(read(&file.path)?);
        // A prelude may have a head of its own, so the heads go first and the bodies after them.
        let (head, body) = additions.preludes.split_at(head_length(&additions.preludes, HEAD));
        source.insert_after(&["version"], head);
        source.insert_after(HEAD, body);
        if file.stage == Stage::Fragment {
            source.insert_after(HEAD, &additions.precision);
        }
        source.insert_after(&["version"], &additions.defines);
        Ok(source)
    }

    fn insert_after(&mut self, directives: &[&str], lines: &[Line]) {
        let place = head_length(&self.0, directives);
        self.0.splice(place..place, lines.iter().cloned());
    }

    pub fn text(&self) -> String {
        self.0.iter().flat_map(|line| [&line.text, "\n"]).collect()
    }

    /// The line that holds a byte of [`Self::text`], and the column in characters from one.
    pub fn locate(&self, mut offset: usize) -> Option<(Line, usize)> {
        let line = self.0.iter().find(|line| {
            offset.checked_sub(line.text.len() + 1).map(|rest| offset = rest).is_none()
        })?;
        let before = line.text.char_indices().take_while(|&(start, _)| start < offset);
        Some((line.clone(), before.count() + 1))
    }
}

/// The directives that must come before all code.
const HEAD: &[&str] = &["version", "extension"];

/// Up to the last of these directives, and to the end of any `#if` around it.
fn head_length(lines: &[Line], directives: &[&str]) -> usize {
    let (mut length, mut depth, mut is_pending) = (0, 0, false);
    for (index, line) in lines.iter().enumerate() {
        match line.directive() {
            Some("if" | "ifdef" | "ifndef") => depth += 1,
            Some("endif") => depth -= 1,
            Some(name) => is_pending |= directives.contains(&name),
            None => {}
        }
        if is_pending && depth <= 0 {
            (length, is_pending) = (index + 1, false);
        }
    }
    length
}
