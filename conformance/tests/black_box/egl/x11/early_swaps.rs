//! Swaps that return while their frame is still being rendered.

use super::*;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The gate is made in the background, so it takes some frames to come into use.
fn animate(desktop: &Desktop, gl: &glow::Context, surface: i32, mut check: impl FnMut(Rgba)) {
    let paint = SlowPaint::new(gl);
    for frame in 0..30 {
        let color = [frame * 8, 255 - frame, frame, 255];
        paint.draw(gl, color, 20);
        desktop.swap(surface);
        check(color);
    }
}

#[test]
fn a_frame_still_being_rendered_comes_before_the_programs_next_request() {
    if !in_child() {
        rerun(&[("TEGULA_THREADS", "2")]);
        return;
    }
    let mut desktop = Desktop::start(&[]);
    for samples in [0, 4] {
        desktop.setup = desktop.setup.with(&[ALPHA_SIZE, 8, SAMPLES, samples]);
        let (window, surface) = desktop.window(512, 256);
        let gl = desktop.setup.start(surface);
        animate(&desktop, &gl, surface, |color| {
            // Every other frame, the next one starts on the back buffer first.
            if color[2] % 2 == 1 {
                clear(&gl, BLUE);
                assert_eq!(first_pixel(&gl), BLUE);
            }
            assert_eq!([(0, 0), (511, 255)].map(|(x, y)| desktop.pixel(window, x, y)), [color; 2]);
        });
    }
    assert!(desktop.connection.poll_for_event().unwrap().is_none());
}

#[test]
fn a_frame_that_takes_seconds_still_comes_before_the_programs_next_request() {
    if !in_child() {
        rerun(&[("TEGULA_THREADS", "2")]);
        return;
    }
    let desktop = Desktop::start(&[]);
    let (x11, (window, surface)) = (&desktop.connection, desktop.window(512, 256));
    let gl = desktop.setup.start(surface);
    animate(&desktop, &gl, surface, drop);
    let graphics = x11.generate_id().unwrap();
    x11.create_gc(graphics, window, &CreateGCAux::new().foreground(0xFF)).unwrap();
    // The frames grow until one outlasts any patience that the server might have been given.
    for (doublings, color) in (0..).zip([RED, GREEN].into_iter().cycle()) {
        let start = Instant::now();
        SlowPaint::new(&gl).draw(&gl, color, 1000 << doublings);
        desktop.swap(surface);
        x11.poly_point(CoordMode::ORIGIN, window, graphics, &[Point { x: 0, y: 0 }]).unwrap();
        assert_eq!(desktop.pixel(window, 9, 9), color);
        unsafe { gl.finish() };
        assert_eq!(desktop.pixel(window, 0, 0), BLUE);
        if start.elapsed() > Duration::from_secs(1) {
            break;
        }
    }
}

#[test]
fn a_program_can_swap_while_it_has_grabbed_the_server() {
    if !in_child() {
        rerun(&[("TEGULA_THREADS", "2")]);
        return;
    }
    let desktop = Desktop::start(&[]);
    let (window, surface) = desktop.window(512, 256);
    let gl = desktop.setup.start(surface);
    animate(&desktop, &gl, surface, |color| assert_eq!(desktop.pixel(window, 9, 9), color));
    desktop.connection.grab_server().unwrap();
    SlowPaint::new(&gl).draw(&gl, GREEN, 20);
    desktop.swap(surface);
    unsafe { gl.finish() };
    assert_eq!(desktop.pixel(window, 9, 9), GREEN);
}

#[test]
fn another_thread_can_grab_the_server_at_any_moment() {
    if !in_child() {
        rerun(&[("TEGULA_THREADS", "2")]);
        return;
    }
    let desktop = Desktop::start(&[]);
    let (x11, (window, surface)) = (&*desktop.connection, desktop.window(512, 256));
    let (gl, is_done) = (desktop.setup.start(surface), AtomicBool::new(false));
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Ordering::Relaxed) {
                x11.grab_server().unwrap().check().unwrap();
                x11.ungrab_server().unwrap().check().unwrap();
                std::thread::sleep(Duration::from_micros(200));
            }
        });
        let mut shown = Vec::new();
        animate(&desktop, &gl, surface, |color| shown.push(desktop.pixel(window, 9, 9) == color));
        is_done.store(true, Ordering::Relaxed);
        assert!(!shown.contains(&false), "{shown:?}");
    });
}

#[test]
fn many_windows_leave_the_server_its_client_slots() {
    if !in_child() {
        rerun(&[("TEGULA_THREADS", "2")]);
        return;
    }
    let desktop = Desktop::start(&["-maxclients", "64"]);
    for _ in 0..70 {
        let (window, surface) = desktop.window(256, 256);
        let gl = desktop.setup.start(surface);
        for color in [RED, GREEN, BLUE] {
            SlowPaint::new(&gl).draw(&gl, color, 1);
            desktop.swap(surface);
            assert_eq!(desktop.pixel(window, 9, 9), color);
        }
    }
    x11rb::connect(Some(&desktop.server.as_ref().unwrap().display)).unwrap();
}
