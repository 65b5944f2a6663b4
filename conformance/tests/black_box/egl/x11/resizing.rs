//! When a surface takes its window's new size.

use super::*;

#[test]
fn the_first_frame_after_a_resize_fills_the_window() {
    for arguments in [&[][..], &["-extension", "MIT-SHM"]] {
        let desktop = Desktop::start(arguments);
        let (window, surface) = desktop.window(20, 20);
        let gl = desktop.setup.start(surface);
        for (resize, size) in [Desktop::resize, Desktop::resize_from_outside].iter().zip([50, 90]) {
            clear(&gl, RED);
            desktop.swap(surface);
            assert_eq!(egl!(eglWaitClient()), TRUE);
            resize(&desktop, window, size, size - 20);
            // The viewport is not set, so nothing but the clear can prompt the driver.
            clear(&gl, GREEN);
            desktop.swap(surface);
            let corners = [(0, 0), (size as i16 - 1, size as i16 - 21)];
            assert_eq!(corners.map(|(x, y)| desktop.pixel(window, x, y)), [GREEN; 2]);
            assert_eq!(desktop.size(surface), [size as i32, size as i32 - 20]);
        }
        assert!(desktop.connection.poll_for_event().unwrap().is_none());
    }
}

#[test]
fn a_frame_keeps_its_size_from_its_first_clear_to_its_swap() {
    let desktop = Desktop::start(&[]);
    let (Setup { display, .. }, (window, surface)) = (desktop.setup, desktop.window(20, 20));
    let gl = desktop.setup.start(surface);
    clear(&gl, GREEN);
    desktop.resize_from_outside(window, 90, 70);
    unsafe { gl.viewport(0, 0, 90, 70) };
    let context = egl!(eglGetCurrentContext());
    assert_eq!(egl!(eglMakeCurrent(display, NULL, NULL, NULL)), TRUE);
    assert_eq!(egl!(eglMakeCurrent(display, surface, surface, context)), TRUE);
    assert_eq!(egl!(eglWaitNative(CORE_NATIVE_ENGINE)), TRUE);
    assert_eq!(desktop.size(surface), [20, 20]);
    desktop.swap(surface);
    assert_eq!([(0, 0), (19, 19)].map(|(x, y)| desktop.pixel(window, x, y)), [GREEN; 2]);
    assert_eq!(desktop.size(surface), [90, 70]);
}

#[test]
fn the_age_that_a_program_was_told_stays_true() {
    let desktop = Desktop::start(&[]);
    let (window, surface) = desktop.window(20, 20);
    desktop.setup.start(surface);
    desktop.swap(surface);
    assert_eq!(desktop.setup.query(surface, BUFFER_AGE_KHR), 1);
    desktop.resize(window, 30, 30);
    assert_eq!(desktop.size(surface), [20, 20]);
    desktop.swap(surface);
    assert_eq!(desktop.setup.query(surface, BUFFER_AGE_KHR), 0);
    assert_eq!(desktop.size(surface), [30, 30]);
}
