//! Visuals, which stood for configs before GLX 1.3 (section 3.4).
//!
//! A context made from a visual is always for desktop OpenGL, and the system's vendor gives each
//! visual its own buffers. So it answers these calls where it can.

use super::config::{FbConfig, answer};
use super::error::{Error, Result};
use super::{Attributes, XlibDisplay, choose, enums as glx, system};
use crate::boundary::Output;
use crate::egl::Int;
use crate::platform::x11::xlib::VisualInfo;

const THE_SYSTEMS: Error = Error::quiet("visuals are the system's").foreign();

pub fn choose(display: XlibDisplay, screen: Int, list: Attributes) -> Result<&'static VisualInfo> {
    if system::load(display, screen).is_some() {
        return Err(THE_SYSTEMS);
    }
    let is_flag = |name| matches!(name, glx::USE_GL | glx::RGBA | glx::DOUBLEBUFFER | glx::STEREO);
    // Without `GLX_RGBA` the list asks for colour indices.
    let wanted = [vec![(glx::RGBA, 0)], list.read_until(0, is_flag)].concat();
    let chosen = choose::best_first(FbConfig::list(display, screen)?, &wanted);
    chosen.first().ok_or(Error::quiet("no visual matches"))?.visual_info(display)
}

/// The config that a visual stands for: double-buffered, with alpha, depth and stencil.
pub fn config_of(display: XlibDisplay, visual: Option<&VisualInfo>) -> Result<&'static FbConfig> {
    let visual = visual.ok_or(Error::quiet("the visual is null"))?;
    let wanted = [(glx::DOUBLEBUFFER, 1), (glx::ALPHA_SIZE, 1), (glx::STENCIL_SIZE, 1)];
    let mut configs = choose::best_first(FbConfig::list(display, visual.screen)?, &wanted);
    configs.retain(|config| u64::try_from(config.visual_id()) == Ok(visual.id));
    configs.first().copied().ok_or(Error::quiet("no config has the visual").foreign())
}

pub fn query(
    display: XlibDisplay,
    visual: Option<&VisualInfo>,
    name: Int,
    value: Output<Int>,
) -> Result<Int> {
    match config_of(display, visual) {
        Ok(config) if system::loaded().is_none() => Ok(answer(config.attribute(name), value)),
        _ if visual.is_some_and(|it| system::load(display, it.screen).is_some()) => {
            Err(THE_SYSTEMS)
        }
        _ if name == glx::USE_GL => Ok(answer(Some(0), value)),
        _ => Ok(glx::BAD_VISUAL),
    }
}
