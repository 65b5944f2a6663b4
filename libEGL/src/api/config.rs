//! Configuration management (section 3.4).

use crate::boundary::{AttributeList, Output};
use crate::config::{self, Config};
use crate::display::Display;
use crate::egl::{self, Int};
use crate::error::{Error, Result, require};
use crate::handle::Handle;
use crate::platform::{DrawableKind, NativeDrawable};
use std::sync::Arc;

pub fn list(
    display: Handle,
    configs: Output<Handle>,
    capacity: Int,
    count: Output<Int>,
) -> Result<()> {
    report(&Display::lock(display)?.configs, configs, capacity, count)
}

pub fn choose(
    display: Handle,
    list: AttributeList<Int>,
    configs: Output<Handle>,
    capacity: Int,
    count: Output<Int>,
) -> Result<()> {
    let (display, list) = (Display::lock(display)?, list.read());
    let chosen = config::choose(&display.configs, &list)?;
    for (name, pixmap) in list {
        if name == egl::MATCH_NATIVE_PIXMAP && pixmap != egl::NONE {
            let pixmap = NativeDrawable::Value(pixmap as usize);
            Arc::clone(&display.window_system).open(DrawableKind::Pixmap, pixmap)?;
        }
    }
    report(&chosen, configs, capacity, count)
}

/// Writes the configs that were found, or only their number if the program gave no array.
fn report(
    found: &[Config],
    array: Output<Handle>,
    capacity: Int,
    count: Output<Int>,
) -> Result<()> {
    require(!count.is_null(), egl::BAD_PARAMETER, "the pointer for the count is null")?;
    let written = array.fill(capacity, found.iter().map(|config| config.handle));
    count.set(written.unwrap_or(found.len() as Int))
}

pub fn query(display: Handle, config: Handle, name: Int, value: Output<Int>) -> Result<()> {
    let attribute = Display::lock(display)?.config(config)?.attribute(name);
    value.set(attribute.ok_or(Error::new(egl::BAD_ATTRIBUTE, "not a config attribute"))?)
}
