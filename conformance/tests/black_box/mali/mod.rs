//! The tile extensions of Arm's GPUs, for most of which Khronos has no tests.

mod compression;
mod counters;
mod entry_points;
mod fetch_arm;
mod fetch_ext;
mod kept_samples;
mod local_storage;
mod multiview;
mod render_to_texture;

use glow::*;
use tegula_conformance::{Canvas, Picture};

const LOCAL_STORAGE: u32 = 0x8f64;
const ES3_VERSIONS: [u32; 3] = [300, 310, 320];

/// A GLSL ES version, and the extensions that a shader requires, without `GL_`.
#[derive(Clone, Copy, Debug)]
struct Language(u32, &'static [&'static str]);

impl Language {
    fn shader(self, source: &str) -> String {
        let Self(version, extensions) = self;
        let profile = if version == 100 { "" } else { " es" };
        let lines = extensions.iter().map(|name| format!("#extension GL_{name} : require\n"));
        let precision = "precision highp float; precision highp int;";
        format!("#version {version}{profile}\n{}{precision}\n{source}", String::from_iter(lines))
    }

    /// A program of this fragment shader, in which `tint` is attribute 1. It is now in use.
    #[track_caller]
    fn program(self, gl: &Canvas, fragment: &str) -> Program {
        let [attribute, output, input] =
            if self.0 == 100 { ["attribute", "varying", "varying"] } else { ["in", "out", "in"] };
        let vertex = format!(
            "{attribute} vec4 position, color; {output} vec4 tint;
            void main() {{ gl_Position = position; gl_PointSize = 1.0; tint = color; }}"
        );
        let fragment = self.shader(&format!("{input} vec4 tint; {fragment}"));
        gl.program(&Self(self.0, &[]).shader(&vertex), &fragment)
    }

    /// Each of `legal` compiles and none of `illegal` does. One without `main` gets an empty one.
    #[track_caller]
    fn assert_verdicts(self, gl: &Canvas, stage: u32, legal: &[&str], illegal: &[&str]) {
        let compile = |source: &str| {
            let main = if source.contains("main") { "" } else { "\nvoid main() {}" };
            gl.try_shader(stage, &self.shader(&format!("{source}{main}")))
        };
        let refused = legal.iter().filter_map(|it| Some(format!("{it}: {}", compile(it).err()?)));
        let accepted = illegal.iter().filter(|it| compile(it).is_ok());
        let wrong: Vec<_> = refused.chain(accepted.map(|it| format!("{it}: compiled"))).collect();
        assert!(wrong.is_empty(), "in {self:?}:\n{}", wrong.join("\n"));
    }
}

fn integer(gl: &Canvas, name: u32) -> i32 {
    unsafe { gl.get_parameter_i32(name) }
}

/// Checks a capability that starts disabled, through every query.
#[track_caller]
fn assert_capability(gl: &Canvas, capability: u32) {
    for on in [false, true, false] {
        unsafe {
            assert_eq!(gl.is_enabled(capability), gl.get_parameter_bool(capability));
            if on {
                gl.enable(capability)
            } else {
                gl.disable(capability)
            }
            assert_eq!((gl.is_enabled(capability), gl.get_parameter_bool(capability)), (on, on));
            assert_eq!(gl.get_parameter_i32(capability), i32::from(on));
            assert_eq!(gl.get_parameter_i64(capability), i64::from(on));
            assert_eq!(gl.get_parameter_f32(capability), f32::from(on));
        }
    }
}

#[track_caller]
fn assert_status(gl: &Canvas, expected: u32) {
    let status = unsafe { gl.check_framebuffer_status(DRAW_FRAMEBUFFER) };
    assert!(status == expected, "the status is {status:#06x}, not {expected:#06x}");
}

fn attachment_parameter(gl: &Canvas, attachment: u32, name: u32) -> i32 {
    unsafe { gl.get_framebuffer_attachment_parameter_i32(DRAW_FRAMEBUFFER, attachment, name) }
}

/// Binds a new framebuffer without attachments.
fn new_framebuffer(gl: &Canvas) -> Option<Framebuffer> {
    unsafe {
        let framebuffer = gl.create_framebuffer().ok();
        gl.bind_framebuffer(FRAMEBUFFER, framebuffer);
        framebuffer
    }
}

/// Binds a new texture with nearest filtering.
fn new_texture(gl: &Canvas, target: u32) -> Texture {
    unsafe {
        let texture = gl.create_texture().unwrap();
        gl.bind_texture(target, Some(texture));
        gl.tex_parameter_i32(target, TEXTURE_MIN_FILTER, NEAREST as i32);
        gl.tex_parameter_i32(target, TEXTURE_MAG_FILTER, NEAREST as i32);
        texture
    }
}

/// Binds a new read framebuffer of one layer of a texture, and reads it.
#[track_caller]
fn read_layer(gl: &Canvas, texture: Texture, layer: i32) -> Picture {
    unsafe {
        gl.bind_framebuffer(READ_FRAMEBUFFER, gl.create_framebuffer().ok());
        gl.framebuffer_texture_layer(READ_FRAMEBUFFER, COLOR_ATTACHMENT0, Some(texture), 0, layer);
    }
    gl.read()
}

/// Draws the left half of a canvas that is one pixel wide: half of its samples.
fn draw_half_pixel(gl: &Canvas) {
    gl.draw_at(TRIANGLES, &[[0.49, -9.0], [0.49, 9.0], [-9.0, 0.5]]);
}

#[test]
fn the_extensions_are_advertised_and_those_of_the_language_have_macros() {
    let gl = Canvas::new(1, 1);
    let of_the_language = [
        ("EXT_shader_pixel_local_storage", 300),
        ("EXT_shader_pixel_local_storage2", 300),
        ("EXT_shader_framebuffer_fetch", 100),
        ("EXT_shader_framebuffer_fetch_non_coherent", 100),
        ("ARM_shader_framebuffer_fetch", 100),
        ("ARM_shader_framebuffer_fetch_depth_stencil", 100),
        ("OVR_multiview", 300),
        ("OVR_multiview2", 300),
    ];
    let others = [
        "EXT_multisampled_render_to_texture",
        "EXT_multisampled_render_to_texture2",
        "OVR_multiview_multisampled_render_to_texture",
        "KHR_texture_compression_astc_ldr",
        "KHR_texture_compression_astc_hdr",
        "KHR_texture_compression_astc_sliced_3d",
        "OES_texture_compression_astc",
        "EXT_texture_compression_astc_decode_mode",
        "OES_compressed_paletted_texture",
        "ARM_rgba8",
    ];
    for name in of_the_language.map(|(name, _)| name).into_iter().chain(others) {
        assert!(gl.supported_extensions().contains(&format!("GL_{name}")), "{name}");
    }
    for (name, oldest) in of_the_language {
        for version in [100, 300, 310, 320].into_iter().filter(|&version| version >= oldest) {
            let check = format!("#if !defined(GL_{name}) || GL_{name} != 1\n#error\n#endif");
            Language(version, &[]).assert_verdicts(&gl, FRAGMENT_SHADER, &[&check], &[]);
        }
    }
}
