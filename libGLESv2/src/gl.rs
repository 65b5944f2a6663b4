//! The enums of OpenGL ES and of all its extensions, named without `GL_`.

#![expect(non_upper_case_globals, reason = "Khronos spells sizes as in FLOAT_MAT2x3")]

use std::fmt;

include!(concat!(env!("OUT_DIR"), "/enums.rs"));

/// `GL_DEPTH_CLAMP_EXT`. EXT_depth_clamp is newer than the registry that the other enums come from.
pub const DEPTH_CLAMP_EXT: u32 = 0x864f;

/// Displays an enum by its name, or as a number if it has none.
#[derive(Clone, Copy, Debug)]
pub struct Name(pub u32);

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match NAMES.binary_search_by_key(&self.0, |&(value, _)| value) {
            Ok(index) => write!(formatter, "GL_{}", NAMES[index].1),
            Err(_) => write!(formatter, "{:#06x}", self.0),
        }
    }
}
