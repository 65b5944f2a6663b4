//! Generates the enums and GL's switches from Khronos's registry, and names the library.

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use tegula_registry::Registry;

/// The value of the XML attribute `name` in `tag`.
fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    Some(tag.split_once(&format!(" {name}=\""))?.1.split_once('"')?.0)
}

/// An enum's name without `prefix`, and its value, if that is a 32-bit integer.
fn constant<'a>(tag: &'a str, prefix: &str) -> Option<(&'a str, i32)> {
    let name = attribute(tag, "name")?.strip_prefix(prefix)?;
    let value = attribute(tag, "value")?;
    let value = value.trim_start_matches("EGL_CAST(EGLint,").trim_end_matches(')');
    let value = match value.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok()?.cast_signed(),
        None => value.parse().ok()?,
    };
    (!name.starts_with(char::is_numeric)).then_some((name, value))
}

fn enums(registry: &[u8], prefix: &str) -> Result<String, Box<dyn Error>> {
    let mut code = String::new();
    let tags = str::from_utf8(registry)?.split('<').filter(|tag| tag.starts_with("enum "));
    for (name, value) in tags.filter_map(|tag| constant(tag, prefix)) {
        writeln!(code, "/// `{prefix}{name}`\npub const {}: Int = {value};", name.to_uppercase())?;
    }
    Ok(code)
}

fn main() -> Result<(), Box<dyn Error>> {
    let directory = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(directory.join("egl_enums.rs"), enums(khronos_api::EGL_XML, "EGL_")?)?;
    std::fs::write(directory.join("glx_enums.rs"), enums(khronos_api::GLX_XML, "GLX_")?)?;
    let commands = Registry::load().commands;
    let switches: String = commands.iter().map(|it| format!("{};\n", it.declaration())).collect();
    std::fs::write(directory.join("switches.rs"), format!("switches! {{\n{switches}}}"))?;

    tegula_dl::build::system_library("libEGL.so", 1);
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
