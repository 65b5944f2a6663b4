//! Large shaders of many shapes compile, link and draw. `docs/limits.md` says how this test
//! measures their cost.

use super::*;

/// The name, what is repeated outside `main`, and what is repeated inside it.
const SHAPES: &[(&str, &str, &str)] = &[
    ("arithmetic", "", "x = x * x + float(i - 1);"),
    ("variables", "float g#;", "float v# = x * x; g# = v#; x = g#;"),
    ("functions", "float f#(float a) { return a * a; }", "x = f#(x);"),
    ("branches", "", "if (x > @.0) x = sin(x) / exp(x) + cos(x);"),
    ("loops", "", "for (int n = 0; n < i; n++) x *= x;"),
    ("macros", "\n%define M#(a) (a * a)\n", "x = M#(x);"),
    ("uniforms", "uniform float u#;", "x *= x + u0;"),
    ("arrays", "", "big[i + #] = x; x = big[@];"),
    ("tables", "", "x *= table[(i + #) % size];"),
    ("members", "", "wide.m# = x * x; x = wide.m#;"),
];

fn processor_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    assert_eq!(unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) }, 0);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

fn run_shape(name: &str, size: usize) {
    let (_, outside, inside) = SHAPES.iter().find(|shape| shape.0 == name).unwrap();
    let ones = "1.0, ".repeat(size - 1);
    let globals = match name {
        "arrays" => format!("float big[{size} + 1];"),
        "tables" => format!("const int size = {size}; const float table[] = float[]({ones}1.0);"),
        "members" => format!("struct Wide {{ {} }} wide;", numbered(size, "float m#;")),
        _ => numbered(size, outside).replace("%define", "#define"),
    };
    let (body, gl) = (numbered(size, inside), Canvas::new(4, 4));
    assert_runs(&gl, "", "");
    let (start, before) = (processor_seconds(), peak_megabytes());
    assert_runs(&gl, &globals, &body);
    let (seconds, megabytes) = (processor_seconds() - start, peak_megabytes() - before);
    report_cost(format!("{name} x {size}: {seconds:.3} s, {megabytes} MB"));
}

#[test]
fn large_shaders_of_every_shape_run() {
    let variable = |name| std::env::var(name).ok();
    let size = variable("TEGULA_TEST_SIZE").map_or(16_000, |size| size.parse().unwrap());
    for (name, ..) in SHAPES.iter().take(if in_child() { 1 } else { usize::MAX }) {
        let run = || run_shape(&variable("TEGULA_TEST_SHAPE").unwrap(), size);
        Caps::default().run(&[("TEGULA_TEST_SHAPE", name)], run);
    }
}
