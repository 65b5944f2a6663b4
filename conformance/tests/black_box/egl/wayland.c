/* A Wayland client that finds EGL and GL through libepoxy, and resizes its window.
 *
 * Its surface has no role, so nothing is shown: the test reads the requests from WAYLAND_DEBUG. */

#include <assert.h>
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <wayland-client.h>
#include <wayland-egl.h>

enum { PRESENT_OPAQUE = 0x31DF };

static struct wl_compositor *compositor;

static void note_global(void *data, struct wl_registry *registry, uint32_t name,
                        const char *interface, uint32_t version) {
    if (!strcmp(interface, "wl_compositor")) {
        compositor = wl_registry_bind(registry, name, &wl_compositor_interface, version < 5 ? version : 5);
    }
}

static void paint(int x, int y, int width, int height, float red) {
    glScissor(x, y, width, height);
    glClearColor(red, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void *resize(void *window) {
    wl_egl_window_resize(window, 200, 128, 0, 0);
    return NULL;
}

/* Says that it is ready, and waits until the test has ended the compositor. */
static int outlive_compositor(EGLDisplay display, EGLSurface surface) {
    puts("ready");
    fflush(stdout);
    getchar();
    paint(0, 0, 100, 50, 1);
    for (int swaps = 0; eglSwapBuffers(display, surface); swaps++) assert(swaps < 5);
    assert(eglGetError() == EGL_BAD_NATIVE_WINDOW);
    unsigned char corner[4] = {0};
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, corner);
    return corner[0] != 255 || !eglReleaseThread() || !eglTerminate(display);
}

int main(int arguments, char **words) {
    struct wl_display *connection = wl_display_connect(NULL);
    const struct wl_registry_listener listener = {note_global};
    wl_registry_add_listener(wl_display_get_registry(connection), &listener, NULL);
    wl_display_roundtrip(connection);
    struct wl_egl_window *window =
        wl_egl_window_create(wl_compositor_create_surface(compositor), 100, 50);

    EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_WAYLAND_KHR, connection, NULL);
    assert(eglInitialize(display, NULL, NULL));
    const EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT, EGL_ALPHA_SIZE, 8, EGL_NONE};
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 2, EGL_NONE};
    EGLConfig config;
    EGLint count, width, height;
    assert(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, version);
    EGLSurface surface = eglCreatePlatformWindowSurfaceEXT(display, config, window, NULL);
    assert(eglMakeCurrent(display, surface, surface, context) && eglSwapInterval(display, 0));
    assert(!epoxy_is_desktop_gl() && epoxy_gl_version() == 32);
    assert(epoxy_has_gl_extension("GL_EXT_shader_pixel_local_storage"));
    glEnable(GL_SCISSOR_TEST);
    paint(0, 0, 100, 50, 0.5);
    assert(eglSwapBuffers(display, surface));
    if (arguments > 1) {
        /* This leaves it waiting for a frame callback that never comes. */
        assert(eglSwapInterval(display, 1) && eglSwapBuffers(display, surface));
        return outlive_compositor(display, surface);
    }

    /* The next frame has the size that another thread gives, without a call of glViewport. */
    pthread_t thread;
    pthread_create(&thread, NULL, resize, window);
    pthread_join(thread, NULL);
    paint(0, 0, 200, 128, 1);
    unsigned char corner[4] = {0};
    glReadPixels(199, 127, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, corner);
    assert(corner[0] == 255 && eglSwapBuffers(display, surface));
    wl_egl_window_get_attached_size(window, &width, &height);
    assert(width == 200 && height == 128);

    /* A resize in the middle of a frame waits for the next, and so does its offset. */
    paint(70, 3, 2, 1, 0);
    wl_egl_window_resize(window, 80, 40, -5, 6);
    assert(eglQuerySurface(display, surface, EGL_WIDTH, &width) && width == 200);
    assert(eglSwapBuffersWithDamageKHR(display, surface, (EGLint[]){70, 3, 2, 1}, 1));
    paint(0, 0, 80, 40, 1);
    assert(eglSwapBuffers(display, surface));

    /* An unchanged frame is damaged all over: the program may have shown a buffer of its own. */
    assert(eglSwapBuffers(display, surface));

    /* An opaque surface in its place, with the default swap interval. */
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroySurface(display, surface);
    const EGLint opaque[] = {PRESENT_OPAQUE, EGL_TRUE, EGL_NONE};
    surface = eglCreatePlatformWindowSurfaceEXT(display, config, window, opaque);
    assert(eglMakeCurrent(display, surface, surface, context) && eglSwapBuffers(display, surface));

    wl_egl_window_destroy(window);
    assert(!eglSwapBuffers(display, surface) && eglGetError() == EGL_BAD_NATIVE_WINDOW);
    return wl_display_roundtrip(connection) < 0;
}
