//! The images behind pixel local storage, which are touched only if a pass ends while it is on.

use super::framebuffer::Framebuffer;
use crate::format::Format;
use crate::resource::{Image, ImageLayout};
use tegula_host::OutOfMemory;

/// The 32-bit words of pixel local storage that each pixel has.
pub const LOCAL_STORAGE_WORDS: usize = 8;

#[derive(Default)]
pub(crate) struct LocalStorage {
    /// One image for each word, so that a word that no shader uses is never moved.
    images: Vec<Image>,
    pub is_enabled: bool,
}

impl LocalStorage {
    /// The images at the size of `framebuffer`. There are none while the storage is off.
    pub fn images_for(&mut self, framebuffer: &Framebuffer) -> Result<&[Image], OutOfMemory> {
        if !self.is_enabled {
            return Ok(&[]);
        }
        let flat = ImageLayout::flat(Format::R32Uint, framebuffer.width, framebuffer.height);
        let layout = ImageLayout { layers: framebuffer.layers.count(), ..flat };
        if self.images.first().is_none_or(|image| *image.layout() != layout) {
            self.images =
                (0..LOCAL_STORAGE_WORDS).map(|_| Image::new(layout)).collect::<Result<_, _>>()?;
        }
        Ok(&self.images)
    }
}
