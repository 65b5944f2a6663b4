//! `glXChooseFBConfig`: selection and sorting (table 3.4).

use super::config::{self, FbConfig};
use super::error::{Error, Result};
use super::{Address, Attributes, XlibDisplay, enums as glx, system};
use crate::boundary::Output;
use crate::egl::Int;
use std::collections::BTreeMap;

const COLOR_SIZES: [Int; 4] = [glx::RED_SIZE, glx::GREEN_SIZE, glx::BLUE_SIZE, glx::ALPHA_SIZE];

pub fn choose(
    display: XlibDisplay,
    screen: Int,
    list: Attributes,
    count: Output<Int>,
) -> Result<Option<&'static Address>> {
    let chosen = best_first(FbConfig::list(display, screen)?, &list.read_until(0, |_| false));
    let handles = config::report(&chosen, count)?;
    // Accumulation buffers and the like are desktop OpenGL's, so the system may have them.
    if chosen.is_empty() && system::load(display, screen).is_some() {
        return Err(Error::quiet("no config matches").foreign());
    }
    Ok(handles)
}

pub fn best_first<'a>(configs: &'a [FbConfig], attributes: &[(Int, Int)]) -> Vec<&'a FbConfig> {
    let mut wanted = BTreeMap::from_iter(attributes.iter().copied());
    wanted.retain(|_, value| *value != glx::DONT_CARE);
    if wanted.contains_key(&glx::FBCONFIG_ID) {
        wanted.retain(|name, _| *name == glx::FBCONFIG_ID);
    }
    // Every config meets the defaults, so only what the list names can exclude one.
    let matches = |config: &&FbConfig| wanted.iter().all(|(&name, &it)| meets(config, name, it));
    let mut chosen: Vec<_> = configs.iter().filter(matches).collect();
    chosen.sort_by_key(|config| rank(config, &wanted));
    chosen
}

fn meets(config: &FbConfig, name: Int, wanted: Int) -> bool {
    // An attribute of an extension that we lack can only be asked to be off.
    let actual = config.attribute(name).unwrap_or(0);
    match name {
        glx::BUFFER_SIZE | glx::SAMPLE_BUFFERS | glx::SAMPLES => actual >= wanted,
        glx::AUX_BUFFERS..=glx::ACCUM_ALPHA_SIZE => actual >= wanted,
        glx::DRAWABLE_TYPE | glx::RENDER_TYPE => actual & wanted == wanted,
        glx::TRANSPARENT_INDEX_VALUE..=glx::TRANSPARENT_ALPHA_VALUE => true,
        glx::MAX_PBUFFER_WIDTH..=glx::MAX_PBUFFER_PIXELS | glx::VISUAL_ID => true,
        _ => actual == wanted,
    }
}

/// The sort order, without the attributes in which no two configs differ.
fn rank(config: &FbConfig, wanted: &BTreeMap<Int, Int>) -> [Int; 7] {
    let value = |name| config.attribute(name).unwrap_or(0);
    let is_wanted = |name: &Int| wanted.get(name).is_some_and(|&size| size > 0);
    let wanted_bits: Int = COLOR_SIZES.into_iter().filter(is_wanted).map(value).sum();
    // No depth buffer is best if none is wanted, and the deepest is otherwise.
    let depth = if value(glx::DEPTH_SIZE) == 0 { Int::MIN } else { -value(glx::DEPTH_SIZE) };
    let [size, buffering, samples, stencil] =
        [glx::BUFFER_SIZE, glx::DOUBLEBUFFER, glx::SAMPLES, glx::STENCIL_SIZE].map(value);
    [-wanted_bits, size, buffering, samples, depth, stencil, config.id]
}
