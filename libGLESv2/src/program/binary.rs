//! Program binaries: the sources and the settings of a link, in the container that
//! `docs/program-binaries.md` describes. Users store them, so every release reads every older form.

use super::executable::{BuildResult, CaptureMode, Executable, LinkInputs, LinkSettings};
use super::shader::CompiledSource;
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::typed_enum::GlEnum;
use crc32fast::hash as crc32;
use std::sync::Arc;
use tegula_raster::headroom;
use tegula_shader::reflection::ColorSlot;
use tegula_shader::{Policy, Stage};

/// The binary format's enum, which spells "TGL". The value is far above those that Khronos assigns,
/// and is exact as a float.
pub const FORMAT: u32 = 0x54_474c;
const MAGIC: &[u8; 8] = b"TEGULAPB";
const FORMAT_VERSION: u32 = 1;

/// The kinds of record. Each has one number and a text.
mod record {
    pub const SHADER: u32 = 1;
    pub const ATTRIBUTE: u32 = 2;
    pub const CAPTURE: u32 = 3;
    pub const CAPTURE_MODE: u32 = 4;
    pub const SEPARABLE: u32 = 5;
    pub const OUTPUT: u32 = 6;
    pub const SECOND_OUTPUT: u32 = 7;
}

/// The sources and settings from which a program can be linked again.
#[derive(Debug, Default, PartialEq)]
pub struct LinkSources {
    pub sources: Vec<(Stage, Arc<[u8]>)>,
    pub settings: LinkSettings,
}

/// A decoded value, or what is wrong with the binary.
type Decoded<T> = std::result::Result<T, &'static str>;

impl LinkSources {
    pub fn link(self, policy: Policy) -> BuildResult<Executable> {
        let compile = |(stage, source)| CompiledSource::new(stage, source, policy).map(Arc::new);
        let shaders = self.sources.into_iter().map(compile).collect::<BuildResult<_>>()?;
        Executable::link(LinkInputs { shaders, settings: self.settings })
    }

    pub fn try_encode(&self) -> Result<Vec<u8>> {
        // The body may grow to twice its size, and adding the header copies it.
        headroom::expect(3 * self.sources.iter().map(|(_, source)| source.len()).sum::<usize>())?;
        Ok(self.encode())
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut body = Vec::new();
        let mut add = |kind: u32, number: u32, text: &[u8]| {
            body.extend([kind, number, text.len() as u32].map(u32::to_le_bytes).as_flattened());
            body.extend(text);
        };
        for (stage, source) in &self.sources {
            add(record::SHADER, stage.to_gl(), source);
        }
        for (name, location) in &self.settings.attribute_bindings {
            add(record::ATTRIBUTE, *location, name.as_bytes());
        }
        for (name, slot) in &self.settings.output_bindings {
            let kind = if slot.index == 0 { record::OUTPUT } else { record::SECOND_OUTPUT };
            add(kind, slot.location, name.as_bytes());
        }
        for name in &self.settings.captures {
            add(record::CAPTURE, 0, name.as_bytes());
        }
        add(record::CAPTURE_MODE, self.settings.capture_mode.to_gl(), &[]);
        if self.settings.is_separable {
            add(record::SEPARABLE, 0, &[]);
        }
        add_header(&body)
    }

    fn decode(binary: &[u8]) -> Decoded<Self> {
        let mut rest = binary.strip_prefix(MAGIC).ok_or("it is not one of Tegula's")?;
        if !(1..=FORMAT_VERSION).contains(&take_word(&mut rest)?) {
            return Err("its format version is unknown to this release");
        }
        if take_word(&mut rest)? != crc32(rest) {
            return Err("its checksum is wrong");
        }
        let mut link_sources = Self::default();
        while !rest.is_empty() {
            let (kind, number) = (take_word(&mut rest)?, take_word(&mut rest)?);
            let length = take_word(&mut rest)? as usize;
            let text = rest.split_off(..length).ok_or("it is cut short")?;
            link_sources.add_record(kind, number, text).ok_or("it has an invalid record")?;
        }
        Ok(link_sources)
    }

    fn add_record(&mut self, kind: u32, number: u32, text: &[u8]) -> Option<()> {
        let name = || String::from_utf8(text.to_vec()).ok();
        match kind {
            record::SHADER => {
                let stage = Stage::from_gl(number)?;
                self.sources.iter().all(|&(other, _)| other != stage).then_some(())?;
                self.sources.push((stage, text.into()));
            }
            record::ATTRIBUTE if number < crate::limits::MAX_VERTEX_ATTRIBUTES => {
                self.settings.attribute_bindings.push((name()?, number));
            }
            record::OUTPUT | record::SECOND_OUTPUT => {
                let index = u32::from(kind == record::SECOND_OUTPUT);
                self.settings
                    .output_bindings
                    .push((name()?, ColorSlot { location: number, index }));
            }
            record::CAPTURE => self.settings.captures.push(name()?),
            record::CAPTURE_MODE => self.settings.capture_mode = CaptureMode::from_gl(number)?,
            record::SEPARABLE => self.settings.is_separable = true,
            _ => return None,
        }
        Some(())
    }
}

fn load(binary: &[u8]) -> BuildResult<Executable> {
    let log = |problem| format!("error: the program binary cannot be loaded: {problem}\n");
    LinkSources::decode(binary).map_err(log)?.link(Policy::PROGRAM_BINARY)
}

/// Puts the magic, the format version and the checksum before `body`.
fn add_header(body: &[u8]) -> Vec<u8> {
    [MAGIC.as_slice(), &FORMAT_VERSION.to_le_bytes(), &crc32(body).to_le_bytes(), body].concat()
}

fn take_word(bytes: &mut &[u8]) -> Decoded<u32> {
    let (word, rest) = bytes.split_first_chunk().ok_or("it is cut short")?;
    *bytes = rest;
    Ok(u32::from_le_bytes(*word))
}

impl Context {
    pub fn get_program_binary(
        &mut self,
        program: u32,
        capacity: usize,
        length: Output<i32>,
        format: Output<u32>,
        mut binary: Output<u8>,
    ) -> Result {
        let encoded = self.with_linked(program, |linked| linked.link_sources().try_encode())?;
        let size = encoded.len();
        ensure!(
            size <= capacity,
            InvalidOperation,
            "the binary needs {size} bytes, not {capacity}"
        );
        binary.fill(size, |bytes| bytes.copy_from_slice(&encoded))?;
        length.write(size as i32);
        format.write(FORMAT);
        Ok(())
    }

    pub fn program_binary(
        &mut self,
        program: u32,
        format: u32,
        binary: Input<u8>,
        length: usize,
    ) -> Result {
        self.shared.programs.program(program)?;
        ensure!(
            format == FORMAT,
            InvalidEnum,
            "{} is not a program binary format",
            gl::Name(format)
        );
        let binary = binary.bytes(length)?.copy_to_staging()?;
        headroom::expect(length)?;
        self.relink(program, |_| load(&binary))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::executable::Failure;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn link_sources() -> LinkSources {
        LinkSources {
            sources: vec![
                (Stage::Vertex, b"// \xff"[..].into()),
                (Stage::Fragment, Arc::default()),
            ],
            settings: LinkSettings {
                attribute_bindings: vec![("position".into(), 3)],
                output_bindings: vec![("factor".into(), ColorSlot { location: 0, index: 1 })],
                captures: vec!["a".into(), "b[1]".into()],
                capture_mode: CaptureMode::Separate,
                is_separable: true,
            },
        }
    }

    #[test]
    fn the_checksum_is_crc32() {
        assert_eq!(crc32(b"123456789"), 0xcbf4_3926);
    }

    #[test]
    fn link_sources_survive_encoding() {
        assert_eq!(LinkSources::decode(&link_sources().encode()), Ok(link_sources()));
    }

    #[test]
    fn every_flipped_bit_and_every_cut_is_noticed() {
        let binary = link_sources().encode();
        for bit in 0..binary.len() * 8 {
            let mut damaged = binary.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert!(LinkSources::decode(&damaged).is_err(), "bit {bit}");
            assert!(LinkSources::decode(&binary[..bit / 8]).is_err(), "cut at {}", bit / 8);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_nonsense_body_fails_with_a_log(words in prop::collection::vec(0..8_u32, 0..24)) {
            let body: Vec<u8> = words.into_iter().flat_map(u32::to_le_bytes).collect();
            let outcome = load(&add_header(&body));
            prop_assert!(matches!(outcome, Err(Failure::Rejected(log)) if log.contains("error")));
        }
    }
}
