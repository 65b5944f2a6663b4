//! Makes libglvnd's libGL and libOpenGL call us while one of our EGL contexts is current.
//!
//! Their functions jump through a table that libGLdispatch keeps for each thread. libglvnd's own
//! libEGL sets that table, but ours stands in its place, and so has to do the same. Going through
//! libglvnd's instead would hide `tegulaTakePassReports`, and change the errors and extension strings
//! that programs see.
//!
//! libGLdispatch's interface is meant for libglvnd's libEGL and libGLX. It has a version, which we
//! check as they do.

use crate::boundary::CText;
use crate::settings::settings;
use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::ptr::null_mut;
use tegula_host::sync::{Mutex, MutexGuard};
use tegula_host::{Once, warn};

const ABI_VERSION: c_int = 1;
/// The tag is neither libGLX's nor libEGL's, so both see that a context of another API is current.
const API_TAG: c_int = 0x7E;

/// `__GLdispatchThreadState`
#[derive(Clone, Copy)]
#[repr(C)]
struct ThreadState {
    api_tag: c_int,
    on_thread_exit: Option<extern "C" fn(*mut ThreadState)>,
    private: *mut c_void,
}

thread_local! {
    static THREAD_STATE: Cell<ThreadState> = const {
        Cell::new(ThreadState { api_tag: API_TAG, on_thread_exit: None, private: null_mut() })
    };
}

tegula_dl::functions! {
    struct Functions in c"libGLdispatch.so.0" {
        __glDispatchGetABIVersion() -> c_int;
        __glDispatchInit();
        __glDispatchFini();
        __glDispatchNewVendorID() -> c_int;
        __glDispatchCreateTable(extern "C" fn(CText, usize) -> *const c_void, usize) -> usize;
        __glDispatchCheckMultithreaded();
        __glDispatchGetCurrentThreadState() -> *mut ThreadState;
        __glDispatchMakeCurrent(*mut ThreadState, usize, c_int, *const c_void) -> u8;
        __glDispatchLoseCurrent();
    }
}

struct Dispatch {
    functions: Functions,
    table: usize,
    vendor: c_int,
}

/// libGLdispatch is loaded even if the program has not loaded libGL yet, since it may do so while a
/// context is current.
static DISPATCH: Once<Option<Dispatch>> = Once::new();

/// Whether the exit has given up our reference to libGLdispatch. The lock covers our calls to it.
static IS_RELEASED: Mutex<bool> = Mutex::new(false);

// SAFETY: the section holds functions that the C runtime calls after the `atexit` handlers.
#[unsafe(link_section = ".fini_array")]
#[used]
static AT_EXIT: extern "C" fn() = release;

impl Dispatch {
    fn load() -> Option<Self> {
        extern "C" fn find(name: CText, _: usize) -> *const c_void {
            name.as_str().and_then(tegula_gles::proc_address).unwrap_or_default()
        }
        let functions = Functions::load()?;
        // SAFETY: the functions have these types in this version, and `find` is never unloaded.
        unsafe {
            if (functions.__glDispatchGetABIVersion)() != ABI_VERSION {
                warn("this libglvnd is of an unknown version, so calls through libGL do nothing");
                return None;
            }
            (functions.__glDispatchInit)();
            let vendor = (functions.__glDispatchNewVendorID)();
            let table = (functions.__glDispatchCreateTable)(find, 0);
            (table != 0).then_some(Self { functions, table, vendor })
        }
    }
}

/// Takes or leaves this thread's table. One that libglvnd has set itself stays as it is.
pub fn set_current(is_current: bool) {
    let dispatch = DISPATCH.get_or_init(|| settings().serves_libgl.then(Dispatch::load).flatten());
    let Some(Dispatch { functions, table, vendor }) = dispatch else { return };
    let is_released = IS_RELEASED.lock();
    if *is_released {
        return;
    }
    let ours = THREAD_STATE.with(Cell::as_ptr);
    // SAFETY: the state has no destructor, so it lasts until libGLdispatch has seen the thread end.
    unsafe {
        (functions.__glDispatchCheckMultithreaded)();
        let present = (functions.__glDispatchGetCurrentThreadState)();
        if is_current && present.is_null() {
            (functions.__glDispatchMakeCurrent)(ours, *table, *vendor, std::ptr::null());
        } else if !is_current && present == ours {
            (functions.__glDispatchLoseCurrent)();
        }
    }
}

/// Keeps other threads out of libGLdispatch, whose own lock a forked child must not find taken.
pub fn lock() -> MutexGuard<'static, bool> {
    IS_RELEASED.lock()
}

/// Lets libGLdispatch free its memory, which leak checkers would report. A loaded libGL has a
/// reference of its own, and goes on working.
extern "C" fn release() {
    if let Some(Some(dispatch)) = DISPATCH.get()
        && let Some(mut is_released) = IS_RELEASED.try_lock()
    {
        *is_released = true;
        // SAFETY: `load` has taken the reference, and no call of ours follows.
        unsafe { (dispatch.functions.__glDispatchFini)() };
    }
}
