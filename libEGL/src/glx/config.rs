//! Framebuffer configurations (section 3.3.3).

use super::connection::Connection;
use super::error::{Error, GLX_BAD_FB_CONFIG, Result};
use super::{Address, XlibDisplay, enums as glx, system};
use crate::boundary::Output;
use crate::config::{self, Config};
use crate::egl::{self, Int};
use crate::platform::Visuals;
use crate::platform::x11::xlib::{self, VisualInfo};
use tegula_host::sync::{Mutex, PerProcess};
use tegula_raster::Format;

/// Our ids lie far above the X server's own, so that an id tells whose config it names.
const FIRST_ID: Int = 0x7E00_0000;

/// Programs take a config from one connection to another, so screens that are alike share a list.
static LISTS: PerProcess<Mutex<Vec<ScreenConfigs>>> = PerProcess::new();

struct ScreenConfigs {
    screen: Int,
    visuals: Visuals,
    configs: &'static [FbConfig],
}

pub struct FbConfig {
    pub id: Int,
    pub screen: Int,
    pub buffers: Config,
    pub is_double_buffered: bool,
    pub is_srgb: bool,
}

impl FbConfig {
    pub fn list(display: XlibDisplay, screen: Int) -> Result<&'static [Self]> {
        let visuals = Connection::of(display)?.server.visuals_of(screen as usize);
        let visuals = visuals.ok_or(Error::quiet("there is no such screen"))?;
        let mut lists = LISTS.get().lock();
        if let Some(known) = lists.iter().find(|it| (it.screen, it.visuals) == (screen, visuals)) {
            return Ok(known.configs);
        }
        let mut buffers = config::list(visuals);
        // GLX sorts the smallest colour buffer first, and programs do not expect 565 from it.
        buffers.retain(|config| config.visual.is_some() && config.color != Format::Rgb565Unorm);
        let mut list = Vec::new();
        for is_srgb in [false, true] {
            for is_double_buffered in [true, false] {
                for &buffers in &buffers {
                    let id = FIRST_ID + list.len() as Int;
                    list.push(Self { id, screen, buffers, is_double_buffered, is_srgb });
                }
            }
        }
        let configs = &*list.leak();
        lists.push(ScreenConfigs { screen, visuals, configs });
        Ok(configs)
    }

    pub fn find(handle: Address) -> Result<&'static Self> {
        let lists = LISTS.get().lock();
        let found = lists.iter().flat_map(|it| it.configs).find(|config| config.handle() == handle);
        found.ok_or(Error::new(GLX_BAD_FB_CONFIG, "the handle names no config").foreign())
    }

    pub fn handle(&self) -> Address {
        std::ptr::from_ref(self).addr()
    }

    pub fn visual_id(&self) -> Int {
        self.buffers.visual.map_or(0, |visual| visual.id)
    }

    pub fn visual_info(&self, display: XlibDisplay) -> Result<&'static VisualInfo> {
        let info = xlib::visual_info(display, self.screen, self.visual_id() as _);
        info.ok_or(Error::quiet("the display does not have the config's visual"))
    }

    /// The value of an attribute of table 3.1.
    pub fn attribute(&self, name: Int) -> Option<Int> {
        let as_in_egl = |name| self.buffers.attribute(name);
        Some(match name {
            glx::BUFFER_SIZE => as_in_egl(egl::BUFFER_SIZE)?,
            glx::RED_SIZE => as_in_egl(egl::RED_SIZE)?,
            glx::GREEN_SIZE => as_in_egl(egl::GREEN_SIZE)?,
            glx::BLUE_SIZE => as_in_egl(egl::BLUE_SIZE)?,
            glx::ALPHA_SIZE => as_in_egl(egl::ALPHA_SIZE)?,
            glx::DEPTH_SIZE => as_in_egl(egl::DEPTH_SIZE)?,
            glx::STENCIL_SIZE => as_in_egl(egl::STENCIL_SIZE)?,
            glx::SAMPLE_BUFFERS => as_in_egl(egl::SAMPLE_BUFFERS)?,
            glx::SAMPLES => as_in_egl(egl::SAMPLES)?,
            glx::MAX_PBUFFER_WIDTH => as_in_egl(egl::MAX_PBUFFER_WIDTH)?,
            glx::MAX_PBUFFER_HEIGHT => as_in_egl(egl::MAX_PBUFFER_HEIGHT)?,
            glx::MAX_PBUFFER_PIXELS => as_in_egl(egl::MAX_PBUFFER_PIXELS)?,
            glx::FBCONFIG_ID => self.id,
            glx::SCREEN => self.screen,
            glx::VISUAL_ID => self.visual_id(),
            glx::DOUBLEBUFFER => self.is_double_buffered.into(),
            glx::FRAMEBUFFER_SRGB_CAPABLE_ARB => self.is_srgb.into(),
            glx::DRAWABLE_TYPE if self.buffers.surface_types() & egl::PIXMAP_BIT != 0 => {
                glx::WINDOW_BIT | glx::PBUFFER_BIT | glx::PIXMAP_BIT
            }
            glx::DRAWABLE_TYPE => glx::WINDOW_BIT | glx::PBUFFER_BIT,
            glx::RENDER_TYPE => glx::RGBA_BIT,
            glx::X_VISUAL_TYPE => glx::TRUE_COLOR,
            glx::CONFIG_CAVEAT | glx::TRANSPARENT_TYPE => glx::NONE,
            glx::X_RENDERABLE | glx::USE_GL | glx::RGBA => 1,
            glx::LEVEL | glx::STEREO | glx::AUX_BUFFERS => 0,
            glx::ACCUM_RED_SIZE..=glx::ACCUM_ALPHA_SIZE => 0,
            glx::TRANSPARENT_INDEX_VALUE..=glx::TRANSPARENT_ALPHA_VALUE => 0,
            _ => return None,
        })
    }
}

/// An array of handles, which the program frees with `XFree`.
pub fn report(configs: &[&FbConfig], count: Output<Int>) -> Result<Option<&'static Address>> {
    count.set_if_given(0);
    if configs.is_empty() {
        return Ok(None);
    }
    // SAFETY: `XFree` is `free`, and the array has room for every handle.
    unsafe {
        let array = libc::calloc(configs.len(), size_of::<Address>()).cast::<Address>();
        if !array.is_null() {
            configs.iter().enumerate().for_each(|(n, config)| array.add(n).write(config.handle()));
            count.set_if_given(configs.len() as Int);
        }
        Ok(array.as_ref())
    }
}

pub fn list(
    display: XlibDisplay,
    screen: Int,
    count: Output<Int>,
) -> Result<Option<&'static Address>> {
    report(&Vec::from_iter(FbConfig::list(display, screen)?), count)
}

pub fn query(_: XlibDisplay, config: Address, name: Int, value: Output<Int>) -> Result<Int> {
    match FbConfig::find(config) {
        Ok(config) => Ok(answer(config.attribute(name), value)),
        Err(error) if system::loaded().is_some() => Err(error),
        Err(_) => Ok(glx::BAD_ATTRIBUTE),
    }
}

/// Writes an attribute, and returns the status that GLX's queries do.
pub fn answer(attribute: Option<Int>, value: Output<Int>) -> Int {
    attribute.map(|it| value.set_if_given(it)).map_or(glx::BAD_ATTRIBUTE, |()| 0)
}

pub fn visual(display: XlibDisplay, config: Address) -> Result<&'static VisualInfo> {
    FbConfig::find(config)?.visual_info(display)
}
