//! Texels shared through EGL images and `eglBindTexImage`.

use super::*;
use tegula_conformance::*;

/// A new bound texture, which is the framebuffer's colour attachment too.
fn attached_texture(gl: &glow::Context) -> glow::Texture {
    unsafe {
        let texture = gl.create_texture().unwrap();
        gl.bind_texture(glow::TEXTURE_2D, Some(texture));
        gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
        let (target, attachment) = (glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0);
        gl.framebuffer_texture_2d(target, attachment, glow::TEXTURE_2D, Some(texture), 0);
        texture
    }
}

#[test]
fn an_image_carries_a_texture_to_an_unrelated_context() {
    let setup = Setup::headless();
    let (display, gl) = (setup.display, setup.start(NULL));
    let (context, name) = (egl!(eglGetCurrentContext()), attached_texture(&gl).0.get() as i32);
    assert_fails!(BAD_PARAMETER, eglCreateImage(display, context, GL_TEXTURE_2D, name, NULL));
    unsafe { gl.tex_storage_2d(glow::TEXTURE_2D, 1, glow::RGBA8, 4, 4) };
    clear(&gl, GREEN);
    let image = egl!(eglCreateImage(display, context, GL_TEXTURE_2D, name, NULL));
    assert_fails!(BAD_ACCESS, eglCreateImage(display, context, GL_TEXTURE_2D, name, NULL));

    let other = setup.start(NULL);
    attached_texture(&other);
    egl!(glEGLImageTargetTexture2DOES(glow::TEXTURE_2D as i32, image));
    assert_eq!(egl!(eglDestroyImage(display, image)), TRUE);
    assert_fails!(BAD_PARAMETER, eglDestroyImage(display, image));
    assert_eq!(first_pixel(&other), GREEN);

    clear(&other, BLUE);
    egl!(eglMakeCurrent(display, NULL, NULL, context));
    assert_eq!(first_pixel(&gl), BLUE);
}

#[test]
fn a_pbuffer_is_one_texture_at_a_time() {
    let setup = Setup::headless();
    let display = setup.display;
    assert_fails!(BAD_MATCH, eglBindTexImage(display, setup.pbuffer(&[]), BACK_BUFFER));
    let pbuffer = setup.pbuffer(&[TEXTURE_FORMAT, TEXTURE_RGBA, TEXTURE_TARGET, TEXTURE_2D]);
    let gl = setup.start(pbuffer);
    clear(&gl, RED);

    let texture = attached_texture(&gl);
    assert_eq!(egl!(eglBindTexImage(display, pbuffer, BACK_BUFFER)), TRUE);
    assert_eq!(first_pixel(&gl), RED);
    assert_fails!(BAD_ACCESS, eglBindTexImage(display, pbuffer, BACK_BUFFER));

    unsafe { gl.delete_texture(texture) };
    attached_texture(&gl);
    assert_eq!(egl!(eglBindTexImage(display, pbuffer, BACK_BUFFER)), TRUE);
    assert_eq!(egl!(eglReleaseTexImage(display, pbuffer, BACK_BUFFER)), TRUE);
    let status = unsafe { gl.check_framebuffer_status(glow::FRAMEBUFFER) };
    assert_eq!(status, glow::FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
}

#[test]
fn an_image_of_a_renderbuffer_is_sampled_as_an_external_texture() {
    const TEXTURE_EXTERNAL: u32 = 0x8D65;
    let gl = Canvas::new(2, 2);
    let (display, context) = (egl!(eglGetCurrentDisplay()), egl!(eglGetCurrentContext()));
    let name = gl.attach(glow::COLOR_ATTACHMENT0, glow::RGBA8, 0).0.get() as i32;
    let image = egl!(eglCreateImage(display, context, GL_RENDERBUFFER, name, NULL));
    gl.pen(GREEN);
    gl.rectangle(0..2, 0..2, 0.0);

    gl.attach(glow::COLOR_ATTACHMENT0, glow::RGBA8, 0);
    unsafe { gl.bind_texture(TEXTURE_EXTERNAL, gl.create_texture().ok()) };
    gl.program(
        "attribute vec4 position; void main() { gl_Position = position; }",
        "#extension GL_OES_EGL_image_external : require
         uniform samplerExternalOES image;
         void main() { gl_FragColor = texture2D(image, vec2(0.5)); }",
    );
    gl.cover();
    gl.read().assert_all(BLACK);
    egl!(glEGLImageTargetTexture2DOES(TEXTURE_EXTERNAL as i32, image));
    gl.cover();
    gl.read().assert_all(GREEN);
}
