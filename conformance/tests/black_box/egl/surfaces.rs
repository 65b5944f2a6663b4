//! Configs and pbuffers.

use super::*;
use tegula_conformance::*;

#[test]
fn every_kind_of_config_has_the_buffers_it_names() {
    let headless = Setup::headless();
    for ([red, alpha], [depth, stencil], samples) in
        [([8, 8], [24, 8], 0), ([8, 0], [24, 0], 4), ([5, 0], [16, 0], 8), ([8, 8], [0, 0], 16)]
    {
        let size = if red == 5 { 16 } else { 24 + alpha };
        let setup = headless.with(&[
            BUFFER_SIZE,
            size,
            DEPTH_SIZE,
            depth,
            STENCIL_SIZE,
            stencil,
            SAMPLES,
            samples,
        ]);
        let gl = setup.start(setup.pbuffer(&[]));
        let names =
            [glow::RED_BITS, glow::ALPHA_BITS, glow::DEPTH_BITS, glow::STENCIL_BITS, glow::SAMPLES];
        let actual = names.map(|name| unsafe { gl.get_parameter_i32(name) });
        assert_eq!(actual, [red, alpha, depth, stencil, samples]);
        clear(&gl, GREEN);
        assert_eq!(first_pixel(&gl), GREEN);
    }
}

#[test]
fn drawing_and_reading_may_use_different_surfaces() {
    let setup = Setup::headless();
    let [first, second] = [(); 2].map(|()| setup.pbuffer(&[]));
    let gl = setup.start(first);
    clear(&gl, RED);
    egl!(eglMakeCurrent(setup.display, second, first, egl!(eglGetCurrentContext())));
    clear(&gl, BLUE);
    assert_eq!(first_pixel(&gl), RED);
}

#[test]
fn an_srgb_surface_encodes() {
    let setup = Setup::headless();
    let gl = setup.start(setup.pbuffer(&[GL_COLORSPACE, GL_COLORSPACE_SRGB]));
    clear(&gl, [128, 0, 255, 128]);
    assert_eq!(first_pixel(&gl), [188, 0, 255, 128]);
}

#[test]
fn a_pbuffer_that_is_too_large_fails_unless_the_largest_will_do() {
    let setup = Setup::headless();
    let Setup { display, config } = setup;
    assert_fails!(BAD_ALLOC, eglCreatePbufferSurface(display, config, &[WIDTH, i32::MAX, NONE]));
    assert_fails!(BAD_PARAMETER, eglCreatePbufferSurface(display, config, &[WIDTH, -1, NONE]));
    let largest = setup.pbuffer(&[WIDTH, i32::MAX, LARGEST_PBUFFER, TRUE]);
    assert_eq!([WIDTH, HEIGHT].map(|name| setup.query(largest, name)), [16384, 4]);
}

#[test]
fn a_pbuffer_may_be_empty() {
    let setup = Setup::headless();
    let gl = setup.start(egl!(eglCreatePbufferSurface(setup.display, setup.config, NULL)));
    clear(&gl, RED);
    unsafe { gl.finish() };
    assert_eq!(unsafe { gl.get_error() }, glow::NO_ERROR);
}

/// How many pbuffer configs match.
fn matches(attributes: &[i32]) -> i32 {
    let (list, mut count) = ([&[SURFACE_TYPE, PBUFFER_BIT], attributes, &[NONE]].concat(), -1);
    egl!(eglChooseConfig(Setup::headless().display, &list[..], NULL, 0, &mut count));
    count
}

#[test]
fn every_config_is_native_renderable_and_none_is_for_other_apis() {
    let all = matches(&[RENDERABLE_TYPE, DONT_CARE]);
    assert!(all > 0);
    assert_eq!(matches(&[RENDERABLE_TYPE, OPENGL_ES2_BIT, NATIVE_RENDERABLE, TRUE]), all);
    for api in [OPENGL_BIT, OPENGL_ES_BIT, OPENVG_BIT] {
        assert_eq!(matches(&[RENDERABLE_TYPE, api]), 0);
    }
}

#[test]
fn a_list_without_an_api_asks_for_es_1_unless_the_user_says_otherwise() {
    if !in_child() {
        for (value, is_advised) in [("0", true), ("1", false)] {
            let log = rerun(&[("TEGULA_DEFAULT_ES2", value), ("TEGULA_LOG", "1")]);
            assert_eq!(log.contains("TEGULA_DEFAULT_ES2=1"), is_advised, "{log}");
        }
        return;
    }
    let is_es2 = std::env::var("TEGULA_DEFAULT_ES2").unwrap() == "1";
    assert_eq!(matches(&[]), if is_es2 { matches(&[RENDERABLE_TYPE, OPENGL_ES2_BIT]) } else { 0 });
    assert_eq!(matches(&[RENDERABLE_TYPE, OPENGL_ES_BIT]), 0);
}

#[test]
fn a_list_may_name_any_version_of_opengl_if_the_user_says_so() {
    if !in_child() {
        let printed = rerun(&[("TEGULA_ANY_GL_CONFIGS", "1")]);
        assert!(!printed.contains("tegula:"), "{printed}");
        return;
    }
    let all = matches(&[RENDERABLE_TYPE, OPENGL_ES2_BIT]);
    assert_eq!(matches(&[]), all);
    for apis in [OPENGL_BIT, OPENGL_ES_BIT, OPENGL_BIT | OPENGL_ES3_BIT] {
        assert_eq!(matches(&[RENDERABLE_TYPE, apis, CONFORMANT, apis]), all);
    }
    assert_eq!(matches(&[RENDERABLE_TYPE, OPENVG_BIT]), 0);

    // Qt makes an ES context only if the config does not claim desktop OpenGL.
    let (Setup { display, config }, mut apis) = (Setup::headless(), 0);
    assert_eq!(egl!(eglGetConfigAttrib(display, config, RENDERABLE_TYPE, &mut apis)), TRUE);
    assert_eq!(apis, OPENGL_ES2_BIT | OPENGL_ES3_BIT);
}

#[test]
fn a_request_for_desktop_opengl_fails_with_one_line_for_the_user() {
    if !in_child() {
        let printed = rerun(&[]);
        assert_eq!(printed.matches("asks for desktop OpenGL").count(), 1, "{printed}");
        return;
    }
    assert_eq!(matches(&[RENDERABLE_TYPE, OPENGL_BIT]), 0);
    assert_fails!(BAD_PARAMETER, eglBindAPI(OPENGL_API));
}

#[test]
fn a_headless_display_refuses_windows_and_pixmaps_whatever_the_config() {
    let display = Setup::headless().display;
    assert_fails!(BAD_NATIVE_WINDOW, eglCreatePlatformWindowSurface(display, NULL, NULL, NULL));
    assert_fails!(BAD_NATIVE_PIXMAP, eglCreatePlatformPixmapSurface(display, NULL, NULL, NULL));
}
