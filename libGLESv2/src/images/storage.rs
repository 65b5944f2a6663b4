//! The image of a texture level, a renderbuffer or a surface, together with its GL format.

use super::format::InternalFormat;
use crate::error::Result;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use tegula_raster::{Attachment, Image, ImageLayout};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Storage {
    pub format: InternalFormat,
    pub image: Image,
    /// All of the image's, except for a cube face or the target of an EGL image.
    pub layers: Range<u32>,
}

impl Storage {
    pub fn new(format: InternalFormat, extent: [u32; 3], samples: u32) -> Result<Self> {
        let [width, height, layers] = extent;
        let layout = ImageLayout { format: format.texels, width, height, layers, samples };
        Ok(Self { format, image: Image::new(layout)?, layers: 0..layers })
    }

    pub fn of_surface(image: Image) -> Option<Self> {
        let format = InternalFormat::of_surface(image.layout().format)?;
        Some(Self { format, image, layers: 0..1 })
    }

    pub fn extent(&self) -> [u32; 3] {
        let layout = self.image.layout();
        [layout.width, layout.height, self.layers.len() as u32]
    }

    pub fn is_empty(&self) -> bool {
        self.extent().contains(&0)
    }

    /// As GL counts them: none, unless the image is multisampled.
    pub fn samples(&self) -> u32 {
        match self.image.layout().samples {
            1 => 0,
            samples => samples,
        }
    }

    /// One of the layers, counted from the first.
    pub fn layer(&self, index: u32) -> Option<Self> {
        let layer = self.layers.clone().nth(index as usize)?;
        Some(Self { layers: layer..layer + 1, ..self.clone() })
    }

    /// The first layer.
    pub fn attachment(&self) -> Attachment {
        Attachment { image: self.image.clone(), layer: self.layers.start }
    }

    /// The sizes of red, green, blue, alpha, depth and stencil.
    pub fn bits(&self) -> [u8; 6] {
        let [red, green, blue, alpha] = self.format.color_bits();
        let texels = self.format.texels;
        [red, green, blue, alpha, texels.depth_bits(), texels.stencil_bits()]
    }
}

/// Counts the changes to textures and renderbuffers that may concern a framebuffer. That spares
/// them a list of their framebuffers, which may belong to other threads.
static REVISION: AtomicU64 = AtomicU64::new(0);

pub fn revision() -> u64 {
    REVISION.load(Ordering::Acquire)
}

/// Call it with the changed object still locked.
pub fn note_change() {
    REVISION.fetch_add(1, Ordering::Release);
}
