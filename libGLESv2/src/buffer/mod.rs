//! Buffer objects.

use crate::error::Result;
use crate::object::Handle;

pub struct Buffer {
    pub storage: tegula_raster::Buffer,
}

impl Buffer {
    pub fn check_unmapped(&self) -> Result {
        Ok(())
    }
}

#[derive(Default)]
pub struct BufferBindings {
    pub pixel_pack: Option<Handle<Buffer>>,
    pub pixel_unpack: Option<Handle<Buffer>>,
}
