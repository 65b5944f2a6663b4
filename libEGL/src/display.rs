//! Displays, and the objects that each one owns.

use crate::claim::Exclusive;
use crate::config::{self, Config};
use crate::context::Context;
use crate::current;
use crate::egl;
use crate::error::{Error, Result, require};
use crate::handle::{Handle, Table};
use crate::platform::x11::xlib;
use crate::platform::{NativeDisplay, WindowSystem};
use crate::surface::{Surface, SurfaceKind};
use crate::sync::SyncObject;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use tegula_gles::EglImage;
use tegula_host::headroom;
use tegula_raster::sync::{Mutex, MutexGuard};

/// A display's handle stays valid for the life of the process (section 3.2).
static DISPLAYS: Mutex<Vec<&'static Display>> = Mutex::new(Vec::new());

pub struct Display {
    pub handle: Handle,
    native: NativeDisplay,
    resources: Mutex<Option<DisplayObjects>>,
}

/// The objects that a display owns between `eglInitialize` and `eglTerminate`.
pub struct DisplayObjects {
    pub window_system: Arc<dyn WindowSystem>,
    pub configs: Vec<Config>,
    pub contexts: Table<Arc<Context>>,
    pub surfaces: Table<Arc<Surface>>,
    /// Pixmap surfaces that were destroyed while current. Their rendering still reaches the pixmap.
    destroyed_pixmaps: Vec<Arc<Surface>>,
    pub syncs: Table<Arc<SyncObject>>,
    pub images: Table<Arc<EglImage>>,
}

impl Display {
    /// The same native display always gives the same one.
    pub fn of(native: NativeDisplay) -> &'static Self {
        let mut displays = DISPLAYS.lock();
        displays.iter().copied().find(|display| display.native == native).unwrap_or_else(|| {
            let display = Self { handle: Handle::unique(), native, resources: Mutex::new(None) };
            let display = &*Box::leak(Box::new(display));
            displays.push(display);
            display
        })
    }

    pub fn find(handle: Handle) -> Result<&'static Self> {
        let display = DISPLAYS.lock().iter().copied().find(|display| display.handle == handle);
        display.ok_or(Error::new(egl::BAD_DISPLAY, "the handle names no display"))
    }

    /// Locks an initialized display. Rendering, presenting and waiting happen without this lock.
    pub fn lock(handle: Handle) -> Result<Locked> {
        let resources = Self::find(handle)?.resources.lock();
        require(resources.is_some(), egl::NOT_INITIALIZED, "the display is not initialized")?;
        Ok(Locked(resources))
    }

    /// Fails unless the handle names an initialized display.
    pub fn check(handle: Handle) -> Result<()> {
        Self::lock(handle).map(drop)
    }

    pub fn initialize(&self) -> Result<()> {
        let mut resources = self.resources.lock();
        if resources.is_none() {
            let window_system = self.native.connect()?;
            if let Some(connection) = self.native.xlib_connection() {
                xlib::on_close(connection, Self::terminate_on_xlib);
            }
            *resources = Some(DisplayObjects {
                configs: config::list(window_system.visuals()),
                window_system,
                contexts: Table::new(),
                surfaces: Table::new(),
                destroyed_pixmaps: Vec::new(),
                syncs: Table::new(),
                images: Table::new(),
            });
        }
        Ok(())
    }

    /// Objects that are current to a thread live until it releases them, but nothing uses the native
    /// display after this.
    pub fn terminate(&self) {
        if current::binding_on(self.handle).is_some() {
            current::finish().ok();
        }
        let Some(resources) = self.resources.lock().take() else { return };
        resources.syncs.values().for_each(|sync| sync.set_signaled(true));
        resources.surfaces.values().chain(&resources.destroyed_pixmaps).for_each(|it| it.detach());
    }

    /// Terminates the displays on an Xlib connection that the program is closing. Another connection
    /// may come to have the same address.
    fn terminate_on_xlib(connection: usize) {
        let displays = DISPLAYS.lock().clone();
        let closing = displays.iter().filter(|it| it.native.xlib_connection() == Some(connection));
        closing.for_each(|display| display.terminate());
    }

    /// A surface that is current lives until it is released, but it gives up its window now: no swap
    /// can name it any more.
    pub fn destroy_surface(display: Handle, handle: Handle) -> Result<()> {
        let mut resources = Self::lock(display)?;
        let surface = resources.surface(handle)?;
        resources.surfaces.remove(&handle);
        resources.destroyed_pixmaps.retain(|pixmap| pixmap.is_current());
        if surface.kind == SurfaceKind::Pixmap && surface.is_current() {
            resources.destroyed_pixmaps.push(surface);
        } else {
            drop(resources);
            surface.detach();
        }
        Ok(())
    }
}

/// The resources of an initialized display.
pub struct Locked(MutexGuard<'static, Option<DisplayObjects>>);

impl Deref for Locked {
    type Target = DisplayObjects;

    fn deref(&self) -> &DisplayObjects {
        self.0.as_ref().expect("the display is initialized")
    }
}

impl DerefMut for Locked {
    fn deref_mut(&mut self) -> &mut DisplayObjects {
        self.0.as_mut().expect("the display is initialized")
    }
}

/// While this lives, no other thread is changing any display.
pub struct AllDisplaysLocked {
    _displays: Vec<MutexGuard<'static, Option<DisplayObjects>>>,
    _list: MutexGuard<'static, Vec<&'static Display>>,
}

pub fn lock_all() -> AllDisplaysLocked {
    let mut displays = Vec::new();
    // A thread that holds a display may want the list, so the list is locked last.
    loop {
        let list = DISPLAYS.lock();
        let Some(&next) = list.get(displays.len()) else {
            return AllDisplaysLocked { _displays: displays, _list: list };
        };
        drop(list);
        displays.push(next.resources.lock());
    }
}

/// Adds an object to one of a display's tables, if there is memory to spare.
pub fn insert_object<T>(table: &mut Table<T>, handle: Handle, object: T) -> Result<Handle> {
    /// A new context, which is the largest kind of object, takes less than this.
    const OBJECT_BYTES: usize = 64 << 10;
    headroom::check_after(OBJECT_BYTES)?;
    table.insert(handle, object);
    Ok(handle)
}

impl DisplayObjects {
    pub fn config(&self, handle: Handle) -> Result<Config> {
        let config = self.configs.iter().find(|config| config.handle == handle);
        config.copied().ok_or(Error::new(egl::BAD_CONFIG, "the display has no such config"))
    }

    pub fn context(&self, handle: Handle) -> Result<Arc<Context>> {
        let context = self.contexts.get(&handle).cloned();
        context.ok_or(Error::new(egl::BAD_CONTEXT, "the display has no such context"))
    }

    pub fn surface(&self, handle: Handle) -> Result<Arc<Surface>> {
        let surface = self.surfaces.get(&handle).cloned();
        surface.ok_or(Error::new(egl::BAD_SURFACE, "the display has no such surface"))
    }

    pub fn add_surface(&mut self, surface: Surface) -> Result<Handle> {
        insert_object(&mut self.surfaces, surface.handle, Arc::new(surface))
    }

    pub fn sync(&self, handle: Handle) -> Result<Arc<SyncObject>> {
        let sync = self.syncs.get(&handle).cloned();
        sync.ok_or(Error::new(egl::BAD_PARAMETER, "the display has no such sync object"))
    }
}
