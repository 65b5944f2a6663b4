//! EGL, called as a C program calls it.

/// Calls an EGL function. Every argument and the result travel as one machine word.
macro_rules! egl {
    ($name:ident($($argument:expr),*)) => {{
        let address = tegula::proc_address(stringify!($name)).unwrap();
        let function: extern "C" fn($(egl!(@word $argument)),*) -> usize =
            unsafe { std::mem::transmute(address) };
        // Handles are small numbers, and the rest of an `EGLint`'s register is undefined.
        function($($crate::egl::Word::word($argument)),*) as u32 as i32
    }};
    (@word $argument:expr) => { usize };
}

/// Asserts that a call returns zero, and sets this error.
macro_rules! assert_fails {
    ($error:ident, $($call:tt)*) => {
        assert_eq!((egl!($($call)*), egl!(eglGetError())), (0, tegula::egl::$error))
    };
}

mod closing;
mod contexts;
mod external;
mod images;
mod loading;
mod routes;
mod surfaces;
mod syncs;
mod wayland;
mod x11;

use glow::HasContext;
use tegula::egl::*;
use tegula_conformance::Rgba;

/// `EGL_NO_CONTEXT`, a null pointer and the like.
const NULL: i32 = 0;

trait Word {
    fn word(self) -> usize;
}

impl Word for i32 {
    fn word(self) -> usize {
        self as usize
    }
}

impl Word for usize {
    fn word(self) -> usize {
        self
    }
}

impl<T: ?Sized> Word for &T {
    fn word(self) -> usize {
        std::ptr::from_ref(self).expose_provenance()
    }
}

impl<T> Word for &mut T {
    fn word(self) -> usize {
        std::ptr::from_mut(self).expose_provenance()
    }
}

/// An initialized display, and its first RGBA8 config.
#[derive(Clone, Copy)]
struct Setup {
    display: i32,
    config: i32,
}

impl Setup {
    /// Tests share this display, so none terminates it.
    fn headless() -> Self {
        Self::on(egl!(eglGetPlatformDisplay(PLATFORM_SURFACELESS_MESA, NULL, NULL)))
    }

    fn on(display: i32) -> Self {
        assert_eq!(egl!(eglInitialize(display, NULL, NULL)), TRUE);
        Self { display, config: NULL }.with(&[ALPHA_SIZE, 8])
    }

    /// The same display, with the best config for these attributes.
    fn with(self, attributes: &[i32]) -> Self {
        let usable = [RENDERABLE_TYPE, OPENGL_ES3_BIT, SURFACE_TYPE, PBUFFER_BIT];
        let list = [&usable, attributes, &[NONE]].concat();
        let (mut config, mut count) = (0_usize, 0);
        egl!(eglChooseConfig(self.display, &list[..], &mut config, 1, &mut count));
        assert_eq!(count, 1, "no config has {attributes:x?}");
        Self { config: config as i32, ..self }
    }

    fn context(self) -> i32 {
        let version = [CONTEXT_MAJOR_VERSION, 3, NONE];
        egl!(eglCreateContext(self.display, self.config, NULL, &version))
    }

    fn pbuffer(self, attributes: &[i32]) -> i32 {
        let list = [&[WIDTH, 4, HEIGHT, 4], attributes, &[NONE]].concat();
        egl!(eglCreatePbufferSurface(self.display, self.config, &list[..]))
    }

    /// Makes a new context current on `surface`.
    fn start(self, surface: i32) -> glow::Context {
        assert_eq!(egl!(eglMakeCurrent(self.display, surface, surface, self.context())), TRUE);
        let load = |name: &str| tegula::proc_address(name).unwrap_or_default();
        unsafe { glow::Context::from_loader_function(load) }
    }

    fn query(self, surface: i32, name: i32) -> i32 {
        let mut value = -7;
        assert_eq!(egl!(eglQuerySurface(self.display, surface, name, &mut value)), TRUE);
        value
    }
}

fn clear(gl: &glow::Context, color: Rgba) {
    let [red, green, blue, alpha] = color.map(|channel| f32::from(channel) / 255.0);
    unsafe {
        gl.clear_color(red, green, blue, alpha);
        gl.clear(glow::COLOR_BUFFER_BIT);
    }
}

/// The lower left pixel of the read framebuffer.
fn first_pixel(gl: &glow::Context) -> Rgba {
    let mut pixel = [9; 4];
    let target = glow::PixelPackData::Slice(Some(&mut pixel));
    unsafe { gl.read_pixels(0, 0, 1, 1, glow::RGBA, glow::UNSIGNED_BYTE, target) };
    pixel
}
