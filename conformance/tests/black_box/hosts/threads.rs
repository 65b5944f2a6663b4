//! The host's threads, and the driver's own.

use super::*;
use std::fs;
use std::thread;
use std::time::Duration;

/// The text of a file in `/proc` for each of the driver's lasting threads.
fn of_workers(file: &str) -> Vec<String> {
    let tasks = fs::read_dir("/proc/self/task").unwrap().map(|task| task.unwrap().path());
    let read = |task: std::path::PathBuf| {
        let name = fs::read_to_string(task.join("comm")).ok()?;
        let is_ours = matches!(name.trim(), "tegula-worker" | "tegula-pass");
        is_ours.then(|| fs::read_to_string(task.join(file)).unwrap())
    };
    tasks.filter_map(read).collect()
}

fn draw_in_background(gl: &Canvas) {
    gl.fill(RED, 0.5);
    unsafe { gl.flush() };
    gl.read().assert_all(RED);
}

#[test]
fn workers_start_late_block_signals_and_sleep_when_idle() {
    capped(|| {
        assert_draws(&Canvas::new(8, 8));
        assert_eq!(of_workers("comm"), [""; 0]);
        draw_in_background(&Canvas::new(LARGE, LARGE));
        let is_asleep = |status: &String| status.contains("State:\tS");
        while of_workers("status").iter().filter(|status| is_asleep(status)).count() < 4 {
            thread::sleep(Duration::from_millis(10));
        }
        // This has the counts of each thread's turns on a processor.
        thread::sleep(Duration::from_millis(100));
        let before = of_workers("schedstat");
        thread::sleep(Duration::from_millis(300));
        assert_eq!((before.len(), of_workers("schedstat")), (4, before));

        for status in of_workers("status") {
            let mask = status.lines().find_map(|line| line.strip_prefix("SigBlk:\t")).unwrap();
            let mask = u64::from_str_radix(mask, 16).unwrap();
            let open = Vec::from_iter((1..32).filter(|signal| mask >> (signal - 1) & 1 == 0));
            assert_eq!(open, [libc::SIGKILL, libc::SIGSTOP]);
        }
    });
}

#[test]
fn one_allowed_processor_means_no_workers() {
    Caps::default().run(&[("TEGULA_THREADS", "")], || {
        unsafe {
            let mut only = std::mem::zeroed();
            libc::CPU_SET(libc::sched_getcpu() as usize, &mut only);
            assert_eq!(libc::sched_setaffinity(0, size_of_val(&only), &only), 0);
        }
        draw_in_background(&Canvas::new(LARGE, LARGE));
        assert_eq!(of_workers("comm"), [""; 0]);
    });
}

#[test]
fn everything_works_where_no_thread_can_start() {
    capped(|| {
        refuse_system_call(libc::SYS_clone3, None, libc::EAGAIN);
        refuse_system_call(libc::SYS_clone, None, libc::EAGAIN);
        assert!(thread::Builder::new().spawn(|| ()).is_err());
        let gl = Canvas::new(LARGE, LARGE);
        draw_in_background(&gl);
        assert_draws(&gl);
    });
}

const SAMPLE: &str = "uniform sampler2D image; void main() { result = texture(image, uv); }";

#[test]
fn many_threads_draw_with_shared_and_separate_contexts() {
    capped(|| {
        let first = Canvas::new(8, 8);
        let (group, program) =
            (tegula::ShareGroup::from(&first.context), first.fragment_program(SAMPLE));
        let draw = |index: u8| {
            let (builder, shares) = (tegula::Context::builder(), index.is_multiple_of(2));
            let context = if shares { builder.share(group) } else { builder }.build().unwrap();
            let size = if index < 4 { LARGE } else { 70 };
            let gl = Canvas::on(context, size, size, 0);
            unsafe {
                gl.use_program(Some(if shares { program } else { gl.fragment_program(SAMPLE) }))
            };
            for round in 0..20 {
                let texture = gl.texture(1, 1, &[[index, round, 0, 255]]);
                gl.cover();
                unsafe {
                    gl.flush();
                    gl.delete_texture(texture);
                }
                gl.read().assert_all([index, round, 0, 255]);
            }
        };
        thread::scope(|scope| (0..12).for_each(|index| _ = scope.spawn(move || draw(index))));
    });
}

#[test]
fn another_thread_may_delete_and_redefine_what_a_draw_uses() {
    capped(|| {
        let gl = Canvas::new(LARGE, LARGE);
        let (program, texture) = (gl.fragment_program(SAMPLE), gl.texture(1, 1, &[GREEN]));
        let corners = [[-1.0, -1.0, 0.0, 1.0], [3.0, -1.0, 0.0, 1.0], [-1.0, 3.0, 0.0, 1.0]];
        let (buffer, group) = (gl.attribute(0, &corners), tegula::ShareGroup::from(&gl.context));
        let meddle = || unsafe {
            let other =
                Canvas::on(tegula::Context::builder().share(group).build().unwrap(), 1, 1, 0);
            other.bind_texture(TEXTURE_2D, Some(texture));
            other.bind_buffer(ARRAY_BUFFER, Some(buffer));
            for size in (1..40).cycle().take(1000) {
                other.define_texture(size, size, &vec![GREEN; (size * size) as usize]);
                other.buffer_data_u8_slice(
                    ARRAY_BUFFER,
                    bytemuck::cast_slice(&corners),
                    STATIC_DRAW,
                );
                thread::yield_now();
            }
            other.delete_texture(texture);
            other.delete_buffer(buffer);
            other.delete_program(program);
        };
        thread::scope(|scope| {
            let meddler = scope.spawn(meddle);
            let mut was_done = false;
            while !was_done {
                was_done = meddler.is_finished();
                gl.clear_all();
                unsafe { gl.draw_arrays(TRIANGLES, 0, 3) };
                unsafe { gl.flush() };
                gl.read().assert_all(GREEN);
            }
        });
    });
}
