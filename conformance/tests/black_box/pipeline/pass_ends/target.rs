//! Random framebuffers, and reading back all that they hold.

use super::{one_in, pick};
use glow::*;
use tegula_conformance::{Canvas, Random};

tegula_conformance::entry_points! {
    store_multisampled = glRenderbufferStorageMultisampleEXT(
        target: u32, samples: i32, format: u32, width: i32, height: i32
    );
    attach_multisampled = glFramebufferTexture2DMultisampleEXT(
        target: u32, attachment: u32, face: u32, texture: u32, level: i32, samples: i32
    );
    attach_views = glFramebufferTextureMultisampleMultiviewOVR(
        target: u32, attachment: u32, texture: u32, level: i32, samples: i32, first: i32, views: i32
    );
    store_multisampled_layers = glTexStorage3DMultisample(
        target: u32, samples: i32, format: u32, width: i32, height: i32, layers: i32, fixed: u8
    );
    copy_image = glCopyImageSubData(
        from: u32, from_target: u32, from_level: i32, from_x: i32, from_y: i32, from_z: i32,
        to: u32, to_target: u32, to_level: i32, to_x: i32, to_y: i32, to_z: i32,
        width: i32, height: i32, depth: i32
    );
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sampling {
    Single,
    Stored,
    /// By `EXT_multisampled_render_to_texture`.
    Implicit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Renderbuffer,
    /// Level 1 of a 2D texture.
    Level,
    Face,
    /// Both layers of an array.
    Layered,
    /// The last two of an array's three layers.
    Views,
}

#[derive(Debug)]
pub struct Config {
    pub sampling: Sampling,
    pub shape: Shape,
    pub size: [i32; 2],
    samples: i32,
    /// The attachment point, the format, and how much larger than the framebuffer the image is.
    pub attachments: Vec<(u32, u32, i32)>,
}

impl Config {
    pub fn new(random: &mut Random, sampling: Sampling, shape: Shape) -> Self {
        let colors =
            [RGBA8, RGB565, RGBA4, RGB10_A2, SRGB8_ALPHA8, R8, R11F_G11F_B10F, RGBA16F, RGBA32F];
        let others = [
            (DEPTH_ATTACHMENT, DEPTH_COMPONENT16),
            (DEPTH_ATTACHMENT, DEPTH_COMPONENT32F),
            (DEPTH_STENCIL_ATTACHMENT, DEPTH24_STENCIL8),
            (DEPTH_STENCIL_ATTACHMENT, DEPTH24_STENCIL8),
            (DEPTH_STENCIL_ATTACHMENT, DEPTH32F_STENCIL8),
            (STENCIL_ATTACHMENT, STENCIL_INDEX8),
        ];
        let mut attachments = vec![(COLOR_ATTACHMENT0, pick(random, &colors), 0)];
        let optional = [
            ((COLOR_ATTACHMENT1, pick(random, &colors)), one_in(random, 2)),
            ((COLOR_ATTACHMENT2, pick(random, &[RGBA8UI, RG32UI])), one_in(random, 3)),
            (pick(random, &others), !one_in(random, 8)),
        ];
        for ((point, format), _) in optional.into_iter().filter(|&(_, is_there)| is_there) {
            attachments.push((point, format, pick(random, &[0, 0, 7])));
        }
        let width = random.integer(30..140);
        let height = if shape == Shape::Face { width } else { random.integer(30..100) };
        let samples = if sampling == Sampling::Single { 0 } else { pick(random, &[4, 4, 8, 16]) };
        Self { sampling, shape, size: [width, height], samples, attachments }
    }

    pub fn draw_buffers(&self) -> [u32; 3] {
        let has = |point| self.attachments.iter().any(|attachment| attachment.0 == point);
        [COLOR_ATTACHMENT0, COLOR_ATTACHMENT1, COLOR_ATTACHMENT2]
            .map(|point| if has(point) { point } else { NONE })
    }

    /// The type of the images, and their attached level and layers.
    fn place(&self) -> (u32, i32, std::ops::Range<i32>) {
        match self.shape {
            Shape::Renderbuffer => (RENDERBUFFER, 0, 0..1),
            Shape::Level => (TEXTURE_2D, 1, 0..1),
            Shape::Face => (TEXTURE_CUBE_MAP, 0, 3..4),
            Shape::Layered if self.samples > 0 => (TEXTURE_2D_MULTISAMPLE_ARRAY, 0, 0..2),
            Shape::Layered => (TEXTURE_2D_ARRAY, 0, 0..2),
            Shape::Views => (TEXTURE_2D_ARRAY, 0, 1..3),
        }
    }
}

pub struct Target<'a> {
    gl: &'a Canvas,
    config: &'a Config,
    pub framebuffer: Option<Framebuffer>,
    /// The names of the attached textures or renderbuffers.
    images: Vec<std::num::NonZeroU32>,
}

impl<'a> Target<'a> {
    /// It stays bound.
    pub fn new(gl: &'a Canvas, config: &'a Config) -> Self {
        let framebuffer = unsafe { gl.create_framebuffer() }.ok();
        unsafe { gl.bind_framebuffer(FRAMEBUFFER, framebuffer) };
        let mut target = Self { gl, config, framebuffer, images: Vec::new() };
        for (index, &(_, format, margin)) in config.attachments.iter().enumerate() {
            target.images.push(target.new_image(format, config.size.map(|side| side + margin)));
            target.attach(index);
        }
        unsafe {
            gl.draw_buffers(&config.draw_buffers());
            assert_eq!(
                gl.check_framebuffer_status(FRAMEBUFFER),
                FRAMEBUFFER_COMPLETE,
                "{config:?}"
            );
        }
        target
    }

    fn new_image(&self, format: u32, [width, height]: [i32; 2]) -> std::num::NonZeroU32 {
        let (gl, samples, (ty, level, layers)) =
            (self.gl, self.config.samples, self.config.place());
        unsafe {
            if ty == RENDERBUFFER {
                let renderbuffer = gl.create_renderbuffer().unwrap();
                gl.bind_renderbuffer(ty, Some(renderbuffer));
                if self.config.sampling == Sampling::Implicit {
                    store_multisampled(ty, samples, format, width, height);
                } else {
                    gl.renderbuffer_storage_multisample(ty, samples, format, width, height);
                }
                return renderbuffer.0;
            }
            let texture = gl.create_texture().unwrap();
            gl.bind_texture(ty, Some(texture));
            match ty {
                TEXTURE_2D_MULTISAMPLE_ARRAY => {
                    store_multisampled_layers(ty, samples, format, width, height, layers.end, 1);
                    return texture.0;
                }
                TEXTURE_2D_ARRAY => gl.tex_storage_3d(ty, 1, format, width, height, layers.end),
                _ => gl.tex_storage_2d(ty, level + 1, format, width << level, height << level),
            }
            gl.tex_parameter_i32(ty, TEXTURE_MIN_FILTER, NEAREST_MIPMAP_NEAREST as i32);
            gl.tex_parameter_i32(ty, TEXTURE_MAG_FILTER, NEAREST as i32);
            texture.0
        }
    }

    /// Attaches one of the images to the draw framebuffer.
    pub fn attach(&self, index: usize) {
        let (gl, name, samples) = (self.gl, self.images[index], self.config.samples);
        let (target, point) = (DRAW_FRAMEBUFFER, self.config.attachments[index].0);
        let face = TEXTURE_CUBE_MAP_NEGATIVE_Y;
        match self.config.shape {
            Shape::Renderbuffer => unsafe {
                gl.framebuffer_renderbuffer(
                    target,
                    point,
                    RENDERBUFFER,
                    Some(NativeRenderbuffer(name)),
                );
            },
            Shape::Level => attach_multisampled(target, point, TEXTURE_2D, name.get(), 1, samples),
            Shape::Face => attach_multisampled(target, point, face, name.get(), 0, samples),
            Shape::Layered => unsafe {
                gl.framebuffer_texture(target, point, Some(NativeTexture(name)), 0);
            },
            Shape::Views => attach_views(target, point, name.get(), 0, samples, 1, 2),
        }
    }

    /// The first colour attachment, if it is a 2D texture.
    pub fn flat_texture(&self) -> Option<Texture> {
        (self.config.shape == Shape::Level).then_some(NativeTexture(self.images[0]))
    }

    /// Copies a rectangle of one attachment's first layer from another target.
    pub fn copy_from(&self, source: &Self, index: usize, [x, y, width, height]: [i32; 4]) {
        let (ty, level, layers) = self.config.place();
        let (from, to, z) = (source.images[index].get(), self.images[index].get(), layers.start);
        copy_image(from, ty, level, 0, 0, z, to, ty, level, x, y, z, width, height, 1);
    }

    /// Every layer of every colour attachment, resolved. It leaves the default framebuffer bound.
    pub fn pictures(&self) -> Vec<Vec<[u32; 4]>> {
        let colors = self.config.attachments.iter().zip(&self.images);
        let colors = colors.filter(|(it, _)| self.config.draw_buffers().contains(&it.0));
        let layers = |(&(_, format, _), &name)| {
            self.config.place().2.map(move |layer| self.picture(name, format, layer))
        };
        colors.flat_map(layers).collect()
    }

    fn picture(&self, name: std::num::NonZeroU32, format: u32, layer: i32) -> Vec<[u32; 4]> {
        let (gl, [width, height], (ty, level, _)) =
            (self.gl, self.config.size, self.config.place());
        let (read, point, texture) =
            (READ_FRAMEBUFFER, COLOR_ATTACHMENT0, Some(NativeTexture(name)));
        let (channels, kind) = match format {
            RGBA8UI | RG32UI => (RGBA_INTEGER, UNSIGNED_INT),
            R11F_G11F_B10F | RGBA16F | RGBA32F => (RGBA, FLOAT),
            RGB10_A2 => (RGBA, UNSIGNED_INT_2_10_10_10_REV),
            _ => (RGBA, UNSIGNED_BYTE),
        };
        let mut pixels = vec![[0; 4]; (width * height) as usize];
        unsafe {
            let [source, resolved] = [(); 2].map(|()| gl.create_framebuffer().unwrap());
            gl.bind_framebuffer(read, Some(source));
            match ty {
                RENDERBUFFER => {
                    gl.framebuffer_renderbuffer(read, point, ty, Some(NativeRenderbuffer(name)));
                }
                TEXTURE_2D => gl.framebuffer_texture_2d(read, point, ty, texture, level),
                TEXTURE_CUBE_MAP => {
                    gl.framebuffer_texture_2d(read, point, TEXTURE_CUBE_MAP_NEGATIVE_Y, texture, 0);
                }
                _ => gl.framebuffer_texture_layer(read, point, texture, level, layer),
            }
            let buffer = gl.create_renderbuffer().unwrap();
            gl.bind_renderbuffer(RENDERBUFFER, Some(buffer));
            gl.renderbuffer_storage(RENDERBUFFER, format, width, height);
            gl.bind_framebuffer(DRAW_FRAMEBUFFER, Some(resolved));
            gl.framebuffer_renderbuffer(DRAW_FRAMEBUFFER, point, RENDERBUFFER, Some(buffer));
            gl.disable(SCISSOR_TEST);
            gl.blit_framebuffer(
                0,
                0,
                width,
                height,
                0,
                0,
                width,
                height,
                COLOR_BUFFER_BIT,
                NEAREST,
            );
            gl.bind_framebuffer(read, Some(resolved));
            let data = PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut pixels)));
            gl.read_pixels(0, 0, width, height, channels, kind, data);
            [source, resolved].into_iter().for_each(|it| gl.delete_framebuffer(it));
            gl.delete_renderbuffer(buffer);
        }
        gl.assert_error(NO_ERROR);
        if ![FLOAT, UNSIGNED_INT].contains(&kind) {
            let words: &[u32] = bytemuck::cast_slice(&pixels);
            return words[..pixels.len()].iter().map(|&word| [word, 0, 0, 0]).collect();
        }
        pixels
    }
}

impl Drop for Target<'_> {
    fn drop(&mut self) {
        unsafe {
            self.gl.delete_framebuffer(self.framebuffer.unwrap());
            for &name in &self.images {
                match self.config.shape {
                    Shape::Renderbuffer => self.gl.delete_renderbuffer(NativeRenderbuffer(name)),
                    _ => self.gl.delete_texture(NativeTexture(name)),
                }
            }
        }
    }
}
