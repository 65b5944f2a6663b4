/* A thread closes its native display while its context is still current, and then ends.
 *
 * The first argument is the platform: xlib, xlib-pixmap, xcb or wayland. Each letter of the second is
 * a step before the close: s destroys the surface, c the context, and t terminates. */

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES2/gl2.h>
#include <X11/Xlib.h>
#include <assert.h>
#include <pthread.h>
#include <string.h>
#include <wayland-client.h>
#include <wayland-egl.h>
#include <xcb/xcb.h>

static const char *steps;

static void draw_and_clean_up(EGLenum platform, void *native, void *drawable, int is_pixmap) {
    EGLDisplay display = eglGetPlatformDisplay(platform, native, NULL);
    const EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT, EGL_RED_SIZE, 8, EGL_NONE};
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 2, EGL_NONE};
    EGLConfig config;
    EGLint count;
    assert(eglInitialize(display, NULL, NULL) && eglChooseConfig(display, wanted, &config, 1, &count));
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, version);
    EGLSurface surface = (is_pixmap ? eglCreatePlatformPixmapSurface
                                    : eglCreatePlatformWindowSurface)(display, config, drawable, NULL);
    assert(eglMakeCurrent(display, surface, surface, context));
    glClear(GL_COLOR_BUFFER_BIT);
    assert(eglSwapBuffers(display, surface));
    if (strchr(steps, 's')) assert(eglDestroySurface(display, surface));
    if (strchr(steps, 'c')) assert(eglDestroyContext(display, context));
    if (strchr(steps, 't')) assert(eglTerminate(display));
    /* This is still pending when the thread ends. */
    glClearColor(1, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void on_xlib(int is_pixmap) {
    Display *x11 = XOpenDisplay(NULL);
    Window root = DefaultRootWindow(x11);
    /* Qt points to an id of 32 bits, with whatever follows it. */
    unsigned id[2] = {0, ~0u};
    id[0] = is_pixmap ? XCreatePixmap(x11, root, 32, 32, 24)
                      : XCreateSimpleWindow(x11, root, 0, 0, 32, 32, 0, 0, 0);
    draw_and_clean_up(EGL_PLATFORM_X11_KHR, x11, id, is_pixmap);
    XCloseDisplay(x11);
}

static void on_xcb(void) {
    xcb_connection_t *x11 = xcb_connect(NULL, NULL);
    xcb_window_t root = xcb_setup_roots_iterator(xcb_get_setup(x11)).data->root;
    xcb_pixmap_t pixmap = xcb_generate_id(x11);
    xcb_create_pixmap(x11, 24, pixmap, root, 32, 32);
    draw_and_clean_up(EGL_PLATFORM_XCB_EXT, x11, &pixmap, 1);
    xcb_disconnect(x11);
}

static void note_global(void *found, struct wl_registry *registry, uint32_t name,
                        const char *interface, uint32_t version) {
    if (!strcmp(interface, "wl_compositor")) {
        *(void **)found = wl_registry_bind(registry, name, &wl_compositor_interface, 4);
    }
}

static void on_wayland(void) {
    static const struct wl_registry_listener listener = {note_global};
    struct wl_display *connection = wl_display_connect(NULL);
    struct wl_compositor *compositor;
    wl_registry_add_listener(wl_display_get_registry(connection), &listener, &compositor);
    wl_display_roundtrip(connection);
    struct wl_egl_window *window = wl_egl_window_create(wl_compositor_create_surface(compositor), 32, 32);
    draw_and_clean_up(EGL_PLATFORM_WAYLAND_KHR, connection, window, 0);
    wl_egl_window_destroy(window);
    wl_display_disconnect(connection);
}

static void *render(void *platform) {
    if (!strcmp(platform, "wayland")) {
        on_wayland();
    } else if (!strcmp(platform, "xcb")) {
        on_xcb();
    } else {
        on_xlib(!strcmp(platform, "xlib-pixmap"));
    }
    return NULL;
}

int main(int arguments, char **words) {
    steps = words[2];
    /* A second Xlib display tends to get the first one's address, and must not be taken for it. */
    for (int round = strncmp(words[1], "xlib", 4) ? 1 : 0; round < 2; round++) {
        pthread_t thread;
        pthread_create(&thread, NULL, render, words[1]);
        pthread_join(thread, NULL);
    }
}
