/* Draws on a 96x64 pbuffer as its first argument says, a letter a step. The second is a label. */

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

void *eglGetDisplay(void *);
int eglInitialize(void *, int *, int *);
int eglChooseConfig(void *, const int *, void **, int, int *);
void *eglCreatePbufferSurface(void *, void *, const int *);
void *eglCreateContext(void *, void *, void *, const int *);
int eglMakeCurrent(void *, void *, void *, void *);
int eglSwapBuffers(void *, void *);
void glClearColor(float, float, float, float), glClear(int), glFinish(void), glFlush(void);
void glReadPixels(int, int, int, int, int, int, void *), glDrawArrays(int, int, int);
int glCreateShaderProgramv(int, int, const char **);
void glGenProgramPipelines(int, int *), glBindProgramPipeline(int), glUseProgramStages(int, int, int);
void glObjectLabel(int, int, int, const char *), glPushDebugGroup(int, int, int, const char *);
void glEnable(int), glBlendFunc(int, int);

enum { EGL_NONE = 0x3038, SURFACE_TYPE = 0x3033, RED_SIZE = 0x3024, WIDTH = 0x3057, HEIGHT = 0x3056 };
enum { RENDERABLE_TYPE = 0x3040 };
enum { MAJOR_VERSION = 0x3098, VERTEX = 0x8B31, FRAGMENT = 0x8B30, PROGRAM = 0x82E2, BLEND = 0x0BE2 };
enum { COLOR_BIT = 0x4000, RGBA = 0x1908, BYTES = 0x1401, APPLICATION = 0x824A, TRIANGLE_STRIP = 5 };

static void *display, *surface;

/* Its draws add green to the top left quarter. */
static void new_context(const char *label) {
    void *config;
    int count, pipeline;
    int wanted[] = {SURFACE_TYPE, 1, RENDERABLE_TYPE, 4, RED_SIZE, 8, EGL_NONE};
    eglChooseConfig(display, wanted, &config, 1, &count);
    surface = eglCreatePbufferSurface(display, config, (int[]){WIDTH, 96, HEIGHT, 64, EGL_NONE});
    void *context = eglCreateContext(display, config, NULL, (int[]){MAJOR_VERSION, 3, EGL_NONE});
    if (!surface || !eglMakeCurrent(display, surface, surface, context)) {
        exit(99);
    }
    const char *vertex[] = {"#version 310 es\n"
        "void main() { gl_Position = vec4(gl_VertexID % 2 - 1, gl_VertexID / 2, 0, 1); }"};
    const char *fragment[] = {"#version 310 es\n"
        "out lowp vec4 color; void main() { color = vec4(0, 1, 0, 0); }\n// ", label};
    int program = glCreateShaderProgramv(FRAGMENT, 2, fragment);
    glGenProgramPipelines(1, &pipeline);
    glBindProgramPipeline(pipeline);
    glUseProgramStages(pipeline, 1, glCreateShaderProgramv(VERTEX, 1, vertex));
    glUseProgramStages(pipeline, 2, program);
    glObjectLabel(PROGRAM, program, -1, label);
    glPushDebugGroup(APPLICATION, 0, -1, label);
    glEnable(BLEND);
    glBlendFunc(1, 1);
}

int main(int count, char **arguments) {
    const char *label = count > 2 ? arguments[2] : "puppet";
    int clears = 0;
    char pixel[4];
    display = eglGetDisplay(NULL);
    eglInitialize(display, NULL, NULL);
    new_context(label);
    for (const char *step = arguments[1]; *step; step++) {
        switch (*step) {
        case 'c': glClearColor(++clears / 255.0, 0, 0, 1), glClear(COLOR_BIT); break;
        case 'd': glDrawArrays(TRIANGLE_STRIP, 0, 4); break;
        case 's': eglSwapBuffers(display, surface); break;
        case 'f': glFinish(); break;
        case 'l': glFlush(); break;
        case 'r': glReadPixels(0, 0, 1, 1, RGBA, BYTES, pixel); break;
        case 'n': new_context(label); break;
        case 'p': printf("%d\n", getpid()), fflush(stdout); break;
        case 'w': sleep(100); break;
        case 'k': raise(SIGKILL); break;
        case 'x': return 42;
        }
    }
    return 0;
}
