//! The context and surfaces that are current to this thread (section 3.7.3).

use crate::claim::Claim;
use crate::context::Context;
use crate::egl;
use crate::error::{Error, Result, require};
use crate::gl_dispatch;
use crate::handle::Handle;
use crate::surface::{Rendering, Surface, SurfaceKind};
use std::cell::RefCell;
use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use tegula_host::Lazy;
use tegula_raster::Rect;

#[derive(Clone)]
pub struct Binding {
    /// `None` for a context that GLX made current.
    pub display: Option<Handle>,
    pub context: Arc<Claim<Context>>,
    /// The draw surface and the read surface, or `None` for a surfaceless context.
    pub surfaces: Option<[Arc<Claim<Surface>>; 2]>,
}

thread_local! {
    /// The binding has no destructor, since those run before the `atexit` handlers that still call
    /// EGL.
    static BINDING: ManuallyDrop<RefCell<Option<Binding>>> =
        const { ManuallyDrop::new(RefCell::new(None)) };
}

pub fn binding() -> Option<Binding> {
    BINDING.with(|binding| binding.borrow().clone())
}

/// The binding, if it is on `display`.
pub fn binding_on(display: Handle) -> Option<Binding> {
    binding().filter(|binding| binding.display == Some(display))
}

/// The binding, unless it is GLX's. Each API knows only of its own contexts.
pub fn egl_binding() -> Option<Binding> {
    binding().filter(|binding| binding.display.is_some())
}

/// Makes a context and its surfaces current. If that fails, the previous binding stays.
pub fn bind(
    display: Option<Handle>,
    context: Arc<Context>,
    surfaces: Option<[Arc<Surface>; 2]>,
) -> Result<()> {
    let previous = binding();
    let context = Claim::acquire(context, previous.iter().map(|binding| &binding.context))?;
    let surfaces = surfaces.map(|[draw, read]| {
        let held = || previous.iter().flat_map(|binding| binding.surfaces.iter().flatten());
        let draw = Claim::acquire(draw, held())?;
        let read = Claim::acquire(read, held().chain([&draw]))?;
        Ok::<_, Error>([draw, read])
    });
    let binding = Binding { display, context, surfaces: surfaces.transpose()? };
    for surface in binding.surfaces.iter().flatten() {
        require(
            binding.context.config.is_none_or(|config| config.is_compatible_with(&surface.config)),
            egl::BAD_MATCH,
            "the context and the surface have configs with different buffers",
        )?;
    }

    finish().ok();
    // A robust context can be made current until it has told of its reset.
    require(!binding.context.gles.is_unusable(), egl::CONTEXT_LOST, "the context has been lost")?;
    for surface in binding.surfaces.iter().flatten() {
        surface.follow_window(&mut || ())?;
        surface.read_pixmap()?;
    }
    let made_current = binding.context.gles.make_current();
    made_current.map_err(|_| Error::new(egl::BAD_ACCESS, "the context is running a command"))?;
    binding.attach_surfaces();
    replace(Some(binding));
    release_at_thread_exit();
    Ok(())
}

/// Resizes a surface to its window, unless another thread is rendering to it.
pub fn follow_window_of(surface: &Arc<Surface>) -> Result<()> {
    match binding().filter(|binding| binding.uses(surface)) {
        Some(binding) => binding.follow_windows(),
        None => Claim::acquire(Arc::clone(surface), [])?.follow_window(&mut || ()).map(drop),
    }
}

/// Completes the current context's rendering, as far as the pixmap or single-buffered window that it
/// may be drawing to.
pub fn finish() -> Result<()> {
    tegula_gles::finish();
    binding().as_ref().and_then(Binding::draw).map_or(Ok(()), Surface::show_front_buffer)
}

pub fn release() {
    finish().ok();
    unbind();
}

/// Releases the context without a word to the window system.
pub fn unbind() {
    tegula_gles::release_current();
    replace(None);
}

fn replace(binding: Option<Binding>) {
    gl_dispatch::set_current(binding.as_ref().is_some_and(|binding| binding.display.is_some()));
    let render_buffer = binding.as_ref().and_then(Binding::draw).map(|draw| match draw.kind {
        SurfaceKind::Pixmap => egl::SINGLE_BUFFER,
        SurfaceKind::Window | SurfaceKind::Pbuffer => egl::BACK_BUFFER,
    });
    if let Some(previous) = BINDING.with(|slot| slot.replace(binding.clone())) {
        previous.context.render_buffer.store(egl::NONE, Ordering::Relaxed);
    }
    if let Some((binding, render_buffer)) = binding.zip(render_buffer) {
        binding.context.render_buffer.store(render_buffer, Ordering::Relaxed);
    }
}

/// Has the thread release its context when it ends, or no other thread could ever take it.
fn release_at_thread_exit() {
    extern "C" fn destructor(_: *mut c_void) {
        // The program may have closed its native display, so a pixmap does not get the rendering.
        std::panic::catch_unwind(unbind).ok();
    }
    static KEY: Lazy<Option<libc::pthread_key_t>> = Lazy::new(|| {
        let mut key = 0;
        // SAFETY: the destructor stays valid, since the library is never unloaded.
        (unsafe { libc::pthread_key_create(&mut key, Some(destructor)) } == 0).then_some(key)
    });
    if let Some(key) = *KEY {
        // SAFETY: the key exists. Its value only has to be other than null.
        unsafe { libc::pthread_setspecific(key, std::ptr::dangling()) };
    }
}

impl Binding {
    pub fn draw(&self) -> Option<&Surface> {
        self.surfaces.as_ref().map(|[draw, _]| &***draw)
    }

    pub fn read(&self) -> Option<&Surface> {
        self.surfaces.as_ref().map(|[_, read]| &***read)
    }

    pub fn uses(&self, surface: &Surface) -> bool {
        self.surfaces.iter().flatten().any(|bound| bound.handle == surface.handle)
    }

    /// Gives the context the surfaces' present buffers.
    pub fn attach_surfaces(&self) {
        let [draw, read] = [self.draw(), self.read()].map(|surface| surface.map(Surface::buffers));
        tegula_gles::set_surfaces(draw, read);
    }

    /// Shows the draw surface's frame. `damage` is the program's hint of what has changed.
    pub fn swap(&self, damage: Option<&[Rect]>) -> Result<()> {
        let Some(surface) = self.draw() else { return Ok(()) };
        tegula_gles::end_frame();
        let is_running = surface.can_swap_early() && !tegula_gles::flush().is_done();
        let rendering = if is_running { Rendering::Running } else { Rendering::Done };
        if rendering == Rendering::Done {
            finish()?;
        }
        self.context.check_not_lost()?;
        // A frame without any draw takes its size here.
        self.follow_windows()?;
        surface.swap(damage, rendering)
    }

    /// Orders the rendering so far before the window system's later drawing (section 3.8).
    pub fn wait_client(&self) -> Result<()> {
        finish()?;
        self.draw().map_or(Ok(()), Surface::wait_for_window)?;
        self.follow_windows()
    }

    /// Orders the window system's drawing so far before later rendering (section 3.8).
    pub fn wait_native(&self) -> Result<()> {
        self.wait_client()?;
        self.surfaces.iter().flatten().try_for_each(|surface| surface.read_pixmap())
    }

    /// Resizes the surfaces' buffers if their windows have changed, unless a frame has begun.
    pub fn follow_windows(&self) -> Result<()> {
        let read = self.read().filter(|read| Some(read.handle) != self.draw().map(|it| it.handle));
        for surface in self.draw().into_iter().chain(read) {
            if surface.follow_window(&mut tegula_gles::finish)? {
                self.attach_surfaces();
            }
        }
        Ok(())
    }
}
