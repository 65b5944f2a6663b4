//! Finds the built shared libraries, and makes other programs load them.

use crate::Error;
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// Each library's file as Cargo names it, and its SONAME.
const NAMES: [(&str, &str); 2] = [("libEGL.so", "libEGL.so.1"), ("libGLESv2.so", "libGLESv2.so.2")];
const SEARCH_PATH: &str = "LD_LIBRARY_PATH";
/// The name by which libglvnd's libGLX opens the driver.
const GLX_VENDOR: &str = "libGLX_tegula.so.0";
/// The file by which libglvnd's libEGL finds the driver, and its contents.
const EGL_VENDOR: (&str, &str) = (
    "egl_vendor.json",
    "{\"file_format_version\": \"1.0.0\", \"ICD\": {\"library_path\": \"./libEGL.so.1\"}}\n",
);

/// These variables make programs ask for EGL and OpenGL ES, and get them. Each toolkit documents
/// its own.
const DEFAULTS: [(&str, &str); 11] = [
    ("TEGULA_ANY_GL_CONFIGS", "1"),
    ("TEGULA_LIBGL", "1"),
    // SDL 2 and SDL 3 differ in the name of the first.
    ("SDL_VIDEO_X11_FORCE_EGL", "1"),
    ("SDL_VIDEO_FORCE_EGL", "1"),
    ("SDL_OPENGL_ES_DRIVER", "1"),
    ("SDL_RENDER_DRIVER", "opengles2"),
    ("QT_XCB_GL_INTEGRATION", "xcb_egl"),
    ("GST_GL_PLATFORM", "egl"),
    ("GST_GL_API", "gles2"),
    // The first is GTK 3's. GTK 4 prefers EGL and OpenGL ES, except to Vulkan.
    ("GDK_GL", "gles"),
    ("GDK_DISABLE", "vulkan"),
];

/// A directory that holds `libEGL.so.1`, `libGLESv2.so.2` and their unversioned names.
///
/// ```no_run
/// let libraries = tegula::Libraries::locate()?;
/// std::process::Command::new("es2gears").envs(libraries.variables()).status()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Libraries {
    directory: PathBuf,
}

impl Libraries {
    /// Looks near the running executable: where Cargo builds them for a command, a test or an
    /// example, and in `../lib/tegula`.
    pub fn locate() -> Result<Self, Error> {
        let executable = std::env::current_exe()
            .map_err(|error| Error::Libraries(format!("cannot find this executable: {error}")))?;
        let beside = executable.parent().unwrap_or(&executable);
        let above = beside.parent().unwrap_or(beside);
        // Cargo refreshes `deps` in every build, and the files above it only in some.
        let candidates =
            [beside.join("deps"), beside.into(), above.join("deps"), above.join("lib/tegula")];
        let mut reason = Error::Libraries(format!(
            "cannot find libEGL.so and libGLESv2.so in {} or {}; `cargo build --release` makes them",
            candidates[1].display(),
            candidates[3].display(),
        ));
        for directory in candidates.iter().filter(|it| it.join(NAMES[0].0).exists()) {
            match Self::in_directory(directory) {
                Ok(libraries) => return Ok(libraries),
                Err(error) => reason = error,
            }
        }
        Err(reason)
    }

    /// Uses the libraries in `directory`, and adds their other names if those are missing.
    pub fn in_directory(directory: &Path) -> Result<Self, Error> {
        let fail = |reason: String| Error::Libraries(format!("{}: {reason}", directory.display()));
        let directory = directory.canonicalize().map_err(|error| fail(error.to_string()))?;
        if directory.as_os_str().as_bytes().iter().any(|byte| b":;".contains(byte)) {
            return Err(fail(format!("{SEARCH_PATH} cannot hold a path with ':' or ';'")));
        }
        for (file, soname) in NAMES {
            if !directory.join(file).exists() {
                return Err(fail(format!("{file} is missing")));
            }
            let link = directory.join(soname);
            if let Err(error) = std::os::unix::fs::symlink(file, &link)
                && !link.exists()
            {
                return Err(fail(format!("cannot make the link {soname}: {error}")));
            }
        }
        // A directory that lacks these and cannot be written still serves EGL.
        std::os::unix::fs::symlink(NAMES[0].0, directory.join(GLX_VENDOR)).ok();
        write_if_missing(&directory.join(EGL_VENDOR.0), EGL_VENDOR.1).ok();
        Ok(Self { directory })
    }

    /// An absolute path.
    pub fn directory(&self) -> &Path {
        &self.directory
    }

    pub(crate) fn egl(&self) -> PathBuf {
        self.directory.join(NAMES[0].1)
    }

    /// The environment of `tegula run`, in which a program finds the driver however it looks for OpenGL
    /// ES. A toolkit's variable that this process has already is left out, and so stays.
    pub fn variables(&self) -> Vec<(&'static str, OsString)> {
        let mut variables = self.egl_variables();
        variables
            .extend(DEFAULTS.iter().filter_map(|&(name, value)| unless_set(name, value.into())));
        let egl_vendor = self.directory.join(EGL_VENDOR.0);
        if egl_vendor.exists() {
            variables.push(("__EGL_VENDOR_LIBRARY_FILENAMES", egl_vendor.into()));
        }
        if self.directory.join(GLX_VENDOR).exists() {
            const CHOICE: &str = "__GLX_VENDOR_LIBRARY_NAME";
            // A vendor that the user has chosen keeps desktop OpenGL.
            let chosen = std::env::var_os(CHOICE).filter(|name| name != "tegula");
            variables.extend(chosen.and_then(|name| unless_set("TEGULA_DESKTOP_GL", name)));
            variables.push((CHOICE, "tegula".into()));
        }
        variables
    }

    /// The environment of `tegula run --egl-only`: it puts libEGL and libGLESv2 before the system's,
    /// keeping the search path that this process has, and leaves GLX and the toolkits alone.
    pub fn egl_variables(&self) -> Vec<(&'static str, OsString)> {
        let mut path = self.directory.clone().into_os_string();
        let inherited = std::env::var_os(SEARCH_PATH).filter(|inherited| !inherited.is_empty());
        for directory in inherited.iter().flat_map(std::env::split_paths) {
            if directory != self.directory {
                path.extend([":".as_ref(), directory.as_os_str()]);
            }
        }
        vec![(SEARCH_PATH, path)]
    }
}

fn unless_set(name: &'static str, value: OsString) -> Option<(&'static str, OsString)> {
    std::env::var_os(name).is_none().then_some((name, value))
}

/// The file is renamed into place, so that another process never reads half of it.
fn write_if_missing(path: &Path, contents: &str) -> std::io::Result<()> {
    if path.exists() {
        return Ok(());
    }
    let partial = path.with_extension(std::process::id().to_string());
    std::fs::write(&partial, contents)?;
    std::fs::rename(partial, path)
}
