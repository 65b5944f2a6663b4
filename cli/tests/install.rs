//! Each way of installing works away from the build directory.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const TEGULA: &str = env!("CARGO_BIN_EXE_tegula");

/// An empty directory outside the checkout, which goes away when this is dropped.
struct Scratch(PathBuf);

impl Scratch {
    fn new(name: &str) -> Self {
        let path = std::env::temp_dir().join(format!("tegula-{name}-{}", std::process::id()));
        fs::create_dir(&path).unwrap();
        Self(path.canonicalize().unwrap())
    }

    /// Runs a script here, with nothing in its environment that leads to the build.
    #[track_caller]
    fn shell(&self, script: &str) -> String {
        let mut shell = Command::new("sh");
        shell
            .args(["-ec", script])
            .current_dir(&self.0)
            .env_remove("LD_LIBRARY_PATH")
            .env_remove("DISPLAY");
        let output = shell.env("XDG_CACHE_HOME", self.0.join("cache")).output().unwrap();
        assert!(output.status.success(), "{script}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// `command` finds its libraries under `directory`, and a program runs on them.
    #[track_caller]
    fn assert_runs(&self, command: &str, directory: &str) {
        let info = self.shell(&format!("{command} info"));
        assert!(info.contains(self.0.join(directory).to_str().unwrap()), "{info}");
        assert!(self.shell(&format!("{command} run -- ./renderer")).starts_with("Tegula"));
    }

    /// Builds `./renderer`, a C program that prints its `GL_RENDERER`.
    fn compile(&self, flags: &str) {
        fs::write(self.0.join("renderer.c"), include_str!("renderer.c")).unwrap();
        self.shell(&format!("cc renderer.c -o renderer {flags}"));
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        fs::remove_dir_all(&self.0).ok();
    }
}

const SYSTEM_LIBRARIES: &str = "-l:libEGL.so.1 -l:libGLESv2.so.2";

/// This is all that `cargo install` leaves.
#[test]
fn the_command_alone() {
    let scratch = Scratch::new("alone");
    scratch.shell(&format!("mkdir bin; cp '{TEGULA}' bin"));
    scratch.compile(SYSTEM_LIBRARIES);
    scratch.assert_runs("bin/tegula", "cache/tegula");
}

#[test]
fn the_tarball_and_the_debian_package() {
    let scratch = Scratch::new("packages");
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("../packaging/build");
    scratch.shell(&format!("'{}' '{TEGULA}' .", script.display()));
    scratch
        .shell("mkdir moved; tar -xf *.tar.gz -C moved --strip-components=1; dpkg -x *.deb root");

    scratch.compile(SYSTEM_LIBRARIES);
    scratch.assert_runs("moved/bin/tegula", "moved/lib/tegula");
    scratch.assert_runs("root/usr/bin/tegula", "root/usr/lib/tegula");
    let vendors = "__EGL_VENDOR_LIBRARY_DIRS=$PWD/moved/share/glvnd/egl_vendor.d";
    assert!(scratch.shell(&format!("{vendors} ./renderer")).starts_with("Tegula"));

    scratch
        .compile("$(PKG_CONFIG_PATH=$PWD/moved/lib/tegula/pkgconfig pkg-config --libs egl glesv2)");
    assert!(scratch.shell("./renderer").starts_with("Tegula"));
    assert!(scratch.shell("zcat root/usr/share/man/man1/tegula.1.gz").contains("TEGULA_THREADS"));
    scratch.shell("bash -n root/usr/share/bash-completion/completions/tegula");
}
