//! The copies of the libraries that the command carries, for when it is installed alone.

use crate::Result;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};
use tegula::Libraries;
use tegula_embed::shared_library;

static FILES: [(&str, &[u8]); 2] =
    [("libEGL.so", shared_library!(EGL)), ("libGLESv2.so", shared_library!(GLESv2))];

/// Writes them to the user's cache, unless this build's are there already.
pub fn unpack() -> Result<Libraries> {
    if FILES.iter().any(|(_, bytes)| bytes.is_empty()) {
        return Err("the libraries are neither beside this command nor built into it".into());
    }
    let mut contents = DefaultHasher::new();
    FILES.hash(&mut contents);
    let directory = cache()?.join(format!("tegula/{:016x}", contents.finish()));
    write_to(&directory).map_err(|error| {
        format!(
            "cannot write {}: {error}; set XDG_CACHE_HOME to another place",
            directory.display()
        )
    })?;
    Ok(Libraries::in_directory(&directory)?)
}

fn cache() -> Result<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let cache = absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(".cache")));
    Ok(cache.ok_or("the libraries need a place: set HOME or XDG_CACHE_HOME")?)
}

fn write_to(directory: &Path) -> io::Result<()> {
    for (name, bytes) in FILES.into_iter().filter(|(name, _)| !directory.join(name).exists()) {
        // Renamed into place, so that another command never loads half a file.
        let partial = directory.join(format!("{name}.{}", std::process::id()));
        fs::create_dir_all(directory)?;
        fs::write(&partial, bytes)?;
        fs::rename(partial, directory.join(name))?;
    }
    Ok(())
}
