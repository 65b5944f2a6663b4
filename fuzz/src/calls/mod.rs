//! Sequences of GL calls: any command of the driver, with any arguments but invalid pointers.
//!
//! Single calls seldom build up a state in which a draw does anything, so [`scenes`] come between
//! them. What would only take long, such as a million instances, is left out.

mod arguments;
mod enums;
mod formats;
mod pointers;
mod scenes;

use crate::choices::{Choices, noise};
use crate::registry::{COMMANDS, Command, matches};
use crate::session::Session;
use std::sync::LazyLock;

const MAX_STEPS: usize = 200;

/// The commands that read or write texels and vertices, which come up more often.
static WORKERS: LazyLock<Vec<&Command>> = LazyLock::new(|| {
    let patterns = "glDraw* glMultiDraw* glDispatch* glClear* glBlit* glCopy* glRead* gl*TexImage* \
        gl*TexSubImage* glGenerateMipmap glEnable glFramebuffer* glTexParameteri glBind* glVertexAttrib*Pointer";
    let is_worker = |command: &&Command| patterns.split(' ').any(|it| matches(it, command.name));
    COMMANDS.iter().filter(is_worker).collect()
});

struct Caller<'a> {
    gl: Session,
    choices: Choices<'a>,
    /// What the last scenes made, for later calls to act on.
    texture: scenes::Texture,
    program: u32,
    /// Whether the present call has a size that no memory could hold.
    is_extreme: bool,
    /// What the present call's pointers point to.
    memory: Vec<Vec<u64>>,
    output: Vec<u8>,
}

pub fn seeds() -> Vec<Vec<u8>> {
    (0..64).map(|seed| noise(seed, 256 << (seed % 3))).collect()
}

pub fn command_names() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|command| command.name)
}

/// Gives the commands that raised no error.
pub fn run(input: &[u8]) -> Vec<&'static str> {
    let mut caller = Caller {
        gl: Session::new(),
        choices: Choices(input),
        texture: scenes::Texture::default(),
        program: 0,
        is_extreme: false,
        memory: Vec::new(),
        output: vec![0; pointers::MEMORY_BYTES],
    };
    caller.open();
    let mut accepted = Vec::new();
    for _ in 0..MAX_STEPS {
        let command = match caller.choices.below(8) {
            _ if caller.choices.is_spent() => break,
            0..4 => &COMMANDS[caller.choices.below(COMMANDS.len())],
            4..7 => caller.choices.pick(&WORKERS),
            _ => {
                caller.scene();
                caller.gl.succeeded();
                continue;
            }
        };
        accepted.extend(caller.call(command).then_some(command.name));
    }
    accepted
}

impl Caller<'_> {
    fn call(&mut self, command: &Command) -> bool {
        self.is_extreme = false;
        self.memory.clear();
        let mut words = vec![0; command.parameters.len()];
        // Pointers come last, since what they may be depends on the sizes.
        for is_pointer in [false, true] {
            for (word, &(name, ty)) in words.iter_mut().zip(command.parameters) {
                match (is_pointer, ty.starts_with('*')) {
                    (false, false) => *word = self.scalar(command.name, name, ty),
                    (true, true) => *word = self.pointer(command.name, name, ty) as u64,
                    _ => {}
                }
            }
        }
        if std::env::var_os("TEGULA_FUZZ_TRACE").is_some() {
            eprintln!("{}{words:x?}", command.name);
        }
        self.gl.succeeded();
        unsafe { command.run(&words) };
        self.gl.succeeded()
    }
}
