//! Finds the commands that depend on a pending pass, which must then run before them.

use super::pending_pass::PendingPass;
use crate::resource::{Image, RenderedImage, TextureBinding};
use crate::scene::{Draw, Framebuffer, Pipeline, RecordedDraw};
use std::sync::Arc;
use tegula_host::OutOfMemory;

impl PendingPass {
    pub fn renders_to(&self, framebuffer: &Arc<Framebuffer>) -> bool {
        Arc::ptr_eq(&self.scene.framebuffer, framebuffer) || self.scene.framebuffer == *framebuffer
    }

    /// Whether running the pass changes `image`.
    pub fn writes(&self, image: &Image) -> bool {
        self.scene.surfaces.holding(image).intersects(self.scene.written)
    }

    /// Whether the pass reads or changes `image` as an attachment.
    pub fn uses(&self, image: &Image) -> bool {
        self.scene.surfaces.holding(image).intersects(self.scene.read | self.scene.written)
    }

    /// Whether the pass writes any of `textures`, so that a shader must wait for it to sample them.
    pub fn is_sampled_by(&self, textures: &[TextureBinding]) -> bool {
        textures.iter().any(|binding| match binding {
            TextureBinding::Complete { texture, .. } => {
                texture.levels.iter().any(|level| self.writes(level))
            }
            TextureBinding::Buffer { .. } | TextureBinding::Incomplete { .. } => false,
        })
    }

    /// The images that a draw both binds to image units and renders to.
    pub fn rendered_images(
        &self,
        draw: &Draw,
        recorded: &RecordedDraw,
        pipeline: &Pipeline,
    ) -> Result<Vec<RenderedImage>, OutOfMemory> {
        let rendered = (0..).zip(draw.images).filter_map(|(slot, binding)| {
            let (image, bound) = (binding.as_ref()?.image()?, recorded.memory.image(slot)?);
            let is_rendered =
                self.scene.surfaces.holding(image).intersects(pipeline.fragment.written);
            is_rendered.then(|| RenderedImage::new(image, bound))
        });
        rendered.collect()
    }
}
