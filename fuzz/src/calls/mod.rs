//! Sequences of GL calls: any command of the driver, with any arguments but invalid pointers.
//!
//! Single calls seldom build up a state in which a draw does anything, so `scenes` come between
//! them. What would only take long, such as a million instances, is left out.

mod arguments;
mod enums;
mod formats;
mod pointers;
mod scenes;

pub(crate) use arguments::MAX_SMALL;

use crate::choices::{Choices, noise};
use crate::registry::{COMMANDS, Command, matches};
use crate::session::Session;
use crate::sources::PROGRAMS;
use std::sync::LazyLock;

const MAX_STEPS: usize = 200;

/// The commands that read or write texels and vertices, which come up more often.
static WORKERS: LazyLock<Vec<&Command>> = LazyLock::new(|| {
    let patterns = "glDraw* glMultiDraw* glDispatch* glClear* glBlit* glCopy* glRead* gl*TexImage* \
        gl*TexSubImage* glGenerateMipmap glEnable glFramebuffer* glTexParameteri glBind* glVertexAttrib*Pointer";
    let is_worker = |command: &&Command| patterns.split(' ').any(|it| matches(it, command.name));
    COMMANDS.iter().filter(is_worker).collect()
});

pub(crate) struct Caller<'a> {
    pub(crate) gl: Session,
    pub(crate) choices: Choices<'a>,
    pub(crate) programs: Vec<&'static str>,
    /// The objects that the last scenes made, for later calls to act on.
    texture: scenes::Texture,
    program: u32,
    /// Whether the present call has a size that no memory could hold.
    is_extreme: bool,
    /// The memory that the present call's pointers point to.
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
    let mut caller = Caller::new(Session::new(), Choices(input));
    caller.open();
    let step = |_| (!caller.choices.is_spent()).then(|| caller.step());
    (0..MAX_STEPS).map_while(step).flatten().collect()
}

impl<'a> Caller<'a> {
    pub(crate) fn new(gl: Session, choices: Choices<'a>) -> Self {
        Self {
            gl,
            choices,
            programs: PROGRAMS.to_vec(),
            texture: scenes::Texture::default(),
            program: 0,
            is_extreme: false,
            memory: Vec::new(),
            output: vec![0; pointers::MEMORY_BYTES],
        }
    }

    /// Plays a scene or calls a command. Gives the command, if it raised no error.
    pub(crate) fn step(&mut self) -> Option<&'static str> {
        let command = match self.choices.below(8) {
            0..4 => &COMMANDS[self.choices.below(COMMANDS.len())],
            4..7 => self.choices.pick(&WORKERS),
            _ => {
                self.scene();
                self.gl.succeeded();
                return None;
            }
        };
        self.call(command).then_some(command.name)
    }

    /// Returns the name and the target of the last texture made.
    pub(crate) fn recent_texture(&self) -> (u32, u32) {
        (self.texture.name, self.texture.target)
    }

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
