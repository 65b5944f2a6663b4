//! Displays, and the objects that each one owns.

use crate::config::{self, Config};
use crate::context::Context;
use crate::egl;
use crate::error::{Error, Result, require};
use crate::handle::{Handle, Table};
use crate::platform::{NativeDisplay, WindowSystem};
use crate::surface::Surface;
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
    resources: Mutex<Option<Resources>>,
}

/// What a display has between `eglInitialize` and `eglTerminate`.
pub struct Resources {
    pub window_system: Arc<dyn WindowSystem>,
    pub configs: Vec<Config>,
    pub contexts: Table<Arc<Context>>,
    pub surfaces: Table<Arc<Surface>>,
    pub syncs: Table<Arc<SyncObject>>,
    pub images: Table<Arc<EglImage>>,
}

impl Display {
    /// The same native display always gives the same one.
    pub fn of(native: NativeDisplay) -> &'static Self {
        crate::fork::install_handlers();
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
            crate::hooks::install();
            let window_system = self.native.connect()?;
            *resources = Some(Resources {
                configs: config::list(window_system.visuals()),
                window_system,
                contexts: Table::new(),
                surfaces: Table::new(),
                syncs: Table::new(),
                images: Table::new(),
            });
        }
        Ok(())
    }

    /// Objects that are current to a thread live until it releases them.
    pub fn terminate(&self) {
        let resources = self.resources.lock().take();
        for sync in resources.iter().flat_map(|resources| resources.syncs.values()) {
            sync.set_signaled(true);
        }
    }
}

/// The resources of an initialized display.
pub struct Locked(MutexGuard<'static, Option<Resources>>);

impl Deref for Locked {
    type Target = Resources;

    fn deref(&self) -> &Resources {
        self.0.as_ref().expect("the display is initialized")
    }
}

impl DerefMut for Locked {
    fn deref_mut(&mut self) -> &mut Resources {
        self.0.as_mut().expect("the display is initialized")
    }
}

/// While this lives, no other thread is changing any display.
pub struct Frozen {
    _displays: Vec<MutexGuard<'static, Option<Resources>>>,
    _list: MutexGuard<'static, Vec<&'static Display>>,
}

pub fn freeze() -> Frozen {
    let mut displays = Vec::new();
    // A thread that holds a display may want the list, so the list is locked last.
    loop {
        let list = DISPLAYS.lock();
        let Some(&next) = list.get(displays.len()) else {
            return Frozen { _displays: displays, _list: list };
        };
        drop(list);
        displays.push(next.resources.lock());
    }
}

/// Adds an object to one of a display's tables, if there is memory to spare.
pub fn keep<T>(table: &mut Table<T>, handle: Handle, object: T) -> Result<Handle> {
    /// More than a new context takes, which is the largest kind.
    const OBJECT_BYTES: usize = 64 << 10;
    headroom::check_after(OBJECT_BYTES)?;
    table.insert(handle, object);
    Ok(handle)
}

impl Resources {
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
        keep(&mut self.surfaces, surface.handle, Arc::new(surface))
    }

    pub fn sync(&self, handle: Handle) -> Result<Arc<SyncObject>> {
        let sync = self.syncs.get(&handle).cloned();
        sync.ok_or(Error::new(egl::BAD_PARAMETER, "the display has no such sync object"))
    }
}
