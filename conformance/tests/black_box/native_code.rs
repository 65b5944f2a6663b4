//! The driver's use of executable memory.

use std::ops::Range;
use tegula_conformance::*;

/// The permissions of each executable mapping that no file backs.
fn anonymous_code() -> Vec<String> {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let lines = maps.lines().map(|line| Vec::from_iter(line.split_whitespace()));
    lines
        .filter(|fields| fields.len() == 5 && fields[1].contains('x'))
        .map(|fields| fields[1].into())
        .collect()
}

fn draw_with_arithmetic(gl: &Canvas) {
    gl.fragment_program("void main() { result = vec4(floor(uv * 8.0) * 30.0 / 255.0, 0, 1); }");
    gl.cover();
    gl.read().assert_each(|x, y| [30 * x as u8, 30 * y as u8, 0, 255]);
}

#[test]
fn native_code_is_never_writable_and_can_be_switched_off() {
    if in_child() {
        let gl = Canvas::new(8, 8);
        draw_with_arithmetic(&gl);
        let mut permissions = anonymous_code();
        permissions.dedup();
        return println!("mapped {permissions:?}");
    }
    let mapped = |jit, simd| rerun(&[("TEGULA_JIT", jit), ("TEGULA_SIMD", simd)]);
    for level in simd_levels() {
        let with_jit = if level == "portable" { "mapped []" } else { r#"mapped ["r-xp"]"# };
        assert!(mapped("1", level).contains(with_jit), "{level}");
        assert!(mapped("0", level).contains("mapped []"), "{level}");
    }
}

#[test]
fn shaders_run_where_executable_memory_is_refused() {
    if !in_child() {
        rerun(&[("TEGULA_JIT", "1")]);
        return;
    }
    let gl = Canvas::new(8, 8);
    refuse_system_call(libc::SYS_mprotect, Some((2, libc::PROT_EXEC)), libc::EACCES);
    draw_with_arithmetic(&gl);
    assert_eq!(anonymous_code(), [""; 0]);
}

/// Removes the perf map of a process, and returns the address range and the name in each line.
fn take_perf_map(process: u32) -> Option<Vec<(Range<usize>, String)>> {
    let path = format!("/tmp/perf-{process}.map");
    let text = std::fs::read_to_string(&path).ok()?;
    std::fs::remove_file(path).unwrap();
    let entries = text.lines().map(|line| {
        let [start, size, name] = Vec::from_iter(line.split(' '))[..] else { panic!("{line}") };
        let [start, size] = [start, size].map(|hex| usize::from_str_radix(hex, 16).unwrap());
        (start..start + size, name.to_owned())
    });
    Some(entries.collect())
}

fn is_executable(range: &Range<usize>) -> bool {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    maps.lines().filter(|line| line.contains(" r-xp ")).any(|line| {
        let (start, end) = line.split(' ').next().unwrap().split_once('-').unwrap();
        let [start, end] = [start, end].map(|hex| usize::from_str_radix(hex, 16).unwrap());
        start <= range.start && range.end <= end
    })
}

#[test]
fn a_perf_map_names_native_code_on_request() {
    if !in_child() {
        for level in simd_levels() {
            for wanted in ["0", "1"] {
                rerun(&[("TEGULA_PERF_MAP", wanted), ("TEGULA_SIMD", level), ("TEGULA_JIT", "1")]);
            }
        }
        return;
    }
    let [wanted, level] = ["TEGULA_PERF_MAP", "TEGULA_SIMD"].map(|it| std::env::var(it).unwrap());
    draw_with_arithmetic(&Canvas::new(8, 8));
    if wanted == "0" || level == "portable" {
        return assert_eq!(take_perf_map(std::process::id()), None);
    }

    // SAFETY: the child only draws, and leaves without returning to the harness.
    let child = unsafe { libc::fork() };
    if child == 0 {
        let drawn = std::panic::catch_unwind(|| {
            let gl = Canvas::new(8, 8);
            gl.fragment_program("void main() { result = sin(uv.xyxy); }");
            gl.cover();
            gl.read();
        });
        // SAFETY: `_exit` has no preconditions.
        unsafe { libc::_exit(drawn.is_err().into()) };
    }
    let mut status = -1;
    // SAFETY: the call writes one integer.
    unsafe { libc::waitpid(child, &mut status, 0) };
    assert_eq!(status, 0);

    let [ours, childs] = [std::process::id(), child as u32].map(|id| take_perf_map(id).unwrap());
    for map in [&ours, &childs] {
        let first_block = format!("::block_0::{level}");
        let names = map.iter().map(|(_, name)| name).filter(|name| name.ends_with(&first_block));
        let fragment_shaders = names.filter(|name| name.starts_with("tegula_jit::fragment_"));
        assert_eq!(fragment_shaders.count(), 1, "{map:x?}");
    }
    // The context is gone, but no later shader may get the addresses of its code.
    assert!(ours.iter().all(|(range, _)| !range.is_empty() && is_executable(range)), "{ours:x?}");
}
