//! Shorthands that make programs, buffers and textures.

use crate::{Canvas, Rgba};
use glow::HasContext;

impl Canvas {
    /// A compiled shader, or its log.
    pub fn try_shader(&self, stage: u32, source: &str) -> Result<glow::Shader, String> {
        unsafe {
            let shader = self.create_shader(stage)?;
            self.shader_source(shader, source);
            self.compile_shader(shader);
            let compiled = self.get_shader_compile_status(shader);
            if compiled { Ok(shader) } else { Err(self.get_shader_info_log(shader)) }
        }
    }

    /// A linked program, now in use, or the log of the step that failed.
    ///
    /// Attributes named `position` and `color` get locations 0 and 1.
    pub fn try_program(&self, stages: &[(u32, &str)]) -> Result<glow::Program, String> {
        unsafe {
            let program = self.create_program()?;
            for &(stage, source) in stages {
                self.attach_shader(program, self.try_shader(stage, source)?);
            }
            self.bind_attrib_location(program, 0, "position");
            self.bind_attrib_location(program, 1, "color");
            self.link_program(program);
            if !self.get_program_link_status(program) {
                return Err(self.get_program_info_log(program));
            }
            self.use_program(Some(program));
            Ok(program)
        }
    }

    /// Builds a program as [`Self::try_program`] does, from shaders that must link.
    #[track_caller]
    pub fn program(&self, vertex: &str, fragment: &str) -> glow::Program {
        match self.try_program(&[(glow::VERTEX_SHADER, vertex), (glow::FRAGMENT_SHADER, fragment)])
        {
            Ok(program) => program,
            Err(log) => panic!("{log}"),
        }
    }

    /// A GLSL ES 3.00 program whose fragment shader is `source` after these declarations:
    /// `in vec2 uv` (0 to 1 across the viewport), `in vec4 tint` (attribute 1), `out vec4 result`.
    #[track_caller]
    pub fn fragment_program(&self, source: &str) -> glow::Program {
        let vertex = "#version 300 es
            in vec4 position, color;
            out vec2 uv;
            out vec4 tint;
            uniform float point_size;
            void main() {
                gl_Position = position;
                gl_PointSize = max(point_size, 1.0);
                uv = position.xy * 0.5 + 0.5;
                tint = color;
            }";
        let head = "precision highp float; precision highp int; \
            in vec2 uv; in vec4 tint; layout(location = 0) out vec4 result;";
        let (directives, source): (Vec<_>, Vec<_>) =
            source.lines().partition(|line| line.trim_start().starts_with("#extension"));
        let (directives, source) = (directives.join("\n"), source.join("\n"));
        self.program(vertex, &format!("#version 300 es\n{directives}\n{head}\n#line 1\n{source}"))
    }

    /// The location of an active uniform of the program in use.
    #[track_caller]
    pub fn uniform(&self, name: &str) -> Option<glow::UniformLocation> {
        let program = unsafe { self.get_parameter_program(glow::CURRENT_PROGRAM) };
        let location = unsafe { self.get_uniform_location(program.expect("a program"), name) };
        assert!(location.is_some(), "no active uniform is named {name}");
        location
    }

    /// A new buffer that holds `data`, bound to `target`.
    pub fn buffer<T: bytemuck::Pod>(&self, target: u32, data: &[T]) -> glow::Buffer {
        unsafe {
            let buffer = self.create_buffer().unwrap();
            self.bind_buffer(target, Some(buffer));
            self.buffer_data_u8_slice(target, bytemuck::cast_slice(data), glow::DYNAMIC_DRAW);
            buffer
        }
    }

    /// A new 2D RGBA8 texture with nearest filtering, bound to the active unit.
    pub fn texture(&self, width: i32, height: i32, texels: &[Rgba]) -> glow::Texture {
        let (target, nearest) = (glow::TEXTURE_2D, glow::NEAREST as i32);
        let texture = unsafe { self.create_texture() }.unwrap();
        unsafe {
            self.bind_texture(target, Some(texture));
            self.tex_parameter_i32(target, glow::TEXTURE_MIN_FILTER, nearest);
            self.tex_parameter_i32(target, glow::TEXTURE_MAG_FILTER, nearest);
        }
        self.define_texture(width, height, texels);
        texture
    }

    /// Gives the bound 2D texture a new RGBA8 level 0.
    pub fn define_texture(&self, width: i32, height: i32, texels: &[Rgba]) {
        assert_eq!(texels.len(), (width * height) as usize);
        let data = glow::PixelUnpackData::Slice(Some(texels.as_flattened()));
        let (sized, format, kind) = (glow::RGBA8 as i32, glow::RGBA, glow::UNSIGNED_BYTE);
        unsafe {
            self.tex_image_2d(glow::TEXTURE_2D, 0, sized, width, height, 0, format, kind, data)
        };
    }
}
