/* An SDL 2 program that asks for OpenGL ES, or an SDL 3 one with SDL3.
 *
 * With RENDERER it leaves the API to SDL's renderer. With DESKTOP it asks for desktop OpenGL, and only
 * names its renderer. */

#ifdef SDL3
#include <SDL3/SDL.h>
#define OPEN_WINDOW(flags) SDL_CreateWindow("Triangle", 640, 480, flags)
#define OPEN_RENDERER(window) SDL_CreateRenderer(window, NULL)
#define FULL 1
#else
#include <SDL2/SDL.h>
#define OPEN_WINDOW(flags) SDL_CreateWindow("Triangle", 0, 0, 640, 480, flags)
#define OPEN_RENDERER(window) SDL_CreateRenderer(window, -1, 0)
#define FULL 255
#endif

#define LOAD SDL_GL_GetProcAddress
#include "triangle.h"

static void pass_time(void) {
    SDL_Delay(100);
    for (SDL_Event event; SDL_PollEvent(&event);) {}
}

static int use_renderer(void) {
    SDL_Renderer *renderer = OPEN_RENDERER(OPEN_WINDOW(0));
    const SDL_Vertex corners[] = {
        {{30, 430}, {FULL, 0, 0, FULL}},
        {{580, 380}, {0, FULL, 0, FULL}},
        {{320, 20}, {0, 0, FULL, FULL}},
    };
    for (; renderer; pass_time()) {
        SDL_SetRenderDrawColor(renderer, 64, 64, 64, 255);
        SDL_RenderClear(renderer);
        SDL_RenderGeometry(renderer, NULL, corners, 3, NULL, 0);
        SDL_RenderPresent(renderer);
    }
    return 1;
}

int main(void) {
    SDL_Init(SDL_INIT_VIDEO);
#ifdef RENDERER
    return use_renderer();
#endif
#ifndef DESKTOP
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_PROFILE_MASK, SDL_GL_CONTEXT_PROFILE_ES);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MAJOR_VERSION, 3);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MINOR_VERSION, 0);
#endif
    SDL_Window *window = OPEN_WINDOW(SDL_WINDOW_OPENGL);
    if (!window || !SDL_GL_CreateContext(window)) return fprintf(stderr, "%s\n", SDL_GetError()), 1;
#ifdef DESKTOP
    return print_renderer();
#endif
    prepare_triangle();
    for (int width, height;; pass_time()) {
        SDL_GetWindowSize(window, &width, &height);
        draw_triangle(width, height);
        SDL_GL_SwapWindow(window);
    }
}
