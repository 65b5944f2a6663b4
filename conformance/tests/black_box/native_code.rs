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

/// As a sandbox does, makes this thread's `mprotect` fail when it asks for execution.
fn refuse_executable_memory() {
    use libc::*;
    let step = |code: u32, k: u32, jf| sock_filter { code: code as u16, jt: 0, jf, k };
    let load = |offset: usize| step(BPF_LD | BPF_W | BPF_ABS, offset as u32, 0);
    let mut steps = [
        load(std::mem::offset_of!(seccomp_data, nr)),
        step(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect as u32, 3),
        load(std::mem::offset_of!(seccomp_data, args) + 2 * size_of::<u64>()),
        step(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC as u32, 1),
        step(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES as u32, 0),
        step(BPF_RET | BPF_K, SECCOMP_RET_ALLOW, 0),
    ];
    let filter = sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
    unsafe {
        assert_eq!(prctl(PR_SET_NO_NEW_PRIVS, 1_u64, 0_u64, 0_u64, 0_u64), 0);
        assert_eq!(prctl(PR_SET_SECCOMP, u64::from(SECCOMP_MODE_FILTER), &raw const filter), 0);
    }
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
    refuse_executable_memory();
    draw_with_arithmetic(&gl);
    assert_eq!(anonymous_code(), [""; 0]);
}
