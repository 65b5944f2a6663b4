//! Unmodified programs from Debian's packages, on the built libraries and an X server.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, thread};
use tegula_conformance::*;

fn output_of(mut command: Command) -> String {
    let server = Xvfb::start();
    let output = command.env("DISPLAY", &server.display).output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?}: {}\n{printed}", output.status);
    let renderer = printed.split_once("GL_RENDERER:").map(|(_, rest)| rest.trim_start());
    assert!(renderer.is_some_and(|name| name.starts_with("Tegula")), "{printed}");
    printed
}

#[test]
fn es2_info_names_the_driver() {
    assert!(output_of(tegula_run("es2_info")).contains("GL_VERSION: OpenGL ES 3."));
}

#[test]
fn glmark2_validates_its_scenes() {
    let mut glmark2 = tegula_run("glmark2-es2");
    glmark2.arg("--validate");
    let printed = output_of(glmark2);
    // Six scenes have no reference values.
    let count = |verdict| printed.matches(&format!("Validation: {verdict}")).count();
    assert_eq!(["Success", "Unknown", "Failure"].map(count), [27, 6, 0], "{printed}");
}

/// The pixels of the screen that Xvfb keeps in `directory`, as blue, green, red and padding.
fn screen(directory: &Path) -> Vec<[u8; 4]> {
    let dump = fs::read(directory.join("Xvfb_screen0")).unwrap();
    let header = |field: usize| u32::from_be_bytes(dump.as_chunks().0[field]) as usize;
    let (header_bytes, palette_entries) = (header(0), header(19));
    dump[header_bytes + 12 * palette_entries..].as_chunks().0.to_vec()
}

/// Whether there is plenty of pure red, of mostly green and of mostly blue.
fn shows_three_gears(screen: &[[u8; 4]]) -> bool {
    (0..3).all(|channel| {
        let leads = |pixel: &&[u8; 4]| {
            (0..3).all(|other| other == channel || pixel[other] < pixel[channel] / 2)
        };
        screen.iter().filter(leads).count() > 2000
    })
}

#[test]
fn es2gears_shows_turning_gears() {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("es2gears");
    fs::create_dir_all(&directory).unwrap();
    let server = Xvfb::with_arguments(&["-fbdir", directory.to_str().unwrap()]);
    let mut gears = tegula_run("es2gears_x11").env("DISPLAY", &server.display).spawn().unwrap();

    let deadline = Instant::now() + Duration::from_secs(30);
    let mut frames = Vec::new();
    while frames.len() < 3 && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(100));
        frames.extend(Some(screen(&directory)).filter(|screen| shows_three_gears(screen)));
        frames.dedup();
    }
    let libraries = fs::read_to_string(format!("/proc/{}/maps", gears.id())).unwrap_or_default();
    _ = gears.kill();
    gears.wait().unwrap();
    assert_eq!(frames.len(), 3, "different frames with all three gears");
    assert!(libraries.contains("libEGL") && !libraries.contains("libEGL_mesa"), "{libraries}");
}
