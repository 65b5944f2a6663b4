//! Generates a trampoline for each command in Khronos's registry, and sets the library's soname.

use std::fmt::Write;
use std::path::PathBuf;
use tegula_registry::Registry;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut code = String::new();
    for command in Registry::load().commands {
        writeln!(code, "trampoline!({});", command.declaration())?;
    }
    std::fs::write(PathBuf::from(std::env::var("OUT_DIR")?).join("trampolines.rs"), code)?;

    tegula_dl::build::system_library("libGLESv2.so", 2);
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
