/* What the GLX programs share. Each runs the case that its argument names, and aborts if that fails. */

#define GLX_GLXEXT_PROTOTYPES
#include <GL/glx.h>
#include <X11/Xutil.h>
#include <assert.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LIST(...) ((int[]){__VA_ARGS__, None})
#define FIND(name) ((typeof(&name))glXGetProcAddress((const GLubyte *)#name))
#define CASE(name) if (!strcmp(words[1], #name)) return name(), XCloseDisplay(x11)

enum { RED = 0xff0000, GREEN = 0x00ff00, BLUE = 0x0000ff };

static Display *x11;
static int last_error;

static int note_error(Display *display, XErrorEvent *event) {
    last_error = event->error_code;
    return 0;
}

static int take_error(void) {
    XSync(x11, False);
    int error = last_error;
    last_error = 0;
    return error;
}

static int glx_error(int offset) {
    int first_error, first_event;
    assert(glXQueryExtension(x11, &first_error, &first_event));
    return first_error + offset;
}

static GLXFBConfig best(const int *list) {
    int count = 0;
    GLXFBConfig *configs = glXChooseFBConfig(x11, 0, list, &count), first = count ? *configs : NULL;
    XFree(configs);
    return first;
}

static int attribute(GLXFBConfig config, int name) {
    int value = -1;
    assert(glXGetFBConfigAttrib(x11, config, name, &value) == Success);
    return value;
}

static Window open_window(XVisualInfo *info) {
    Window root = DefaultRootWindow(x11);
    XSetWindowAttributes with = {.colormap = XCreateColormap(x11, root, info->visual, AllocNone)};
    Window window = XCreateWindow(x11, root, 0, 0, 32, 32, 0, info->depth, InputOutput, info->visual,
                                  CWColormap | CWBorderPixel, &with);
    XMapWindow(x11, window);
    XFree(info);
    return window;
}

static Window window_for(GLXFBConfig config) {
    return open_window(glXGetVisualFromFBConfig(x11, config));
}

static GLXContext es_context(GLXFBConfig config, GLXContext share, int major, int minor) {
    const int *list = LIST(GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_ES2_PROFILE_BIT_EXT,
                           GLX_CONTEXT_MAJOR_VERSION_ARB, major, GLX_CONTEXT_MINOR_VERSION_ARB, minor);
    return FIND(glXCreateContextAttribsARB)(x11, config, share, True, list);
}

static int renderer_is(const char *name) {
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    return renderer && !strncmp(renderer, name, strlen(name));
}

static void clear(int color) {
    glClearColor((color >> 16) / 255.0, (color >> 8 & 255) / 255.0, (color & 255) / 255.0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

static int shown(Drawable drawable, int x, int y) {
    return XGetPixel(XGetImage(x11, drawable, x, y, 1, 1, AllPlanes, ZPixmap), 0, 0) & 0xffffff;
}

static int read_back(void) {
    unsigned char pixel[4] = {0};
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    return pixel[0] << 16 | pixel[1] << 8 | pixel[2];
}
