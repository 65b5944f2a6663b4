//! Images shared through EGL: OES_EGL_image, EGL_KHR_gl_image and `eglBindTexImage`.

use super::renderbuffer::RenderbufferTarget;
use super::storage::Storage;
use super::texture::{ImageTarget, Texture, TextureType};
use crate::context::Context;
use crate::current::{Command, ContextHandle, dispatch};
use crate::error::Result;
use crate::gl::Name;
use crate::object::WeakHandle;
use crate::typed_enum::GlEnum;
use std::sync::Arc;
use tegula_host::Once;
use tegula_raster::Image;

/// The storage behind an `EGLImage`, which is one layer of an image. The EGL handle and each
/// sibling hold one reference to it.
#[derive(Debug)]
pub struct EglImage(Storage);

/// Why a GL object cannot become an `EGLImage`. Each variant is named for its EGL error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExportError {
    /// The object does not exist, is incomplete or multisampled, or lacks the layer.
    BadParameter,
    /// The texture has no such level.
    BadMatch,
    /// The image is an `EGLImage` sibling already.
    BadAccess,
}

type Export = std::result::Result<Arc<EglImage>, ExportError>;
type Resolver = fn(usize) -> Option<Arc<EglImage>>;

static RESOLVER: Once<Resolver> = Once::new();

/// Registers the function with which GL finds the image behind an `EGLImage` handle.
pub fn set_image_resolver(resolver: Resolver) {
    RESOLVER.get_or_init(|| resolver);
}

fn resolve(handle: usize) -> Result<Arc<EglImage>> {
    let image = RESOLVER.get().and_then(|resolver| resolver(handle));
    image.ok_or_else(|| error!(InvalidValue, "{handle:#x} is not an EGL image"))
}

/// A pbuffer's colour buffer, bound by `eglBindTexImage` as the only image of a texture.
pub struct BoundSurface {
    texture: WeakHandle<Texture>,
    image: Arc<EglImage>,
}

impl BoundSurface {
    /// Binds `color` to the current context's 2D texture. Returns `None` if no context is current
    /// or the texture is immutable.
    pub fn bind(color: Image) -> Option<Self> {
        let image = Arc::new(EglImage(Storage::of_surface(color)?));
        dispatch(&Command { name: "eglBindTexImage", runs_when_lost: false }, None, |context| {
            let texture = context.images.units.bound(TextureType::D2);
            texture.lock().set_egl_image(Some(Arc::clone(&image)))?;
            Ok(Some(Self { texture: WeakHandle::new(texture), image }))
        })
    }

    /// Returns whether the binding still holds. Deleting or redefining the texture also ends it.
    pub fn is_bound(&self) -> bool {
        self.image.is_shared()
    }

    /// Ends the binding, which leaves the texture without images if it still has this one.
    pub fn release(self) {
        if let Some(texture) = self.texture.upgrade().filter(|_| self.is_bound()) {
            texture.lock().set_egl_image(None).ok();
        }
    }
}

impl EglImage {
    pub(super) fn storage(&self) -> &Storage {
        &self.0
    }

    /// Returns whether anything besides the caller still refers to the image.
    fn is_shared(self: &Arc<Self>) -> bool {
        Arc::strong_count(self) > 1
    }
}

impl ContextHandle {
    /// Makes an `EGLImage` of one layer of a texture level (EGL_KHR_gl_image).
    ///
    /// `target` is `GL_TEXTURE_2D`, a cube face or `GL_TEXTURE_3D`.
    pub fn export_texture(&self, target: u32, name: u32, level: u32, layer: u32) -> Export {
        let target = ImageTarget::from_gl(target).ok_or(ExportError::BadParameter)?;
        let texture = self.shared.images.textures.get(name).ok_or(ExportError::BadParameter)?;
        let mut texture = texture.lock();
        let is_usable = texture.ty == target.ty
            && (texture.is_complete() || level == 0 && texture.has_only_level_zero());
        if !is_usable {
            return Err(ExportError::BadParameter);
        }
        let storage = texture.image(target.face, level).ok_or(ExportError::BadMatch)?;
        let storage = storage.slice(layer, 1).ok_or(ExportError::BadParameter)?;
        texture.siblings.retain(EglImage::is_shared);
        if texture.siblings.iter().any(|sibling| sibling.0 == storage) {
            return Err(ExportError::BadAccess);
        }
        let image = Arc::new(EglImage(storage));
        texture.siblings.push(Arc::clone(&image));
        Ok(image)
    }

    /// Makes an `EGLImage` of a single-sampled renderbuffer (EGL_KHR_gl_image).
    pub fn export_renderbuffer(&self, name: u32) -> Export {
        let found = self.shared.images.renderbuffers.get(name).ok_or(ExportError::BadParameter)?;
        let mut renderbuffer = found.lock();
        let storage = renderbuffer.storage.clone().filter(|storage| storage.samples() == 0);
        let storage = storage.ok_or(ExportError::BadParameter)?;
        if renderbuffer.sibling.as_ref().is_some_and(EglImage::is_shared) {
            return Err(ExportError::BadAccess);
        }
        Ok(Arc::clone(renderbuffer.sibling.insert(Arc::new(EglImage(storage)))))
    }
}

impl Context {
    pub fn egl_image_target_texture_2d(&mut self, ty: TextureType, handle: usize) -> Result {
        let is_flat = matches!(ty, TextureType::D2 | TextureType::External);
        ensure!(is_flat, InvalidEnum, "{} cannot take an EGL image", Name(ty.to_gl()));
        self.check_bound_texture_can_change(ty, None)?;
        self.images.units.bound(ty).lock().set_egl_image(Some(resolve(handle)?))
    }

    pub fn egl_image_target_renderbuffer_storage(
        &mut self,
        _: RenderbufferTarget,
        handle: usize,
    ) -> Result {
        let image = resolve(handle)?;
        let mut storage = image.0.clone();
        let format = &mut storage.format;
        ensure!(
            format.is_renderable(),
            InvalidOperation,
            "{} is not renderable",
            Name(format.name)
        );
        format.name = format.sized;
        self.renderbuffer_to_define()?.define(storage, Some(image));
        Ok(())
    }
}
