//! Framebuffers.

use super::stage::Stage;
use glow::HasContext;

#[derive(Clone, Copy)]
pub struct Target {
    pub framebuffer: glow::Framebuffer,
    pub size: [i32; 2],
}

impl Target {
    /// A new framebuffer without attachments, now bound.
    pub fn new(gl: &Stage, size: [i32; 2]) -> Self {
        let target =
            Self { framebuffer: unsafe { gl.create_framebuffer() }.expect("a name"), size };
        target.bind(gl);
        target
    }

    /// RGBA8 colour and 24-bit depth, now bound.
    pub fn with_depth(gl: &Stage, size: [i32; 2], samples: i32) -> Self {
        let screen = Self::new(gl, size);
        screen.add_renderbuffer(gl, glow::COLOR_ATTACHMENT0, glow::RGBA8, samples);
        screen.add_renderbuffer(gl, glow::DEPTH_ATTACHMENT, glow::DEPTH_COMPONENT24, samples);
        screen
    }

    pub fn add_renderbuffer(self, gl: &Stage, attachment: u32, format: u32, samples: i32) {
        let (kind, [width, height]) = (glow::RENDERBUFFER, self.size);
        unsafe {
            let buffer = gl.create_renderbuffer().ok();
            gl.bind_renderbuffer(kind, buffer);
            gl.renderbuffer_storage_multisample(kind, samples, format, width, height);
            gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, attachment, kind, buffer);
        }
    }

    pub fn add_texture(
        self,
        gl: &Stage,
        attachment: u32,
        format: u32,
        filter: u32,
    ) -> glow::Texture {
        let texture = gl.texture(format, self.size, 1, filter);
        unsafe {
            gl.framebuffer_texture_2d(
                glow::FRAMEBUFFER,
                attachment,
                glow::TEXTURE_2D,
                Some(texture),
                0,
            );
        }
        texture
    }

    pub fn bind(self, gl: &Stage) {
        unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.framebuffer));
            gl.viewport(0, 0, self.size[0], self.size[1]);
        }
    }

    /// Binds and clears it.
    pub fn begin(self, gl: &Stage) {
        self.bind(gl);
        unsafe { gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT) };
    }

    /// Says that the bound framebuffer's depths are not needed again, as a careful program does.
    pub fn drop_depth(gl: &Stage) {
        unsafe { gl.invalidate_framebuffer(glow::FRAMEBUFFER, &[glow::DEPTH_ATTACHMENT]) };
    }

    /// Reads RGBA bytes.
    pub fn read(self, gl: &Stage, bytes: &mut Vec<u8>) {
        let [width, height] = self.size;
        bytes.resize((4 * width * height) as usize, 0);
        self.bind(gl);
        let data = glow::PixelPackData::Slice(Some(bytes));
        unsafe { gl.read_pixels(0, 0, width, height, glow::RGBA, glow::UNSIGNED_BYTE, data) };
    }
}
