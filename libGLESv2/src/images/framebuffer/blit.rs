//! `glBlitFramebuffer` (ES 3.2, section 16.2.1).

use super::clear::ALL_BUFFER_BITS;
use super::{AttachmentPoint, FramebufferTarget};
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::images::storage::Storage;
use tegula_raster::transfer::{Aspect, Blit, blit};
use tegula_raster::{Filter, MAX_COLOR_TARGETS};

/// A source image and the target image that a blit copies it to.
struct BlitPair {
    source: Storage,
    target: Storage,
    aspect: Aspect,
}

impl BlitPair {
    fn check(&self, filter: Filter, resolves: bool) -> Result {
        let (source, target) = (self.source.format, self.target.format);
        let has_integers = source.texels.is_integer() || target.texels.is_integer();
        let reason = if self.source.attachment() == self.target.attachment() {
            "they are the same image"
        } else if self.aspect != Aspect::Color && source.sized != target.sized {
            "depth and stencil are not converted"
        } else if resolves && source.sized != target.sized {
            "a resolve does not convert"
        } else if has_integers && source.component_type() != target.component_type() {
            "integers are copied only to and from integers of the same signedness"
        } else if has_integers && filter == Filter::Linear {
            "integers are not filtered"
        } else {
            return Ok(());
        };
        let (source, target) = (Name(source.sized), Name(target.sized));
        bail!(InvalidOperation, "{source} cannot be blitted to {target}: {reason}")
    }
}

impl Context {
    /// Pairs up the buffers in `mask` that both framebuffers have.
    fn blit_pairs(&self, mask: u32) -> Vec<BlitPair> {
        let bindings = &self.images.framebuffers;
        let [color, depth, stencil] = {
            let read = bindings.bound(FramebufferTarget::Read).lock();
            [
                read.read_storage().filter(|_| mask & gl::COLOR_BUFFER_BIT != 0),
                read.storage(AttachmentPoint::DEPTH).filter(|_| mask & gl::DEPTH_BUFFER_BIT != 0),
                read.storage(AttachmentPoint::STENCIL)
                    .filter(|_| mask & gl::STENCIL_BUFFER_BIT != 0),
            ]
        };
        let draw = bindings.bound(FramebufferTarget::Draw).lock();
        let mut pairs = Vec::new();
        let mut add = |images: Option<(Storage, Storage)>, aspect| {
            pairs.extend(images.map(|(source, target)| BlitPair { source, target, aspect }));
        };
        for index in 0..MAX_COLOR_TARGETS {
            add(color.clone().zip(draw.draw_storage(index)), Aspect::Color);
        }
        let depth = depth.zip(draw.storage(AttachmentPoint::DEPTH));
        let stencil = stencil.zip(draw.storage(AttachmentPoint::STENCIL));
        if depth == stencil {
            add(depth, Aspect::DepthStencil);
        } else {
            add(depth, Aspect::Depth);
            add(stencil, Aspect::Stencil);
        }
        pairs
    }

    pub fn blit_framebuffer(
        &mut self,
        source_x0: i32,
        source_y0: i32,
        source_x1: i32,
        source_y1: i32,
        target_x0: i32,
        target_y0: i32,
        target_x1: i32,
        target_y1: i32,
        mask: u32,
        filter: Filter,
    ) -> Result {
        let source = [source_x0, source_y0, source_x1, source_y1];
        let target = [target_x0, target_y0, target_x1, target_y1];
        ensure!(mask & !ALL_BUFFER_BITS == 0, InvalidValue, "mask {mask:#x} has unknown bits");
        let is_filterable = filter == Filter::Nearest || mask & !gl::COLOR_BUFFER_BIT == 0;
        ensure!(is_filterable, InvalidOperation, "depth and stencil need GL_NEAREST");
        let read = self.images.framebuffers.bound(FramebufferTarget::Read).lock().source()?;
        let draw = self.draw_target()?;
        ensure!(draw.samples == 1, InvalidOperation, "the draw framebuffer is multisampled");
        let is_moved = read.samples != 1 && source != target;
        ensure!(!is_moved, InvalidOperation, "a resolve cannot move {source:?} to {target:?}");
        let pairs = self.blit_pairs(mask);
        pairs.iter().try_for_each(|pair| pair.check(filter, read.samples != 1))?;

        let convert_srgb = self.state.converts_srgb();
        let clip = self.state.scissor().unwrap_or(draw.bounds()).intersection(&draw.bounds());
        for BlitPair { source: from, target: to, aspect } in pairs {
            self.renderer.flush_image(&from.image)?;
            self.renderer.flush_image(&to.image)?;
            self.poison_tile_memory_if_attached(&to.image)?;
            let parameters = Blit { source, target, clip, filter, aspect, convert_srgb };
            blit(&from.attachment(), &to.attachment(), &parameters)?;
        }
        Ok(())
    }
}
