//! Pointers, each null or valid for all that the command may access through it.

use super::Caller;
use super::arguments::MAX_SMALL;
use super::enums;
use crate::choices::noise;
use crate::session::PIXEL_STORE;
use crate::sources::sections;
use glow::*;
use std::ptr::null;
use std::sync::LazyLock;

/// Holds the largest image of small sizes, after the largest small skips.
pub const MEMORY_BYTES: usize = 16 << 20;
/// Holds the longest array of a small count: that many `mat4`.
const ARRAY_WORDS: usize = 16 * MAX_SMALL as usize;
const SECTION_BYTES: usize = 4096;

/// Sections that suit different uses: coordinates, small indices of each width, and anything.
static DATA: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let bytes = noise(1, SECTION_BYTES);
    let coordinate = |(index, &byte): (usize, &u8)| {
        if index % 4 == 3 { 1.0 } else { f32::from(byte as i8) / 100.0 }.to_le_bytes()
    };
    let mut data =
        Vec::from_iter(bytes.iter().enumerate().flat_map(coordinate).take(SECTION_BYTES));
    for width in [1, 2, 4] {
        let small = |(index, byte): (usize, &u8)| if index % width == 0 { byte % 16 } else { 0 };
        data.extend(bytes.iter().enumerate().map(small));
    }
    data.extend(bytes);
    data.repeat(MEMORY_BYTES / data.len())
});

const NAMES: &str = "position color tint transform image lights lights[1].color weights[2] \
    weights[4294967296] weights[ Data Scene Scene.view counter gl_Position result";

pub fn section(number: usize) -> &'static [u8] {
    &DATA[number * SECTION_BYTES..][..SECTION_BYTES]
}

impl Caller<'_> {
    pub(super) fn pointer(&mut self, command: &str, name: &str, ty: &str) -> *const u8 {
        let moves_pixels = enums::any_matches("gl*TexImage* gl*TexSubImage* glRead*", command);
        let binding = match name {
            // Handles, which the driver looks up.
            "sync" | "ptr" | "image" if ty.ends_with("u8") => return self.index() as _,
            "callback" | "userParam" => return null(),
            "indirect" => return self.indirect(),
            "pointer" if ty == "*const u8" => ARRAY_BUFFER_BINDING,
            "indices" => ELEMENT_ARRAY_BUFFER_BINDING,
            _ if command.starts_with("glRead") => PIXEL_PACK_BUFFER_BINDING,
            _ if moves_pixels && !command.starts_with("glClear") => PIXEL_UNPACK_BUFFER_BINDING,
            _ => NONE,
        };
        if binding != NONE && self.gl.integer(binding) != 0 {
            let offset = self.scalar(command, "offset", "isize");
            return if ty == "*const *const u8" { self.keep(&[offset]) } else { offset as _ };
        }
        let is_far = |&setting: &u32| self.gl.integer(setting) as u64 > MAX_SMALL;
        // How much of a client's vertex array a draw reads depends on its indices: see `scenes`.
        if self.is_extreme
            || binding == ARRAY_BUFFER_BINDING
            || moves_pixels && PIXEL_STORE.iter().any(is_far)
            || self.choices.one_in(32)
        {
            return null();
        }
        match (ty, name) {
            _ if ty.starts_with("*mut") => self.output.as_mut_ptr(),
            ("*const u8", "binary" | "data" | "indices" | "pixels") => self.data(),
            ("*const u8", _) => self.name(),
            ("*const *const u8", _) => {
                let element = match name {
                    "indices" => self.data(),
                    "string" | "strings" => self.source(),
                    _ => self.name(),
                };
                self.keep(&[element as u64])
            }
            (_, "length") => null(),
            _ => self.array(command, name, &ty["*const ".len()..]),
        }
    }

    pub(super) fn data(&mut self) -> *const u8 {
        let misalignment = self.choices.pick(&[0, 0, 0, 1, 2]);
        DATA[self.choices.below(5) * SECTION_BYTES + misalignment..].as_ptr()
    }

    fn name(&mut self) -> *const u8 {
        let name = self.choices.among(NAMES);
        self.text(name)
    }

    fn source(&mut self) -> *const u8 {
        let shaders = Vec::from_iter(sections(self.choices.pick(&self.programs)));
        let (_, source) = self.choices.pick(&shaders);
        self.text(source)
    }

    /// Zeros follow it, past any small length.
    fn text(&mut self, text: &str) -> *const u8 {
        let mut words = vec![0_u64; text.len() / 8 + MAX_SMALL as usize];
        bytemuck::cast_slice_mut(&mut words)[..text.len()].copy_from_slice(text.as_bytes());
        self.memory.push_mut(words).as_ptr().cast()
    }

    fn array(&mut self, command: &str, name: &str, element: &str) -> *const u8 {
        let name = if name.ends_with("ers") || name.ends_with("ures") { "name" } else { name };
        let words = [(); 4].map(|()| self.scalar(command, name, element) as u32);
        self.keep(&bytemuck::cast::<_, [u64; 2]>(words))
    }

    /// Repeats `pattern` into an array that lasts through the call.
    fn keep(&mut self, pattern: &[u64]) -> *const u8 {
        self.memory.push_mut(pattern.repeat(ARRAY_WORDS / 2)).as_ptr().cast()
    }

    /// Binds commands with small counts, wherever in the buffer they are read.
    fn indirect(&mut self) -> *const u8 {
        let words = [(); 8].map(|()| self.choices.pick(&[3_u32, 0, 1, 6])).repeat(8);
        let buffer = self.gl.buffer(DRAW_INDIRECT_BUFFER, bytemuck::cast_slice(&words));
        unsafe { self.gl.bind_buffer(DISPATCH_INDIRECT_BUFFER, buffer) };
        self.scalar("", "offset", "isize") as _
    }
}
