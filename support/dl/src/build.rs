//! The steps that the build scripts of libEGL and libGLESv2 share.

use std::path::PathBuf;

/// Links the package's `cdylib`, whose file is `name`, as the system library `name.version`.
pub fn system_library(name: &str, version: u32) {
    let soname = format!("{name}.{version}");
    // `nodelete`: worker threads and function pointers outlive `dlclose`. `symbolic`: our own
    // references to `eglFoo` must not bind to another vendor's library in the same process.
    println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,{soname},-z,nodelete,-Bsymbolic");

    // Cargo cannot name a file after its SONAME, and a search path that lacks this link quietly
    // gives the system's driver. `tegula` makes the link too, so a failure here does no harm.
    let output = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    let build = output.ancestors().find(|directory| directory.ends_with("build"));
    if let Some(build) = build {
        std::os::unix::fs::symlink(name, build.with_file_name(soname)).ok();
    }
}
