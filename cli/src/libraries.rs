//! Finds the built shared libraries, and makes other programs load them.

use crate::Error;
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// Each library's file as Cargo names it, and its SONAME.
const NAMES: [(&str, &str); 2] = [("libEGL.so", "libEGL.so.1"), ("libGLESv2.so", "libGLESv2.so.2")];
const SEARCH_PATH: &str = "LD_LIBRARY_PATH";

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

    /// Uses the libraries in `directory`, and links their versioned names if those are missing.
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
        Ok(Self { directory })
    }

    /// An absolute path.
    pub fn directory(&self) -> &Path {
        &self.directory
    }

    pub(crate) fn egl(&self) -> PathBuf {
        self.directory.join(NAMES[0].1)
    }

    /// The environment variables that put these libraries before the system's, keeping what this
    /// process has in them.
    pub fn variables(&self) -> Vec<(&'static str, OsString)> {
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
