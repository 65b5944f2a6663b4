//! A context that lives for one input, so that the input alone repeats a finding.

use glow::HasContext;
use std::ops::Deref;
use std::rc::Rc;
use tegula_gles::{ContextAttributes, ContextHandle, Surface};
use tegula_raster::{Format, Image, ImageLayout};

/// The width and height of the default framebuffer.
pub const SIZE: i32 = 16;

/// The settings that spread an image over more memory.
pub const PIXEL_STORE: [u32; 8] = [
    glow::UNPACK_ROW_LENGTH,
    glow::UNPACK_IMAGE_HEIGHT,
    glow::UNPACK_SKIP_PIXELS,
    glow::UNPACK_SKIP_ROWS,
    glow::UNPACK_SKIP_IMAGES,
    glow::PACK_ROW_LENGTH,
    glow::PACK_SKIP_PIXELS,
    glow::PACK_SKIP_ROWS,
];

thread_local! {
    /// Loading the functions takes longer than most inputs, and they suit every context.
    static FUNCTIONS: Rc<glow::Context> = Rc::new(unsafe {
        glow::Context::from_loader_function(|name| {
            tegula_gles::proc_address(name).unwrap_or_default()
        })
    });
}

/// A session's context is current until it is dropped, and must not have been lost by then.
pub struct Session {
    functions: Rc<glow::Context>,
    owns_context: bool,
}

impl Session {
    pub fn new() -> Self {
        let attributes = ContextAttributes { lose_context_on_reset: true, ..Default::default() };
        ContextHandle::new(attributes, None).make_current().expect("the context is new");
        let image = |format| {
            Image::new(ImageLayout::flat(format, SIZE as u32, SIZE as u32)).expect("a small image")
        };
        let depth_stencil = Some(image(Format::Depth24Stencil8));
        let surface = Surface { color: image(Format::Rgba8Unorm), depth_stencil };
        tegula_gles::set_surfaces(Some(surface.clone()), Some(surface));
        Self { functions: FUNCTIONS.with(Rc::clone), owns_context: true }
    }

    /// Starts a session for whichever context EGL makes current. The thread must have none yet.
    pub fn of_current_context() -> Self {
        // glow reads the version string as it loads the functions.
        Self { functions: Rc::clone(&Self::new().functions), owns_context: false }
    }

    /// Takes the pending error, and gives whether there was none.
    pub fn succeeded(&self) -> bool {
        let error = unsafe { self.get_error() };
        assert_ne!(error, glow::CONTEXT_LOST, "the context is lost");
        error == glow::NO_ERROR
    }

    pub fn integer(&self, name: u32) -> i32 {
        unsafe { self.get_parameter_i32(name) }
    }

    /// Makes pixels go to and come from the caller's memory, without gaps.
    pub fn pack_tightly(&self) {
        unsafe {
            self.bind_buffer(glow::PIXEL_PACK_BUFFER, None);
            self.bind_buffer(glow::PIXEL_UNPACK_BUFFER, None);
            PIXEL_STORE.into_iter().for_each(|setting| self.pixel_store_i32(setting, 0));
        }
    }

    /// A new buffer that holds `bytes`, bound to `target`.
    pub fn buffer(&self, target: u32, bytes: &[u8]) -> Option<glow::Buffer> {
        unsafe {
            let buffer = self.create_buffer().ok();
            self.bind_buffer(target, buffer);
            self.buffer_data_u8_slice(target, bytes, glow::DYNAMIC_DRAW);
            buffer
        }
    }

    /// A new texture, bound to `target` of the active unit.
    pub fn texture(&self, target: u32) -> Option<glow::Texture> {
        unsafe {
            let texture = self.create_texture().ok();
            self.bind_texture(target, texture);
            texture
        }
    }

    /// Covers a new framebuffer of `uvec4` by `draw`, and gives its words.
    pub fn render_words(&self, draw: impl FnOnce()) -> Vec<u32> {
        use glow::*;
        let mut words = vec![0; (4 * SIZE * SIZE) as usize];
        unsafe {
            let target = self.create_renderbuffer().ok();
            self.bind_renderbuffer(RENDERBUFFER, target);
            self.renderbuffer_storage(RENDERBUFFER, RGBA32UI, SIZE, SIZE);
            self.bind_framebuffer(FRAMEBUFFER, self.create_framebuffer().ok());
            self.framebuffer_renderbuffer(FRAMEBUFFER, COLOR_ATTACHMENT0, RENDERBUFFER, target);
            draw();
            let pixels = PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut words)));
            self.read_pixels(0, 0, SIZE, SIZE, RGBA_INTEGER, UNSIGNED_INT, pixels);
        }
        assert!(self.succeeded(), "the draw fails");
        words
    }
}

impl Deref for Session {
    type Target = glow::Context;

    fn deref(&self) -> &glow::Context {
        &self.functions
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            unsafe { self.finish() };
            self.succeeded();
        }
        if self.owns_context {
            tegula_gles::release_current();
        }
    }
}
