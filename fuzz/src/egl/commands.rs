//! The EGL functions that work without a window system, each with a way to choose its arguments.

use super::objects::Kind::{self, Context, Image, Surface, Sync};
use super::{Thread, call, current, initialize};
use EGL::egl::*;

/// Makes the call, and gives whether its result stands for success.
type Command = fn(&mut Thread) -> bool;
/// Names of attributes, each with its likely values.
type Attributes = &'static [(Int, &'static [Int])];

const SIZES: &[Int] = &[16, 1, 0, 7, 70];
const BOOLEANS: &[Int] = &[TRUE, FALSE];

const OF_CONFIGS: Attributes = &[
    (RENDERABLE_TYPE, &[OPENGL_ES2_BIT, OPENGL_ES3_BIT, DONT_CARE]),
    (SURFACE_TYPE, &[PBUFFER_BIT, WINDOW_BIT, 0]),
    (RED_SIZE, SIZES),
    (SAMPLES, SIZES),
    (CONFIG_ID, SIZES),
    (MATCH_NATIVE_PIXMAP, &[NONE, 1]),
];
const OF_SURFACES: Attributes = &[
    (GL_COLORSPACE, &[GL_COLORSPACE_SRGB, GL_COLORSPACE_LINEAR]),
    (MIPMAP_TEXTURE, BOOLEANS),
    (MIPMAP_LEVEL, SIZES),
    (SWAP_BEHAVIOR, &[BUFFER_PRESERVED, BUFFER_DESTROYED]),
    (BUFFER_AGE_KHR, SIZES),
    (WIDTH, SIZES),
];
const OF_CONTEXTS: Attributes = &[
    (CONTEXT_CLIENT_VERSION, &[2, 3, 1]),
    (CONTEXT_MINOR_VERSION, &[0, 2, 3]),
    (CONTEXT_OPENGL_DEBUG, BOOLEANS),
    (CONTEXT_OPENGL_ROBUST_ACCESS, BOOLEANS),
    (CONTEXT_OPENGL_NO_ERROR_KHR, BOOLEANS),
    (CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, &[LOSE_CONTEXT_ON_RESET]),
];
const OF_IMAGES: Attributes = &[
    (GL_TEXTURE_LEVEL, &[0, 1, 2, 40, -1]),
    (GL_TEXTURE_ZOFFSET, &[0, 1, 69, -1, Int::MAX]),
    (IMAGE_PRESERVED, BOOLEANS),
];

macro_rules! commands {
    ($thread:ident; $($name:ident $(($($argument:expr),*))? $(=> $body:expr)?;)*) => {
        &[$((stringify!($name), |$thread| commands!(@body $thread $name $(($($argument),*))? $(=> $body)?))),*]
    };
    (@body $thread:ident $name:ident ()) => {{
        _ = $thread;
        call!($name() -> Int) != FALSE
    }};
    (@body $thread:ident $name:ident $arguments:tt) => { call!($name $arguments -> Int) != FALSE };
    (@body $thread:ident $name:ident => $body:expr) => { $body };
}

pub const COMMANDS: &[(&str, Command)] = commands! { it;
    eglTerminate => it.terminate();
    eglChooseConfig(
        it.display(), it.list(&[], OF_CONFIGS).as_ptr(), [0_usize; 70].as_mut_ptr(), it.value(SIZES), &mut 0
    );
    eglGetConfigAttrib(it.display(), it.config(), it.name(OF_CONFIGS), &mut 0);

    eglCreatePbufferSurface => it.create_pbuffer();
    eglDestroySurface => it.destroy(Surface, |display, surface| call!(eglDestroySurface(display, surface) -> Int));
    eglSurfaceAttrib => it.set_surface_attribute();
    eglQuerySurface(it.display(), it.handle(Surface), it.name(OF_SURFACES), &mut 0);
    eglBindTexImage(it.display(), it.handle(Surface), it.value(&[BACK_BUFFER]));
    eglReleaseTexImage(it.display(), it.handle(Surface), it.value(&[BACK_BUFFER]));

    eglCreateContext => it.create_context();
    eglDestroyContext => it.destroy(Context, |display, context| call!(eglDestroyContext(display, context) -> Int));
    eglMakeCurrent => it.make_current();
    eglQueryContext(it.display(), it.handle(Context), it.value(&[CONFIG_ID, RENDER_BUFFER]), &mut 0);
    eglReleaseThread();

    eglSwapBuffers(it.display(), it.handle(Surface));
    eglSwapBuffersWithDamageKHR(
        it.display(), it.handle(Surface), [(); 8].map(|()| it.value(SIZES)).as_ptr(), it.choices().pick(&[2, 0, -1])
    );
    eglSwapInterval(it.display(), it.value(SIZES));
    eglWaitClient();
    eglWaitNative(it.value(&[CORE_NATIVE_ENGINE]));

    eglCreateSyncKHR => it.create_sync();
    eglDestroySync => it.destroy(Sync, |display, sync| call!(eglDestroySync(display, sync) -> Int));
    eglClientWaitSync(it.display(), it.handle(Sync), it.value(BOOLEANS), it.choices().pick(&[0_u64, 1000]));
    eglWaitSync(it.display(), it.handle(Sync), it.value(&[0]));
    eglSignalSyncKHR(it.display(), it.handle(Sync), it.value(&[SIGNALED, UNSIGNALED]));
    eglGetSyncAttribKHR(it.display(), it.handle(Sync), it.value(&[SYNC_STATUS, SYNC_CONDITION]), &mut 0);

    eglCreateImageKHR => it.create_image();
    eglDestroyImage => it.destroy(Image, |display, image| call!(eglDestroyImage(display, image) -> Int));
};

impl Thread<'_, '_> {
    /// Seldom, a value that suits nothing. As a size it is too large to be allocated.
    fn value(&mut self, likely: &[Int]) -> Int {
        let is_wild = self.choices().one_in(48);
        self.choices().pick(if is_wild { &[Int::MAX, Int::MIN, -1, 1 << 24] } else { likely })
    }

    fn name(&mut self, attributes: Attributes) -> Int {
        self.attribute(attributes)[0]
    }

    fn attribute(&mut self, attributes: Attributes) -> [Int; 2] {
        let (name, values) = self.choices().pick(attributes);
        [self.value(&[name]), self.value(values)]
    }

    fn list(&mut self, start: &[Int], attributes: Attributes) -> Vec<Int> {
        let more = (0..self.choices().pick(&[0, 0, 1, 2])).flat_map(|_| self.attribute(attributes));
        start.iter().copied().chain(more).chain([NONE]).collect()
    }

    /// Current objects outlive a termination. Later calls need the display, so it is mostly
    /// initialized again.
    fn terminate(&mut self) -> bool {
        let display = self.display();
        let result = call!(eglTerminate(display) -> Int);
        if result == TRUE && !self.choices().one_in(8) {
            initialize(display);
        }
        self.destroyed(None, result)
    }

    fn destroy(&mut self, kind: Kind, function: fn(usize, usize) -> Int) -> bool {
        let (display, handle) = (self.display(), self.handle(kind));
        self.destroyed(Some(handle), function(display, handle))
    }

    fn create_pbuffer(&mut self) -> bool {
        let (display, config) = (self.display(), self.config());
        let binds = |&(name, _): &(Int, Int)| {
            let mut value = FALSE;
            call!(eglGetConfigAttrib(display, config, name, &raw mut value) -> Int);
            value == TRUE
        };
        let formats = [(BIND_TO_TEXTURE_RGB, TEXTURE_RGB), (BIND_TO_TEXTURE_RGBA, TEXTURE_RGBA)];
        let format = formats.into_iter().find(binds).map_or(NO_TEXTURE, |(_, format)| format);
        let format = self.value(&[format, format, NO_TEXTURE]);
        let target = if format == NO_TEXTURE { NO_TEXTURE } else { TEXTURE_2D };
        let (width, height) = (self.value(SIZES), self.value(SIZES));
        let start = [WIDTH, width, HEIGHT, height, TEXTURE_FORMAT, format, TEXTURE_TARGET, target];
        let list = self.list(&start, &OF_SURFACES[..2]);
        self.made(Surface, call!(eglCreatePbufferSurface(display, config, list.as_ptr()) -> usize))
    }

    fn set_surface_attribute(&mut self) -> bool {
        let (display, surface) = (self.display(), self.handle(Surface));
        let [name, value] = self.attribute(OF_SURFACES);
        call!(eglSurfaceAttrib(display, surface, name, value) -> Int) != FALSE
    }

    fn create_context(&mut self) -> bool {
        let display = self.display();
        let config = if self.choices().one_in(4) { self.config() } else { 0 };
        let share = self.handle_or_none(Context);
        let list = self.list(&[CONTEXT_MAJOR_VERSION, 3], OF_CONTEXTS);
        self.made(Context, call!(eglCreateContext(display, config, share, list.as_ptr()) -> usize))
    }

    fn make_current(&mut self) -> bool {
        let display = self.display();
        let draw = if self.choices().one_in(6) { 0 } else { self.handle(Surface) };
        let read = if self.choices().one_in(4) { self.handle_or_none(Surface) } else { draw };
        let context = if self.choices().one_in(16) { 0 } else { self.handle(Context) };
        call!(eglMakeCurrent(display, draw, read, context) -> Int) != FALSE
    }

    fn create_sync(&mut self) -> bool {
        let (display, kind) = (self.display(), self.value(&[SYNC_FENCE, SYNC_REUSABLE_KHR]));
        self.made(Sync, call!(eglCreateSyncKHR(display, kind, &NONE) -> usize))
    }

    /// Mostly from the texture that was made last.
    fn create_image(&mut self) -> bool {
        let display = self.display();
        let context = if self.choices().one_in(4) { self.handle(Context) } else { current()[0] };
        let (recent, its_target) = self.caller.recent_texture();
        let (target, name) = match its_target {
            _ if self.choices().one_in(4) => {
                (self.value(&[GL_RENDERBUFFER, GL_TEXTURE_2D]), self.choices().below(12))
            }
            glow::TEXTURE_3D => (GL_TEXTURE_3D, recent as usize),
            glow::TEXTURE_CUBE_MAP => (GL_TEXTURE_CUBE_MAP_NEGATIVE_Z, recent as usize),
            _ => (GL_TEXTURE_2D, recent as usize),
        };
        let list = self.list(&[], OF_IMAGES);
        let image =
            call!(eglCreateImageKHR(display, context, target, name, list.as_ptr()) -> usize);
        self.made(Image, image)
    }
}
