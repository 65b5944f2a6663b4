//! Each way of installing works away from the build directory.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

const TEGULA: &str = env!("CARGO_BIN_EXE_tegula");
const CHECKOUT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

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
            .env("CHECKOUT", CHECKOUT)
            .env("TEGULA", TEGULA)
            .args(["-ec", script])
            .current_dir(&self.0)
            .env_remove("LD_LIBRARY_PATH")
            .env_remove("DISPLAY");
        let output = shell.env("XDG_CACHE_HOME", self.0.join("cache")).output().unwrap();
        assert!(output.status.success(), "{script}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs a script after `cargo-setup.sh`.
    #[track_caller]
    fn with_cargo(&self, script: &str) -> String {
        self.shell(&[include_str!("cargo-setup.sh"), script].concat())
    }

    /// `command` finds its libraries under `directory`, and a program runs on them.
    #[track_caller]
    fn assert_runs(&self, command: &str, directory: &str) {
        let info = self.shell(&format!("{command} info"));
        assert!(info.contains(self.0.join(directory).to_str().unwrap()), "{info}");
        assert!(self.shell(&format!("{command} run -- ./renderer")).starts_with("Tegula"));
        let through_libglvnd = format!("{command} run -- env -u LD_LIBRARY_PATH ./renderer");
        assert!(self.shell(&through_libglvnd).starts_with("Tegula"));
        let glx_vendor =
            r#"sh -c 'test -e "$LD_LIBRARY_PATH/libGLX_$__GLX_VENDOR_LIBRARY_NAME.so.0"'"#;
        self.shell(&format!("{command} run -- {glx_vendor}"));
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

#[test]
fn cargo_install_gives_a_command_that_needs_no_source() {
    let scratch = Scratch::new("installed");
    scratch.with_cargo(r#"cargo install $quick --root . --locked --git "$url" tegula"#);
    scratch.compile(SYSTEM_LIBRARIES);
    scratch.assert_runs("bin/tegula", "cache/tegula");
}

#[test]
fn a_cargo_dependency_draws_without_system_libraries() {
    let scratch = Scratch::new("dependency");
    let triangle = scratch.with_cargo(
        r#"cargo new --quiet --vcs none user
        cd user
        cp "$CHECKOUT/Cargo.lock" .
        cp "$CHECKOUT/cli/examples/triangle.rs" src/main.rs
        echo "tegula = { git = '$url' }" >> Cargo.toml
        cargo build $quick --release
        LD_DEBUG=files "$CARGO_TARGET_DIR/release/user" 2> ../loaded"#,
    );
    assert_eq!(triangle.matches('#').count(), 32 * 8 / 2, "{triangle}");
    let loaded = scratch.shell("cat loaded");
    assert!(loaded.contains("libc.so") && !loaded.contains("libEGL"), "{loaded}");
}

/// The packages of the built command, and a program that uses the system's libglvnd.
fn packaged(name: &str) -> Scratch {
    let scratch = Scratch::new(name);
    scratch.shell(r#""$CHECKOUT/packaging/build" "$TEGULA" ."#);
    scratch.compile(SYSTEM_LIBRARIES);
    scratch
}

#[test]
fn the_tarball_works_wherever_it_is_put() {
    let scratch = packaged("tarball");
    scratch.shell("tar -xf *.tar.gz; mv tegula-*/ moved");
    scratch.assert_runs("moved/bin/tegula", "moved/lib/tegula");

    let vendors = "moved/share/glvnd/egl_vendor.d";
    let variables = format!("EGL_PLATFORM=surfaceless __EGL_VENDOR_LIBRARY_DIRS=$PWD/{vendors}");
    let renderer = || scratch.shell(&format!("{variables} ./renderer"));
    assert!(renderer().starts_with("Tegula"));
    scratch.shell(&format!("cp /usr/share/glvnd/egl_vendor.d/50_mesa.json {vendors}"));
    assert!(!renderer().starts_with("Tegula"), "Mesa keeps its programs");
    scratch.shell(&format!("ln -s 90_tegula.json {vendors}/00_tegula.json"));
    assert!(renderer().starts_with("Tegula"), "the link makes it the default");

    scratch
        .compile("$(PKG_CONFIG_PATH=$PWD/moved/lib/tegula/pkgconfig pkg-config --libs egl glesv2)");
    assert!(scratch.shell("./renderer").starts_with("Tegula"));
}

#[test]
fn the_debian_package_installs_and_leaves_nothing_behind() {
    let scratch = packaged("debian");
    // A root of our own, which has no libc6 for the package to depend on.
    let dpkg = "PATH=$PATH:/usr/sbin:/sbin \
                dpkg --root=$PWD/root --log=/dev/null --force-not-root --force-depends";
    scratch.shell(&format!("mkdir -p root/var/lib/dpkg; {dpkg} --install *.deb"));
    scratch.assert_runs("root/usr/bin/tegula", "root/usr/lib/tegula");

    let shared = |command: &str| scratch.shell(&format!("cd root/usr/share; {command}"));
    let vendor = shared("cat glvnd/egl_vendor.d/90_tegula.json");
    assert!(vendor.contains("\"/usr/lib/tegula/libEGL.so.1\""), "{vendor}");
    let manual = shared("zcat man/man1/tegula.1.gz");
    for part in [".SS demo", r"\-\-size", ".B TEGULA_THREADS=N"] {
        assert!(manual.contains(part), "{manual}");
    }
    let complete = "source bash-completion/completions/tegula; COMP_WORDS=(tegula ru) COMP_CWORD=1; \
                    _tegula tegula ru tegula; echo $COMPREPLY";
    assert_eq!(shared(&format!("bash -c '{complete}'")), "run\n");
    assert!(shared("cat zsh/vendor-completions/_tegula").starts_with("#compdef tegula"));
    assert!(shared("cat fish/vendor_completions.d/tegula.fish").contains("complete -c tegula"));

    scratch.shell(&format!("{dpkg} --remove tegula; test ! -e root/usr"));
}
