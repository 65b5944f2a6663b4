//! Lists the commands from Khronos's registry, and names the library.

use std::fmt::Write;
use std::path::PathBuf;
use tegula_registry::{Command, Registry};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut code = String::new();
    for Command { name, parameters, result, .. } in Registry::load().commands {
        let parameters = parameters.iter().enumerate().map(|(n, it)| format!("p{n}: {}", it.ty));
        let parameters = parameters.collect::<Vec<_>>().join(", ");
        writeln!(code, "trampoline!(c{name:?}, fn {name}({parameters}) -> {result});")?;
    }
    std::fs::write(PathBuf::from(std::env::var("OUT_DIR")?).join("trampolines.rs"), code)?;

    tegula_dl::build::system_library("libGLESv2.so", 2);
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
