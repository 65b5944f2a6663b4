/* A GLFW program that asks for OpenGL ES. With DESKTOP it does not, and only names its renderer. */

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#define LOAD glfwGetProcAddress
#include "triangle.h"

int main(void) {
    if (!glfwInit()) return 1;
#ifndef DESKTOP
    glfwWindowHint(GLFW_CLIENT_API, GLFW_OPENGL_ES_API);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_SAMPLES, 4);
#endif
    GLFWwindow *window = glfwCreateWindow(640, 480, "Triangle", NULL, NULL);
    if (!window) return 1;
    glfwMakeContextCurrent(window);
    glfwSwapInterval(1);
#ifdef DESKTOP
    glfwSwapBuffers(window);
    int status = print_renderer();
    glfwTerminate();
    return status;
#endif
    prepare_triangle();
    for (int width, height; !glfwWindowShouldClose(window); glfwWaitEventsTimeout(0.1)) {
        glfwGetFramebufferSize(window, &width, &height);
        draw_triangle(width, height);
        glfwSwapBuffers(window);
    }
}
