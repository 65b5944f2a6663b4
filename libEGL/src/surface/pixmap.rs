//! Pixmap surfaces. The pixmap is in the server, so we render to a copy, and bring the two up to
//! date at the points where EGL orders native and GL drawing (section 3.8).

use super::{State, Surface, SurfaceKind};
use crate::error::Result;
use crate::platform::Presentation;

impl Surface {
    /// Takes over what the window system has drawn. Nothing may be pending that renders here.
    pub fn read_pixmap(&self) -> Result<()> {
        self.write_pixmap()?;
        if let State { buffers, drawable: Some(pixmap), in_pixmap, .. } = &mut *self.state.lock()
            && self.kind == SurfaceKind::Pixmap
        {
            *in_pixmap = None;
            pixmap.read(&mut buffers.color().write()?)?;
            *in_pixmap = Some(buffers.color().read());
        }
        Ok(())
    }

    /// Hands over what GL has finished. If that is nothing, newer native drawing is left alone.
    pub(super) fn write_pixmap(&self) -> Result<()> {
        if let State { buffers, drawable: Some(pixmap), in_pixmap: Some(known), .. } =
            &mut *self.state.lock()
        {
            // An image that is written while it has a reader gets new memory.
            let present = buffers.color().read();
            if !std::ptr::eq(present.bytes(), known.bytes()) {
                buffers.present(&mut **pixmap, None, Presentation::default())?;
                pixmap.wait()?;
                *known = present;
            }
        }
        Ok(())
    }
}
