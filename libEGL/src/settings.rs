//! The `TEGULA_` variables that decide how programs find the driver. They are read once, and
//! `tegula run` sets most of them.

use tegula_host::Lazy;
use tegula_host::environment::{switch, variable};

pub struct Settings {
    /// `eglChooseConfig` takes a list that names no API to ask for OpenGL ES 2, and not 1.
    pub default_es2: bool,
    /// `eglChooseConfig` matches whichever versions of OpenGL a list names.
    pub configs_for_any_gl: bool,
    /// An EGL context also takes the calls made through libglvnd's libGL and libOpenGL.
    pub serves_libgl: bool,
    pub desktop_gl: DesktopGl,
}

/// The driver that gets a GLX context for desktop OpenGL.
pub enum DesktopGl {
    /// The vendor that the X server names.
    ServersVendor,
    Vendor(String),
    Refused,
}

pub fn settings() -> &'static Settings {
    static SETTINGS: Lazy<Settings> = Lazy::new(|| Settings {
        default_es2: switch("TEGULA_DEFAULT_ES2"),
        configs_for_any_gl: switch("TEGULA_ANY_GL_CONFIGS"),
        serves_libgl: switch("TEGULA_LIBGL"),
        desktop_gl: match variable("TEGULA_DESKTOP_GL") {
            None => DesktopGl::ServersVendor,
            Some(value) if value == "none" => DesktopGl::Refused,
            Some(name) => DesktopGl::Vendor(name.to_string_lossy().into_owned()),
        },
    });
    &SETTINGS
}
