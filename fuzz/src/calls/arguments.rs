//! Arguments that are not pointers, chosen by the names and types of the parameters.

use super::enums::{self, any_matches};
use super::{Caller, formats};
use crate::registry::ENUMS;

/// No size, count or pixel store setting is larger, unless it is extreme. The value is more than a
/// tile's width.
pub const MAX_SMALL: u64 = 70;

/// All of these are too large to be allocated as sizes of images.
const EXTREMES: [i32; 8] = [-1, -70, 65537, 1 << 24, 1 << 30, i32::MAX - 1, i32::MAX, i32::MIN];
const WIDE_EXTREMES: [isize; 5] = [-1, 1 << 62, isize::MAX - 3, isize::MAX, isize::MIN];

/// Time or memory grows with these, and no value is too large to be valid.
const AMOUNTS: &str = "*ount n num* bufSize";
const OBJECTS: &str = "array buffer *framebuffer id name pipeline program renderbuffer sampler \
    shader *texture srcName dstName";

impl Caller<'_> {
    pub(super) fn scalar(&mut self, command: &str, name: &str, ty: &str) -> u64 {
        if let Some(recent) = self.recent(command, name).filter(|_| !self.choices.one_in(3)) {
            return recent.into();
        }
        let is_enum =
            ty == "u32" && !any_matches("buf", name) || any_matches("param* internalformat", name);
        let likely = is_enum.then(|| enums::likely(command, name)).flatten();
        if let Some(likely) =
            likely.filter(|_| !name.starts_with("param") || self.choices.one_in(2))
        {
            let value = match self.choices.one_in(24) {
                true => self.choices.pick(ENUMS).1,
                false => self.choices.pick(likely),
            };
            return if ty == "f32" { (value as f32).to_bits() } else { value }.into();
        }
        match (ty, name) {
            ("f32", _) => self.choices.float().to_bits().into(),
            ("u8", _) => self.choices.below(2) as u64,
            (_, "mask") if any_matches("glClear glBlit*", command) => {
                self.choices.pick(&[0x4000, 0x100, 0x400, 0x4500, 0x500])
            }
            (_, "flags" | "access" | "stages" | "barriers" | "mask") => match self.choices.below(4)
            {
                0 => self.choices.below(4) as u64,
                1 => self.choices.word().into(),
                _ => self.choices.byte().into(),
            },
            (_, "num_groups_x" | "num_groups_y" | "num_groups_z") => {
                self.choices.pick(&[1, 0, 3, 65536])
            }
            ("u32", _) if any_matches(OBJECTS, name) => self.choices.below(12) as u64,
            _ if any_matches(AMOUNTS, name) && self.choices.one_in(32) => u64::MAX,
            _ if any_matches(AMOUNTS, name) => self.size(),
            ("isize", _) if self.choices.one_in(12) => self.extreme(&WIDE_EXTREMES) as u64,
            _ if self.choices.one_in(20) => self.extreme(&EXTREMES) as u64,
            ("isize", "size" | "length") => self.size() << self.choices.pick(&[0, 2, 4, 6]),
            ("isize", _) => self.index() << self.choices.pick(&[0, 2, 4, 8]),
            (_, "size") if command.contains("Attrib") => 1 + self.choices.below(4) as u64,
            _ if any_matches("*idth *eight *epth *ize length stride *X1 *Y1 end", name) => {
                self.size()
            }
            _ => self.index(),
        }
    }

    /// The argument that makes the call act on what the last scenes made.
    fn recent(&self, command: &str, name: &str) -> Option<u32> {
        let texture = self.texture;
        let is_on_texture = any_matches("gl*Tex* *Mipmap glCopyImage*", command)
            && !any_matches("*Framebuffer* *Active* *Compressed* *TexBuffer*", command);
        let [format, ty] = formats::format_and_type(texture.format);
        Some(match name {
            "program" => self.program,
            "texture" | "srcName" if command != "glActiveTexture" => texture.name,
            "textarget" => texture.target,
            "target" | "srcTarget" | "dstTarget" if is_on_texture => texture.target,
            "format" if command == "glBindImageTexture" => texture.format,
            "internalformat" if is_on_texture => texture.format,
            "format" if command.starts_with("glRead") => glow::RGBA,
            "type" if command.starts_with("glRead") => glow::UNSIGNED_BYTE,
            "format" if is_on_texture => format,
            "type" if is_on_texture => ty,
            "binaryFormat" => self.gl.integer(glow::PROGRAM_BINARY_FORMATS) as u32,
            "level" | "border" | "srcLevel" | "dstLevel" => 0,
            _ => return None,
        })
    }

    fn extreme<T: Copy>(&mut self, values: &[T]) -> T {
        self.is_extreme = true;
        self.choices.pick(values)
    }

    pub(super) fn size(&mut self) -> u64 {
        self.choices.pick(&[1, 1, 1, 2, 3, 3, 4, 4, 5, 6, 8, 0, 15, 16, 17, 32, 64, MAX_SMALL])
    }

    pub(super) fn index(&mut self) -> u64 {
        self.choices.pick(&[0, 0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 4, 7, 8, 15, 16, 31, 63])
    }
}
