//! Sequences of EGL calls on two headless displays and several threads, with GL calls between them.
//!
//! Threads take turns, so that an input always does the same.

mod commands;
mod objects;

use crate::calls::Caller;
use crate::choices::{Choices, noise};
use crate::registry::command;
use crate::session::Session;
use EGL::egl::{self, Int};
use objects::{Kind, Objects};
use std::ffi::c_void;

const MAX_STEPS: usize = 200;

/// Calls an EGL function, whose parameters have the types of the arguments.
macro_rules! call {
    ($name:ident($($argument:expr),*) -> $result:ty) => {{
        let address = EGL::api::proc_address(stringify!($name)).expect("the driver has it");
        type Address = *const std::ffi::c_void;
        let function = unsafe {
            std::mem::transmute::<Address, extern "C" fn($(call!(@type $argument)),*) -> $result>(address)
        };
        function($($argument),*)
    }};
    (@type $argument:expr) => { _ };
}
use call;

/// The state that the threads share.
#[derive(Default)]
struct Process {
    objects: Objects,
    steps: usize,
    accepted: Vec<&'static str>,
}

struct Thread<'a, 'p> {
    caller: Caller<'a>,
    process: &'p mut Process,
    /// The display that the present call names, if it is a real one.
    display: usize,
    /// Whether the present call names an object that does not exist.
    must_fail: bool,
}

pub fn seeds() -> Vec<Vec<u8>> {
    (0..64).map(|seed| noise(seed, 1024 << (seed % 2))).collect()
}

pub fn command_names() -> impl Iterator<Item = &'static str> {
    commands::COMMANDS.iter().map(|&(name, _)| name)
}

/// Gives the EGL functions that succeeded.
pub fn run(input: &[u8]) -> Vec<&'static str> {
    let mut process = Process::default();
    process.objects.displays.iter().for_each(|&display| initialize(display));
    Thread::new(Choices(input), &mut process).run(MAX_STEPS);
    assert_eq!(call!(eglReleaseThread() -> Int), egl::TRUE);
    for display in process.objects.displays {
        assert_eq!(call!(eglTerminate(display) -> Int), egl::TRUE);
    }
    process.accepted
}

fn initialize(display: usize) {
    let nowhere = std::ptr::null_mut::<c_void>();
    assert_eq!(call!(eglInitialize(display, nowhere, nowhere) -> Int), egl::TRUE);
}

/// The context, and the surfaces to draw to and to read from.
fn current() -> [usize; 3] {
    let surface = |which: Int| call!(eglGetCurrentSurface(which) -> usize);
    [call!(eglGetCurrentContext() -> usize), surface(egl::DRAW), surface(egl::READ)]
}

impl<'a, 'p> Thread<'a, 'p> {
    fn new(choices: Choices<'a>, process: &'p mut Process) -> Self {
        let caller = Caller::new(Session::of_current_context(), choices);
        Self { caller, process, display: 0, must_fail: false }
    }

    fn choices(&mut self) -> &mut Choices<'a> {
        &mut self.caller.choices
    }

    /// Gives the choices that are left.
    fn run(mut self, steps: usize) -> Choices<'a> {
        self.open();
        for _ in 0..steps {
            if self.choices().is_spent() || self.process.steps == MAX_STEPS {
                break;
            }
            self.process.steps += 1;
            let has_context = current()[0] != 0;
            match self.choices().below(32) {
                0 if steps == MAX_STEPS => self.let_another_thread_run(),
                1 => self.open(),
                2..16 if !has_context => self.open(),
                2..4 => self.share_texture(),
                4..6 => self.use_image(),
                6..16 => _ = self.caller.step(),
                _ => match self.choices().pick(commands::COMMANDS).0 {
                    // These two calls undo what many steps have built up.
                    "eglTerminate" | "eglReleaseThread" if !self.choices().one_in(4) => {}
                    name => self.egl(name),
                },
            }
        }
        self.caller.choices
    }

    /// Tries for a new context that is current, and ready to draw.
    fn open(&mut self) {
        for name in ["eglCreateContext", "eglCreatePbufferSurface", "eglMakeCurrent"] {
            self.egl(name);
        }
        if current()[0] != 0 {
            self.caller.open();
        }
    }

    /// The other thread ends without releasing its context.
    fn let_another_thread_run(&mut self) {
        let (choices, process) = (Choices(self.caller.choices.0), &mut *self.process);
        let visit = move || Thread::new(choices, process).run(MAX_STEPS / 10);
        let left = std::thread::scope(|scope| scope.spawn(visit).join());
        self.caller.choices = left.unwrap_or_else(|cause| std::panic::resume_unwind(cause));
    }

    fn share_texture(&mut self) {
        self.caller.make_texture();
        self.egl("eglCreateImageKHR");
    }

    /// Makes an image the storage of a texture or a renderbuffer, which becomes a render target.
    fn use_image(&mut self) {
        use glow::*;
        const TEXTURE_EXTERNAL_OES: u32 = 0x8D65;
        let image = self.handle(Kind::Image);
        let target = self.choices().pick(&[TEXTURE_2D, RENDERBUFFER, TEXTURE_EXTERNAL_OES]);
        let point = self.choices().pick(&[COLOR_ATTACHMENT0, COLOR_ATTACHMENT1, DEPTH_ATTACHMENT]);
        let gl = &self.caller.gl;
        unsafe {
            if gl.integer(DRAW_FRAMEBUFFER_BINDING) == 0 {
                gl.bind_framebuffer(FRAMEBUFFER, gl.create_framebuffer().ok());
            }
            if target == RENDERBUFFER {
                let renderbuffer = gl.create_renderbuffer().ok();
                gl.bind_renderbuffer(target, renderbuffer);
                command("glEGLImageTargetRenderbufferStorageOES")
                    .run(&[target.into(), image as u64]);
                gl.framebuffer_renderbuffer(FRAMEBUFFER, point, target, renderbuffer);
            } else {
                let texture = gl.texture(target);
                command("glEGLImageTargetTexture2DOES").run(&[target.into(), image as u64]);
                gl.framebuffer_texture_2d(FRAMEBUFFER, point, target, texture, 0);
            }
            gl.draw_arrays(TRIANGLES, 0, 6);
        }
        gl.succeeded();
    }

    fn egl(&mut self, name: &'static str) {
        let (_, command) = commands::COMMANDS.iter().find(|it| it.0 == name).expect("a command");
        let before = current();
        self.must_fail = false;
        let has_result = command(self);
        let error = call!(eglGetError() -> Int);
        if std::env::var_os("TEGULA_FUZZ_TRACE").is_some() {
            eprintln!("{name}: {error:#x}");
        }
        assert_ne!(error, egl::CONTEXT_LOST, "{name} met a fault");
        assert_eq!(has_result, error == egl::SUCCESS, "{name} has the error {error:#x}");
        assert!(!(has_result && self.must_fail), "{name} takes an object that does not exist");
        let may_bind = has_result && matches!(name, "eglMakeCurrent" | "eglReleaseThread");
        assert!(may_bind || current() == before, "{name} changes what is current");
        self.process.accepted.extend(has_result.then_some(name));
    }
}
