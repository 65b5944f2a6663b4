//! Names native code for `perf`, if `TEGULA_PERF_MAP=1` asks for that.
//!
//! `perf` looks up the addresses of anonymous executable memory in `/tmp/perf-PID.map`. Each line
//! there has an address and a size in hexadecimal, and then a name:
//!
//! ```text
//! 7f3a5c0e1040 1d0 tegula_jit::fragment_3::block_1::avx512
//! ```
//!
//! The number after the stage counts the process's shaders in the order in which they got native
//! code. The file is opened anew for each shader, so no descriptor or lock is left for a forked
//! child to inherit, and a child's shaders go to a file with the child's own number.

use super::Routines;
use crate::simd::SimdLevel;
use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use tegula_host::{Lazy, environment, warn};
use tegula_shader::Stage;

static IS_WANTED: Lazy<bool> = Lazy::new(|| environment::switch("TEGULA_PERF_MAP"));
static SHADER_COUNT: AtomicU32 = AtomicU32::new(0);
static HAS_WARNED: AtomicBool = AtomicBool::new(false);

/// Adds a line for each routine to the process's map, if a map is wanted.
pub fn record(routines: &mut Routines, stage: Stage, level: SimdLevel) {
    if !*IS_WANTED {
        return;
    }
    // A map has no times, so an address that was used twice would get the wrong name.
    routines.never_unmap();
    let number = SHADER_COUNT.fetch_add(1, Relaxed);
    let (stage, level) = (stage.name().replace(' ', "_"), level.name());
    let lines = routines.address_ranges().enumerate().map(|(block, range)| {
        let name = format!("tegula_jit::{stage}_{number}::block_{block}::{level}");
        format!("{:x} {:x} {name}\n", range.start, range.len())
    });
    let path = format!("/tmp/perf-{}.map", std::process::id());
    if let Err(error) = append(Path::new(&path), &String::from_iter(lines))
        && !HAS_WARNED.swap(true, Relaxed)
    {
        warn(format!("cannot write {path} for TEGULA_PERF_MAP: {error}"));
    }
}

/// Appends in one write, since other threads and the host's own compilers share the file.
fn append(path: &Path, lines: &str) -> io::Result<()> {
    open_own_file(path)?.write_all(lines.as_bytes())
}

/// Any user can put something at a path in `/tmp` beforehand. So this follows no link, waits for no
/// FIFO, and accepts only the user's own file. A new file is private, since addresses are secrets.
fn open_own_file(path: &Path) -> io::Result<File> {
    let file = OpenOptions::new()
        .append(true)
        .create(true)
        .mode(0o600)
        .custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK | libc::O_NOCTTY)
        .open(path)?;
    let metadata = file.metadata()?;
    // SAFETY: `geteuid` has no preconditions.
    let user = unsafe { libc::geteuid() };
    if !metadata.is_file() || metadata.nlink() != 1 || metadata.uid() != user {
        return Err(io::Error::other("it is not a plain file of this user's own"));
    }
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::ffi::CString;
    use std::fs;
    use std::os::unix::ffi::OsStrExt;

    #[test]
    fn a_map_is_written_only_to_a_plain_private_file() {
        let folder = std::env::temp_dir().join(format!("tegula-perf-map-{}", std::process::id()));
        fs::create_dir(&folder).unwrap();
        let [plain, symbolic, dangling, hard, fifo, absent] =
            ["plain", "symbolic", "dangling", "hard", "fifo", "absent"].map(|it| folder.join(it));
        append(&plain, "one\n").unwrap();
        append(&plain, "two\n").unwrap();
        assert_eq!(fs::metadata(&plain).unwrap().mode() & 0o077, 0);

        let assert_refused = |path: &Path| assert!(append(path, "three\n").is_err(), "{path:?}");
        std::os::unix::fs::symlink(&plain, &symbolic).unwrap();
        assert_refused(&symbolic);
        std::os::unix::fs::symlink(&absent, &dangling).unwrap();
        assert_refused(&dangling);
        fs::hard_link(&plain, &hard).unwrap();
        assert_refused(&hard);
        let fifo_name = CString::new(fifo.as_os_str().as_bytes()).unwrap();
        // SAFETY: the name is a C string.
        assert_eq!(unsafe { libc::mkfifo(fifo_name.as_ptr(), 0o600) }, 0);
        assert_refused(&fifo);

        assert_eq!(fs::read_to_string(&plain).unwrap(), "one\ntwo\n");
        assert!(!absent.exists());
        fs::remove_dir_all(folder).unwrap();
    }
}
