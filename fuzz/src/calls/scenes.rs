//! Runs of calls that belong together, such as those that make a complete framebuffer.

use super::pointers::section;
use super::{Caller, enums, formats};
use crate::registry::{self, command};
use glow::*;
use std::sync::LazyLock;

static TARGETS: LazyLock<Vec<u32>> = LazyLock::new(|| enums::values(enums::TEXTURES));
static PRIMITIVES: LazyLock<Vec<u32>> = LazyLock::new(|| enums::values(enums::PRIMITIVES));
static FORMATS: LazyLock<Vec<u32>> = LazyLock::new(|| enums::values(enums::SIZED_FORMATS));
static COMPRESSED: LazyLock<Vec<u32>> = LazyLock::new(|| enums::values("COMPRESSED_*"));

const INDEXED_BUFFERS: [u32; 4] =
    [UNIFORM_BUFFER, SHADER_STORAGE_BUFFER, ATOMIC_COUNTER_BUFFER, TRANSFORM_FEEDBACK_BUFFER];

#[derive(Clone, Copy, Default)]
pub struct Texture {
    pub name: u32,
    pub target: u32,
    pub format: u32,
}

impl Caller<'_> {
    /// Names some objects of every kind, and leaves a state in which draws work.
    pub(crate) fn open(&mut self) {
        let generators =
            registry::COMMANDS.iter().filter(|it| registry::matches("glGen*s", it.name));
        for generator in generators {
            unsafe { generator.run(&[3, self.output.as_mut_ptr() as u64]) };
        }
        self.use_program();
        self.feed_vertices();
        self.fill_indexed_buffers();
        self.make_texture();
    }

    pub(crate) fn scene(&mut self) {
        match self.choices.below(12) {
            0 => self.use_program(),
            1 => self.feed_vertices(),
            2 => self.fill_indexed_buffers(),
            3..6 => self.make_texture(),
            6..8 => self.attach_texture(),
            8 => self.draw_from_client_arrays(),
            9 => self.write_through_mapping(),
            10 => self.use_pipeline(),
            _ => _ = self.call(command("glBeginTransformFeedback")),
        }
    }

    /// Of a kind of primitive that most programs take.
    pub(crate) fn draw(&mut self) {
        let modes = [TRIANGLES, TRIANGLES, TRIANGLE_STRIP, LINE_STRIP, POINTS, PATCHES];
        let (mode, first, count) = (self.choices.pick(&modes), self.index(), 3 + self.size());
        unsafe { self.gl.draw_arrays(mode, first as i32, count as i32) };
    }

    fn use_program(&mut self) {
        self.program = self.gl.install(self.choices.pick(&self.programs)).0.get();
    }

    /// Each stage comes from a separable program of its own.
    fn use_pipeline(&mut self) {
        let (gl, text) = (&self.gl, self.choices.pick(&self.programs));
        unsafe {
            gl.use_program(None);
            let pipeline = 1 + self.choices.below(3) as u64;
            command("glBindProgramPipeline").run(&[pipeline]);
            for shader in text.split('@').skip(1) {
                let Ok(program) = gl.build(&format!("@separable\n@{shader}")) else { continue };
                self.program = program.0.get();
                let stages = [
                    VERTEX_SHADER_BIT,
                    TESS_CONTROL_SHADER_BIT,
                    TESS_EVALUATION_SHADER_BIT,
                    GEOMETRY_SHADER_BIT,
                    FRAGMENT_SHADER_BIT,
                    COMPUTE_SHADER_BIT,
                ];
                let headings =
                    ["vertex", "control", "evaluation", "geometry", "fragment", "compute"];
                for (stage, _) in stages.iter().zip(headings).filter(|it| shader.starts_with(it.1))
                {
                    command("glUseProgramStages").run(&[
                        pipeline,
                        (*stage).into(),
                        self.program.into(),
                    ]);
                }
            }
        }
    }

    fn feed_vertices(&mut self) {
        let gl = &self.gl;
        unsafe {
            if self.choices.one_in(2) {
                gl.bind_vertex_array(gl.create_vertex_array().ok());
            }
            gl.buffer(ELEMENT_ARRAY_BUFFER, section(1 + self.choices.below(4)));
            gl.buffer(ARRAY_BUFFER, section(self.choices.pick(&[0, 0, 0, 4])));
            for location in 0..2 {
                gl.vertex_attrib_pointer_f32(location, 4, FLOAT, false, 0, 16 * location as i32);
                gl.enable_vertex_attrib_array(location);
            }
        }
    }

    fn fill_indexed_buffers(&mut self) {
        for target in INDEXED_BUFFERS {
            let bytes = &section(self.choices.below(5))[..self.choices.pick(&[4096, 4096, 64, 4])];
            unsafe { self.gl.bind_buffer_base(target, 0, self.gl.buffer(target, bytes)) };
        }
    }

    pub(crate) fn make_texture(&mut self) {
        let target = if self.choices.one_in(2) { self.choices.pick(&TARGETS) } else { TEXTURE_2D };
        let format = match self.choices.below(6) {
            0 | 1 => RGBA8,
            2 => self.choices.pick(&COMPRESSED),
            _ => self.choices.pick(&FORMATS),
        };
        let [width, height, depth] = [(); 3].map(|()| self.size() as i32);
        let levels = 1 + self.choices.below(1 + width.max(1).ilog2() as usize) as i32;
        let (gl, samples) = (&self.gl, self.choices.pick(&[4, 4, 8, 16]));
        let Some(texture) = gl.texture(target) else { return };
        self.texture = Texture { name: texture.0.get(), target, format };
        unsafe {
            match target {
                TEXTURE_2D if self.choices.one_in(2) => {
                    let ([layout, ty], sized) = (formats::format_and_type(format), format as i32);
                    let none = PixelUnpackData::Slice(None);
                    gl.tex_image_2d(target, 0, sized, width, height, 0, layout, ty, none);
                }
                TEXTURE_2D => gl.tex_storage_2d(target, levels, format, width, height),
                TEXTURE_CUBE_MAP => gl.tex_storage_2d(target, levels, format, width, width),
                TEXTURE_CUBE_MAP_ARRAY => {
                    gl.tex_storage_3d(target, levels, format, width, width, 12)
                }
                TEXTURE_2D_MULTISAMPLE => {
                    gl.tex_storage_2d_multisample(target, samples, format, width, height, true);
                }
                TEXTURE_2D_MULTISAMPLE_ARRAY => {
                    let words = [target, samples as u32, format, width as u32, height as u32, 3, 1];
                    command("glTexStorage3DMultisample").run(&words.map(u64::from));
                }
                TEXTURE_BUFFER => {
                    let buffer = gl.buffer(target, section(4)).map_or(0, |it| it.0.get());
                    command("glTexBuffer").run(&[target, format, buffer].map(u64::from));
                }
                _ => gl.tex_storage_3d(target, levels, format, width, height, depth),
            }
            gl.bind_image_texture(0, Some(texture), 0, true, 0, READ_WRITE, format);
        }
    }

    /// A new texture with contents, if its format can be given any and filtered into mipmaps.
    pub(crate) fn paint_texture(&mut self) {
        self.make_texture();
        let Texture { target, format, .. } = self.texture;
        let [layout, ty] = formats::format_and_type(format).map(u64::from);
        let faces = match target {
            TEXTURE_CUBE_MAP => TEXTURE_CUBE_MAP_POSITIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z,
            _ => target..=target,
        };
        self.gl.pack_tightly();
        for face in faces {
            let size = |name| unsafe { self.gl.get_tex_level_parameter_i32(face, 0, name) } as u64;
            let [width, height, depth] = [TEXTURE_WIDTH, TEXTURE_HEIGHT, TEXTURE_DEPTH].map(size);
            let (face, data) = (face.into(), self.data() as u64);
            unsafe {
                command("glTexSubImage2D").run(&[face, 0, 0, 0, width, height, layout, ty, data]);
                command("glTexSubImage3D")
                    .run(&[face, 0, 0, 0, 0, width, height, depth, layout, ty, data]);
            }
        }
        unsafe { self.gl.generate_mipmap(target) };
    }

    /// Attaches a texture to the bound framebuffer or to a new one, for drawing, reading or both.
    fn attach_texture(&mut self) {
        self.make_texture();
        let (gl, Texture { name, format, .. }) = (&self.gl, self.texture);
        let target = self.choices.pick(&[FRAMEBUFFER, DRAW_FRAMEBUFFER, READ_FRAMEBUFFER]);
        let attachment = match formats::format_and_type(format)[0] {
            DEPTH_COMPONENT => DEPTH_ATTACHMENT,
            DEPTH_STENCIL => DEPTH_STENCIL_ATTACHMENT,
            STENCIL_INDEX => STENCIL_ATTACHMENT,
            _ => self.choices.pick(&[COLOR_ATTACHMENT0, COLOR_ATTACHMENT0, COLOR_ATTACHMENT1]),
        };
        unsafe {
            if gl.integer(DRAW_FRAMEBUFFER_BINDING) == 0 || self.choices.one_in(2) {
                gl.bind_framebuffer(target, gl.create_framebuffer().ok());
                gl.draw_buffers(&[COLOR_ATTACHMENT0, COLOR_ATTACHMENT1]);
            }
            gl.framebuffer_texture(target, attachment, name.try_into().ok().map(NativeTexture), 0);
        }
        self.call(command("glDrawArrays"));
    }

    /// The array is taken away again, since other draws could read past it.
    fn draw_from_client_arrays(&mut self) {
        let (mode, count) = (self.choices.pick(&PRIMITIVES), self.size());
        let point_at = |pointer: u64| unsafe {
            command("glVertexAttribPointer").run(&[0, 4, FLOAT.into(), 0, 0, pointer]);
        };
        unsafe {
            self.gl.bind_vertex_array(None);
            self.gl.bind_buffer(ARRAY_BUFFER, None);
            self.gl.bind_buffer(ELEMENT_ARRAY_BUFFER, None);
            point_at(section(0).as_ptr() as u64);
            self.gl.enable_vertex_attrib_array(0);
            let indices = section(self.choices.below(5)).as_ptr() as u64;
            command("glDrawElements").run(&[mode.into(), count, UNSIGNED_BYTE.into(), indices]);
        }
        point_at(0);
    }

    fn write_through_mapping(&mut self) {
        let target = self.choices.pick(&[ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER, UNIFORM_BUFFER]);
        let (offset, length) = (self.index() as i32, self.size() as usize);
        let access = MAP_WRITE_BIT | u32::from(self.choices.byte()) & 0x3d;
        unsafe {
            let mapped = self.gl.map_buffer_range(target, offset, length as i32, access);
            if !mapped.is_null() {
                mapped.write_bytes(self.choices.byte(), length);
                self.call(command("glFlushMappedBufferRange"));
                self.gl.unmap_buffer(target);
            }
        }
    }
}
