//! The thread's current context, and what EGL may do with contexts.

use crate::context::{Context, ContextAttributes, ShareGroup, Surface};
use crate::error::Result;
use crate::robustness::describe_panic;
use std::any::Any;
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::Arc;
use tegula_host::warn;
use tegula_raster::sync::Mutex;
use tegula_raster::{Completion, EntryMode, Image};

/// Where a context rests while it is not current.
type Home = Arc<Mutex<Option<Box<Current>>>>;

struct Current {
    context: Context,
    /// Set while the context is current.
    home: Option<Home>,
}

thread_local! {
    /// Empty during a command too, so that a debug callback that calls GL finds no context. It has
    /// no destructor: `atexit` handlers still draw.
    static CURRENT: Cell<Option<ManuallyDrop<Box<Current>>>> = const { Cell::new(None) };
}

/// Owns a context. One that is current lives on until it is released.
#[derive(Clone)]
pub struct ContextHandle {
    home: Home,
    pub(crate) shared: Arc<ShareGroup>,
}

/// The context is current on another thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CurrentElsewhere;

impl ContextHandle {
    /// Every context has the [`crate::active_profile`] version, which is compatible with the earlier ones.
    pub fn new(attributes: ContextAttributes, share: Option<&Self>) -> Self {
        let shared = share.map(|other| Arc::clone(&other.shared)).unwrap_or_default();
        let current =
            Current { context: Context::new(attributes, Arc::clone(&shared)), home: None };
        Self { home: Arc::new(Mutex::new(Some(Box::new(current)))), shared }
    }

    /// Whether it, or a context that shares with it, has been reset.
    pub fn is_lost(&self) -> bool {
        self.shared.is_lost()
    }

    /// Whether it is lost, and of no use even for asking why.
    pub fn is_unusable(&self) -> bool {
        let is_silent = |current: &Current| !current.context.owes_reset_status();
        self.is_lost()
            && match self.home.lock().as_deref() {
                Some(resting) => is_silent(resting),
                None => with_current(|current| is_silent(current)) == Some(true),
            }
    }

    /// Releases the thread's previous context. Follow it with [`set_surfaces`].
    pub fn make_current(&self) -> std::result::Result<(), CurrentElsewhere> {
        let is_this = |current: &mut Current| {
            current.home.as_ref().is_some_and(|home| Arc::ptr_eq(home, &self.home))
        };
        if with_current(is_this) != Some(true) {
            let mut current = self.home.lock().take().ok_or(CurrentElsewhere)?;
            release_current();
            current.home = Some(Arc::clone(&self.home));
            CURRENT.set(Some(ManuallyDrop::new(current)));
        }
        Ok(())
    }
}

/// Finishes the current context's rendering, if there is one, and lets go of it and its surfaces.
pub fn release_current() {
    finish();
    set_surfaces(None, None);
    if let Some(mut current) = CURRENT.take().map(ManuallyDrop::into_inner)
        && let Some(home) = current.home.take()
    {
        *home.lock() = Some(current);
    }
}

/// Replaces the current context's default framebuffers. The first draw surface sets the viewport.
pub fn set_surfaces(draw: Option<Surface>, read: Option<Surface>) {
    let command = &Command { name: "eglMakeCurrent", survives_loss: true };
    dispatch(command, (), |context| {
        context.set_surfaces(draw, read);
        Ok(())
    });
}

/// Runs the current context's pending rendering. When it returns, the pixels are in their images.
pub fn finish() {
    dispatch(&Command { name: "an EGL call", survives_loss: false }, (), |context| {
        context.lose_tile_memory()?;
        context.finish_rendering()
    });
}

/// Tells the current context that its draw surface is about to be swapped.
pub fn end_frame() {
    dispatch(&Command { name: "eglSwapBuffers", survives_loss: false }, (), Context::end_frame);
}

/// Starts the current context's pending rendering.
pub fn flush() -> Completion {
    let command = &Command { name: "glFlush", survives_loss: false };
    dispatch(command, Completion::default(), |context| Ok(context.renderer.flush()?))
}

/// Calls `read` when the rendering that has started is done, perhaps later and on another thread.
/// `image` does not change meanwhile.
pub fn present(image: Image, read: Box<dyn FnOnce() + Send>) {
    dispatch(&Command { name: "eglSwapBuffers", survives_loss: true }, (), |context| {
        context.renderer.present(image, read);
        Ok(())
    });
}

/// After a panic outside any command: loses the current context, if there is one, and says why.
pub fn report_panic(function: &'static str, cause: Box<dyn Any + Send>) {
    let mut cause = Some(cause);
    dispatch(&Command { name: function, survives_loss: true }, (), |context| {
        cause.take().map_or(Ok(()), |cause| Err(context.fail(cause)))
    });
    if let Some(cause) = cause {
        warn(format!("{function}: {}", describe_panic(&*cause)));
    }
}

#[inline]
fn with_current<R>(action: impl FnOnce(&mut Current) -> R) -> Option<R> {
    CURRENT.with(|slot| {
        let mut current = slot.take()?;
        let result = action(&mut current);
        slot.set(Some(current));
        Some(result)
    })
}

pub(crate) struct Command {
    pub name: &'static str,
    pub survives_loss: bool,
}

/// Runs a command on the current context. An error is recorded, and a panic loses the context.
#[inline]
pub(crate) fn dispatch<R>(
    command: &Command,
    on_error: R,
    method: impl FnOnce(&mut Context) -> Result<R>,
) -> R {
    let run = |Current { context, .. }: &mut Current| {
        let outcome = context.contain(|context| {
            if !command.survives_loss {
                context.check_not_lost()?;
            }
            method(context)
        });
        let result = outcome.map_err(|error| context.record_error(command.name, error)).ok();
        if context.inspector.is_some() {
            context.inspect_command(command.name);
        }
        result
    };
    let _mode = EntryMode::enter();
    with_current(run).flatten().unwrap_or(on_error)
}
