//! Fences and reusable sync objects.

use super::*;

const FOREVER: usize = usize::MAX;

#[test]
fn a_fence_needs_a_context_and_gets_signaled() {
    let setup = Setup::headless();
    let display = setup.display;
    assert_fails!(BAD_MATCH, eglCreateSync(display, SYNC_FENCE, NULL));
    setup.start(NULL);
    let fence = egl!(eglCreateSync(display, SYNC_FENCE, NULL));
    assert_eq!(egl!(eglClientWaitSync(display, fence, 0, FOREVER)), CONDITION_SATISFIED);
    let mut status = -1_isize;
    egl!(eglGetSyncAttrib(display, fence, SYNC_STATUS, &mut status));
    assert_eq!(status, SIGNALED as isize);
    assert_fails!(BAD_MATCH, eglSignalSyncKHR(display, fence, UNSIGNALED));
}

#[test]
fn a_reusable_sync_wakes_another_thread() {
    let display = Setup::headless().display;
    let sync = egl!(eglCreateSyncKHR(display, SYNC_REUSABLE_KHR, NULL));
    assert_eq!(egl!(eglClientWaitSyncKHR(display, sync, 0, 1000)), TIMEOUT_EXPIRED);
    let waiter = std::thread::spawn(move || egl!(eglClientWaitSyncKHR(display, sync, 0, FOREVER)));
    assert_eq!(egl!(eglSignalSyncKHR(display, sync, SIGNALED)), TRUE);
    assert_eq!(waiter.join().unwrap(), CONDITION_SATISFIED);
}
