//! Shared libraries at run time, and the search for a process's one driver.
//!
//! Two files with the same contents are two libraries to the dynamic linker, each with its own
//! state. So every copy of libEGL and libGLESv2 sends its calls to the libEGL that was loaded first.

#![warn(missing_docs)]

pub mod build;

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::NonNull;

/// The address of a function of any type.
pub type Function = unsafe extern "C" fn();

/// The type of `tegulaGetProcAddress`, which only libEGL exports: a copy's own EGL and GL functions.
pub type Lookup = unsafe extern "C" fn(name: *const c_char) -> Option<Function>;

/// A loaded library. Its functions are valid until it is dropped.
#[derive(Debug)]
pub struct Library(NonNull<c_void>);

// SAFETY: the dynamic linker's handles may be used from any thread.
unsafe impl Send for Library {}
// SAFETY: as above.
unsafe impl Sync for Library {}

impl Library {
    /// Loads a library by name or path. The error is the dynamic linker's message.
    pub fn open(name: &CStr) -> Result<Self, String> {
        Self::open_with(name, libc::RTLD_NOW).ok_or_else(|| take_error().unwrap_or_default())
    }

    /// Returns the library if the process has it already, and never loads anything.
    pub fn if_loaded(name: &CStr) -> Option<Self> {
        Self::open_with(name, libc::RTLD_LAZY | libc::RTLD_NOLOAD)
    }

    fn open_with(name: &CStr, flags: c_int) -> Option<Self> {
        // SAFETY: `name` is a C string.
        NonNull::new(unsafe { libc::dlopen(name.as_ptr(), flags) }).map(Self)
    }

    /// Searches the library, then what it depends on.
    pub fn address(&self, name: &CStr) -> Option<*const c_void> {
        // SAFETY: the handle is open, and `name` is a C string.
        let address = unsafe { libc::dlsym(self.0.as_ptr(), name.as_ptr()) };
        (!address.is_null()).then_some(address)
    }

    /// Finds a symbol as [`Self::address`] does, and takes it for a function.
    pub fn function(&self, name: &CStr) -> Option<Function> {
        // SAFETY: the address is not null, and calling a `Function` is the caller's unsafe act.
        Some(unsafe { std::mem::transmute::<*const c_void, Function>(self.address(name)?) })
    }

    /// The lookup function, if this is the driver.
    pub fn driver(&self) -> Option<Lookup> {
        let function = self.function(c"tegulaGetProcAddress")?;
        // SAFETY: this is the type of the function of that name.
        Some(unsafe { std::mem::transmute::<Function, Lookup>(function) })
    }
}

/// Declares a structure of a library's functions, whose `load` opens the library and finds them all.
/// The declarations must be the functions' true types.
#[macro_export]
macro_rules! functions {
    (struct $table:ident in $library:literal { $($name:ident($($type:ty),*) $(-> $result:ty)?;)* }) => {
        #[allow(non_snake_case, reason = "the fields have the functions' names")]
        struct $table {
            #[allow(dead_code, reason = "the functions last as long as it does")]
            library: $crate::Library,
            $($name: unsafe extern "C" fn($($type),*) $(-> $result)?,)*
        }

        impl $table {
            fn load() -> Option<Self> {
                let library = $crate::Library::open($library).ok()?;
                Some(Self {
                    $($name: {
                        let name = concat!(stringify!($name), "\0").as_bytes();
                        let name = std::ffi::CStr::from_bytes_with_nul(name).ok()?;
                        type Typed = unsafe extern "C" fn($($type),*) $(-> $result)?;
                        let address = library.address(name)?;
                        // SAFETY: this is the function's type.
                        unsafe { std::mem::transmute::<*const std::ffi::c_void, Typed>(address) }
                    },)*
                    library,
                })
            }
        }
    };
}

impl Drop for Library {
    fn drop(&mut self) {
        // SAFETY: the handle is open, and is not used again.
        unsafe { libc::dlclose(self.0.as_ptr()) };
    }
}

fn take_error() -> Option<String> {
    // SAFETY: `dlerror` gives null or a C string that lasts until this thread's next call.
    unsafe {
        let message = NonNull::new(libc::dlerror())?;
        Some(CStr::from_ptr(message.as_ptr()).to_string_lossy().into_owned())
    }
}

/// The driver that this process loaded first. A driver is never unloaded, so the answer lasts.
pub fn first_driver() -> Option<Lookup> {
    let found = loaded_libraries().iter().find_map(|name| {
        let lookup = Library::if_loaded(name)?.driver()?;
        is_defined_in(lookup, name).then_some(lookup)
    });
    // The host must not find our failed searches in its own `dlerror`.
    take_error();
    found
}

/// Tells a library's own function from that of a library it depends on.
fn is_defined_in(lookup: Lookup, library: &CStr) -> bool {
    // SAFETY: `Dl_info` is plain data, and on success `dli_fname` is a C string.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        libc::dladdr(lookup as *const c_void, &mut info) != 0
            && CStr::from_ptr(info.dli_fname) == library
    }
}

/// Lists the loaded libraries in the order of loading. The caller opens them afterwards, since the
/// walk holds the linker's lock.
fn loaded_libraries() -> Vec<CString> {
    unsafe extern "C" fn visit(
        info: *mut libc::dl_phdr_info,
        _: usize,
        names: *mut c_void,
    ) -> c_int {
        // SAFETY: the linker passes a valid record, and the vector that it was given below.
        unsafe {
            if let Some(name) = NonNull::new((*info).dlpi_name.cast_mut()) {
                (*names.cast::<Vec<CString>>()).push(CStr::from_ptr(name.as_ptr()).to_owned());
            }
        }
        0
    }

    let mut names = Vec::<CString>::new();
    // SAFETY: `visit` takes its last argument as this vector.
    unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut names).cast()) };
    names
}
