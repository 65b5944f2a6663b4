//! Antialiased WebGL in Chromium, which renders it with `EXT_multisampled_render_to_texture` and
//! leaves the framebuffer in the middle of a frame whenever the compositor has work.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::channel;
use std::time::Duration;
use tegula_conformance::{BLACK, Picture, Xvfb, tegula_run};

const SIDE: i32 = 400;

/// The parameters of `scene.html`.
#[derive(Clone, Copy)]
struct Scene {
    frames: usize,
    draws: u32,
    strip: u32,
}

fn on_tegula(scene: Scene) -> Vec<Picture> {
    pictures(tegula_run("chromium"), "Tegula", scene)
}

fn on_llvmpipe(scene: Scene) -> Vec<Picture> {
    let mut chromium = Command::new("chromium");
    // Cargo's path would make the browser load the driver under test.
    chromium.env_remove("LD_LIBRARY_PATH");
    chromium.env("__EGL_VENDOR_LIBRARY_FILENAMES", "/usr/share/glvnd/egl_vendor.d/50_mesa.json");
    chromium.envs([("LIBGL_ALWAYS_SOFTWARE", "1"), ("GALLIUM_DRIVER", "llvmpipe")]);
    pictures(chromium, "llvmpipe", scene)
}

fn pictures(chromium: Command, renderer: &str, scene: Scene) -> Vec<Picture> {
    let Scene { frames, draws, strip } = scene;
    let name = format!("chromium-{renderer}-{draws}");
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::remove_dir_all(&directory).ok();
    fs::create_dir_all(&directory).unwrap();
    let page = directory.join("scene.html");
    fs::write(&page, include_str!("scene.html")).unwrap();
    let address = format!("file://{}?frames={frames}&draws={draws}&strip={strip}", page.display());

    let messages = messages(chromium, &directory.join("profile"), &address, frames + 1);
    let found = messages.first().map_or("no page", String::as_str);
    assert!(found.contains(renderer) && found.ends_with(" 4 samples"), "{found}");
    assert_eq!(messages.len(), frames + 1, "the page stopped");
    let picture = |digits: &String| {
        assert_eq!(digits.len(), (SIDE * SIDE * 8) as usize, "{digits}");
        let pixel = |at| u32::from_str_radix(&digits[at..at + 8], 16).unwrap().to_be_bytes();
        let pixels = (0..digits.len()).step_by(8).map(pixel).collect();
        Picture { width: SIDE, height: SIDE, pixels }
    };
    messages[1..].iter().map(picture).collect()
}

/// The first `count` messages that the page reports, or fewer if it falls silent.
fn messages(mut chromium: Command, profile: &Path, address: &str, count: usize) -> Vec<String> {
    let server = Xvfb::start();
    let mut browser = chromium
        .args(["--use-gl=angle", "--use-angle=gles-egl", "--ignore-gpu-blocklist"])
        .args(["--disable-background-networking", "--disable-quic", "--no-first-run"])
        .args(["--disable-component-update", "--disable-sync", "--disable-gpu-watchdog"])
        .args((unsafe { libc::geteuid() } == 0).then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", profile.display()))
        .args(["--enable-logging=stderr", "--ozone-platform=x11", address])
        .envs([("DISPLAY", &*server.display), ("DBUS_SESSION_BUS_ADDRESS", "disabled:")])
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .process_group(0)
        .spawn()
        .expect("chromium, from Debian's package of that name");
    let (log, (sender, receiver)) = (BufReader::new(browser.stderr.take().unwrap()), channel());
    std::thread::spawn(move || {
        for line in log.split(b'\n').map_while(Result::ok) {
            let line = String::from_utf8_lossy(&line);
            let message = line.split_once("\"[[").and_then(|(_, rest)| rest.split_once("]]"));
            message.map(|(message, _)| sender.send(message.to_owned()));
        }
    });
    let next = || receiver.recv_timeout(Duration::from_secs(180)).ok();
    let messages = std::iter::from_fn(next).take(count).collect();
    unsafe { libc::killpg(browser.id() as i32, libc::SIGKILL) };
    browser.wait().unwrap();
    messages
}

/// The difference of each pixel's worst channel.
fn differences(first: &Picture, second: &Picture) -> Vec<u8> {
    let pairs = first.pixels.iter().zip(&second.pixels);
    pairs.map(|(a, b)| (0..4).map(|at| a[at].abs_diff(b[at])).max().unwrap()).collect()
}

#[track_caller]
fn assert_shows_the_sheet(picture: &Picture) {
    let lit = picture.pixels.len() - picture.count(BLACK);
    assert!((50_000..100_000).contains(&lit), "{lit} pixels are lit");
}

#[test]
fn twelve_frames_of_many_draws_beside_an_animation_are_identical() {
    let frames = on_tegula(Scene { frames: 12, draws: 3000, strip: 40 });
    assert_shows_the_sheet(&frames[0]);
    let changed = |frame| differences(&frames[0], frame).iter().filter(|&&it| it > 0).count();
    assert_eq!(Vec::from_iter(frames.iter().map(changed)), [0; 12]);
}

#[test]
fn a_million_triangles_match_llvmpipe() {
    let scene = Scene { frames: 1, draws: 1000, strip: 1000 };
    let (ours, theirs) = (&on_tegula(scene)[0], &on_llvmpipe(scene)[0]);
    assert_shows_the_sheet(ours);
    let differences = differences(ours, theirs);
    let beyond = |limit| differences.iter().filter(|&&it| it > limit).count();
    let largest = differences.iter().max().unwrap();
    println!("the largest difference is {largest}, and {} pixels differ by more than 2", beyond(2));
    // A sample on an edge may fall either way, and is a quarter of its pixel.
    assert!(beyond(2) < differences.len() / 5000 && beyond(66) == 0);
}
