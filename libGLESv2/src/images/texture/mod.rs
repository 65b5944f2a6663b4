//! Texture objects.

mod buffer;
mod completeness;
mod compressed;
mod copy;
mod decode;
mod level_parameters;
mod mipmap;
mod multisample;
mod parameters;
mod region;
mod target;
mod units;
mod upload;

pub use buffer::{BUFFER_OFFSET_ALIGNMENT, MAX_BUFFER_TEXELS};
pub use decode::write_blocks;
pub use target::{ImageTarget, MAX_ARRAY_LAYERS, TextureType};
pub use units::TextureUnits;

use super::egl_image::EglImage;
use super::format::InternalFormat;
use super::sampler::SamplerState;
use super::storage::{Storage, note_change};
use crate::error::Result;
use buffer::TextureBuffer;
use completeness::Sampled;
use decode::DecodeMode;
use parameters::DepthStencilMode;
use region::Region;
use std::sync::Arc;

use tegula_raster::{Renderer, Swizzle};

/// The faces of a cube map's level that agree in size and texel format are layers of one image, so
/// a complete level is a single image.
pub struct Texture {
    pub ty: TextureType,
    /// By level, then by face. It ends after the last level that was ever defined.
    images: Vec<Option<Storage>>,
    /// The number of levels, once the storage is immutable.
    pub immutable_levels: Option<u32>,
    /// The EGL images that images of the texture were made into or taken from.
    pub siblings: Vec<Arc<EglImage>>,
    pub has_fixed_sample_locations: bool,
    /// What a buffer texture has in place of images.
    pub buffer: TextureBuffer,
    sampler: SamplerState,
    base_level: u32,
    max_level: u32,
    swizzle: [Swizzle; 4],
    decode_mode: DecodeMode,
    depth_stencil_mode: DepthStencilMode,
    /// What draws read, worked out by the first after a change; `None` inside if incomplete.
    sampled: Option<Option<Sampled>>,
}

impl Texture {
    pub fn new(ty: TextureType) -> Self {
        Self {
            ty,
            images: Vec::new(),
            immutable_levels: None,
            siblings: Vec::new(),
            has_fixed_sample_locations: true,
            buffer: TextureBuffer::default(),
            sampler: match ty {
                TextureType::External => SamplerState::external(),
                _ if ty.is_multisampled() => SamplerState::nearest(),
                _ => SamplerState::default(),
            },
            base_level: 0,
            max_level: 1000,
            swizzle: Swizzle::IDENTITY,
            decode_mode: DecodeMode::Half,
            depth_stencil_mode: DepthStencilMode::Depth,
            sampled: None,
        }
    }

    pub fn image(&self, face: u32, level: u32) -> Option<&Storage> {
        self.images.get(self.index(face, level))?.as_ref()
    }

    fn index(&self, face: u32, level: u32) -> usize {
        level as usize * self.ty.faces() as usize + face as usize
    }

    fn faces(&self, level: u32) -> impl Iterator<Item = Option<&Storage>> {
        (0..self.ty.faces()).map(move |face| self.image(face, level))
    }

    /// All layers of a level, or all its faces if they are alike.
    pub fn whole_level(&self, level: u32) -> Option<Storage> {
        let first = self.image(0, level)?;
        let end = first.layers.end + self.ty.faces() - 1;
        let whole = || Storage { layers: first.layers.start..end, ..first.clone() };
        self.level_matches(level, first, first.extent()).then(whole)
    }

    /// The image that a command updates in part.
    fn image_around(&self, region: &Region) -> Result<&Storage> {
        let Some(storage) = self.image(region.face, region.level) else {
            bail!(InvalidOperation, "level {} of the texture is not defined", region.level);
        };
        region.check_inside(storage.extent())?;
        Ok(storage)
    }

    fn check_mutable(&self) -> Result {
        ensure!(self.immutable_levels.is_none(), InvalidOperation, "the texture is immutable");
        Ok(())
    }

    /// Replaces one image by one that `fill` writes.
    fn define(
        &mut self,
        renderer: &mut Renderer,
        region: &Region,
        format: InternalFormat,
        fill: impl FnOnce(&mut Renderer, &Storage) -> Result,
    ) -> Result {
        self.check_mutable()?;
        self.leave_siblings(renderer)?;
        let storage = self.storage_for(region.face, region.level, format, region.extent)?;
        fill(renderer, &storage)?;
        self.set_image(region.face, region.level, storage);
        Ok(())
    }

    /// Room for an image: the level's present memory if that fits, as it does when an application
    /// streams frames into a texture.
    fn storage_for(
        &self,
        face: u32,
        level: u32,
        format: InternalFormat,
        extent: [u32; 3],
    ) -> Result<Storage> {
        let ([width, height, layers], format) = (extent, self.decode_mode.apply(format));
        let fits = |old: &&Storage| {
            old.extent() == extent
                && (old.format.texels, old.format.compression)
                    == (format.texels, format.compression)
        };
        let level = match self.faces(level).flatten().find(fits) {
            Some(old) => old.clone(),
            None => Storage::new(format, [width, height, layers * self.ty.faces()], 1)?,
        };
        Ok(Storage { format, layers: face..face + layers, ..level })
    }

    fn set_image(&mut self, face: u32, level: u32, storage: Storage) {
        if self.image(face, level) != Some(&storage) {
            let (index, len) = (self.index(face, level), self.index(0, level + 1));
            self.images.resize(self.images.len().max(len), None);
            self.images[index] = Some(storage);
            self.note_change();
        }
    }

    /// Gives every face of a level its part of the image that holds the first.
    fn set_level(&mut self, level: u32, first: &Storage) {
        for face in 0..self.ty.faces() {
            let layers = face..face + first.layers.end;
            self.set_image(face, level, Storage { layers, ..first.clone() });
        }
    }

    fn note_change(&mut self) {
        self.sampled = None;
        note_change();
    }

    /// Drops all images, and takes an EGL image as level 0.
    pub fn adopt(&mut self, image: Option<Arc<EglImage>>) -> Result {
        self.check_mutable()?;
        self.images = vec![image.as_ref().map(|image| image.storage().clone())];
        self.siblings = Vec::from_iter(image);
        self.note_change();
        Ok(())
    }

    /// Gives the texture copies of the images that it shares through EGL.
    fn leave_siblings(&mut self, renderer: &mut Renderer) -> Result {
        if !self.siblings.is_empty() {
            self.rebuild(self.decode_mode, |old, new| {
                renderer.settle(&old.image)?;
                new.copy_from(old)
            })?;
        }
        Ok(())
    }

    /// Moves every image to new memory, which `fill` writes. A failure changes nothing.
    fn rebuild(
        &mut self,
        decode_mode: DecodeMode,
        mut fill: impl FnMut(&Storage, &Storage) -> Result,
    ) -> Result {
        let mut rebuilt = Self { decode_mode, ..Self::new(self.ty) };
        for (index, old) in (0..).zip(&self.images) {
            let Some(old) = old else { continue };
            let (face, level) = (index % self.ty.faces(), index / self.ty.faces());
            let new = rebuilt.storage_for(face, level, old.format, old.extent())?;
            fill(old, &new)?;
            rebuilt.set_image(face, level, new);
        }
        (self.images, self.decode_mode) = (rebuilt.images, decode_mode);
        self.siblings.clear();
        self.note_change();
        Ok(())
    }
}
