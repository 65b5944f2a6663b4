//! Window systems, one module each.

mod headless;
mod mapping;
mod wayland;
pub mod x11;

use crate::egl::{self, Int};
use crate::error::{Result, fail, require};
use crate::handle::Handle;
use std::sync::Arc;
use tegula_raster::{ImageReader, ImageWriter, Rect};

/// The platform and connection that a program named when it asked for a display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NativeDisplay {
    /// X11 if a server answers, or else headless.
    Default,
    Surfaceless,
    Device,
    X11(x11::XDisplay),
    /// A `wl_display`, or null for a connection of our own.
    Wayland(usize),
}

impl NativeDisplay {
    /// Works out the platform for `eglGetDisplay`, which does not say what `pointer` is.
    pub fn guess(pointer: usize) -> Self {
        match (std::env::var("EGL_PLATFORM").as_deref(), pointer) {
            (Ok("surfaceless"), 0) => Self::Surfaceless,
            (Ok("device"), 0) => Self::Device,
            (Ok("wayland"), 0) => Self::Wayland(0),
            (_, 0) => Self::Default,
            _ if pointer == Handle::DEVICE.0 => Self::Device,
            _ if wayland::is_display(pointer) => Self::Wayland(pointer),
            (Ok("xcb"), _) => Self::X11(x11::XDisplay::xcb(pointer)),
            _ => Self::X11(x11::XDisplay::xlib(pointer)),
        }
    }

    pub fn on_platform(platform: Int, pointer: usize, attributes: &[(Int, Int)]) -> Result<Self> {
        let (display, is_valid) = match platform {
            egl::PLATFORM_X11_KHR => {
                return x11::XDisplay::xlib(pointer).with(attributes).map(Self::X11);
            }
            egl::PLATFORM_XCB_EXT => {
                return x11::XDisplay::xcb(pointer).with(attributes).map(Self::X11);
            }
            egl::PLATFORM_WAYLAND_KHR => (Self::Wayland(pointer), true),
            egl::PLATFORM_SURFACELESS_MESA => (Self::Surfaceless, pointer == 0),
            egl::PLATFORM_DEVICE_EXT => (Self::Device, pointer == Handle::DEVICE.0),
            _ => return fail(egl::BAD_PARAMETER, "the platform is not supported"),
        };
        require(is_valid, egl::BAD_PARAMETER, "not a native display of this platform")?;
        require(attributes.is_empty(), egl::BAD_ATTRIBUTE, "this platform has no attributes")?;
        Ok(display)
    }

    /// The program's `Display *`, if this is on one.
    pub fn xlib_connection(self) -> Option<usize> {
        match self {
            Self::X11(address) => address.xlib_connection(),
            _ => None,
        }
    }

    pub fn connect(self) -> Result<Arc<dyn WindowSystem>> {
        match self {
            Self::Default => {
                Self::X11(x11::XDisplay::xlib(0)).connect().or_else(|_| Self::Surfaceless.connect())
            }
            Self::Surfaceless | Self::Device => Ok(Arc::new(headless::Headless)),
            Self::Wayland(display) => Ok(Arc::new(wayland::Compositor::connect(display)?)),
            Self::X11(address) => Ok(Arc::new(x11::Server::connect(address)?)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visual {
    pub id: Int,
    pub class: Int,
    pub has_pixmaps: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Visuals {
    pub opaque: Option<Visual>,
    /// The visual of windows that a compositor blends by their alpha.
    pub translucent: Option<Visual>,
}

/// A window or pixmap, as a program passed it.
#[derive(Clone, Copy, Debug)]
pub enum NativeDrawable {
    /// An `EGLNativeWindowType` or `EGLNativePixmapType`.
    Value(usize),
    /// The pointer that the `eglCreatePlatform*` functions take.
    Pointer(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DrawableKind {
    Window,
    Pixmap,
}

impl DrawableKind {
    /// The error for a drawable that is not, or is no longer, valid.
    pub fn error_code(self) -> Int {
        match self {
            Self::Window => egl::BAD_NATIVE_WINDOW,
            Self::Pixmap => egl::BAD_NATIVE_PIXMAP,
        }
    }
}

/// Width and height.
pub type Size = [u32; 2];

/// Converts a rectangle from GL's coordinates to a window system's, in which `bottom` is the row
/// nearest the top.
fn flip(rect: Rect, height: u32) -> Rect {
    Rect { bottom: height as i32 - rect.top, top: height as i32 - rect.bottom, ..rect }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Presentation {
    /// The swap interval is not zero.
    pub awaits_retrace: bool,
    /// A compositor is to ignore the image's alpha.
    pub is_opaque: bool,
}

/// Takes the pixels of a frame that was presented early, once they have been rendered.
pub type PixelSink = Box<dyn FnOnce(&ImageReader) + Send>;

pub trait WindowSystem: Send + Sync {
    fn visuals(&self) -> Visuals;

    /// A platform without drawables says so before any other error (EGL_MESA_platform_surfaceless).
    fn check_has(&self, _: DrawableKind) -> Result<()> {
        Ok(())
    }

    fn open(
        self: Arc<Self>,
        kind: DrawableKind,
        native: NativeDrawable,
    ) -> Result<Box<dyn Drawable>>;
}

/// A window or pixmap that shows images.
pub trait Drawable: Send {
    /// The same for two objects that stand for one native drawable.
    fn id(&self) -> usize;

    /// The size after every resize that the program has asked for or heard of.
    fn size(&mut self) -> Result<Size>;

    /// Waits until the images that were presented have arrived.
    fn wait(&mut self) -> Result<()> {
        Ok(())
    }

    /// Shows all of a single-sampled image. `damage` is the program's hint of what has changed since
    /// the last one, and lies within the image.
    fn present(
        &mut self,
        image: &ImageReader,
        damage: Option<&[Rect]>,
        how: Presentation,
    ) -> Result<()>;

    /// Whether [`Drawable::present_early`] is likely to succeed.
    fn can_present_early(&mut self) -> bool {
        false
    }

    /// Presents an image whose pixels any thread may supply later. Returns `None` if this frame has
    /// to go through [`Drawable::present`].
    fn present_early(&mut self, _: Size, _: Presentation) -> Result<Option<PixelSink>> {
        Ok(None)
    }

    /// Copies a pixmap's contents into a single-sampled image that is no larger.
    fn read(&mut self, image: &mut ImageWriter) -> Result<()>;
}
