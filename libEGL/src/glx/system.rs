//! The system's GLX vendor, which gets the contexts for desktop OpenGL.
//!
//! libGLX cannot move a screen or a config to another vendor, so we load that vendor as libGLX would
//! and stand between the two. A program that only uses OpenGL ES never loads it.

use super::config::FbConfig;
use super::connection::Connection;
use super::drawable_table::Origin;
use super::entry_points::Functions;
use super::error::{Error, GLX_BAD_FB_CONFIG, Result};
use super::vendor::{HANDSHAKE, Imports, Main};
use super::{Address, Attributes, Xid, XlibDisplay, choose, enums as glx};
use crate::boundary::{CText, Output};
use crate::desktop_gl;
use crate::egl::Int;
use crate::settings::{DesktopGl, settings};
use std::cell::Cell;
use std::ffi::{CString, c_void};
use std::mem::transmute;
use std::sync::atomic::{AtomicBool, Ordering};
use tegula_dl::{Function, Library};
use tegula_host::Once;
use tegula_host::sync::Mutex;

/// The attributes by which a config of ours and one of the system's stand for each other.
const BUFFERS: [Int; 6] = [
    glx::DOUBLEBUFFER,
    glx::RED_SIZE,
    glx::ALPHA_SIZE,
    glx::DEPTH_SIZE,
    glx::STENCIL_SIZE,
    glx::SAMPLES,
];
const NO_CONFIG: Error = Error::new(GLX_BAD_FB_CONFIG, "the other driver has no config like this");

pub struct Vendor {
    name: String,
    pub functions: Functions,
    get_proc_address: extern "C" fn(CText) -> *const c_void,
}

static VENDOR: Once<Option<Vendor>> = Once::new();
/// Whether libGLX has filled its table of GL functions without any of the system's. It never asks again.
static IS_TOO_LATE: AtomicBool = AtomicBool::new(false);
static IS_IN_USE: AtomicBool = AtomicBool::new(false);

thread_local! {
    static IS_CURRENT: Cell<bool> = const { Cell::new(false) };
}

pub fn loaded() -> Option<&'static Vendor> {
    VENDOR.get()?.as_ref()
}

/// Returns the vendor for libGLX's table of GL functions. If none is loaded now, none ever will be.
pub fn loaded_for_dispatch() -> Option<&'static Vendor> {
    loaded().or_else(|| {
        IS_TOO_LATE.store(true, Ordering::Relaxed);
        None
    })
}

/// The vendor, if one of its contexts is current to this thread.
pub fn current() -> Option<&'static Vendor> {
    IS_CURRENT.get().then(loaded).flatten()
}

/// Whether the vendor has been asked for a context.
pub fn is_in_use() -> bool {
    IS_IN_USE.load(Ordering::Relaxed)
}

/// A process has one such vendor, which is that of the first screen to need one.
pub fn load(display: XlibDisplay, screen: Int) -> Option<&'static Vendor> {
    // Mesa answers only the first handshake in a process, so two threads must not both try.
    static LOADING: Mutex<()> = Mutex::new(());
    if VENDOR.get().is_none() && !IS_TOO_LATE.load(Ordering::Relaxed) {
        let names = match &settings().desktop_gl {
            DesktopGl::Refused => Vec::new(),
            DesktopGl::Vendor(name) => vec![name.clone()],
            DesktopGl::ServersVendor => {
                let suggested = Connection::of(display).ok()?.server.glx_vendors(screen as usize);
                [suggested, vec!["indirect".into()]].concat()
            }
        };
        let _only_one = LOADING.lock();
        VENDOR.get_or_init(|| names.into_iter().find_map(|it| Vendor::open(it, display, screen)));
    }
    loaded()
}

/// The vendor for a desktop context. The user is told where the context goes, or that it cannot.
pub fn hand_over(display: XlibDisplay, screen: Int) -> Option<&'static Vendor> {
    let vendor = load(display, screen);
    match vendor {
        Some(vendor) => desktop_gl::report_handover(&vendor.name),
        None => desktop_gl::report_refusal(),
    }
    vendor.inspect(|_| IS_IN_USE.store(true, Ordering::Relaxed))
}

/// Releases the vendor's context if one is current, which it is on `display`.
pub fn release(display: XlibDisplay) {
    if let Some(vendor) = current() {
        // SAFETY: the display is open, or closing it would have forgotten the context.
        unsafe { (vendor.functions.glXMakeCurrent)(display, 0, 0) };
        forget_current();
    }
}

pub fn forget_current() {
    IS_CURRENT.set(false);
}

impl Vendor {
    fn open(name: String, display: XlibDisplay, screen: Int) -> Option<Self> {
        let handshake = HANDSHAKE.get()?;
        // The name may be the X server's word, so it must not become a path.
        let file =
            CString::new(format!("libGLX_{name}.so.0")).ok().filter(|_| !name.contains('/'))?;
        let library = Library::open(&file).ok().filter(|library| library.driver().is_none())?;
        let main = library.function(c"__glx_Main")?;
        // The vendor's functions and threads outlive any point at which we could close it.
        std::mem::forget(library);
        let mut imports = Imports::default();
        // SAFETY: this is the function's type, and the arguments are libGLX's own.
        let is_accepted = unsafe {
            let (main, imports) = (transmute::<Function, Main>(main), Output::of(&mut imports));
            main(handshake.version, handshake.exports, handshake.vendor, imports).is_true()
        };
        let get_proc_address = imports.get_proc_address.filter(|_| is_accepted)?;
        let functions = Functions::find(|name| function(get_proc_address(name.into())));
        let vendor = Self { name, functions, get_proc_address };
        (imports.is_screen_supported?(display, screen) != 0).then_some(vendor)
    }

    pub fn function(&self, name: CText) -> Option<Function> {
        function((self.get_proc_address)(name))
    }

    pub fn make_current(
        &self,
        display: XlibDisplay,
        [draw, read]: [Xid; 2],
        context: Address,
    ) -> Result<()> {
        // SAFETY: these are the program's arguments to the same function.
        let outcome =
            unsafe { (self.functions.glXMakeContextCurrent)(display, draw, read, context) };
        let failure = Error::quiet("the system's driver cannot make the context current");
        outcome.is_true().then(|| IS_CURRENT.set(true)).ok_or(failure)
    }

    /// Returns an attribute of one of the vendor's configs, or zero if the config lacks it.
    fn attribute(&self, display: XlibDisplay, config: Address, name: Int) -> Int {
        let mut value = 0;
        // SAFETY: the config is the vendor's, and `value` outlives the call.
        unsafe {
            (self.functions.glXGetFBConfigAttrib)(display, config, name, Output::of(&mut value))
        };
        value
    }

    /// The vendor's config that is most like one of ours, for the program's window if it can be.
    pub fn nearest_config(&self, display: XlibDisplay, ours: &FbConfig) -> Result<Address> {
        let mut count = 0;
        // SAFETY: the array has `count` handles, and is ours to free.
        let configs = unsafe {
            let array =
                (self.functions.glXGetFBConfigs)(display, ours.screen, Output::of(&mut count));
            let array = std::ptr::from_ref(array.ok_or(NO_CONFIG)?);
            let configs = std::slice::from_raw_parts(array, count as usize).to_vec();
            libc::free(array.cast_mut().cast());
            configs
        };
        let distance = |&config: &Address| {
            let theirs = |name| self.attribute(display, config, name);
            let gap = |name| theirs(name) - ours.attribute(name).unwrap_or(0);
            let is_usable = theirs(glx::RENDER_TYPE) & glx::RGBA_BIT != 0
                && theirs(glx::DRAWABLE_TYPE) & glx::WINDOW_BIT != 0
                && gap(glx::DOUBLEBUFFER) == 0
                && gap(glx::RED_SIZE) == 0;
            let shortfalls = BUFFERS.map(|name| (-gap(name)).max(0));
            let excesses = BUFFERS.map(|name| gap(name).max(0));
            let differs =
                [glx::VISUAL_ID, glx::FRAMEBUFFER_SRGB_CAPABLE_ARB].map(|it| gap(it) != 0);
            (!is_usable, shortfalls, gap(glx::SAMPLES).abs(), differs, excesses)
        };
        configs.into_iter().min_by_key(distance).ok_or(NO_CONFIG)
    }

    /// Our config that is most like one of the vendor's.
    pub fn nearest_own_config(
        &self,
        display: XlibDisplay,
        theirs: Address,
    ) -> Result<&'static FbConfig> {
        let configs = FbConfig::list(display, self.attribute(display, theirs, glx::SCREEN))?;
        let wanted = BUFFERS.map(|name| (name, self.attribute(display, theirs, name)));
        choose::best_first(configs, &wanted).first().copied().ok_or(NO_CONFIG)
    }

    /// The vendor's twin of one of our pixmaps or pbuffers. A window needs none.
    pub fn create_drawable(
        &self,
        display: XlibDisplay,
        config: &FbConfig,
        origin: Origin,
    ) -> Result<Option<Xid>> {
        let Functions { glXCreatePixmap, glXCreatePbuffer, .. } = self.functions;
        let config = || self.nearest_config(display, config);
        // SAFETY: the config is the vendor's, and the lists end with zero and outlive the calls.
        Ok(Some(unsafe {
            match origin {
                Origin::PlainWindow | Origin::Window => return Ok(None),
                Origin::Pixmap(id) => glXCreatePixmap(display, config()?, id, Attributes::of(&[0])),
                Origin::Pbuffer { width, height, .. } => {
                    let size = [glx::PBUFFER_WIDTH, width, glx::PBUFFER_HEIGHT, height, 0];
                    glXCreatePbuffer(display, config()?, Attributes::of(&size))
                }
            }
        }))
    }

    pub fn destroy_drawable(&self, display: XlibDisplay, twin: Xid, origin: Origin) {
        let destroy = match origin {
            Origin::Pixmap(_) => self.functions.glXDestroyPixmap,
            _ => self.functions.glXDestroyPbuffer,
        };
        // SAFETY: the drawable is the vendor's, and of that kind.
        unsafe { destroy(display, twin) };
    }
}

fn function(address: *const c_void) -> Option<Function> {
    // SAFETY: the address is null or a function's, and calling a `Function` is the caller's unsafe act.
    unsafe { transmute::<*const c_void, Option<Function>>(address) }
}
