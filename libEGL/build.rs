//! Generates the enums from Khronos's registry, and names the library.

use std::fmt::Write;
use std::path::PathBuf;

/// The value of the XML attribute `name` in `tag`.
fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    Some(tag.split_once(&format!(" {name}=\""))?.1.split_once('"')?.0)
}

/// An enum's name without `EGL_`, and its value, if that is a 32-bit integer.
fn constant(tag: &str) -> Option<(&str, i32)> {
    let name = attribute(tag, "name")?.strip_prefix("EGL_")?;
    let value = attribute(tag, "value")?;
    let value = value.trim_start_matches("EGL_CAST(EGLint,").trim_end_matches(')');
    match value.strip_prefix("0x") {
        Some(digits) => Some((name, i32::from_str_radix(digits, 16).ok()?)),
        None => Some((name, value.parse().ok()?)),
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut code = String::new();
    let tags = std::str::from_utf8(khronos_api::EGL_XML)?.split('<');
    for (name, value) in tags.filter(|tag| tag.starts_with("enum ")).filter_map(constant) {
        writeln!(code, "/// `EGL_{name}`\npub const {}: Int = {value};", name.to_uppercase())?;
    }
    std::fs::write(PathBuf::from(std::env::var("OUT_DIR")?).join("enums.rs"), code)?;

    tegula_dl::build::system_library("libEGL.so", 1);
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
