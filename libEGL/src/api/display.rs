//! Initialization and versioning (sections 3.2 and 3.3).

use crate::boundary::{AttributeList, Output, Word};
use crate::display::Display;
use crate::egl::{self, Int};
use crate::error::{Result, fail, require};
use crate::extensions::{self, c_string};
use crate::handle::Handle;
use crate::platform::NativeDisplay;
use std::ffi::CStr;

pub const VENDOR: &CStr = c"Tegula";
const VERSION: &CStr = c_string(concat!("1.5 Tegula ", env!("CARGO_PKG_VERSION"), "\0"));

fn display_of(native: NativeDisplay) -> &'static Display {
    crate::fork::install_handlers();
    crate::hooks::install();
    Display::of(native)
}

pub fn get(native: usize) -> Result<Handle> {
    Ok(display_of(NativeDisplay::guess(native)).handle)
}

pub fn get_on_platform(
    platform: Int,
    native: usize,
    list: AttributeList<impl Word>,
) -> Result<Handle> {
    Ok(display_of(NativeDisplay::on_platform(platform, native, &list.read())?).handle)
}

pub fn initialize(display: Handle, major: Output<Int>, minor: Output<Int>) -> Result<()> {
    Display::find(display)?.initialize()?;
    major.set_if_given(1);
    minor.set_if_given(5);
    Ok(())
}

pub fn terminate(display: Handle) -> Result<()> {
    Display::find(display).map(Display::terminate)
}

pub fn query_string(display: Handle, name: Int) -> Result<&'static CStr> {
    match (display, name) {
        (Handle::NONE, egl::EXTENSIONS) => return Ok(extensions::CLIENT),
        (Handle::NONE, egl::VERSION) => return Ok(VERSION),
        _ => Display::check(display)?,
    }
    match name {
        egl::CLIENT_APIS => Ok(c"OpenGL_ES"),
        egl::EXTENSIONS => Ok(extensions::DISPLAY),
        egl::VENDOR => Ok(VENDOR),
        egl::VERSION => Ok(VERSION),
        _ => fail(egl::BAD_PARAMETER, "not the name of a string"),
    }
}

pub fn query_attribute(display: Handle, name: Int, value: Output<Handle>) -> Result<()> {
    Display::check(display)?;
    require(name == egl::DEVICE_EXT, egl::BAD_ATTRIBUTE, "not a display attribute")?;
    value.set(Handle::DEVICE)
}
