//! A current context, and a framebuffer to draw on.

use crate::Picture;
use glow::HasContext;
use std::cell::OnceCell;
use std::ops::Deref;

/// Starts out cleared to [`crate::CLEAR`], depth 1 and stencil 0, with the default GL state.
///
/// A GL error that no [`Canvas::assert_error`] took fails the test at the next read or at the end.
pub struct Canvas {
    pub width: i32,
    pub height: i32,
    /// RGBA8 colour, 24-bit depth and 8-bit stencil, in renderbuffers.
    pub framebuffer: glow::Framebuffer,
    pub(crate) plain_program: OnceCell<glow::Program>,
    pub context: tegula::Context,
}

impl Canvas {
    pub fn new(width: i32, height: i32) -> Self {
        Self::multisampled(width, height, 0)
    }

    pub fn multisampled(width: i32, height: i32, samples: i32) -> Self {
        let context = tegula::Context::builder().build().expect("a headless context");
        Self::on(context, width, height, samples)
    }

    /// `context` is current.
    pub fn on(context: tegula::Context, width: i32, height: i32, samples: i32) -> Self {
        let framebuffer = unsafe { context.create_framebuffer() }.unwrap();
        let canvas = Self { width, height, framebuffer, plain_program: OnceCell::new(), context };
        unsafe {
            canvas.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
            canvas.attach(glow::COLOR_ATTACHMENT0, glow::RGBA8, samples);
            canvas.attach(glow::DEPTH_STENCIL_ATTACHMENT, glow::DEPTH24_STENCIL8, samples);
            canvas.viewport(0, 0, width, height);
        }
        canvas.clear_all();
        canvas
    }

    /// Attaches a new renderbuffer of the canvas's size to the draw framebuffer.
    pub fn attach(&self, attachment: u32, format: u32, samples: i32) -> glow::Renderbuffer {
        let (target, width, height) = (glow::RENDERBUFFER, self.width, self.height);
        unsafe {
            let buffer = self.create_renderbuffer().unwrap();
            self.bind_renderbuffer(target, Some(buffer));
            self.renderbuffer_storage_multisample(target, samples, format, width, height);
            self.framebuffer_renderbuffer(glow::DRAW_FRAMEBUFFER, attachment, target, Some(buffer));
            buffer
        }
    }

    /// Clears colour, depth and stencil with the current clear values.
    pub fn clear_all(&self) {
        let all = glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT | glow::STENCIL_BUFFER_BIT;
        unsafe { self.clear(all) };
    }

    /// The read framebuffer's colours.
    #[track_caller]
    pub fn read(&self) -> Picture {
        let pixels = self.read_as(glow::RGBA, glow::UNSIGNED_BYTE);
        Picture { width: self.width, height: self.height, pixels }
    }

    /// The read framebuffer's pixels from the bottom up, such as `[f32; 4]` for `RGBA` and `FLOAT`.
    #[track_caller]
    pub fn read_as<Pixel: bytemuck::Pod>(&self, format: u32, kind: u32) -> Vec<Pixel> {
        let mut pixels = vec![Pixel::zeroed(); (self.width * self.height) as usize];
        let data = glow::PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut pixels)));
        unsafe { self.read_pixels(0, 0, self.width, self.height, format, kind, data) };
        self.assert_error(glow::NO_ERROR);
        pixels
    }

    /// The colours of a multisampled canvas, with each pixel's samples averaged.
    #[track_caller]
    pub fn resolve(&self) -> Picture {
        let (w, h) = (self.width, self.height);
        unsafe {
            let resolved = self.create_framebuffer().ok();
            self.bind_framebuffer(glow::DRAW_FRAMEBUFFER, resolved);
            self.attach(glow::COLOR_ATTACHMENT0, glow::RGBA8, 0);
            self.blit_framebuffer(0, 0, w, h, 0, 0, w, h, glow::COLOR_BUFFER_BIT, glow::NEAREST);
            self.bind_framebuffer(glow::READ_FRAMEBUFFER, resolved);
            let picture = self.read();
            self.bind_framebuffer(glow::FRAMEBUFFER, Some(self.framebuffer));
            picture
        }
    }

    /// Takes the pending error, which must be `expected`.
    #[track_caller]
    pub fn assert_error(&self, expected: u32) {
        let error = unsafe { self.get_error() };
        assert!(error == expected, "glGetError gave {error:#06x}, not {expected:#06x}");
    }
}

impl Deref for Canvas {
    type Target = glow::Context;

    fn deref(&self) -> &glow::Context {
        &self.context
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.context.make_current().unwrap();
            self.assert_error(glow::NO_ERROR);
        }
    }
}
