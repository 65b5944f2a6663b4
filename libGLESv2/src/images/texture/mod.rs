//! Texture objects.
//!
//! This file has the object and its images, `target.rs` the types of texture, and `units.rs` the
//! names and bindings. `upload.rs`, `compressed.rs`, `copy.rs`, `clear.rs`, `mipmap.rs` and
//! `multisample.rs` specify images, with the help of `region.rs` and `define.rs`. `buffer.rs` and
//! `view.rs` make textures of other objects' memory. `parameters.rs`, `level_parameters.rs` and
//! `decode_mode.rs` hold parameters, and `completeness.rs` decides what a draw samples.

mod buffer;
mod clear;
mod completeness;
mod compressed;
mod copy;
mod decode_mode;
mod define;
mod level_parameters;
mod mipmap;
mod multisample;
mod parameters;
mod region;
mod target;
mod units;
mod upload;
mod view;

pub use buffer::{BUFFER_OFFSET_ALIGNMENT, MAX_BUFFER_TEXELS};
pub use target::{ImageTarget, MAX_ARRAY_LAYERS, TextureType};
pub use units::TextureUnits;

use super::egl_image::EglImage;
use super::sampler::SamplerState;
use super::storage::{Storage, mark_changed};
use crate::error::Result;
use buffer::TextureBuffer;
use completeness::{SampledTexture, select_component};
use decode_mode::DecodeMode;
use parameters::DepthStencilMode;
use region::Region;
use std::sync::{Arc, Weak};
use tegula_raster::Swizzle;
use view::ViewRange;

/// A texture object.
///
/// The faces of a cube map's level that agree in size and texel format are layers of one image, so
/// a complete level is a single image.
pub struct Texture {
    pub ty: TextureType,
    /// The images, ordered by level and then by face, up to the last level that was ever defined.
    images: Vec<Option<Storage>>,
    /// The levels and layers that the texture has, once its storage is immutable.
    pub immutable: Option<ViewRange>,
    /// The EGL images that images of the texture were made into or taken from.
    pub siblings: Vec<Arc<EglImage>>,
    pub has_fixed_sample_locations: bool,
    /// A token that the attachments share which render to the texture with implicit samples.
    pub implicit_samples_token: Weak<()>,
    /// What a buffer texture has in place of images.
    pub buffer: TextureBuffer,
    sampler: SamplerState,
    base_level: u32,
    max_level: u32,
    swizzle: [Swizzle; 4],
    decode_mode: DecodeMode,
    depth_stencil_mode: DepthStencilMode,
    /// What draws sample, cached by the first draw after a change. `Some(None)` means that the base
    /// level is incomplete.
    sampled: Option<Option<SampledTexture>>,
}

impl Texture {
    pub fn new(ty: TextureType) -> Self {
        Self {
            ty,
            images: Vec::new(),
            immutable: None,
            siblings: Vec::new(),
            has_fixed_sample_locations: true,
            implicit_samples_token: Weak::new(),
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

    pub fn images(&self) -> impl Iterator<Item = &Storage> {
        self.images.iter().flatten()
    }

    fn index(&self, face: u32, level: u32) -> usize {
        level as usize * self.ty.faces() as usize + face as usize
    }

    fn faces(&self, level: u32) -> impl Iterator<Item = Option<&Storage>> {
        (0..self.ty.faces()).map(move |face| self.image(face, level))
    }

    /// Returns all layers of a level, or all its faces if they match each other.
    pub fn whole_level(&self, level: u32) -> Option<Storage> {
        let first = self.image(0, level)?;
        let end = first.layers.end + self.ty.faces() - 1;
        let whole = || Storage { layers: first.layers.start..end, ..first.clone() };
        self.level_matches(level, first, first.extent()).then(whole)
    }

    /// Returns the image that a sub-image command updates, after checking that `region` lies
    /// inside.
    fn image_containing(&self, region: &Region) -> Result<&Storage> {
        let Some(storage) = self.image(region.face, region.level) else {
            bail!(InvalidOperation, "level {} of the texture is not defined", region.level);
        };
        region.check_inside(storage)?;
        Ok(storage)
    }

    fn check_mutable(&self) -> Result {
        ensure!(self.immutable.is_none(), InvalidOperation, "the texture is immutable");
        Ok(())
    }

    fn set_image(&mut self, face: u32, level: u32, storage: Storage) {
        if self.image(face, level) != Some(&storage) {
            let (index, len) = (self.index(face, level), self.index(0, level + 1));
            self.images.resize(self.images.len().max(len), None);
            self.images[index] = Some(storage);
            self.mark_changed();
        }
    }

    /// Gives every face of a level its part of `whole`.
    fn set_level(&mut self, level: u32, whole: &Storage) {
        for face in 0..self.ty.faces() {
            self.set_image(face, level, self.face_of(whole, face));
        }
    }

    fn face_of(&self, whole: &Storage, face: u32) -> Storage {
        let start = whole.layers.start + face;
        let end = if self.ty == TextureType::Cube { start + 1 } else { whole.layers.end };
        Storage { layers: start..end, ..whole.clone() }
    }

    fn mark_changed(&mut self) {
        self.sampled = None;
        mark_changed();
    }

    /// Drops all images, and takes `image`, if it is given, as level 0.
    pub fn set_egl_image(&mut self, image: Option<Arc<EglImage>>) -> Result {
        self.check_mutable()?;
        self.images = vec![image.as_ref().map(|image| image.storage().clone())];
        self.siblings = Vec::from_iter(image);
        self.mark_changed();
        Ok(())
    }
}
