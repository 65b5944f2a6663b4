/* A triangle with a red, a green and a blue corner, through a toolkit's own function loader. */

#include <GLES3/gl3.h>
#include <stdio.h>

#define GL(type, name) ((PFNGL##type##PROC)LOAD("gl" #name))

static void attach(GLuint program, GLenum stage, const char *source) {
    GLuint shader = GL(CREATESHADER, CreateShader)(stage);
    GL(SHADERSOURCE, ShaderSource)(shader, 1, &source, NULL);
    GL(COMPILESHADER, CompileShader)(shader);
    GL(ATTACHSHADER, AttachShader)(program, shader);
}

static void prepare_triangle(void) {
    GLuint program = GL(CREATEPROGRAM, CreateProgram)();
    attach(program, GL_VERTEX_SHADER,
           "#version 300 es\nout vec3 color; void main() { color = mat3(1)[gl_VertexID];"
           "gl_Position = vec4(mat3x2(-.9, -.8, .8, -.6, 0, .9) * color, 0, 1); }");
    attach(program, GL_FRAGMENT_SHADER,
           "#version 300 es\nprecision highp float; in vec3 color; out vec4 result;"
           "void main() { result = vec4(color, 1); }");
    GL(LINKPROGRAM, LinkProgram)(program);
    GL(USEPROGRAM, UseProgram)(program);
}

static void draw_triangle(int width, int height) {
    GL(CLEARCOLOR, ClearColor)(0.25, 0.25, 0.25, 1);
    GL(CLEAR, Clear)(GL_COLOR_BUFFER_BIT);
    GL(VIEWPORT, Viewport)(0, 0, width, height);
    GL(DRAWARRAYS, DrawArrays)(GL_TRIANGLES, 0, 3);
}

static int print_renderer(void) {
    return puts((const char *)GL(GETSTRING, GetString)(GL_RENDERER)) < 0;
}
