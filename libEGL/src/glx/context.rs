//! Rendering contexts (section 3.3.7, and `GLX_ARB_create_context`).

use super::config::{FbConfig, answer};
use super::connection::Connection;
use super::error::*;
use super::{Address, Attributes, Xid, XlibDisplay, enums as glx, system};
use crate::boundary::Output;
use crate::context::Context;
use crate::current::{self, Binding};
use crate::egl::{self, Int};
use crate::platform::x11::xlib::VisualInfo;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;
use tegula_host::sync::{Mutex, PerProcess};

#[derive(Clone)]
struct Entry {
    context: Arc<Context>,
    config: &'static FbConfig,
}

/// A context may be used on any connection.
static CONTEXTS: PerProcess<Mutex<BTreeMap<Address, Entry>>> = PerProcess::new();

thread_local! {
    /// The connection and draw drawable of this thread's last context, be it ours or the system's.
    static DRAWABLE: Cell<(XlibDisplay, Xid)> = const { Cell::new((0, 0)) };
}

fn find(handle: Address) -> Result<Entry> {
    let entry = CONTEXTS.get().lock().get(&handle).cloned();
    entry.ok_or(Error::new(GLX_BAD_CONTEXT, "the handle names no context").foreign())
}

/// Returns this thread's binding, if GLX made it.
pub fn binding() -> Option<Binding> {
    current::binding().filter(|binding| binding.display.is_none())
}

/// The connection and draw drawable of this thread's context, if that is one of ours.
pub fn current_drawable() -> Result<(XlibDisplay, Xid)> {
    binding().map(|_| DRAWABLE.get()).ok_or(Error::quiet("no context is current").foreign())
}

/// The system's vendor, for a desktop context that shares with `share`. The error has no code, since
/// a program that only tries for such a context may have no error handler.
fn hand_over(display: XlibDisplay, screen: Int, share: Address) -> Result<&'static system::Vendor> {
    require(find(share).is_err(), BAD_MATCH, "desktop OpenGL cannot share with OpenGL ES")?;
    system::hand_over(display, screen).ok_or(Error::quiet("the only API is OpenGL ES"))
}

/// The system's vendor and config, for a desktop context on one of ours or its own.
fn hand_over_config(
    display: XlibDisplay,
    handle: Address,
    share: Address,
) -> Result<(&'static system::Vendor, Address)> {
    match FbConfig::find(handle) {
        Ok(config) => {
            let vendor = hand_over(display, config.screen, share)?;
            Ok((vendor, vendor.nearest_config(display, config)?))
        }
        Err(error) if system::loaded().is_none() => Err(error),
        Err(_) => Ok((hand_over(display, 0, share)?, handle)),
    }
}

pub fn create_for_visual(
    display: XlibDisplay,
    visual: Option<&VisualInfo>,
    share: Address,
    is_direct: Int,
) -> Result<Address> {
    let screen = visual.ok_or(Error::new(BAD_VALUE, "the visual is null"))?.screen;
    let create = hand_over(display, screen, share)?.functions.glXCreateContext;
    // SAFETY: these are the program's arguments to the same function.
    Ok(unsafe { create(display, visual, share, is_direct) })
}

pub fn create_for_config(
    display: XlibDisplay,
    config: Address,
    render_type: Int,
    share: Address,
    is_direct: Int,
) -> Result<Address> {
    let (vendor, config) = hand_over_config(display, config, share)?;
    // SAFETY: these are the program's arguments to the same function, with the vendor's config.
    Ok(unsafe {
        (vendor.functions.glXCreateNewContext)(display, config, render_type, share, is_direct)
    })
}

pub fn create(
    display: XlibDisplay,
    config: Address,
    share: Address,
    is_direct: Int,
    list: Attributes,
) -> Result<Address> {
    let attributes = list.read_until(0, |_| false);
    let profile = attributes.iter().rfind(|it| it.0 == glx::CONTEXT_PROFILE_MASK_ARB);
    let is_es = profile.is_some_and(|it| it.1 == glx::CONTEXT_ES2_PROFILE_BIT_EXT);
    if !is_es {
        let (vendor, config) = hand_over_config(display, config, share)
            .map_err(|error| Error { code: error.code.or(Some(GLX_BAD_PROFILE)), ..error })?;
        let create = vendor.functions.glXCreateContextAttribsARB;
        // SAFETY: these are the program's arguments to the same function, with the vendor's config.
        return Ok(unsafe { create(display, config, share, is_direct, list) });
    }

    let config = match (FbConfig::find(config), system::loaded()) {
        (Err(_), Some(vendor)) => vendor.nearest_own_config(display, config)?,
        (found, _) => found?,
    };
    let share = (share != 0).then(|| find(share)).transpose();
    let share = share.map_err(|_| Error::new(BAD_MATCH, "the other context is not OpenGL ES"))?;
    let share = share.as_ref().map(|entry| &*entry.context);
    // Without a config the context suits every drawable, which programs count on from Mesa.
    let context = Context::new(None, share, &for_egl(&attributes)?)?;
    let context = Arc::new(context);
    let handle = Arc::as_ptr(&context).addr();
    CONTEXTS.get().lock().insert(handle, Entry { context, config });
    Ok(handle)
}

/// The attributes of an OpenGL ES context, as EGL spells them.
fn for_egl(attributes: &[(Int, Int)]) -> Result<Vec<(Int, Int)>> {
    const RESET_STRATEGY: Int = egl::CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY;
    let mut translated = Vec::new();
    for &(name, value) in attributes {
        translated.push(match (name, value) {
            (glx::CONTEXT_MAJOR_VERSION_ARB, _) => (egl::CONTEXT_MAJOR_VERSION, value),
            (glx::CONTEXT_MINOR_VERSION_ARB, _) => (egl::CONTEXT_MINOR_VERSION, value),
            // The two APIs give the flags the same bits. OpenGL ES is always forward compatible.
            (glx::CONTEXT_FLAGS_ARB, _) => {
                (egl::CONTEXT_FLAGS_KHR, value & !glx::CONTEXT_FORWARD_COMPATIBLE_BIT_ARB)
            }
            (glx::CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB, glx::NO_RESET_NOTIFICATION_ARB) => {
                (RESET_STRATEGY, egl::NO_RESET_NOTIFICATION)
            }
            (glx::CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB, glx::LOSE_CONTEXT_ON_RESET_ARB) => {
                (RESET_STRATEGY, egl::LOSE_CONTEXT_ON_RESET)
            }
            (glx::CONTEXT_OPENGL_NO_ERROR_ARB, _) => (egl::CONTEXT_OPENGL_NO_ERROR_KHR, value),
            (glx::CONTEXT_PROFILE_MASK_ARB, _) | (glx::RENDER_TYPE, glx::RGBA_TYPE) => continue,
            _ => {
                return Err(Error::new(BAD_VALUE, "not an OpenGL ES context's attribute or value"));
            }
        });
    }
    Ok(translated)
}

pub fn destroy(_: XlibDisplay, context: Address) -> Result<()> {
    find(context).map(|_| drop(CONTEXTS.get().lock().remove(&context)))
}

pub fn copy(_: XlibDisplay, source: Address, target: Address, _mask: Xid) -> Result<()> {
    find(source).or_else(|_| find(target))?;
    Err(Error::new(BAD_MATCH, "OpenGL ES has no attribute groups to copy"))
}

pub fn is_direct(_: XlibDisplay, context: Address) -> Result<()> {
    find(context).map(drop)
}

pub fn query(_: XlibDisplay, context: Address, name: Int, value: Output<Int>) -> Result<Int> {
    let config = find(context)?.config;
    let attribute = match name {
        glx::FBCONFIG_ID | glx::SCREEN | glx::VISUAL_ID => config.attribute(name),
        glx::RENDER_TYPE => Some(glx::RGBA_TYPE),
        _ => None,
    };
    Ok(answer(attribute, value))
}

pub fn make_current(display: XlibDisplay, drawable: Xid, context: Address) -> Result<()> {
    make_current_with_read(display, drawable, drawable, context)
}

pub fn make_current_with_read(
    display: XlibDisplay,
    draw: Xid,
    read: Xid,
    context: Address,
) -> Result<()> {
    let previous_display = DRAWABLE.get().0;
    match (find(context), system::loaded()) {
        (Ok(Entry { context, config }), _) => {
            require((draw == 0) == (read == 0), BAD_MATCH, "only one of the drawables is given")?;
            let connection = Connection::of(display)?;
            let surface = |id| connection.surface(id, config);
            let surfaces = if draw == 0 { None } else { Some([surface(draw)?, surface(read)?]) };
            current::bind(None, context, surfaces)?;
            system::release(previous_display);
        }
        _ if context == 0 => {
            system::release(previous_display);
            release();
        }
        (Err(_), Some(vendor)) => {
            let connection = Connection::of(display)?;
            let twin = |id| connection.system_twin(id, vendor);
            vendor.make_current(display, [twin(draw)?, twin(read)?], context)?;
            release();
        }
        (Err(error), None) => return Err(error),
    }
    DRAWABLE.set((display, draw));
    Ok(())
}

fn release() {
    if binding().is_some() {
        current::release();
    }
}

/// Releases this thread's context if it is current on a connection that is closing.
pub fn release_if_on(display: XlibDisplay) {
    if DRAWABLE.get().0 == display {
        // The system's vendor watches the connection itself.
        system::forget_current();
        release();
    }
}

pub fn wait_gl() -> Result<()> {
    current_drawable()?;
    Ok(binding().map_or(Ok(()), |binding| binding.wait_client())?)
}

pub fn wait_x() -> Result<()> {
    current_drawable()?;
    Ok(binding().map_or(Ok(()), |binding| binding.wait_native())?)
}

pub fn use_font(_font: Xid, _first: Int, _count: Int, _list_base: Int) -> Result<()> {
    current_drawable()?;
    Err(Error::new(GLX_BAD_CONTEXT_STATE, "OpenGL ES has no display lists"))
}
