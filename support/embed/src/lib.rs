//! Embeds a dependency's shared library, as Cargo's artifact dependencies will once they are
//! stable.

#![warn(missing_docs)]

use proc_macro::TokenStream;
use std::path::Path;

/// `shared_library!(NAME)` is the bytes of the `cdylib` of the dependency `NAME`.
///
/// Cargo builds it beside the `rlib`, which it names on the compiler's command line. `cargo check`
/// builds neither, and then there are no bytes.
#[proc_macro]
pub fn shared_library(name: TokenStream) -> TokenStream {
    let prefix = format!("{name}=");
    let library = std::env::args_os().find_map(|argument| {
        let rlib = Path::new(argument.to_str()?.strip_prefix(&prefix)?);
        rlib.with_extension("so")
            .canonicalize()
            .ok()
            .filter(|_| rlib.extension() == Some("rlib".as_ref()))
    });
    let code = library.map_or("&[]".into(), |path| format!("include_bytes!({path:?})"));
    code.parse().expect("a quoted path is a string literal")
}
