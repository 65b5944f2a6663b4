/* A single-threaded program that gives work to every thread of the driver. */
#include <EGL/egl.h>
#include <GLES3/gl3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(holds) ((holds) ? (void)0 : (fprintf(stderr, "failed: %s\n", #holds), exit(1)))

enum { SIDE = 512, BYTES = 4 * SIDE * SIDE };

static void attach(GLuint program, GLenum stage, const char *source) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

static GLuint new_texture(const void *texels) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glGenerateMipmap(GL_TEXTURE_2D);
    return texture;
}

int main(int count, char **arguments) {
    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT, EGL_NONE};
    EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE}, found;
    EGLConfig config;
    CHECK(eglInitialize(display, NULL, NULL) && eglChooseConfig(display, wanted, &config, 1, &found));
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, version);
    CHECK(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context));
    CHECK(strstr((const char *)glGetString(GL_RENDERER), "Tegula"));

    GLuint program = glCreateProgram(), framebuffer;
    attach(program, GL_VERTEX_SHADER,
           "#version 300 es\n"
           "void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4. - 1., 0, 1); }");
    attach(program, GL_FRAGMENT_SHADER,
           "#version 300 es\nuniform sampler2D image; out lowp vec4 color;"
           "void main() { color = texelFetch(image, ivec2(gl_FragCoord), 0); }");
    glLinkProgram(program);
    glUseProgram(program);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, SIDE, SIDE);

    for (int frame = 1; frame <= atoi(arguments[count - 1]); frame++) {
        unsigned char *given = memset(malloc(BYTES), frame, BYTES), *read = malloc(BYTES);
        GLuint textures[2];
        textures[0] = new_texture(NULL);
        textures[1] = new_texture(given);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, textures[0], 0);
        for (int pass = 0; pass < 2; pass++) {
            glClear(GL_COLOR_BUFFER_BIT);
            glDrawArrays(GL_TRIANGLES, 0, 3);
            glFlush();
            glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, given);
        }
        glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, read);
        CHECK(memcmp(given, read, BYTES) == 0);
        glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 256, 256, 0, 256 * 256 / 2, given);
        CHECK(glGetError() == GL_NO_ERROR);
        glDeleteTextures(2, textures);
        free(given);
        free(read);
    }
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglTerminate(display);
    eglReleaseThread();
    puts("done");
}
