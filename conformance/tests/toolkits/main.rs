//! Real programs, started with nothing but the environment of `tegula run`, draw what llvmpipe draws.
//!
//! Each shows a still picture on X11, and on Wayland if it can. The feature `debian-13` adds what
//! Debian 12's packages cannot do.

mod comparison;

use comparison::{Platform, Program, Tolerance};
use std::path::Path;
use std::process::Command;
use tegula_conformance::{Xvfb, compile_c, tegula_run};

/// Filtering, blending and dithering may round differently.
const ROUNDING: Tolerance = Tolerance { difference: 4, share: 0.001 };
/// Text from distance fields magnifies that rounding at the edges of its glyphs.
const TEXT: Tolerance = Tolerance { difference: 16, share: 0.001 };
/// Edges and levels of detail may fall differently too.
const EDGES: Tolerance = Tolerance { difference: 16, share: 0.01 };

const SDL: &str = include_str!("scenes/sdl.c");
const GLFW: &str = include_str!("scenes/glfw.c");

macro_rules! on_both_platforms {
    ($($(#[$condition:meta])* $name:ident: $program:expr;)*) => {$(
        $(#[$condition])*
        mod $name {
            use super::*;

            #[test]
            fn on_x11() {
                $program.assert_matches_llvmpipe(stringify!($name), Platform::X11);
            }

            #[test]
            fn on_wayland() {
                $program.assert_matches_llvmpipe(stringify!($name), Platform::Wayland);
            }
        }
    )*};
}

on_both_platforms! {
    qt_quick: qml("quick.qml", TEXT);
    qt_quick_3d: qml("quick3d.qml", EDGES);
    gtk_4: gtk_4();
    gstreamer: gstreamer();
    love: love();
    mpv: mpv("--vo=gpu");
    mpv_next: mpv("--vo=gpu-next");
    sdl_2_context: c_program(SDL, &["-lSDL2"]);
    sdl_2_renderer: c_program(SDL, &["-DRENDERER", "-lSDL2"]);
    #[cfg(feature = "debian-13")]
    sdl_3_context: c_program(SDL, &["-DSDL3", "-lSDL3"]);
    #[cfg(feature = "debian-13")]
    sdl_3_renderer: c_program(SDL, &["-DSDL3", "-DRENDERER", "-lSDL3"]);
    #[cfg(feature = "debian-13")]
    openarena: openarena();
}

fn scene(name: &str) -> String {
    format!("{}/tests/toolkits/scenes/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn qml(file: &str, tolerance: Tolerance) -> Program {
    // On llvmpipe Qt uses desktop OpenGL, where its text would have coloured fringes.
    Program::new(&["/usr/lib/qt6/bin/qml", &scene(file)], tolerance)
        .with_llvmpipe_variable("QSG_DISTANCEFIELD_ANTIALIASING", "gray")
}

fn gtk_4() -> Program {
    // GTK would otherwise see that llvmpipe is a software renderer, and draw with Cairo.
    let renderer = if cfg!(feature = "debian-13") { "ngl" } else { "gl" };
    Program::new(&["gtk4-demo", "--run=listview_colors"], ROUNDING)
        .with_llvmpipe_variable("GSK_RENDERER", renderer)
}

fn love() -> Program {
    Program::new(&["love", &scene("love")], EDGES)
        .with_llvmpipe_variable("LOVE_GRAPHICS_USE_OPENGLES", "1")
}

fn gstreamer() -> Program {
    let pipeline = "gst-launch-1.0 videotestsrc pattern=smpte100 \
        ! video/x-raw,format=I420,width=480,height=360,framerate=5/1 \
        ! glupload ! glcolorconvert ! gleffects effect=twirl ! glimagesink";
    Program::new(&Vec::from_iter(pipeline.split_whitespace()), EDGES)
}

fn mpv(output: &str) -> Program {
    let options = "--no-config --no-audio --osd-level=0 --osc=no --geometry=640x480+0+0";
    // The bars are played and not paused, since Mesa 22 may draw a first frame at the window's old size.
    let mut words = vec!["mpv", output, "av://lavfi:smptehdbars=size=320x240:rate=5"];
    words.extend(options.split(' '));
    // Without the option mpv would pass llvmpipe over. The variable zeroes new memory: mpv 0.40 leaves
    // a part of its filter's table unset, and llvmpipe lets a NaN there blacken the picture.
    Program::new(&words, ROUNDING)
        .with_llvmpipe_arguments(&["--gpu-sw"])
        .with_llvmpipe_variable("MALLOC_PERTURB_", "255")
}

fn c_program(source: &str, flags: &[&str]) -> Program {
    // The tests of the two platforms may run at once.
    let thread = std::thread::current();
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(thread.name().unwrap());
    let program = compile_c(&directory, source, &[&["-I", &scene("")], flags].concat());
    Program::new(&[program.to_str().unwrap()], ROUNDING)
}

fn glfw() -> Program {
    // In a window llvmpipe's sample positions are not ours.
    c_program(GLFW, &["-lglfw"]).within(EDGES)
}

/// GLFW asks GLX for its OpenGL ES context.
#[test]
fn glfw_on_x11() {
    glfw().assert_matches_llvmpipe("glfw", Platform::X11);
}

/// Debian 12 builds GLFW for one platform at a time.
#[cfg(feature = "debian-13")]
#[test]
fn glfw_on_wayland() {
    glfw().assert_matches_llvmpipe("glfw", Platform::Wayland);
}

/// A recorded match, stopped at the same frame on both drivers. The gun's flash is hidden, since it
/// flickers at random.
#[cfg(feature = "debian-13")]
fn openarena() -> Program {
    let commands = "/usr/games/openarena +set net_enabled 0 +set s_initsound 0 +set in_nograb 1 \
        +set cl_renderer opengl2 +set r_fullscreen 0 +set r_mode 3 +set com_hunkMegs 256 \
        +set cg_draw2D 0 +set con_notifytime 0 +set cg_drawGun 0 +set r_dynamiclight 0 \
        +set timedemo 1 +demo demo088-test1 +wait 120 +timedemo 0 +cl_freezeDemo 1 \
        +com_maxfps 5 +writeconfig ready";
    Program::new(&Vec::from_iter(commands.split_whitespace()), EDGES)
        .with_llvmpipe_arguments(&["+set", "r_preferOpenGLES", "1"])
        // With F16C llvmpipe computes `mediump` in 16 bits, and the game's distant walls overflow.
        .with_llvmpipe_variable("GALLIUM_OVERRIDE_CPU_CAPS", "sse4.1")
        .ready_when_it_writes(".openarena/baseoa/ready.cfg")
}

/// What a program prints on the two streams, and whether it succeeds.
fn outcome(mut command: Command) -> (bool, String, String) {
    let server = Xvfb::start();
    let output =
        command.env("DISPLAY", &server.display).env("XDG_SESSION_TYPE", "x11").output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.success(), out, errors)
}

#[test]
fn a_glfw_program_for_desktop_opengl_goes_on_with_the_systems_driver_and_says_so() {
    let program = c_program(GLFW, &["-DDESKTOP", "-lglfw"]);
    let (has_succeeded, renderer, errors) = outcome(tegula_run(program.executable()));
    assert!(has_succeeded && renderer.starts_with("llvmpipe"), "{renderer}{errors}");
    assert!(errors.lines().count() == 1 && errors.contains("desktop OpenGL"), "{errors}");
}

#[test]
fn an_sdl_program_for_desktop_opengl_is_told_the_cure_and_the_cure_works() {
    let program = c_program(SDL, &["-DDESKTOP", "-lSDL2"]);
    let (has_succeeded, _, errors) = outcome(tegula_run(program.executable()));
    assert!(!has_succeeded && errors.matches("`tegula run --egl-only`").count() == 1, "{errors}");

    let mut egl_only = Command::new(program.executable());
    egl_only.envs(tegula::Libraries::locate().unwrap().egl_variables());
    let (has_succeeded, renderer, errors) = outcome(egl_only);
    assert!(has_succeeded && renderer.starts_with("llvmpipe"), "{renderer}{errors}");
}
