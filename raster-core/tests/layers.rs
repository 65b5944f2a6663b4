//! Keeps the direction of imports: each layer uses only the layers in the rows below it.

mod layering;

use layering::{Rows, Source, violations};
use std::path::Path;

/// raster-core's layers, from the top. The layers of one row may not use each other.
const RASTER_CORE: &Rows = &[
    &["renderer"],
    &["schedule"],
    &["geometry", "tile", "compute", "transfer"],
    &["scene"],
    &["shading"],
    &["sampling"],
    &["resource"],
    &["format"],
    &["simd"],
    &["base"],
];

#[test]
fn raster_core_imports_only_downwards() {
    layering::assert_layered(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), RASTER_CORE);
}

/// Checks one file of a crate in which `top` is above `left` and `right`, and those above `low`.
fn check(path: &str, text: &str) -> Vec<String> {
    let source = Source { path: path.into(), text: text.into() };
    violations(&source, &[&["top"], &["left", "right"], &["low"]])
}

#[test]
fn a_layer_may_use_itself_and_those_below() {
    let text = "use crate::low::A; use crate::{left::B, low::{right, top}}; use super::top::C;";
    assert_eq!(check("left/a.rs", text), [""; 0]);
    assert_eq!(check("left/mod.rs", "pub(crate) use super::low::*; pub(super) fn f() {}"), [""; 0]);
    assert_eq!(check("lib.rs", "pub use crate::top::A;"), [""; 0]);
}

#[test]
fn a_higher_layer_and_a_neighbour_are_refused() {
    assert_eq!(
        check("left/a.rs", "use crate::top::A;\nfn f() { crate::right::g() }"),
        [
            "left/a.rs:1: `left` uses `top`, which is not below it",
            "left/a.rs:2: `left` uses `right`, which is not below it",
        ]
    );
}

#[test]
fn every_form_of_path_is_followed() {
    for (path, text) in [
        ("low/a.rs", "use crate::{low::{A, B}, top::C};"),
        ("low/a.rs", "use crate::\n    top as other;"),
        ("low/a.rs", "macro_rules! m { () => { $crate::top::f() } }"),
        ("low/a.rs", "use super::super::top::A;"),
        ("low/a.rs", "use super::{A, super::{top::B}};"),
        ("low/a/mod.rs", "use self::super::super::top::A;"),
        ("low/mod.rs", "use super::top::A;"),
        ("low.rs", "use super::top::A;"),
        ("low/mod.rs", "mod tests { use super::super::top::A; }"),
        ("low/mod.rs", "mod tests { fn f() { '{'; } } use super::top::A;"),
    ] {
        let found = check(path, text);
        assert!(matches!(&found[..], [only] if only.contains("uses `top`")), "{text}: {found:?}");
    }
    assert_eq!(check("low/mod.rs", "mod tests { use super::top::A; }"), [""; 0]);
}

#[test]
fn the_root_cannot_hide_a_layer() {
    for text in ["use crate::Renderer;", "use crate::*;", "use crate as root;", "use super::*;"] {
        let found = check("low/mod.rs", text);
        assert!(matches!(&found[..], [only] if only.contains("crate's root")), "{text}: {found:?}");
    }
}

#[test]
fn comments_and_literals_are_not_code() {
    let text = r##"
        /// [`crate::top::A`]
        /* crate::top /* nested */ crate::top */
        fn f<'a>(_: &'a str) { ("\" crate::top", '"', '\'', r#"" crate::top"#, br"\"); }
        use crate::top::A;
    "##;
    assert_eq!(check("low/a.rs", text), ["low/a.rs:5: `low` uses `top`, which is not below it"]);
}

#[test]
fn a_loose_file_and_an_unknown_folder_are_refused() {
    assert_eq!(check("loose.rs", ""), ["loose.rs: `loose` is not in the table of layers"]);
    assert_eq!(check("new/mod.rs", ""), ["new/mod.rs: `new` is not in the table of layers"]);
}
