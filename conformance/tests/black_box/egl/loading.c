/* Makes a context current through one library, and uses it through all the others.
 *
 * The arguments are libraries to open, in order. With -DLINKED the program also calls the functions
 * that it was linked to. Whatever libraries there are, it prints one line for each. */

#include <dlfcn.h>
#include <stdio.h>

enum { NONE = 0x3038, MAJOR_VERSION = 0x3098, SURFACELESS = 0x31DD, FENCE = 0x30F9, RENDERER = 0x1F01 };

void *eglGetPlatformDisplay(int, void *, void *);
int eglInitialize(void *, int *, int *);
void *eglCreateContext(void *, void *, void *, const int *);
int eglMakeCurrent(void *, void *, void *, void *);
void *eglGetProcAddress(const char *);
void *eglGetCurrentContext(void);
const char *glGetString(int);

#define FIND(library, name) ((__typeof__(&name))dlsym(library, #name))

static void *start(void *egl) {
    const int version[] = {MAJOR_VERSION, 2, NONE};
    void *display = FIND(egl, eglGetPlatformDisplay)(SURFACELESS, NULL, NULL);
    FIND(egl, eglInitialize)(display, NULL, NULL);
    void *context = FIND(egl, eglCreateContext)(display, NULL, NULL, version);
    FIND(egl, eglMakeCurrent)(display, NULL, NULL, context);
    /* An extension function, which libglvnd leaves to a vendor's stub. */
    void *(*create_sync)(void *, int, const int *) = FIND(egl, eglGetProcAddress)("eglCreateSyncKHR");
    return create_sync(display, FENCE, NULL) ? context : NULL;
}

int main(int count, char **names) {
    void *libraries[count], *context = NULL;
    for (int index = 1; index < count; index++) {
        void *library = libraries[index] = dlopen(names[index], RTLD_NOW);
        if (!library) {
            return puts(dlerror());
        } else if (FIND(library, eglInitialize)) {
            context = start(library);
        } else if (!context && FIND(library, glGetString)(RENDERER)) {
            return puts("a string without a context");
        }
    }
    for (int index = 1; index < count; index++) {
        void *library = libraries[index];
        if (FIND(library, eglInitialize)) {
            puts(context && FIND(library, eglGetCurrentContext)() == context ? "current" : "other");
        } else {
            puts(FIND(library, glGetString)(RENDERER));
        }
    }
    for (int index = 1; index < count; index++) {
        dlclose(libraries[index]);
    }
#ifdef LINKED
    puts(eglGetCurrentContext() == context ? "current" : "other");
    puts(glGetString(RENDERER));
#endif
    return 0;
}
