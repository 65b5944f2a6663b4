//! Displays, contexts, and what is current to which thread.

use super::*;
use crate::api::raw;
use std::thread;
use tegula_conformance::*;

#[test]
fn the_default_display_works_without_a_server() {
    if !in_child() {
        rerun(&[("DISPLAY", "")]);
        return;
    }
    let setup = Setup::on(egl!(eglGetDisplay(NULL)));
    let gl = setup.start(setup.pbuffer(&[]));
    clear(&gl, GREEN);
    assert_eq!(first_pixel(&gl), GREEN);
}

#[test]
fn terminating_ends_handles_but_not_what_is_current() {
    let (mut device, mut count) = (0_usize, 0);
    assert_eq!((egl!(eglQueryDevicesEXT(1, &mut device, &mut count)), count), (TRUE, 1));
    let setup = Setup::on(egl!(eglGetPlatformDisplay(PLATFORM_DEVICE_EXT, device, NULL)));
    let (display, surface) = (setup.display, setup.pbuffer(&[]));
    let gl = setup.start(surface);

    assert_eq!(egl!(eglTerminate(display)), TRUE);
    assert_fails!(NOT_INITIALIZED, eglDestroySurface(display, surface));
    clear(&gl, BLUE);
    assert_eq!(first_pixel(&gl), BLUE);
    assert_eq!(egl!(eglMakeCurrent(display, NULL, NULL, NULL)), TRUE);
    assert_eq!(egl!(eglGetCurrentContext()), NULL);
    Setup::on(display);
    assert_fails!(BAD_SURFACE, eglDestroySurface(display, surface));
}

#[test]
fn other_apis_and_versions_are_refused() {
    let Setup { display, config } = Setup::headless();
    assert_fails!(BAD_PARAMETER, eglBindAPI(OPENGL_API));
    assert_fails!(BAD_CONFIG, eglCreateContext(display, config, NULL, NULL));
    assert_fails!(BAD_MATCH, eglCreateContext(display, NULL, NULL, NULL));
    for [major, minor] in [[2, 1], [3, 3], [4, 0], [0, 0], [3, -1]] {
        let list = [CONTEXT_MAJOR_VERSION, major, CONTEXT_MINOR_VERSION, minor, NONE];
        assert_fails!(BAD_MATCH, eglCreateContext(display, config, NULL, &list));
    }
    let profile = [CONTEXT_MAJOR_VERSION, 3, CONTEXT_OPENGL_PROFILE_MASK, 1, NONE];
    assert_fails!(BAD_ATTRIBUTE, eglCreateContext(display, config, NULL, &profile));
}

#[test]
fn a_context_without_errors_reports_only_a_lack_of_memory() {
    let setup @ Setup { display, config } = Setup::headless();
    let list = |more: &[i32]| {
        [&[CONTEXT_MAJOR_VERSION, 3, CONTEXT_OPENGL_NO_ERROR_KHR, TRUE], more, &[NONE]].concat()
    };
    for other in [CONTEXT_OPENGL_DEBUG, CONTEXT_OPENGL_ROBUST_ACCESS] {
        assert_fails!(
            BAD_MATCH,
            eglCreateContext(display, config, NULL, &list(&[other, TRUE])[..])
        );
    }
    assert_fails!(BAD_MATCH, eglCreateContext(display, config, setup.context(), &list(&[])[..]));

    let gl = setup.start(NULL);
    let context = egl!(eglCreateContext(display, config, NULL, &list(&[])[..]));
    assert_eq!(egl!(eglMakeCurrent(display, NULL, NULL, context)), TRUE);
    unsafe {
        let flags = gl.get_parameter_i32(glow::CONTEXT_FLAGS) as u32;
        assert_eq!(flags, glow::CONTEXT_FLAG_NO_ERROR_BIT);
        gl.enable(glow::RGBA);
        assert_eq!(gl.get_error(), glow::NO_ERROR);
        gl.bind_buffer(glow::ARRAY_BUFFER, gl.create_buffer().ok());
        raw!("glBufferData"(glow::ARRAY_BUFFER => u32, 1 << 60 => isize, 0 => usize, glow::STATIC_DRAW => u32));
        assert_eq!(gl.get_error(), glow::OUT_OF_MEMORY);
    }
}

#[test]
fn a_handle_of_the_wrong_kind_is_refused() {
    let setup = Setup::headless();
    let (display, surface, context) = (setup.display, setup.pbuffer(&[]), setup.context());
    assert_fails!(BAD_DISPLAY, eglMakeCurrent(context, surface, surface, context));
    assert_fails!(BAD_CONTEXT, eglMakeCurrent(display, surface, surface, surface));
    assert_fails!(BAD_SURFACE, eglMakeCurrent(display, context, context, context));
    assert_fails!(BAD_MATCH, eglMakeCurrent(display, surface, NULL, context));
    assert_fails!(BAD_CONFIG, eglCreatePbufferSurface(display, display, NULL));
    assert_eq!(egl!(eglGetError()), SUCCESS);
}

#[test]
fn only_a_context_without_a_config_suits_every_surface() {
    let setup = Setup::headless();
    let deep = setup.with(&[DEPTH_SIZE, 24]).pbuffer(&[]);
    assert_fails!(BAD_MATCH, eglMakeCurrent(setup.display, deep, deep, setup.context()));
    let gl = Setup { config: NULL, ..setup }.start(deep);
    assert_eq!(unsafe { gl.get_parameter_i32(glow::DEPTH_BITS) }, 24);
}

#[test]
fn a_thread_holds_what_is_current_until_it_ends() {
    let setup = Setup::headless();
    let (display, surface, context) = (setup.display, setup.pbuffer(&[]), setup.context());
    let owner = thread::spawn(move || {
        assert_eq!(egl!(eglMakeCurrent(display, surface, surface, context)), TRUE);
        let rival = thread::spawn(move || {
            assert_fails!(BAD_ACCESS, eglMakeCurrent(display, NULL, NULL, context));
            assert_fails!(BAD_ACCESS, eglMakeCurrent(display, surface, surface, setup.context()));
        });
        rival.join().unwrap();
    });
    owner.join().unwrap();
    assert_eq!(egl!(eglMakeCurrent(display, surface, surface, context)), TRUE);
}

#[test]
fn destroyed_objects_work_while_they_are_current() {
    let setup = Setup::headless();
    let surface = setup.pbuffer(&[]);
    let gl = setup.start(surface);
    assert_eq!(egl!(eglDestroySurface(setup.display, surface)), TRUE);
    assert_eq!(egl!(eglDestroyContext(setup.display, egl!(eglGetCurrentContext()))), TRUE);
    clear(&gl, RED);
    assert_eq!((first_pixel(&gl), egl!(eglGetCurrentSurface(DRAW))), (RED, surface));
}

#[test]
fn a_context_is_robust_or_for_debugging_if_asked() {
    let Setup { display, config } = Setup::headless();
    let flags_and_strategy = |attributes: &[i32]| {
        let list = [&[CONTEXT_MAJOR_VERSION, 3], attributes, &[NONE]].concat();
        let context = egl!(eglCreateContext(display, config, NULL, &list[..]));
        assert_eq!(egl!(eglMakeCurrent(display, NULL, NULL, context)), TRUE);
        [glow::CONTEXT_FLAGS, glow::RESET_NOTIFICATION_STRATEGY].map(|name| {
            let mut value = 0_u32;
            egl!(glGetIntegerv(name as i32, &mut value));
            value
        })
    };
    let (debug, robust) = (glow::CONTEXT_FLAG_DEBUG_BIT, glow::CONTEXT_FLAG_ROBUST_ACCESS_BIT);
    let both = CONTEXT_OPENGL_DEBUG_BIT_KHR | CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR;
    for (attribute, flags) in [
        ([CONTEXT_OPENGL_DEBUG, FALSE], 0),
        ([CONTEXT_OPENGL_DEBUG, TRUE], debug),
        ([CONTEXT_OPENGL_ROBUST_ACCESS, TRUE], robust),
        ([CONTEXT_OPENGL_ROBUST_ACCESS_EXT, TRUE], robust),
        ([CONTEXT_FLAGS_KHR, both], debug | robust),
    ] {
        assert_eq!(flags_and_strategy(&attribute), [flags, glow::NO_RESET_NOTIFICATION]);
    }
    let losing = [CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, LOSE_CONTEXT_ON_RESET];
    assert_eq!(flags_and_strategy(&losing), [0, glow::LOSE_CONTEXT_ON_RESET]);
}

#[test]
fn a_priority_is_a_hint() {
    let Setup { display, config } = Setup::headless();
    let asking = |level| [CONTEXT_MAJOR_VERSION, 2, CONTEXT_PRIORITY_LEVEL_IMG, level, NONE];
    for level in [CONTEXT_PRIORITY_HIGH_IMG, CONTEXT_PRIORITY_LOW_IMG] {
        let context = egl!(eglCreateContext(display, config, NULL, &asking(level)));
        let mut granted = 0;
        egl!(eglQueryContext(display, context, CONTEXT_PRIORITY_LEVEL_IMG, &mut granted));
        assert_eq!(granted, CONTEXT_PRIORITY_MEDIUM_IMG);
    }
    assert_fails!(BAD_ATTRIBUTE, eglCreateContext(display, config, NULL, &asking(1)));
}

#[test]
fn a_context_asked_for_as_es_2_renders_to_any_level() {
    let Setup { display, config } = Setup::headless();
    for (version, expected) in
        [(2, glow::FRAMEBUFFER_COMPLETE), (3, glow::FRAMEBUFFER_INCOMPLETE_ATTACHMENT)]
    {
        let gl = Setup::headless().start(NULL);
        let list = [CONTEXT_MAJOR_VERSION, version, NONE];
        let context = egl!(eglCreateContext(display, config, NULL, &list));
        assert_eq!(egl!(eglMakeCurrent(display, NULL, NULL, context)), TRUE);
        let (flat, target, format) = (glow::TEXTURE_2D, glow::FRAMEBUFFER, glow::RGBA);
        unsafe {
            let (texture, nothing) = (gl.create_texture().ok(), glow::PixelUnpackData::Slice(None));
            gl.bind_texture(flat, texture);
            gl.tex_image_2d(flat, 2, format as i32, 4, 4, 0, format, glow::UNSIGNED_BYTE, nothing);
            gl.bind_framebuffer(target, gl.create_framebuffer().ok());
            gl.framebuffer_texture_2d(target, glow::COLOR_ATTACHMENT0, flat, texture, 2);
            assert_eq!(gl.check_framebuffer_status(target), expected);
        }
        clear(&gl, [1, 2, 3, 4]);
        assert_eq!(first_pixel(&gl) == [1, 2, 3, 4], version == 2);
    }
}

#[test]
fn a_lost_context_cannot_swap_share_or_return_and_its_surface_lives_on() {
    let caps = tegula_conformance::Caps::default();
    caps.run(&[("TEGULA_SHADER_TIMEOUT", "0.05")], || {
        let setup @ Setup { display, config } = Setup::headless();
        let surface = setup.pbuffer(&[]);
        let (gl, context) = (setup.start(surface), egl!(eglGetCurrentContext()));
        let endless = "#version 310 es
            layout(local_size_x = 1) in; buffer Count { uint count; };
            void main() { for (;;) count++; }";
        unsafe {
            let shader = gl.create_shader(glow::COMPUTE_SHADER).unwrap();
            let program = gl.create_program().unwrap();
            gl.shader_source(shader, endless);
            gl.compile_shader(shader);
            gl.attach_shader(program, shader);
            gl.link_program(program);
            gl.use_program(Some(program));
            gl.dispatch_compute(1, 1, 1);
            assert_eq!(gl.get_error(), glow::CONTEXT_LOST);
        }
        assert_fails!(CONTEXT_LOST, eglSwapBuffers(display, surface));
        assert_fails!(CONTEXT_LOST, eglMakeCurrent(display, surface, surface, context));
        let version = [CONTEXT_MAJOR_VERSION, 3, NONE];
        assert_fails!(CONTEXT_LOST, eglCreateContext(display, config, context, &version));
        assert_eq!(egl!(eglDestroyContext(display, context)), TRUE);

        let gl = setup.start(surface);
        clear(&gl, tegula_conformance::RED);
        assert_eq!(first_pixel(&gl), tegula_conformance::RED);
        assert_eq!(egl!(eglSwapBuffers(display, surface)), TRUE);
    });
}

#[test]
fn a_profile_grants_no_context_beyond_its_version() {
    crate::device::off_and_on(crate::device::PROFILE, |is_on| {
        let Setup { display, config } = Setup::headless();
        let errors = [1, 2].map(|minor| {
            let version = [CONTEXT_MAJOR_VERSION, 3, CONTEXT_MINOR_VERSION, minor, NONE];
            egl!(eglCreateContext(display, config, NULL, &version));
            egl!(eglGetError())
        });
        assert_eq!(errors, [SUCCESS, if is_on { BAD_MATCH } else { SUCCESS }]);
    });
}
