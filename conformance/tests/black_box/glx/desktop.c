/* Programs that ask GLX for desktop OpenGL. */

/* OpenGL ES has none of the functions that draw here. */
static void fill(int color) {
    assert(renderer_is("llvmpipe"));
    clear(0);
    glColor3ub(color >> 16, color >> 8, color);
    glRectf(-1, -1, 1, 1);
}

static void by_visual(void) {
    XVisualInfo *info = glXChooseVisual(x11, 0, LIST(GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 1));
    GLXContext context = glXCreateContext(x11, info, NULL, True);
    Window window = open_window(info);
    assert(glXMakeCurrent(x11, window, context) && glXIsDirect(x11, context));
    fill(GREEN);
    glXSwapBuffers(x11, window);
    assert(shown(window, 9, 9) == GREEN && glXMakeCurrent(x11, None, NULL));
    glXDestroyContext(x11, context);
}

static void by_config(void) {
    GLXFBConfig config = best(LIST(GLX_DOUBLEBUFFER, True, GLX_STENCIL_SIZE, 8));
    Window window = window_for(config);
    GLXWindow drawable = glXCreateWindow(x11, config, window, NULL);
    GLXPbuffer pbuffer = glXCreatePbuffer(x11, config, LIST(GLX_PBUFFER_WIDTH, 4, GLX_PBUFFER_HEIGHT, 4));
    GLXContext context = FIND(glXCreateContextAttribsARB)(x11, config, NULL, True, NULL);
    GLint stencil_bits = 0;
    assert(glXMakeCurrent(x11, drawable, context));
    glGetIntegerv(GL_STENCIL_BITS, &stencil_bits);
    fill(RED);
    glXSwapBuffers(x11, drawable);
    assert(shown(window, 9, 9) == RED && stencil_bits == 8 && glXMakeCurrent(x11, pbuffer, context));
    fill(BLUE);
    assert(read_back() == BLUE && glXMakeCurrent(x11, None, NULL));
    glXDestroyPbuffer(x11, pbuffer);
    glXDestroyWindow(x11, drawable);
}

static void by_a_config_that_only_the_system_has(void) {
    GLXFBConfig config = best(LIST(GLX_DOUBLEBUFFER, True, GLX_DEPTH_SIZE, 32));
    Window window = window_for(config);
    GLXWindow drawable = glXCreateWindow(x11, config, window, NULL);
    assert(attribute(config, GLX_DEPTH_SIZE) == 32);
    assert(glXMakeCurrent(x11, drawable, glXCreateNewContext(x11, config, GLX_RGBA_TYPE, NULL, True)));
    fill(RED);
    glXSwapBuffers(x11, drawable);
    assert(shown(window, 9, 9) == RED);
}

/* Many programs make an old-style context first, only to look for extensions. */
static void beside_es(void) {
    GLXFBConfig config = best(LIST(GLX_DOUBLEBUFFER, True));
    GLXContext desktop = glXCreateNewContext(x11, config, GLX_RGBA_TYPE, NULL, True);
    Window window = window_for(config);
    assert(glXMakeCurrent(x11, window, desktop));
    GLXContext es = es_context(config, NULL, 3, 0);
    for (int color = 1; color < 5; color++) {
        assert(glXMakeCurrent(x11, window, color % 2 ? es : desktop));
        assert(renderer_is(color % 2 ? "Tegula" : "llvmpipe"));
        (color % 2 ? clear : fill)(color);
        glXSwapBuffers(x11, window);
        assert(shown(window, 9, 9) == color);
    }
}

static void refused(void) {
    enum { BAD_PROFILE = 13 };
    XSetErrorHandler(note_error);
    XVisualInfo *info = glXChooseVisual(x11, 0, LIST(GLX_RGBA, GLX_DOUBLEBUFFER));
    GLXFBConfig config = best(LIST(GLX_DOUBLEBUFFER, True));
    assert(info && !glXCreateContext(x11, info, NULL, True) && !take_error());
    assert(!FIND(glXCreateContextAttribsARB)(x11, config, NULL, True, NULL));
    assert(take_error() == glx_error(BAD_PROFILE));
    assert(glXMakeCurrent(x11, open_window(info), es_context(config, NULL, 2, 0)) && renderer_is("Tegula"));
}

/* libGLX has filled its table of GL functions by then, and desktop OpenGL's would do nothing. */
static void refused_after_es(void) {
    assert(glXMakeContextCurrent(x11, None, None, es_context(best(NULL), NULL, 2, 0)));
    refused();
}

int main(int arguments, char **words) {
    x11 = XOpenDisplay(NULL);
    CASE(by_visual);
    CASE(by_config);
    CASE(by_a_config_that_only_the_system_has);
    CASE(beside_es);
    CASE(refused);
    CASE(refused_after_es);
    return 1;
}
