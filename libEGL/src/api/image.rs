//! EGL images (section 3.9).

use crate::boundary::{AttributeList, Word};
use crate::display::{Display, insert_object};
use crate::egl::{self, Int};
use crate::error::{Result, require};
use crate::handle::Handle;
use crate::image;

pub fn create(
    display: Handle,
    context: Handle,
    target: Int,
    buffer: usize,
    list: AttributeList<impl Word>,
) -> Result<Handle> {
    let context = Display::lock(display)?.context(context)?;
    // Other contexts that use the image cannot see what this one has pending.
    tegula_gles::finish();
    let image = image::export(&context, target, buffer.try_into().unwrap_or(0), &list.read())?;
    insert_object(&mut Display::lock(display)?.images, Handle::unique(), image)
}

pub fn destroy(display: Handle, image: Handle) -> Result<()> {
    let existed = Display::lock(display)?.images.remove(&image).is_some();
    require(existed, egl::BAD_PARAMETER, "the display has no such image")
}
