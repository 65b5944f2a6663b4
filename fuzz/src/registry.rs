//! The enums and commands that the build script took from Khronos's registry.

use std::ffi::c_void;
use std::mem::transmute;

pub struct Command {
    pub name: &'static str,
    /// The name and the Rust type of each.
    pub parameters: &'static [(&'static str, &'static str)],
    /// Calls the command at an address, with the bits of each argument in a word.
    call: unsafe fn(*const c_void, &[u64]),
}

impl Command {
    /// # Safety
    ///
    /// Pointers must be valid for all that the command accesses.
    pub unsafe fn run(&self, words: &[u64]) {
        let address = tegula_gles::proc_address(self.name).expect("the driver has the command");
        unsafe { (self.call)(address, words) }
    }
}

pub fn command(name: &str) -> &'static Command {
    COMMANDS.iter().find(|command| command.name == name).expect("a command of the driver")
}

/// The commands that the driver has, without aliases.
pub static COMMANDS: &[Command] = include!(concat!(env!("OUT_DIR"), "/commands.rs"));

/// The enums of OpenGL ES and all its extensions, without `GL_`.
pub static ENUMS: &[(&str, u32)] = include!(concat!(env!("OUT_DIR"), "/enums.rs"));

/// The enums that match any of the patterns, which spaces separate. `*` matches any text.
pub fn enums(patterns: &str) -> Vec<(&'static str, u32)> {
    let patterns = Vec::from_iter(patterns.split_ascii_whitespace());
    let mut found = ENUMS.to_vec();
    found.retain(|(name, _)| patterns.iter().any(|pattern| matches(pattern, name)));
    found.sort_by_key(|&(name, value)| (value, name.len()));
    found.dedup_by_key(|&mut (_, value)| value);
    found
}

pub fn matches(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == name };
    let Some(name) = name.strip_prefix(start) else { return false };
    match rest {
        _ if rest.contains('*') => (0..=name.len()).any(|skip| matches(rest, &name[skip..])),
        end => name.ends_with(end),
    }
}
