/* Prints the GL_RENDERER of a context on the default display. */

#include <stdio.h>

void *eglGetDisplay(void *);
int eglInitialize(void *, int *, int *);
void *eglCreateContext(void *, void *, void *, const int *);
int eglMakeCurrent(void *, void *, void *, void *);
const char *glGetString(int);

int main(void) {
    enum { NONE = 0x3038, MAJOR_VERSION = 0x3098, RENDERER = 0x1F01 };
    void *display = eglGetDisplay(NULL);
    eglInitialize(display, NULL, NULL);
    void *context = eglCreateContext(display, NULL, NULL, (int[]){MAJOR_VERSION, 2, NONE});
    if (!context || !eglMakeCurrent(display, NULL, NULL, context)) {
        return 1;
    }
    puts(glGetString(RENDERER));
    return 0;
}
