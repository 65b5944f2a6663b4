//! Framebuffer names, and the draw and read bindings.

use super::{AttachedObject, AttachmentPoint, Framebuffer};
use crate::boundary::{Input, Output};
use crate::context::{Context, Surface};
use crate::error::Result;
use crate::images::storage::Storage;
use crate::object::{Handle, NameTable};

gl_enum! {
    pub enum FramebufferTarget {
        Draw = DRAW_FRAMEBUFFER,
        Read = READ_FRAMEBUFFER,
        /// `GL_FRAMEBUFFER` means the draw framebuffer, except in `glBindFramebuffer`.
        Both = FRAMEBUFFER,
    }
}

struct FramebufferBinding {
    bound: Handle<Framebuffer>,
    /// The default framebuffer. Each binding has its own, since EGL may give the draw and read
    /// bindings different surfaces.
    default: Handle<Framebuffer>,
}

impl Default for FramebufferBinding {
    fn default() -> Self {
        let default = Handle::new(0, Framebuffer::new_default());
        Self { bound: default.clone(), default }
    }
}

impl FramebufferBinding {
    fn bind(&mut self, object: Option<&Handle<Framebuffer>>) {
        self.bound = object.unwrap_or(&self.default).clone();
    }

    fn set_surface(&self, surface: Option<Surface>) {
        let (color, other) = surface.map(|surface| (surface.color, surface.depth_stencil)).unzip();
        let other = other.flatten().and_then(Storage::of_surface);
        let mut framebuffer = self.default.lock();
        for (point, storage) in [
            (AttachmentPoint::color(0), color.and_then(Storage::of_surface)),
            (AttachmentPoint::DEPTH, other.clone().filter(|storage| storage.format.has_depth())),
            (AttachmentPoint::STENCIL, other.filter(|storage| storage.format.has_stencil())),
        ] {
            framebuffer.attach(point, storage.map(AttachedObject::Surface));
        }
        // The cached render target would otherwise keep the previous surface's images alive.
        framebuffer.refresh();
    }
}

#[derive(Default)]
pub struct FramebufferBindings {
    pub names: NameTable<Framebuffer>,
    draw: FramebufferBinding,
    read: FramebufferBinding,
}

impl FramebufferBindings {
    #[inline]
    pub fn bound(&self, target: FramebufferTarget) -> &Handle<Framebuffer> {
        match target {
            FramebufferTarget::Draw | FramebufferTarget::Both => &self.draw.bound,
            FramebufferTarget::Read => &self.read.bound,
        }
    }

    pub(super) fn draw_default(&self) -> &Handle<Framebuffer> {
        &self.draw.default
    }

    /// Deleting an image detaches it from the bound framebuffers, and from no others.
    pub fn detach_from_bound(&self, is_deleted: impl Fn(&AttachedObject) -> bool) {
        for binding in [&self.draw, &self.read] {
            let mut framebuffer = binding.bound.lock();
            for point in AttachmentPoint::all() {
                if framebuffer.attached(point).is_some_and(&is_deleted) {
                    framebuffer.attach(point, None);
                    framebuffer.refresh();
                }
            }
        }
    }
}

impl Context {
    pub fn set_default_framebuffers(&mut self, draw: Option<Surface>, read: Option<Surface>) {
        self.images.framebuffers.draw.set_surface(draw);
        self.images.framebuffers.read.set_surface(read);
    }

    pub fn gen_framebuffers(&mut self, count: usize, names: Output<u32>) -> Result {
        self.images.framebuffers.names.generate(count, names)
    }

    pub fn delete_framebuffers(&mut self, count: usize, names: Input<u32>) -> Result {
        let table = &self.images.framebuffers.names;
        let deleted = table.delete_if(count, names, |it| self.check_framebuffer_can_change(it))?;
        let FramebufferBindings { draw, read, .. } = &mut self.images.framebuffers;
        for binding in [draw, read] {
            if deleted.contains(&binding.bound) {
                binding.bind(None);
            }
        }
        deleted.iter().try_for_each(|framebuffer| {
            let samples_refs = std::mem::take(&mut framebuffer.lock().samples_refs);
            self.release_samples(samples_refs)
        })
    }

    pub fn is_framebuffer(&mut self, name: u32) -> bool {
        self.images.framebuffers.names.get(name).is_some()
    }

    pub fn bind_framebuffer(&mut self, target: FramebufferTarget, name: u32) -> Result {
        if target != FramebufferTarget::Read && name != self.images.framebuffers.draw.bound.name() {
            self.check_local_storage_is_off()?;
            self.poison_samples()?;
        }
        let bindings = &mut self.images.framebuffers;
        let object = bindings.names.get_or_create(name, Framebuffer::new_object)?;
        if target != FramebufferTarget::Read {
            bindings.draw.bind(object.as_ref());
        }
        if target != FramebufferTarget::Draw {
            bindings.read.bind(object.as_ref());
        }
        Ok(())
    }
}
