//! Queries and fences.

use super::{assert_errors, raw};
use glow::{ANY_SAMPLES_PASSED, ANY_SAMPLES_PASSED_CONSERVATIVE, HasContext, QUERY_RESULT};
use tegula_conformance::*;

#[test]
fn each_query_of_a_pass_counts_its_own_draws() {
    let gl = Canvas::new(4, 4);
    unsafe {
        gl.enable(glow::DEPTH_TEST);
        let queries = [0.5, 0.75, 0.25].map(|depth| {
            let query = gl.create_query().unwrap();
            gl.begin_query(ANY_SAMPLES_PASSED, query);
            gl.fill(RED, depth);
            gl.end_query(ANY_SAMPLES_PASSED);
            query
        });
        assert_eq!(queries.map(|query| gl.get_query_parameter_u32(query, QUERY_RESULT)), [1, 0, 1]);
    }
}

#[test]
fn a_query_that_is_begun_again_forgets_pending_draws() {
    let gl = Canvas::new(1, 1);
    unsafe {
        let query = gl.create_query().unwrap();
        gl.begin_query(ANY_SAMPLES_PASSED, query);
        gl.fill(RED, 0.5);
        gl.end_query(ANY_SAMPLES_PASSED);
        gl.begin_query(ANY_SAMPLES_PASSED, query);
        gl.end_query(ANY_SAMPLES_PASSED);
        gl.finish();
        assert_eq!(gl.get_query_parameter_u32(query, QUERY_RESULT), 0);
    }
}

#[test]
fn only_one_occlusion_query_is_active_and_it_keeps_its_target() {
    let gl = Canvas::new(1, 1);
    unsafe {
        let [first, second] = [(); 2].map(|()| gl.create_query().unwrap());
        gl.begin_query(ANY_SAMPLES_PASSED, first);
        assert_errors!(gl, INVALID_OPERATION:
            gl.begin_query(ANY_SAMPLES_PASSED_CONSERVATIVE, second),
            gl.end_query(ANY_SAMPLES_PASSED_CONSERVATIVE),
            gl.get_query_parameter_u32(first, QUERY_RESULT),
            gl.get_query_parameter_u32(second, QUERY_RESULT),
        );
        gl.end_query(ANY_SAMPLES_PASSED);
        assert_errors!(gl, INVALID_OPERATION: gl.begin_query(ANY_SAMPLES_PASSED_CONSERVATIVE, first));
    }
}

#[test]
fn a_fence_is_signalled_until_it_is_deleted() {
    let gl = Canvas::new(1, 1);
    gl.fill(RED, 0.5);
    unsafe {
        let fence = gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0).unwrap();
        assert_eq!(gl.client_wait_sync(fence, 0, 0), glow::ALREADY_SIGNALED);
        assert_eq!(gl.get_sync_status(fence), glow::SIGNALED);
        gl.delete_sync(fence);
        assert_eq!(gl.client_wait_sync(fence, 0, 0), glow::WAIT_FAILED);
    }
    gl.assert_error(glow::INVALID_VALUE);
}

#[test]
fn elapsed_time_lies_within_the_timestamps_around_it() {
    let gl = Canvas::new(1, 1);
    let pause = std::time::Duration::from_millis(2);
    unsafe {
        let [timer, stamp] = [(); 2].map(|()| gl.create_query().unwrap());
        let before = gl.get_parameter_i64(glow::TIMESTAMP) as u64;
        gl.begin_query(glow::TIME_ELAPSED, timer);
        std::thread::sleep(pause);
        gl.end_query(glow::TIME_ELAPSED);
        raw!("glQueryCounterEXT"(stamp.0.get() => u32, glow::TIMESTAMP => u32));
        let [elapsed, after] = [timer, stamp].map(|query| {
            let mut result = 0;
            raw!("glGetQueryObjectui64vEXT"(query.0.get() => u32, QUERY_RESULT => u32, &mut result => *mut u64));
            result
        });
        assert!((pause.as_nanos() as u64..=after - before).contains(&elapsed), "{elapsed}");
        assert_errors!(gl, INVALID_ENUM: gl.begin_query(glow::TIMESTAMP, stamp));
    }
}
