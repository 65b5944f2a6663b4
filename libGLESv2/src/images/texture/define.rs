//! Allocates the images of a mutable texture. A failure leaves the texture as it was.

use super::{Region, Texture};
use crate::error::Result;
use crate::images::format::InternalFormat;
use crate::images::storage::Storage;
use tegula_raster::Renderer;

/// How much of a new image its command writes. The rest is zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Initialization {
    Full,
    Partial,
}

impl Initialization {
    pub fn full_if(is_covered: bool) -> Self {
        if is_covered { Self::Full } else { Self::Partial }
    }
}

impl Texture {
    /// Replaces one image with a new one, which `fill` writes.
    pub(super) fn define(
        &mut self,
        renderer: &mut Renderer,
        region: &Region,
        format: InternalFormat,
        initialization: Initialization,
        fill: impl FnOnce(&mut Renderer, &Storage) -> Result,
    ) -> Result {
        self.redefine(renderer, |texture, renderer| {
            let storage = texture.storage_for_image(renderer, region, format, initialization)?;
            fill(renderer, &storage)?;
            texture.set_image(region.face, region.level, storage);
            Ok(())
        })
    }

    /// Runs `change` after orphaning the texture's EGL images, which gives the texture its own
    /// copies.
    pub(super) fn redefine(
        &mut self,
        renderer: &mut Renderer,
        change: impl FnOnce(&mut Self, &mut Renderer) -> Result,
    ) -> Result {
        self.check_mutable()?;
        if self.siblings.is_empty() {
            return change(self, renderer);
        }
        let copies = self.copy_images(renderer)?;
        let shared = std::mem::replace(&mut self.images, copies);
        let result = change(self, renderer);
        match result {
            Ok(()) => self.siblings.clear(),
            Err(_) => self.images = shared,
        }
        self.mark_changed();
        result
    }

    fn copy_images(&self, renderer: &mut Renderer) -> Result<Vec<Option<Storage>>> {
        let mut copy = self.empty_like();
        for (index, old) in (0..).zip(&self.images) {
            let Some(old) = old else { continue };
            let (face, level) = (index % self.ty.faces(), index / self.ty.faces());
            let new = copy.face_of(&copy.storage_for_level(level, old.format, old.extent())?, face);
            renderer.flush_image(&old.image)?;
            new.copy_from(old)?;
            copy.set_image(face, level, new);
        }
        Ok(copy.images)
    }

    /// Returns a texture that allocates as this one does, but has no memory to reuse.
    pub(super) fn empty_like(&self) -> Self {
        Self { decode_mode: self.decode_mode, ..Self::new(self.ty) }
    }

    /// Returns storage for one face of a level, and erases reused memory that will not be
    /// overwritten.
    pub(super) fn storage_for_image(
        &self,
        renderer: &mut Renderer,
        &Region { face, level, extent, .. }: &Region,
        format: InternalFormat,
        initialization: Initialization,
    ) -> Result<Storage> {
        let storage = self.face_of(&self.storage_for_level(level, format, extent)?, face);
        let is_reused = || self.faces(level).flatten().any(|old| old.image == storage.image);
        if initialization == Initialization::Partial && is_reused() {
            storage.erase(renderer)?;
        }
        Ok(storage)
    }

    /// Returns storage for all faces of a level. The level's current memory is reused if it fits,
    /// as it does when an application streams frames into a texture.
    pub(super) fn storage_for_level(
        &self,
        level: u32,
        format: InternalFormat,
        extent: [u32; 3],
    ) -> Result<Storage> {
        let ([width, height, depth], format) = (extent, self.decode_mode.apply(format));
        let fits = |old: &&Storage| {
            old.extent() == extent
                && (old.format.texels, old.format.compression)
                    == (format.texels, format.compression)
        };
        let layers = depth * self.ty.faces();
        match self.faces(level).flatten().find(fits) {
            Some(old) => Ok(Storage { format, layers: 0..layers, ..old.clone() }),
            None => Storage::new(format, [width, height, layers], 1),
        }
    }
}
