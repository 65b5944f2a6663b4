//! Rendering contexts (section 3.7).

use super::glvnd;
use crate::boundary::{AttributeList, Output};
use crate::context::Context;
use crate::current::{self, Binding};
use crate::desktop_gl;
use crate::display::{Display, insert_object};
use crate::egl::{self, Int};
use crate::error::{Result, fail, require};
use crate::glx;
use crate::handle::Handle;
use std::sync::Arc;
use std::sync::atomic::Ordering;

pub fn bind_api(api: Int) -> Result<()> {
    // libglvnd tells every vendor of an API that it has accepted for another.
    if api == egl::OPENGL_API && !glvnd::is_other_api_bound() {
        desktop_gl::report_refusal();
    }
    require(api == egl::OPENGL_ES_API, egl::BAD_PARAMETER, "the only API is OpenGL ES")
}

pub fn query_api() -> Result<Int> {
    Ok(egl::OPENGL_ES_API)
}

pub fn create(
    display: Handle,
    config: Handle,
    share: Handle,
    list: AttributeList<Int>,
) -> Result<Handle> {
    let mut display = Display::lock(display)?;
    if glvnd::is_other_api_bound() {
        desktop_gl::report_refusal();
        return fail(egl::BAD_MATCH, "the only API is OpenGL ES");
    }
    let config = config.non_null().map(|config| display.config(config)).transpose()?;
    let share = share.non_null().map(|share| display.context(share)).transpose()?;
    let context = Context::new(config, share.as_deref(), &list.read())?;
    insert_object(&mut display.contexts, context.handle, Arc::new(context))
}

pub fn destroy(display: Handle, context: Handle) -> Result<()> {
    let mut display = Display::lock(display)?;
    display.context(context)?;
    display.contexts.remove(&context);
    Ok(())
}

pub fn make_current(display: Handle, draw: Handle, read: Handle, context: Handle) -> Result<()> {
    if [draw, read, context] == [Handle::NONE; 3] {
        // Releasing works on a terminated display too.
        return Display::find(display).and_then(|_| release_thread());
    }
    let (context, surfaces) = {
        let display = Display::lock(display)?;
        let context = context.non_null().map(|context| display.context(context)).transpose()?;
        let surface = |handle: Handle| handle.non_null().map(|it| display.surface(it)).transpose();
        match (context, surface(draw)?, surface(read)?) {
            (Some(context), Some(draw), Some(read)) => (context, Some([draw, read])),
            (Some(context), None, None) => (context, None),
            (Some(_), ..) => return fail(egl::BAD_MATCH, "only one of the surfaces is given"),
            (None, ..) => return fail(egl::BAD_MATCH, "surfaces are given without a context"),
        }
    };
    require(!glx::has_current_context(), egl::BAD_ACCESS, "a GLX context is current")?;
    current::bind(Some(display), context, surfaces)
}

pub fn current() -> Result<Handle> {
    Ok(current::egl_binding().map_or(Handle::NONE, |binding| binding.context.handle))
}

pub fn current_display() -> Result<Handle> {
    Ok(current::binding().and_then(|binding| binding.display).unwrap_or_default())
}

pub fn current_surface(which: Int) -> Result<Handle> {
    let binding = current::egl_binding();
    let surface = match which {
        egl::DRAW => binding.as_ref().and_then(Binding::draw),
        egl::READ => binding.as_ref().and_then(Binding::read),
        _ => return fail(egl::BAD_PARAMETER, "neither EGL_DRAW nor EGL_READ"),
    };
    Ok(surface.map_or(Handle::NONE, |surface| surface.handle))
}

pub fn query(display: Handle, context: Handle, name: Int, value: Output<Int>) -> Result<()> {
    let context = Display::lock(display)?.context(context)?;
    value.set(match name {
        egl::CONFIG_ID => context.config.map_or(0, |config| config.id),
        egl::CONTEXT_CLIENT_TYPE => egl::OPENGL_ES_API,
        egl::CONTEXT_CLIENT_VERSION => tegula_gles::active_profile().version.0.into(),
        egl::RENDER_BUFFER => context.render_buffer.load(Ordering::Relaxed),
        egl::CONTEXT_PRIORITY_LEVEL_IMG => egl::CONTEXT_PRIORITY_MEDIUM_IMG,
        _ => return fail(egl::BAD_ATTRIBUTE, "not a context attribute"),
    })
}

pub fn release_thread() -> Result<()> {
    if current::egl_binding().is_some() {
        current::release();
    }
    Ok(())
}
