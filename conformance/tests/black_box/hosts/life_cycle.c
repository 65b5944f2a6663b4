/* Plays the scenario that its argument names, and prints "done" if every picture was right. */

#define _GNU_SOURCE
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl3.h>
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <glob.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* A flushed pass of this size runs in the background. */
enum { SIZE = 512, PATIENCE_SECONDS = 100 };

#define CHECK(condition) ((condition) ? (void)0 : (fputs(#condition "\n", stderr), _exit(1)))
#define EGL(name) ((__typeof__(&name))dlsym(egl, #name))
#define GL(name) ((__typeof__(&name))dlsym(gles, #name))

static void *egl, *gles;
static EGLDisplay display;
static EGLConfig config;

static void open_driver(void) {
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE,
                             EGL_OPENGL_ES3_BIT, EGL_ALPHA_SIZE, 8, EGL_NONE};
    EGLint count;
    CHECK((egl = dlopen("libEGL.so.1", RTLD_NOW)) && (gles = dlopen("libGLESv2.so.2", RTLD_NOW)));
    display = EGL(eglGetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    CHECK(EGL(eglInitialize)(display, NULL, NULL));
    CHECK(EGL(eglChooseConfig)(display, wanted, &config, 1, &count) && count == 1);
}

static void attach(GLuint program, GLenum stage, const char *source) {
    GLuint shader = GL(glCreateShader)(stage);
    GL(glShaderSource)(shader, 1, &source, NULL);
    GL(glCompileShader)(shader);
    GL(glAttachShader)(program, shader);
}

/* The context and its surface last until another is made current. */
static void start_context(void) {
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, SIZE, EGL_HEIGHT, SIZE, EGL_NONE};
    EGLContext context = EGL(eglCreateContext)(display, config, NULL, version);
    EGLSurface surface = EGL(eglCreatePbufferSurface)(display, config, size);
    CHECK(EGL(eglMakeCurrent)(display, surface, surface, context));
    CHECK(EGL(eglDestroyContext)(display, context) && EGL(eglDestroySurface)(display, surface));
    CHECK(strncmp((const char *)GL(glGetString)(GL_RENDERER), "Tegula", 6) == 0);

    GLuint program = GL(glCreateProgram)();
    attach(program, GL_VERTEX_SHADER,
           "#version 300 es\nvoid main() {"
           "gl_Position = vec4(ivec2(gl_VertexID & 1, gl_VertexID >> 1) * 4 - 1, 0, 1); }");
    attach(program, GL_FRAGMENT_SHADER,
           "#version 300 es\nuniform lowp float red; out lowp vec4 color;"
           "void main() { color = vec4(red); }");
    GL(glLinkProgram)(program);
    GL(glUseProgram)(program);
}

static void start_drawing(int red) {
    GLint program;
    GL(glGetIntegerv)(GL_CURRENT_PROGRAM, &program);
    GL(glUniform1f)(GL(glGetUniformLocation)(program, "red"), red / 255.0f);
    GL(glDrawArrays)(GL_TRIANGLES, 0, 3);
    GL(glFlush)();
}

static void expect(int red) {
    GLubyte pixel[4] = {0};
    GL(glReadPixels)(SIZE - 1, SIZE - 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    CHECK(pixel[0] == red);
}

static void draw_in_old_and_new_context(void) {
    start_drawing(7);
    expect(7);
    start_context();
    start_drawing(9);
    expect(9);
}

static int count_threads(void) {
    int count = -2;
    DIR *tasks = opendir("/proc/self/task");
    while (readdir(tasks)) count++;
    closedir(tasks);
    return count;
}

static void *keep_drawing(void *unused) {
    for (;;) {
        start_context();
        for (int red = 1; red < 20; red++) {
            start_drawing(red);
            expect(red);
        }
    }
    return unused;
}

static void *keep_display_locked(void *unused) {
    for (EGLint count;;) CHECK(EGL(eglChooseConfig)(display, NULL, NULL, 0, &count));
    return unused;
}

static void start_busy_threads(void) {
    pthread_t thread;
    for (int index = 0; index < 2; index++) {
        CHECK(pthread_create(&thread, NULL, keep_drawing, NULL) == 0);
        CHECK(pthread_create(&thread, NULL, keep_display_locked, NULL) == 0);
    }
}

static void reload(void) {
    for (int round = 1; round <= 20; round++) {
        open_driver();
        start_context();
        start_drawing(round);
        expect(round);
        start_drawing(0);
        CHECK(dlclose(gles) == 0 && dlclose(egl) == 0);
    }
    CHECK(count_threads() < 10);
    puts("done");
}

static void last_exit_handler(void) {
    draw_in_old_and_new_context();
    start_drawing(1);
    puts("done");
}

static void draw_at_exit(void) {
    atexit(last_exit_handler);
    open_driver();
    start_context();
    start_busy_threads();
    draw_in_old_and_new_context();
    atexit(draw_in_old_and_new_context);
    start_drawing(1);
}

static void fork_often(void) {
    open_driver();
    start_context();
    draw_in_old_and_new_context();
    start_busy_threads();
    for (int round = 1, status; round <= 20; round++) {
        start_drawing(round);
        pid_t child = fork();
        if (child == 0) {
            alarm(PATIENCE_SECONDS);
            expect(round);
            draw_in_old_and_new_context();
            CHECK(count_threads() > 2);
            _exit(0);
        }
        expect(round);
        CHECK(waitpid(child, &status, 0) == child && status == 0);
    }
    puts("done");
}

static char mock_cgroup[4096];

/* Replaces the C library's, to put the process in a cgroup that is only a directory of the test's. */
int open64(const char *path, int flags, ...) {
    if (*mock_cgroup && strcmp(path, "/proc/self/cgroup") == 0) path = mock_cgroup;
    return syscall(SYS_openat, AT_FDCWD, path, flags, 0600);
}

static void write_file(const char *path, const char *format, const char *text) {
    FILE *file = fopen(path, "w");
    CHECK(file && fprintf(file, format, text) >= 0 && fclose(file) == 0);
}

static int has_threads_of_the_driver(void) {
    glob_t names;
    int found = 0;
    CHECK(glob("/proc/self/task/*/comm", 0, NULL, &names) == 0);
    for (size_t index = 0; index < names.gl_pathc; index++) {
        char name[32] = "";
        FILE *file = fopen(names.gl_pathv[index], "r");
        if (!file) continue;
        found |= fgets(name, sizeof name, file) && strcmp(name, "tegula-pass\n") == 0;
        fclose(file);
    }
    return found;
}

static void draw_under_quota(const char *quota, int expects_threads) {
    char directory[4000];
    CHECK(getcwd(directory, sizeof directory) && unsetenv("TEGULA_THREADS") == 0);
    write_file("cgroup", "0::/../../..%s\n", directory);
    write_file("cgroup.controllers", "%s\n", "cpu");
    write_file("cpu.max", "%s 100000\n", quota);
    snprintf(mock_cgroup, sizeof mock_cgroup, "%s/cgroup", directory);
    open_driver();
    start_context();
    draw_in_old_and_new_context();
    CHECK(has_threads_of_the_driver() == expects_threads);
    puts("done");
}

static int count_processors(void) {
    cpu_set_t allowed;
    CHECK(sched_getaffinity(0, sizeof allowed, &allowed) == 0);
    return CPU_COUNT(&allowed);
}

int main(int count, char **arguments) {
    CHECK(count == 2);
    alarm(PATIENCE_SECONDS);
    if (strcmp(arguments[1], "reload") == 0) reload();
    if (strcmp(arguments[1], "exit") == 0) draw_at_exit();
    if (strcmp(arguments[1], "fork") == 0) fork_often();
    if (strcmp(arguments[1], "quota") == 0) draw_under_quota("100000", 0);
    if (strcmp(arguments[1], "no-quota") == 0) draw_under_quota("max", count_processors() > 1);
    return 0;
}
