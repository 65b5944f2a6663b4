//! Windows and pixmaps on an xcb connection.

mod early_swaps;
mod resizing;

use super::*;
use std::ffi::CString;
use std::mem::ManuallyDrop;
use tegula_conformance::*;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CoordMode, CreateGCAux, Drawable, ImageFormat, Point,
    Window, WindowClass,
};
use x11rb::xcb_ffi::XCBConnection;

/// A server, and a display on a connection to it.
struct Desktop {
    setup: Setup,
    /// Never closed: EGL knows a display by this address, so no other test may get the same one.
    connection: ManuallyDrop<XCBConnection>,
    server: Option<Xvfb>,
}

impl Desktop {
    fn start(arguments: &[&str]) -> Self {
        let server = Xvfb::with_arguments(arguments);
        let name = CString::new(server.display.clone()).unwrap();
        let connection = ManuallyDrop::new(XCBConnection::connect(Some(&name)).unwrap().0);
        let native = connection.get_raw_xcb_connection().expose_provenance();
        let setup = Setup::on(egl!(eglGetPlatformDisplay(PLATFORM_XCB_EXT, native, NULL)));
        Self { setup, connection, server: Some(server) }
    }

    fn root(&self) -> Window {
        self.connection.setup().roots[0].root
    }

    /// A mapped window, and its surface.
    fn window(&self, width: u16, height: u16) -> (Window, i32) {
        let (x11, root) = (&self.connection, self.root());
        let (id, class) = (x11.generate_id().unwrap(), WindowClass::INPUT_OUTPUT);
        x11.create_window(0, id, root, 0, 0, width, height, 0, class, 0, &Default::default())
            .unwrap();
        x11.map_window(id).unwrap();
        let Setup { display, config } = self.setup;
        (id, egl!(eglCreatePlatformWindowSurface(display, config, &id, NULL)))
    }

    /// Without waiting for the server.
    fn resize(&self, window: Window, width: u32, height: u32) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        self.connection.configure_window(window, &size).unwrap();
    }

    /// As a window manager would, so that nothing passes through the program's connection.
    fn resize_from_outside(&self, window: Window, width: u32, height: u32) {
        let (manager, _) = x11rb::connect(Some(&self.server.as_ref().unwrap().display)).unwrap();
        let size = ConfigureWindowAux::new().width(width).height(height);
        manager.configure_window(window, &size).unwrap().check().unwrap();
    }

    fn size(&self, surface: i32) -> [i32; 2] {
        [WIDTH, HEIGHT].map(|name| self.setup.query(surface, name))
    }

    /// `y` counts down from the top, as in X11.
    fn pixel(&self, drawable: Drawable, x: i16, y: i16) -> Rgba {
        let request = self.connection.get_image(ImageFormat::Z_PIXMAP, drawable, x, y, 1, 1, !0);
        let data = request.unwrap().reply().unwrap().data;
        [data[2], data[1], data[0], 255]
    }

    fn swap(&self, surface: i32) {
        assert_eq!(egl!(eglSwapBuffers(self.setup.display, surface)), TRUE);
    }
}

#[test]
fn a_swap_shows_the_frame_upright_with_and_without_shared_memory() {
    for arguments in [&[][..], &["-extension", "MIT-SHM"]] {
        let mut desktop = Desktop::start(arguments);
        for attributes in [[ALPHA_SIZE, 8], [BUFFER_SIZE, 16], [SAMPLES, 4]] {
            desktop.setup = desktop.setup.with(&attributes);
            let (window, surface) = desktop.window(301, 200);
            let gl = desktop.setup.start(surface);
            clear(&gl, RED);
            unsafe { gl.enable(glow::SCISSOR_TEST) };
            unsafe { gl.scissor(0, 0, 10, 10) };
            clear(&gl, BLUE);
            desktop.swap(surface);
            let places = [(0, 199), (9, 190), (10, 190), (9, 189), (300, 0)];
            let shown = places.map(|(x, y)| desktop.pixel(window, x, y));
            assert_eq!(shown, [BLUE, BLUE, RED, RED, RED], "{arguments:?} {attributes:x?}");
        }
    }
}

/// `EGL_KHR_swap_buffers_with_damage`: the whole buffer is swapped, and the rectangles are a hint.
#[test]
fn a_swap_with_damage_shows_the_whole_frame() {
    for arguments in [&[][..], &["-extension", "MIT-SHM"]] {
        let mut desktop = Desktop::start(arguments);
        for samples in [0, 4] {
            desktop.setup = desktop.setup.with(&[ALPHA_SIZE, 8, SAMPLES, samples]);
            let (setup, (window, surface)) = (desktop.setup, desktop.window(40, 40));
            let gl = setup.start(surface);
            for (age, color) in [(0, RED), (1, GREEN), (1, GREEN)] {
                desktop.connection.unmap_window(window).unwrap();
                desktop.connection.map_window(window).unwrap();
                assert_eq!(setup.query(surface, BUFFER_AGE_KHR), age);
                clear(&gl, color);
                egl!(eglSwapBuffersWithDamageKHR(setup.display, surface, &[30, -5, 99, 15], 1));
                assert_eq!(
                    [(30, 30), (0, 0)].map(|(x, y)| desktop.pixel(window, x, y)),
                    [color; 2]
                );
            }
        }
    }
}

#[test]
fn a_partial_update_keeps_the_rest_and_follows_a_query_of_the_age() {
    let desktop = Desktop::start(&[]);
    let (setup, (window, surface)) = (desktop.setup, desktop.window(40, 40));
    let (display, gl, region) = (setup.display, setup.start(surface), [0, 0, 10, 10]);
    clear(&gl, RED);
    desktop.swap(surface);
    assert_fails!(BAD_ACCESS, eglSetDamageRegionKHR(display, surface, &region, 1));
    assert_eq!(setup.query(surface, BUFFER_AGE_KHR), 1);
    assert_eq!(egl!(eglSetDamageRegionKHR(display, surface, &region, 1)), TRUE);
    assert_fails!(BAD_ACCESS, eglSetDamageRegionKHR(display, surface, &region, 1));
    unsafe { gl.enable(glow::SCISSOR_TEST) };
    unsafe { gl.scissor(0, 0, 10, 10) };
    clear(&gl, GREEN);
    desktop.swap(surface);
    assert_eq!([9, 10].map(|x| desktop.pixel(window, x, 39)), [GREEN, RED]);

    assert_eq!(egl!(eglSurfaceAttrib(display, surface, SWAP_BEHAVIOR, BUFFER_PRESERVED)), TRUE);
    desktop.swap(surface);
    assert_eq!((first_pixel(&gl), setup.query(surface, BUFFER_AGE_KHR)), (GREEN, 1));
    assert_fails!(BAD_MATCH, eglSetDamageRegionKHR(display, surface, &region, 1));
}

#[test]
fn an_unchanged_frame_repairs_an_exposed_window() {
    for arguments in [&[][..], &["-extension", "MIT-SHM"]] {
        let desktop = Desktop::start(arguments);
        let (window, surface) = desktop.window(100, 100);
        let gl = desktop.setup.start(surface);
        for color in [RED, GREEN, GREEN] {
            desktop.connection.unmap_window(window).unwrap();
            desktop.connection.map_window(window).unwrap();
            clear(&gl, color);
            desktop.swap(surface);
            assert_eq!(desktop.pixel(window, 99, 99), color, "{arguments:?}");
        }
    }
}

#[test]
fn screens_of_other_depths_show_the_right_colour() {
    for (depth, red) in [(30, 0x3FF << 20), (16, 31 << 11), (15, 31 << 10)] {
        let desktop = Desktop::start(&["-screen", "0", &format!("64x64x{depth}")]);
        let (x11, Setup { display, config }) = (&desktop.connection, desktop.setup);
        let mut visual = 0;
        assert_eq!(egl!(eglGetConfigAttrib(display, config, NATIVE_VISUAL_ID, &mut visual)), TRUE);
        assert_eq!(visual, x11.setup().roots[0].root_visual);
        let (window, surface) = desktop.window(8, 8);
        clear(&desktop.setup.start(surface), RED);
        desktop.swap(surface);
        let image = x11.get_image(ImageFormat::Z_PIXMAP, window, 0, 0, 1, 1, !0).unwrap().reply();
        let pixel = u32::from_le_bytes(image.unwrap().data[..4].try_into().unwrap());
        assert_eq!(pixel & ((1 << depth) - 1), red, "depth {depth}");
    }
}

#[test]
fn a_window_whose_surface_is_destroyed_while_current_takes_another() {
    let desktop = Desktop::start(&[]);
    let (Setup { display, config }, (window, first)) = (desktop.setup, desktop.window(8, 8));
    let gl = desktop.setup.start(first);
    assert_eq!(egl!(eglDestroySurface(display, first)), TRUE);
    clear(&gl, BLUE);
    assert_eq!(first_pixel(&gl), BLUE);
    let second = egl!(eglCreateWindowSurface(display, config, window as i32, NULL));
    clear(&desktop.setup.start(second), GREEN);
    desktop.swap(second);
    assert_eq!(desktop.pixel(window, 0, 0), GREEN);
}

#[test]
fn gl_and_x11_take_turns_on_a_pixmap() {
    let desktop = Desktop::start(&[]);
    let (x11, setup) = (&desktop.connection, desktop.setup);
    let [pixmap, graphics] = [(); 2].map(|()| x11.generate_id().unwrap());
    x11.create_pixmap(24, pixmap, desktop.root(), 8, 8).unwrap();
    let surface = egl!(eglCreatePlatformPixmapSurface(setup.display, setup.config, &pixmap, NULL));
    let gl = setup.start(surface);
    clear(&gl, RED);
    unsafe { gl.finish() };
    assert_eq!(desktop.pixel(pixmap, 0, 7), RED);

    x11.create_gc(graphics, pixmap, &CreateGCAux::new().foreground(0xFF)).unwrap();
    x11.poly_point(CoordMode::ORIGIN, pixmap, graphics, &[Point { x: 0, y: 7 }]).unwrap();
    assert_eq!(egl!(eglWaitNative(CORE_NATIVE_ENGINE)), TRUE);
    assert_eq!(first_pixel(&gl), BLUE);
}

#[test]
fn bad_windows_give_egl_errors_and_no_x_errors() {
    let desktop = Desktop::start(&[]);
    let Setup { display, config } = desktop.setup;
    let (window, surface) = desktop.window(8, 8);
    assert_fails!(BAD_ALLOC, eglCreateWindowSurface(display, config, window as i32, NULL));
    assert_fails!(BAD_NATIVE_PIXMAP, eglCreatePixmapSurface(display, config, window as i32, NULL));
    assert_fails!(BAD_NATIVE_WINDOW, eglCreateWindowSurface(display, config, 0x123456, NULL));
    assert_fails!(BAD_SURFACE, eglSwapBuffers(display, surface));

    desktop.setup.start(surface);
    desktop.connection.destroy_window(window).unwrap();
    assert_fails!(BAD_NATIVE_WINDOW, eglSwapBuffers(display, surface));
    assert!(desktop.connection.poll_for_event().unwrap().is_none());
}

#[test]
fn the_host_outlives_its_server() {
    if !in_child() {
        rerun(&[]);
        return;
    }
    // Rust ignores the signal, but a C program does not.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
    let mut desktop = Desktop::start(&[]);
    let (display, (_, surface)) = (desktop.setup.display, desktop.window(64, 64));
    let gl = desktop.setup.start(surface);
    desktop.swap(surface);
    desktop.server = None;
    clear(&gl, RED);
    assert_fails!(BAD_NATIVE_WINDOW, eglSwapBuffers(display, surface));
    assert_eq!(first_pixel(&gl), RED);
    assert_eq!([egl!(eglReleaseThread()), egl!(eglTerminate(display))], [TRUE; 2]);
}

#[test]
fn poison_destroys_a_swapped_buffer_unless_it_is_preserved() {
    crate::device::off_and_on(crate::device::POISON, |is_on| {
        let desktop = Desktop::start(&[]);
        let (window, surface) = desktop.window(16, 16);
        let gl = desktop.setup.start(surface);
        for (behavior, is_lost) in [(BUFFER_DESTROYED, is_on), (BUFFER_PRESERVED, false)] {
            let display = desktop.setup.display;
            assert_eq!(egl!(eglSurfaceAttrib(display, surface, SWAP_BEHAVIOR, behavior)), TRUE);
            clear(&gl, BLUE);
            desktop.swap(surface);
            assert_eq!(desktop.pixel(window, 0, 15), BLUE);
            assert_eq!(desktop.setup.query(surface, BUFFER_AGE_EXT), i32::from(!is_lost));
            assert_eq!(first_pixel(&gl), if is_lost { [255, 0, 255, 255] } else { BLUE });
        }
    });
}
