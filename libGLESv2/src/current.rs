//! The thread's current context, the dispatch of commands to it, and the functions that EGL calls.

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

/// Holds a context while it is not current. The slot is empty while a thread has the context.
type IdleSlot = Arc<Mutex<Option<Box<OwnedContext>>>>;

/// A context, which is owned either by its idle slot or by the thread that it is current on.
struct OwnedContext {
    context: Context,
    /// The slot that the context returns to. It is set only while the context is current.
    idle_slot: Option<IdleSlot>,
}

thread_local! {
    /// The current context. A command takes it out while it runs, so a debug callback that calls GL
    /// finds no context. The cell has no destructor, because `atexit` handlers still draw.
    static CURRENT: Cell<Option<ManuallyDrop<Box<OwnedContext>>>> = const { Cell::new(None) };
}

/// EGL's handle to a context. A current context outlives its handles until it is released.
#[derive(Clone)]
pub struct ContextHandle {
    idle_slot: IdleSlot,
    pub(crate) shared: Arc<ShareGroup>,
}

/// The context is current on another thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CurrentElsewhere;

impl ContextHandle {
    /// Creates a context, in the share group of `share` if that is given.
    ///
    /// Every context has the version of [`crate::active_profile`], which is compatible with the
    /// earlier versions.
    pub fn new(attributes: ContextAttributes, share: Option<&Self>) -> Self {
        let shared = share.map(|other| Arc::clone(&other.shared)).unwrap_or_default();
        let current = OwnedContext {
            context: Context::new(attributes, Arc::clone(&shared)),
            idle_slot: None,
        };
        Self { idle_slot: Arc::new(Mutex::new(Some(Box::new(current)))), shared }
    }

    /// Returns whether this context, or another of its share group, has been reset.
    pub fn is_lost(&self) -> bool {
        self.shared.is_lost()
    }

    /// Returns whether the context is lost, and has no reset status left for the application to
    /// read.
    pub fn is_unusable(&self) -> bool {
        let has_nothing_to_report = |current: &OwnedContext| !current.context.has_reset_to_report();
        self.is_lost()
            && match self.idle_slot.lock().as_deref() {
                Some(idle) => has_nothing_to_report(idle),
                None => with_current(|current| has_nothing_to_report(current)) == Some(true),
            }
    }

    /// Makes the context current on this thread, and releases the previous one. The caller then
    /// calls [`set_surfaces`].
    pub fn make_current(&self) -> std::result::Result<(), CurrentElsewhere> {
        let is_this = |current: &mut OwnedContext| {
            current
                .idle_slot
                .as_ref()
                .is_some_and(|idle_slot| Arc::ptr_eq(idle_slot, &self.idle_slot))
        };
        if with_current(is_this) != Some(true) {
            let mut current = self.idle_slot.lock().take().ok_or(CurrentElsewhere)?;
            release_current();
            current.idle_slot = Some(Arc::clone(&self.idle_slot));
            CURRENT.set(Some(ManuallyDrop::new(current)));
        }
        Ok(())
    }
}

/// Finishes the current context's rendering, if there is one, and releases it and its surfaces.
pub fn release_current() {
    finish();
    set_surfaces(None, None);
    if let Some(mut current) = CURRENT.take().map(ManuallyDrop::into_inner)
        && let Some(idle_slot) = current.idle_slot.take()
    {
        *idle_slot.lock() = Some(current);
    }
}

/// Replaces the current context's default framebuffers. The first draw surface sets the viewport.
pub fn set_surfaces(draw: Option<Surface>, read: Option<Surface>) {
    let command = &Command { name: "eglMakeCurrent", runs_when_lost: true };
    dispatch(command, (), |context| {
        context.set_surfaces(draw, read);
        Ok(())
    });
}

/// Runs the current context's pending rendering, and returns when the pixels are in their images.
pub fn finish() {
    dispatch(&Command { name: "an EGL call", runs_when_lost: false }, (), |context| {
        context.poison_tile_memory()?;
        context.finish_rendering()
    });
}

/// Notifies the current context that its draw surface is about to be swapped.
pub fn end_frame() {
    dispatch(&Command { name: "eglSwapBuffers", runs_when_lost: false }, (), Context::end_frame);
}

/// Starts the current context's pending rendering, and returns a handle to wait for it.
pub fn flush() -> Completion {
    let command = &Command { name: "glFlush", runs_when_lost: false };
    dispatch(command, Completion::default(), |context| Ok(context.renderer.flush()?))
}

/// Calls `read` when the rendering that has started is done, perhaps later and on another thread.
/// `image` does not change meanwhile.
pub fn present(image: Image, read: Box<dyn FnOnce() + Send>) {
    dispatch(&Command { name: "eglSwapBuffers", runs_when_lost: true }, (), |context| {
        context.renderer.present(image, read);
        Ok(())
    });
}

/// Handles a panic that EGL caught in `function`, outside any GL command. The current context, if
/// there is one, is lost, and the cause is reported.
pub fn report_panic(function: &'static str, cause: Box<dyn Any + Send>) {
    let mut cause = Some(cause);
    dispatch(&Command { name: function, runs_when_lost: true }, (), |context| {
        cause.take().map_or(Ok(()), |cause| Err(context.handle_fault(cause)))
    });
    if let Some(cause) = cause {
        warn(format!("{function}: {}", describe_panic(&*cause)));
    }
}

#[inline]
fn with_current<R>(action: impl FnOnce(&mut OwnedContext) -> R) -> Option<R> {
    CURRENT.with(|slot| {
        let mut current = slot.take()?;
        let result = action(&mut current);
        slot.set(Some(current));
        Some(result)
    })
}

/// What [`dispatch`] needs to know about a GL or EGL command.
pub(crate) struct Command {
    pub name: &'static str,
    pub runs_when_lost: bool,
}

/// Runs a command on the current context. An error is recorded, and a panic loses the context. In
/// both cases, and if no context is current, the result is `on_error`.
#[inline]
pub(crate) fn dispatch<R>(
    command: &Command,
    on_error: R,
    method: impl FnOnce(&mut Context) -> Result<R>,
) -> R {
    let run = |OwnedContext { context, .. }: &mut OwnedContext| {
        let outcome = context.catch_faults(|context| {
            if !command.runs_when_lost {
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
