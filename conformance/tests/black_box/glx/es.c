/* OpenGL ES through GLX. */

#include <EGL/egl.h>
#include <pthread.h>

static unsigned query(GLXDrawable drawable, int name) {
    unsigned value = -1;
    glXQueryDrawable(x11, drawable, name, &value);
    return value;
}

static int has_loaded_mesa(void) {
    char line[1000];
    FILE *maps = fopen("/proc/self/maps", "r");
    while (fgets(line, sizeof line, maps)) {
        if (strstr(line, "_mesa")) return 1;
    }
    return 0;
}

static void configs(void) {
    assert(strstr(glXQueryExtensionsString(x11, 0), "GLX_EXT_create_context_es2_profile"));
    GLXFBConfig least = best(NULL), deep = best(LIST(GLX_DEPTH_SIZE, 1, GLX_DOUBLEBUFFER, True));
    assert(attribute(least, GLX_BUFFER_SIZE) == 24 && !attribute(least, GLX_DEPTH_SIZE));
    assert(!attribute(least, GLX_DOUBLEBUFFER) && !attribute(least, GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB));
    assert(attribute(deep, GLX_DEPTH_SIZE) == 24 && !attribute(deep, GLX_STENCIL_SIZE));
    assert(attribute(best(LIST(GLX_SAMPLES, 5)), GLX_SAMPLES) == 8);
    assert(best(LIST(GLX_SAMPLES, 99, GLX_FBCONFIG_ID, attribute(deep, GLX_FBCONFIG_ID))) == deep);
    XVisualInfo *opaque = glXGetVisualFromFBConfig(x11, best(LIST(GLX_ALPHA_SIZE, 8)));
    int value;
    assert(opaque->depth == 24 && !glXGetConfig(x11, opaque, GLX_USE_GL, &value) && value);
    assert(glXGetFBConfigAttrib(x11, deep, 0x1234, &value) == GLX_BAD_ATTRIBUTE);
    assert(!has_loaded_mesa());
}

static void windows(void) {
    GLXFBConfig config = best(LIST(GLX_DOUBLEBUFFER, True, GLX_SAMPLES, 4));
    GLXContext context = es_context(config, NULL, 3, 2);
    for (int is_plain = 0; is_plain < 2; is_plain++) {
        Window window = window_for(config);
        GLXDrawable drawable = is_plain ? window : glXCreateWindow(x11, config, window, NULL);
        FIND(glXSwapIntervalEXT)(x11, drawable, 0);
        assert(glXMakeCurrent(x11, drawable, context) && renderer_is("Tegula"));
        assert(!eglGetCurrentContext() && eglReleaseThread() && renderer_is("Tegula"));
        assert(!query(drawable, GLX_SWAP_INTERVAL_EXT) && !query(drawable, GLX_BACK_BUFFER_AGE_EXT));
        clear(RED);
        glXSwapBuffers(x11, drawable);
        XResizeWindow(x11, window, 60, 50);
        const int color = is_plain ? GREEN : BLUE;
        clear(color);
        glFinish();
        assert(shown(window, 59, 49) != color);
        glXSwapBuffers(x11, drawable);
        assert(shown(window, 59, 49) == color && query(drawable, GLX_HEIGHT) == 50);
        if (!is_plain) glXDestroyWindow(x11, drawable);
    }
    uint32_t report[64], (*take_reports)(uint32_t, void *) = (void *)glXGetProcAddress("tegulaTakePassReports");
    assert(take_reports(1, report) == 1 && report[0] == 32);

    /* A context that is destroyed while current lives on. */
    glXDestroyContext(x11, context);
    assert(read_back() == GREEN && glXMakeCurrent(x11, None, NULL) && !glGetString(GL_RENDERER));
    assert(!has_loaded_mesa());
}

static void single_buffered(void) {
    GLXFBConfig config = best(LIST(GLX_DOUBLEBUFFER, False));
    Window window = window_for(config);
    assert(glXMakeCurrent(x11, window, es_context(config, NULL, 2, 0)));
    clear(BLUE);
    glFlush();
    assert(shown(window, 0, 0) == BLUE);
    XResizeWindow(x11, window, 60, 50);
    clear(RED);
    glXWaitGL();
    assert(shown(window, 59, 49) == RED);
}

static void off_screen(void) {
    GLXFBConfig config = best(LIST(GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT | GLX_PIXMAP_BIT));
    GLXContext first = es_context(config, NULL, 3, 0), second = es_context(config, first, 3, 0);
    GLXPbuffer pbuffer = glXCreatePbuffer(x11, config, LIST(GLX_PBUFFER_WIDTH, 5, GLX_PBUFFER_HEIGHT, 6));
    Pixmap native = XCreatePixmap(x11, DefaultRootWindow(x11), 8, 8, 24);
    GLXPixmap pixmap = glXCreatePixmap(x11, config, native, NULL);
    assert(query(pbuffer, GLX_HEIGHT) == 6 && query(pixmap, GLX_WIDTH) == 8);
    assert(glXMakeCurrent(x11, pbuffer, first));
    clear(GREEN);
    glBindTexture(GL_TEXTURE_2D, 7);
    assert(glXMakeContextCurrent(x11, pixmap, pbuffer, second) && glIsTexture(7));
    clear(RED);
    glXWaitGL();
    assert(shown(native, 7, 7) == RED && read_back() == GREEN);
    assert(glXMakeContextCurrent(x11, None, None, first) && renderer_is("Tegula"));
    glXDestroyPbuffer(x11, pbuffer);
    glXDestroyPixmap(x11, pixmap);
}

static void *take_context(void *context) {
    return (void *)(intptr_t)glXMakeContextCurrent(x11, None, None, context);
}

static void errors(void) {
    enum { BAD_DRAWABLE = 2, BAD_PBUFFER = 10 };
    XSetErrorHandler(note_error);
    GLXFBConfig config = best(LIST(GLX_DOUBLEBUFFER, True));
    assert(!es_context(config, NULL, 3, 3) && take_error() == BadMatch);
    assert(!es_context(config, NULL, 1, 1) && take_error() == BadMatch);
    const int *unknown = LIST(GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_ES2_PROFILE_BIT_EXT, 0x1234, 1);
    assert(!FIND(glXCreateContextAttribsARB)(x11, config, NULL, True, unknown) && take_error() == BadValue);
    assert(!glXCreateWindow(x11, config, 0x123456, NULL) && take_error() == BadWindow);
    const int *huge = LIST(GLX_PBUFFER_WIDTH, 1 << 20, GLX_PBUFFER_HEIGHT, 1);
    assert(!glXCreatePbuffer(x11, config, huge) && take_error() == BadAlloc);

    Window window = window_for(config);
    GLXWindow drawable = glXCreateWindow(x11, config, window, NULL);
    GLXContext context = es_context(config, NULL, 3, 0);
    assert(glXMakeCurrent(x11, drawable, context));
    clear(GREEN);
    assert(!glXCreateWindow(x11, config, window, NULL) && take_error() == BadAlloc);
    glXDestroyPbuffer(x11, 0x123456);
    assert(take_error() == glx_error(BAD_PBUFFER));
    assert(!glXMakeCurrent(x11, 0x123456, context) && take_error() == glx_error(BAD_DRAWABLE));
    pthread_t thread;
    void *is_taken;
    pthread_create(&thread, NULL, take_context, context);
    pthread_join(thread, &is_taken);
    assert(!is_taken && take_error() == BadAccess);

    /* None of that has cost the program anything. */
    glXSwapBuffers(x11, drawable);
    assert(shown(window, 0, 0) == GREEN && !take_error());
}

/* Each display is closed with its context current, and the next may get its address and its ids. */
static void reopening(void) {
    GLXFBConfig config = best(LIST(GLX_DOUBLEBUFFER, True));
    for (int color = 1; color < 4; color++) {
        Window window = window_for(config);
        assert(glXMakeCurrent(x11, window, es_context(config, NULL, 3, 0)));
        clear(color);
        glXSwapBuffers(x11, window);
        assert(shown(window, 0, 0) == color);
        XCloseDisplay(x11);
        x11 = XOpenDisplay(NULL);
    }
}

int main(int arguments, char **words) {
    XInitThreads();
    x11 = XOpenDisplay(NULL);
    CASE(configs);
    CASE(windows);
    CASE(single_buffered);
    CASE(off_screen);
    CASE(errors);
    CASE(reopening);
    return 1;
}
