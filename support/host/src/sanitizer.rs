//! Keeps the driver's threads out of the reports of a host that is built with ThreadSanitizer.
//!
//! The sanitizer sees the driver's calls of `memcpy` and `free`, but not the futexes and atomics that
//! order them. Those threads never touch the application's memory, so ignoring them hides none of its
//! races. Annotating each hand-off instead would order the application's threads through the shared
//! workers, and hide some.

use crate::Once;
use std::ffi::{CStr, c_char, c_int, c_void};

/// An annotation takes a file and a line, for the sanitizer's own debugging.
type Annotation = unsafe extern "C" fn(*const c_char, c_int);

#[derive(Clone, Copy)]
pub struct Sanitizer {
    begin: Annotation,
    end: Annotation,
}

impl Sanitizer {
    /// Looks for the sanitizer's runtime. This must run on the host's thread, which may hold the
    /// loader's lock while it waits for ours.
    pub fn find() -> Option<Self> {
        static FOUND: Once<Option<Sanitizer>> = Once::new();
        // The runtime has one switch for reads and writes alike.
        *FOUND.get_or_init(|| {
            let begin = annotation(c"AnnotateIgnoreWritesBegin")?;
            Some(Self { begin, end: annotation(c"AnnotateIgnoreWritesEnd")? })
        })
    }

    /// The sanitizer ignores this thread while the result lives.
    pub fn ignore_thread(self) -> Ignored {
        // SAFETY: the file is a terminated string that lives for ever.
        unsafe { (self.begin)(c"tegula".as_ptr(), 0) };
        Ignored(self)
    }
}

pub struct Ignored(Sanitizer);

impl Drop for Ignored {
    fn drop(&mut self) {
        // SAFETY: as in `ignore_thread`.
        unsafe { (self.0.end)(c"tegula".as_ptr(), 0) };
    }
}

fn annotation(name: &CStr) -> Option<Annotation> {
    // SAFETY: the name is terminated, and whatever defines it gives it this signature.
    unsafe {
        let address = libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
        if address.is_null() {
            // The host must not find our failure in its own `dlerror`.
            libc::dlerror();
        }
        std::mem::transmute::<*mut c_void, Option<Annotation>>(address)
    }
}
