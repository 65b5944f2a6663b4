//! Sync objects (section 3.8.1).

use crate::boundary::{AttributeList, Output, Word};
use crate::current;
use crate::display::{Display, insert_object};
use crate::egl::{self, Attrib, Int};
use crate::error::{Result, require};
use crate::handle::Handle;
use crate::sync::SyncObject;
use std::sync::Arc;
use std::time::Duration;

pub fn create(display: Handle, kind: Int, list: AttributeList<Attrib>) -> Result<Handle> {
    create_or(egl::BAD_PARAMETER, display, kind, &list.read())
}

pub fn create_khr(display: Handle, kind: Int, list: AttributeList<Int>) -> Result<Handle> {
    create_or(egl::BAD_ATTRIBUTE, display, kind, &list.read())
}

/// The core and the extension differ in their error for an unknown type.
fn create_or(bad_kind: Int, display: Handle, kind: Int, list: &[(Int, Int)]) -> Result<Handle> {
    Display::check(display)?;
    let is_known = matches!(kind, egl::SYNC_FENCE | egl::SYNC_REUSABLE_KHR);
    require(is_known, bad_kind, "not a supported type of sync object")?;
    require(list.is_empty(), egl::BAD_ATTRIBUTE, "this type of sync object takes no attributes")?;
    let rendering = if kind == egl::SYNC_FENCE {
        require_context(display)?;
        tegula_gles::flush()
    } else {
        Default::default()
    };
    let sync = Arc::new(SyncObject::new(kind, rendering));
    insert_object(&mut Display::lock(display)?.syncs, Handle::unique(), sync)
}

fn require_context(display: Handle) -> Result<()> {
    let is_current = current::binding_on(display).is_some();
    require(is_current, egl::BAD_MATCH, "no context of this display is current")
}

pub fn destroy(display: Handle, sync: Handle) -> Result<()> {
    let mut display = Display::lock(display)?;
    display.sync(sync)?.set_signaled(true);
    display.syncs.remove(&sync);
    Ok(())
}

pub fn client_wait(display: Handle, sync: Handle, flags: Int, nanoseconds: u64) -> Result<Int> {
    let sync = Display::lock(display)?.sync(sync)?;
    if flags & egl::SYNC_FLUSH_COMMANDS_BIT != 0 && !sync.wait(Duration::ZERO) {
        tegula_gles::flush();
    }
    let is_signaled = sync.wait(Duration::from_nanos(nanoseconds));
    Ok(if is_signaled { egl::CONDITION_SATISFIED } else { egl::TIMEOUT_EXPIRED })
}

pub fn server_wait(display: Handle, sync: Handle, flags: Int) -> Result<()> {
    let sync = Display::lock(display)?.sync(sync)?;
    require_context(display)?;
    require(flags == 0, egl::BAD_PARAMETER, "the flags are not zero")?;
    require(sync.kind == egl::SYNC_FENCE, egl::BAD_MATCH, "a context can only wait for a fence")?;
    sync.rendering.wait();
    Ok(())
}

pub fn signal(display: Handle, sync: Handle, mode: Int) -> Result<()> {
    let sync = Display::lock(display)?.sync(sync)?;
    require(sync.kind == egl::SYNC_REUSABLE_KHR, egl::BAD_MATCH, "the object is not reusable")?;
    let is_known = matches!(mode, egl::SIGNALED | egl::UNSIGNALED);
    require(is_known, egl::BAD_PARAMETER, "neither EGL_SIGNALED nor EGL_UNSIGNALED")?;
    sync.set_signaled(mode == egl::SIGNALED);
    Ok(())
}

pub fn query<T: Word>(display: Handle, sync: Handle, name: Int, value: Output<T>) -> Result<()> {
    value.set(T::from_int(Display::lock(display)?.sync(sync)?.attribute(name)?))
}
