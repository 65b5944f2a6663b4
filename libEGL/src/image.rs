//! EGL images (section 3.9).

pub type SharedImage = tegula_raster::Attachment;
