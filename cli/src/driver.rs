//! The few EGL functions that a headless context needs, from either copy of the driver.

use crate::{Error, Libraries, PassReport, egl};
use std::ffi::{CStr, CString, c_char, c_void};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStringExt;
use std::ptr::{null, null_mut};
use tegula_dl::{Library, Lookup};

/// An `EGLDisplay`, `EGLConfig`, `EGLSurface` or `EGLContext`. The driver checks each one it gets.
pub(crate) type Handle = usize;

/// A copy of the driver, from which the EGL and GL functions come.
#[derive(Clone, Copy, Debug)]
pub struct Driver(Lookup);

/// Calls an EGL function that returns zero when it fails.
macro_rules! call {
    ($driver:expr, $name:ident($($argument:expr => $type:ty),*) -> $result:ty) => {{
        let address = $driver.proc_address(stringify!($name));
        // SAFETY: the driver has every EGL function, this is its type, and the pointers passed are
        // to live values of the sizes that it expects.
        let result = unsafe {
            std::mem::transmute::<*const c_void, unsafe extern "C" fn($($type),*) -> $result>(
                address,
            )($($argument),*)
        };
        $driver.check(stringify!($name), result)
    }};
}

impl Driver {
    /// The driver that is linked into this program.
    pub fn linked() -> Self {
        unsafe extern "C" fn lookup(name: *const c_char) -> Option<tegula_dl::Function> {
            // SAFETY: a `Lookup` is given a C string, and the address is that of a function.
            unsafe {
                std::mem::transmute(crate::proc_address(CStr::from_ptr(name).to_str().ok()?)?)
            }
        }
        Self(lookup)
    }

    /// The driver in the built `libEGL.so.1`, which stays loaded.
    pub fn load(libraries: &Libraries) -> Result<Self, Error> {
        let path = libraries.egl();
        let name = CString::new(path.clone().into_os_string().into_vec()).unwrap_or_default();
        let lookup = Library::open(&name).map_err(Error::Libraries)?.driver();
        let foreign = || Error::Libraries(format!("{} is not Tegula's", path.display()));
        lookup.map(Self).ok_or_else(foreign)
    }

    /// The address of an EGL or GL function, or null.
    pub fn proc_address(self, name: &str) -> *const c_void {
        // SAFETY: the name is a C string.
        let function = CString::new(name).ok().and_then(|name| unsafe { (self.0)(name.as_ptr()) });
        function.map_or(null(), |function| function as *const c_void)
    }

    /// An EGL string of the headless display, such as [`egl::VERSION`] or [`egl::EXTENSIONS`].
    pub fn display_string(self, name: i32) -> Result<String, Error> {
        self.string(self.display()?, name)
    }

    /// The EGL extensions that need no display.
    pub fn client_extensions(self) -> Result<String, Error> {
        self.string(0, egl::EXTENSIONS)
    }

    fn string(self, display: Handle, name: i32) -> Result<String, Error> {
        let text = call!(self, eglQueryString(display => Handle, name => i32) -> *const c_char)?;
        // SAFETY: the driver's strings are static C strings.
        Ok(unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned())
    }

    fn check<T: Default + PartialEq>(self, function: &'static str, result: T) -> Result<T, Error> {
        if result != T::default() {
            return Ok(result);
        }
        Err(Error::Egl { function, code: call!(self, eglGetError() -> i32)? })
    }

    /// The surfaceless platform's display, initialized. All contexts share it.
    pub(crate) fn display(self) -> Result<Handle, Error> {
        let display = call!(self, eglGetPlatformDisplay(
            egl::PLATFORM_SURFACELESS_MESA => i32, 0 => usize, null() => *const isize
        ) -> Handle)?;
        call!(self, eglInitialize(
            display => Handle, null_mut() => *mut i32, null_mut() => *mut i32
        ) -> i32)?;
        Ok(display)
    }

    /// The config that has exactly these attributes.
    pub(crate) fn config(self, display: Handle, wanted: &[[i32; 2]]) -> Result<Handle, Error> {
        let (mut configs, mut count) = ([0; 256], 0);
        call!(self, eglGetConfigs(
            display => Handle,
            configs.as_mut_ptr() => *mut Handle,
            configs.len() as i32 => i32,
            &mut count => *mut i32
        ) -> i32)?;
        let has = |config, [name, wanted]: [i32; 2]| {
            let mut value = 0;
            let outcome = call!(self, eglGetConfigAttrib(
                display => Handle, config => Handle, name => i32, &mut value => *mut i32
            ) -> i32);
            outcome.is_ok() && value == wanted
        };
        let mut configs = configs.into_iter().take(count as usize);
        configs.find(|&config| wanted.iter().all(|&pair| has(config, pair))).ok_or(Error::NoConfig)
    }

    pub(crate) fn create_pbuffer(
        self,
        display: Handle,
        config: Handle,
        attributes: &[[i32; 2]],
    ) -> Result<Handle, Error> {
        let list = terminated(attributes);
        call!(self, eglCreatePbufferSurface(
            display => Handle, config => Handle, list.as_ptr() => *const i32
        ) -> Handle)
    }

    /// A context that suits surfaces of any config.
    pub(crate) fn create_context(
        self,
        display: Handle,
        share: Handle,
        attributes: &[[i32; 2]],
    ) -> Result<Handle, Error> {
        let list = terminated(attributes);
        call!(self, eglCreateContext(
            display => Handle, 0 => Handle, share => Handle, list.as_ptr() => *const i32
        ) -> Handle)
    }

    pub(crate) fn make_current(
        self,
        display: Handle,
        surface: Handle,
        context: Handle,
    ) -> Result<(), Error> {
        call!(self, eglMakeCurrent(
            display => Handle, surface => Handle, surface => Handle, context => Handle
        ) -> i32)
        .map(drop)
    }

    pub(crate) fn take_pass_reports(self) -> Vec<PassReport> {
        let next = || {
            let mut report = MaybeUninit::uninit();
            call!(self, tegulaTakePassReports(1 => u32, report.as_mut_ptr() => *mut PassReport) -> u32).ok()?;
            // SAFETY: the driver has written one report.
            Some(unsafe { report.assume_init() })
        };
        std::iter::from_fn(next).collect()
    }

    /// Destroys both, and releases them if they are current. Either may be zero.
    pub(crate) fn destroy(self, display: Handle, surface: Handle, context: Handle) {
        if call!(self, eglGetCurrentContext() -> Handle) == Ok(context) {
            self.make_current(display, 0, 0).ok();
        }
        if surface != 0 {
            call!(self, eglDestroySurface(display => Handle, surface => Handle) -> i32).ok();
        }
        if context != 0 {
            call!(self, eglDestroyContext(display => Handle, context => Handle) -> i32).ok();
        }
    }
}

fn terminated(attributes: &[[i32; 2]]) -> Vec<i32> {
    [attributes.as_flattened(), &[egl::NONE]].concat()
}
