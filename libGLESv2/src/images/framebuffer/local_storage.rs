//! Pixel local storage (`EXT_shader_pixel_local_storage` and `EXT_shader_pixel_local_storage2`).
//!
//! While it is enabled, neither the draw framebuffer nor its attachments may change. Commands that
//! would change them call the `check_*_can_change` methods here.

use super::{AttachedObject, Framebuffer, FramebufferTarget};
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::images::renderbuffer::Renderbuffer;
use crate::images::texture::{Texture, TextureType};
use crate::limits::{MAX_COMBINED_LOCAL_STORAGE_BYTES, MAX_DRAW_BUFFERS, MAX_LOCAL_STORAGE_BYTES};
use crate::object::Handle;
use tegula_raster::LOCAL_STORAGE_WORDS;

// The widest colours and the whole storage fit together, so no framebuffer or draw has too much.
const _: () = assert!(
    MAX_DRAW_BUFFERS * size_of::<[f32; 4]>() as u32 + MAX_LOCAL_STORAGE_BYTES
        <= MAX_COMBINED_LOCAL_STORAGE_BYTES
);

impl Context {
    /// Starts or ends pixel local storage. The caller records the new state.
    pub fn switch_local_storage(&mut self, enable: bool) -> Result {
        match (self.state.uses_local_storage(), enable) {
            (false, true) => {
                let target = self.draw_target()?;
                let is_multisampled = target.samples > 1;
                ensure!(
                    !is_multisampled,
                    InvalidOperation,
                    "pixel local storage cannot be multisampled"
                );
                self.renderer.enable_local_storage(&target)?;
                if crate::settings().poison {
                    // Only the first extension promises zeros where the colour is zero.
                    let framebuffer = self.images.framebuffers.bound(FramebufferTarget::Draw);
                    let is_first_version = framebuffer.lock().local_storage_bytes == 0;
                    let except = target.colors[0].as_ref().filter(|_| is_first_version);
                    self.renderer.poison_local_storage(&target, except)?;
                }
            }
            (true, false) => self.renderer.disable_local_storage(),
            _ => {}
        }
        Ok(())
    }

    pub fn clear_pixel_local_storageui(
        &mut self,
        first: usize,
        count: usize,
        words: Input<u32>,
    ) -> Result {
        ensure!(
            first + count <= LOCAL_STORAGE_WORDS,
            InvalidValue,
            "{count} words from {first} on do not fit {LOCAL_STORAGE_WORDS}"
        );
        ensure!(
            self.state.uses_local_storage(),
            InvalidOperation,
            "pixel local storage is disabled"
        );
        let words = if words.is_null() { vec![0; count].into() } else { words.slice(count)? };
        let target = self.draw_target()?;
        Ok(self.renderer.clear_local_storage(&target, first, &words)?)
    }

    pub fn framebuffer_pixel_local_storage_size(
        &mut self,
        target: FramebufferTarget,
        bytes: u32,
    ) -> Result {
        ensure!(
            bytes <= MAX_LOCAL_STORAGE_BYTES && bytes.is_multiple_of(4),
            InvalidValue,
            "size {bytes} is not a multiple of 4 up to {MAX_LOCAL_STORAGE_BYTES}"
        );
        self.check_local_storage_is_off()?;
        self.images.framebuffers.bound(target).lock().local_storage_bytes = bytes;
        Ok(())
    }

    pub fn get_framebuffer_pixel_local_storage_size(&mut self, target: FramebufferTarget) -> i32 {
        self.images.framebuffers.bound(target).lock().local_storage_bytes.cast_signed()
    }

    pub(super) fn check_local_storage_is_off(&self) -> Result {
        let name = gl::Name(gl::SHADER_PIXEL_LOCAL_STORAGE_EXT);
        ensure!(!self.state.uses_local_storage(), InvalidOperation, "{name} is enabled");
        Ok(())
    }

    pub(super) fn check_framebuffer_can_change(&self, framebuffer: &Handle<Framebuffer>) -> Result {
        let is_drawn_to = framebuffer == self.images.framebuffers.bound(FramebufferTarget::Draw);
        if is_drawn_to { self.check_local_storage_is_off() } else { Ok(()) }
    }

    /// Checks that one level of the bound texture may be replaced, or all levels if `level` is
    /// `None`.
    pub fn check_bound_texture_can_change(&self, ty: TextureType, level: Option<u32>) -> Result {
        self.check_texture_can_change(self.images.units.bound(ty), level)
    }

    pub fn check_texture_can_change(
        &self,
        texture: &Handle<Texture>,
        level: Option<u32>,
    ) -> Result {
        self.check_attachments_can_change(|attached| {
            matches!(attached, AttachedObject::Texture(part)
                if part.texture == *texture && level.is_none_or(|level| level == part.level))
        })
    }

    pub fn check_renderbuffer_can_change(&self, renderbuffer: &Handle<Renderbuffer>) -> Result {
        self.check_attachments_can_change(|attached| attached.is_renderbuffer(renderbuffer))
    }

    fn check_attachments_can_change(&self, is_changed: impl Fn(&AttachedObject) -> bool) -> Result {
        if self.state.uses_local_storage() {
            let framebuffer = self.images.framebuffers.bound(FramebufferTarget::Draw).lock();
            if framebuffer.attachments.iter().flatten().any(is_changed) {
                return self.check_local_storage_is_off();
            }
        }
        Ok(())
    }
}
