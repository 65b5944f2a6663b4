/* Takes EGL from the library that the first argument names, and GL from each of the others.
 *
 * Each GL library is opened after the context has been made current, and is tried on a second thread
 * too. The program fails unless Tegula answers, and gives its pass reports. */

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl3.h>
#include <assert.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdint.h>
#include <string.h>

#define CALL(library, name) ((typeof(&name))dlsym(library, #name))

static void *egl;
static EGLDisplay display;
static EGLSurface surface;
static EGLContext context;
static const char *reports_name;

static void *draw(void *library) {
    assert(CALL(egl, eglMakeCurrent)(display, surface, surface, context));
    void *gl = dlopen(library, RTLD_NOW);
    assert(gl && !strncmp((const char *)CALL(gl, glGetString)(GL_RENDERER), "Tegula", 6));
    CALL(gl, glClear)(GL_COLOR_BUFFER_BIT);
    CALL(gl, glFinish)();

    uint32_t report[64] = {0};
    uint32_t (*take_reports)(uint32_t, void *) = (void *)CALL(egl, eglGetProcAddress)(reports_name);
    assert(take_reports && take_reports(1, report) == 1 && report[0] == 7);

    assert(CALL(egl, eglMakeCurrent)(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT));
    assert(!CALL(gl, glGetString)(GL_RENDERER));
    return NULL;
}

int main(int arguments, char **words) {
    egl = dlopen(words[1], RTLD_NOW);
    reports_name = dlsym(egl, "tegulaGetProcAddress") ? "tegulaTakePassReports" : "glTakePassReportsTEGULA";
    display = CALL(egl, eglGetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_NONE};
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, 7, EGL_HEIGHT, 7, EGL_NONE};
    EGLConfig config;
    EGLint count;
    assert(CALL(egl, eglInitialize)(display, NULL, NULL));
    assert(CALL(egl, eglChooseConfig)(display, wanted, &config, 1, &count) && count == 1);
    context = CALL(egl, eglCreateContext)(display, config, EGL_NO_CONTEXT, version);
    surface = CALL(egl, eglCreatePbufferSurface)(display, config, size);
    for (int index = 2; index < arguments; index++) {
        pthread_t thread;
        draw(words[index]);
        pthread_create(&thread, NULL, draw, words[index]);
        pthread_join(thread, NULL);
    }
}
