/* Runs one client on a compositor whose surfaces have version 5, which Debian 12's Weston lacks. It
 * shows nothing, and ends with the client's status. */

#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#include <wayland-server.h>

static void ignore() {}

static void attach(struct wl_client *client, struct wl_resource *surface, struct wl_resource *buffer,
                   int32_t x, int32_t y) {
    if (x || y) wl_resource_post_error(surface, WL_SURFACE_ERROR_INVALID_OFFSET, "an offset in attach");
    wl_buffer_send_release(buffer);
}

static void frame(struct wl_client *client, struct wl_resource *surface, uint32_t id) {
    wl_resource_create(client, &wl_callback_interface, 1, id);
}

static void create_surface(struct wl_client *client, struct wl_resource *compositor, uint32_t id) {
    static const struct wl_surface_interface requests = {
        .attach = attach, .frame = frame, .damage_buffer = ignore, .offset = ignore, .commit = ignore};
    struct wl_resource *surface = wl_resource_create(client, &wl_surface_interface, 5, id);
    wl_resource_set_implementation(surface, &requests, NULL, NULL);
}

static void bind_compositor(struct wl_client *client, void *data, uint32_t version, uint32_t id) {
    static const struct wl_compositor_interface requests = {.create_surface = create_surface};
    struct wl_resource *compositor = wl_resource_create(client, &wl_compositor_interface, 5, id);
    wl_resource_set_implementation(compositor, &requests, NULL, NULL);
}

static void end(struct wl_listener *listener, void *client) {
    int status;
    wait(&status);
    exit(status != 0);
}

int main(int arguments, char **words) {
    int sockets[2];
    char number[16];
    socketpair(AF_UNIX, SOCK_STREAM, 0, sockets);
    if (!fork()) {
        sprintf(number, "%d", sockets[1]);
        setenv("WAYLAND_SOCKET", number, 1);
        return execv(words[1], words + 1);
    }
    close(sockets[1]);
    struct wl_display *display = wl_display_create();
    wl_display_init_shm(display);
    wl_global_create(display, &wl_compositor_interface, 5, NULL, bind_compositor);
    struct wl_listener on_departure = {.notify = end};
    wl_client_add_destroy_listener(wl_client_create(display, sockets[0]), &on_departure);
    wl_display_run(display);
}
