//! The driver's use of executable memory.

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
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        assert!(mapped("1", "avx2").contains(r#"mapped ["r-xp"]"#));
    }
    assert!(mapped("0", "avx2").contains("mapped []"));
    assert!(mapped("1", "portable").contains("mapped []"));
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
