//! `EGL_EXT_device_base`. The one device is the CPU.

use super::display::VENDOR;
use crate::boundary::Output;
use crate::egl::{self, Attrib, Int};
use crate::error::{Result, fail, require};
use crate::extensions;
use crate::handle::Handle;
use std::ffi::CStr;

fn check(device: Handle) -> Result<()> {
    require(device == Handle::DEVICE, egl::BAD_DEVICE_EXT, "the handle names no device")
}

pub fn list(capacity: Int, devices: Output<Handle>, count: Output<Int>) -> Result<()> {
    require(devices.is_null() || capacity > 0, egl::BAD_PARAMETER, "the array has no room")?;
    count.set(1)?;
    devices.set_if_given(Handle::DEVICE);
    Ok(())
}

pub fn query_attribute(device: Handle, _: Int, _: Output<Attrib>) -> Result<()> {
    check(device)?;
    fail(egl::BAD_ATTRIBUTE, "the device has no attributes")
}

pub fn query_string(device: Handle, name: Int) -> Result<Option<&'static CStr>> {
    check(device)?;
    match name {
        egl::EXTENSIONS => Ok(Some(extensions::DEVICE)),
        egl::VENDOR | egl::RENDERER_EXT => Ok(Some(VENDOR)),
        egl::DRM_RENDER_NODE_FILE_EXT => Ok(None),
        _ => fail(egl::BAD_PARAMETER, "not the name of a device's string"),
    }
}
