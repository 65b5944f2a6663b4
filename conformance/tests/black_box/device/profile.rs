//! `TEGULA_PROFILE=mali-t760`.

use super::{PROFILE, off_and_on};
use glow::*;
use tegula_conformance::{BLACK, Canvas, WHITE};

const MAX_LOCAL_STORAGE_SIZE: u32 = 0x8f67;

#[test]
fn the_version_and_the_extensions_are_the_devices() {
    off_and_on(PROFILE, |is_on| unsafe {
        let gl = Canvas::new(1, 1);
        let minor = if is_on { 1 } else { 2 };
        assert_eq!([MAJOR_VERSION, MINOR_VERSION].map(|it| gl.get_parameter_i32(it)), [3, minor]);
        assert!(gl.get_parameter_string(VERSION).starts_with(&format!("OpenGL ES 3.{minor} ")));
        let language = gl.get_parameter_string(SHADING_LANGUAGE_VERSION);
        assert_eq!(language, format!("OpenGL ES GLSL ES 3.{minor}0"));
        assert_eq!(gl.get_parameter_i32(MAX_LOCAL_STORAGE_SIZE), if is_on { 16 } else { 32 });

        let listed = gl.supported_extensions();
        assert_eq!(
            &gl.get_parameter_string(EXTENSIONS)
                .split(' ')
                .map(String::from)
                .collect::<std::collections::HashSet<_>>(),
            listed
        );
        assert!(listed.contains("GL_ANDROID_extension_pack_es31a"));
        assert!(!listed.contains("GL_ARM_mali_shader_binary"), "the driver lacks it");
        assert_eq!(listed.contains("GL_EXT_shader_framebuffer_fetch"), !is_on);
    });
}

#[test]
fn the_compiler_takes_only_what_the_device_does() {
    off_and_on(PROFILE, |is_on| {
        let gl = Canvas::new(1, 1);
        let require = |name: &str| format!("#version 310 es\n#extension GL_{name} : require\n");
        let storage = |words| {
            let block = format!("__pixel_localEXT Pixel {{ highp uint words[{words}]; }};");
            require("EXT_shader_pixel_local_storage") + &block
        };
        let size_is_16 = "int sized[gl_MaxShaderPixelLocalStorageSizeEXT == 16 ? 0 : 1];";
        for (source, objection) in [
            (require("ANDROID_extension_pack_es31a") + "uniform highp samplerBuffer b;", None),
            (storage(4), None),
            (storage(5), Some("limit of 16 bytes")),
            (storage(4) + size_is_16, Some("size")),
            ("#version 320 es\n".into(), Some("use one of 100, 300 es, 310 es\n")),
            (require("EXT_shader_framebuffer_fetch"), Some("is not in the device profile")),
            ("#ifndef GL_EXT_frag_depth\n#error absent\n#endif\n".into(), Some("absent")),
        ] {
            let log = gl.try_shader(FRAGMENT_SHADER, &format!("{source} void main() {{}}")).err();
            match objection.filter(|_| is_on) {
                Some(objection) => assert!(log.unwrap().contains(objection), "{source}"),
                None => assert_eq!(log, None, "{source}"),
            }
        }
    });
}

#[test]
fn a_binary_is_refused_as_its_source_would_be() {
    const BINARY: &str = "TEGULA_TEST_BINARY";
    let gl = Canvas::new(1, 1);
    let Ok(text) = std::env::var(BINARY) else {
        let source = "#version 320 es\nvoid main() {}";
        let binary = unsafe { gl.get_program_binary(gl.program(source, source)) }.unwrap();
        let numbers = binary.buffer.iter().map(|&byte| byte.into()).chain([binary.format]);
        let text = Vec::from_iter(numbers.map(|number: u32| number.to_string())).join(" ");
        tegula_conformance::rerun(&[PROFILE, (BINARY, &text)]);
        return;
    };
    let mut numbers: Vec<u32> = text.split(' ').map(|number| number.parse().unwrap()).collect();
    let format = numbers.pop().unwrap();
    let buffer = numbers.into_iter().map(|number| number as u8).collect();
    unsafe {
        let program = gl.create_program().unwrap();
        gl.program_binary(program, &ProgramBinary { buffer, format });
        assert!(!gl.get_program_link_status(program));
        assert!(gl.get_program_info_log(program).contains("#version 320 es is not supported"));
    }
}

#[test]
fn a_call_that_strays_fails_and_is_named_once() {
    let printed = off_and_on(PROFILE, |is_on| unsafe {
        let gl = Canvas::new(1, 1);
        let error = |code| if is_on { code } else { NO_ERROR };
        for _ in 0..2 {
            gl.enable_draw_buffer(BLEND, 0);
            gl.assert_error(error(INVALID_OPERATION));
        }
        assert_eq!(gl.is_enabled(BLEND), !is_on);
        gl.texture(1, 1, &[WHITE]);
        gl.tex_parameter_f32(TEXTURE_2D, TEXTURE_MAX_ANISOTROPY, 2.0);
        gl.assert_error(error(INVALID_ENUM));

        // An enum that an extension of the device has, and a unit whose enum means anisotropy too.
        gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_WRAP_S, CLAMP_TO_BORDER as i32);
        gl.bind_texture(TEXTURE_CUBE_MAP_ARRAY, None);
        gl.active_texture(TEXTURE_MAX_ANISOTROPY);
    });
    let Some(printed) = printed else { return };
    let told: Vec<_> = printed.lines().filter(|line| line.starts_with("tegula:")).collect();
    let expected = [
        "tegula: glEnablei: the profile mali-t760 has no such command",
        "tegula: glTexParameterf: the profile mali-t760 has no GL_TEXTURE_MAX_ANISOTROPY_EXT",
    ];
    assert_eq!(told, expected);
}

#[test]
fn wide_floats_cannot_be_filtered_nor_signed_bytes_rendered() {
    off_and_on(PROFILE, |is_on| unsafe {
        let gl = Canvas::new(1, 1);
        gl.texture(1, 1, &[WHITE]);
        let texel = PixelUnpackData::Slice(Some(bytemuck::bytes_of(&[1.0_f32; 4])));
        gl.tex_image_2d(TEXTURE_2D, 0, RGBA32F as i32, 1, 1, 0, RGBA, FLOAT, texel);
        gl.tex_parameter_i32(TEXTURE_2D, TEXTURE_MAG_FILTER, LINEAR as i32);
        gl.fragment_program(
            "uniform sampler2D image; void main() { result = texture(image, uv); }",
        );
        gl.cover();
        gl.read().assert_all(if is_on { BLACK } else { WHITE });
        gl.generate_mipmap(TEXTURE_2D);
        gl.assert_error(if is_on { INVALID_OPERATION } else { NO_ERROR });

        gl.renderbuffer_storage(RENDERBUFFER, RGBA8_SNORM, 1, 1);
        gl.assert_error(if is_on { INVALID_ENUM } else { NO_ERROR });
    });
}

#[test]
fn an_unknown_device_is_ignored_with_a_message() {
    let printed = off_and_on(("TEGULA_PROFILE", "mali"), |_| {
        assert_eq!(Canvas::new(1, 1).version().minor, 2);
    });
    let message = "ignoring TEGULA_PROFILE=mali: expected mali-t760";
    assert!(printed.is_none_or(|printed| printed.contains(message)));
}
