//! EGL images (section 3.9).

use super::pointer::{AttributeList, Word};
use crate::display::Display;
use crate::egl::{self, Int};
use crate::error::{Result, fail, require};
use crate::handle::Handle;

pub fn create(
    display: Handle,
    context: Handle,
    _target: Int,
    _buffer: usize,
    _list: AttributeList<impl Word>,
) -> Result<Handle> {
    Display::lock(display)?.context(context)?;
    fail(egl::BAD_PARAMETER, "not a supported source of images")
}

pub fn destroy(display: Handle, image: Handle) -> Result<()> {
    let existed = Display::lock(display)?.images.remove(&image).is_some();
    require(existed, egl::BAD_PARAMETER, "the display has no such image")
}
