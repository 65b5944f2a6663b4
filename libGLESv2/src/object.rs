//! Named objects. A binding holds a [`Handle`], so an object outlives its name for as long as some
//! context or container still uses it.

use crate::boundary::{Input, Output};
use crate::error::Result;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Weak};
use tegula_raster::sync::{Mutex, MutexGuard};
use tegula_raster::{OutOfMemory, headroom};

/// A reference-counted GL object. Clones refer to the same object, and compare equal.
#[derive(Debug)]
pub struct Handle<T>(Arc<Object<T>>);

#[derive(Debug)]
struct Object<T> {
    name: u32,
    label: Label,
    state: Mutex<T>,
}

/// The text that `glObjectLabel` sets.
pub type Label = Mutex<Vec<u8>>;

impl<T> Handle<T> {
    pub fn new(name: u32, state: T) -> Self {
        Self(Arc::new(Object { name, label: Label::default(), state: Mutex::new(state) }))
    }

    pub fn name(&self) -> u32 {
        self.0.name
    }

    pub fn label(&self) -> &Label {
        &self.0.label
    }

    /// Locks the object's state. The lock is not recursive. Lock a container before what it holds,
    /// and never hold two objects of one kind at once.
    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.state.lock()
    }
}

/// A reference that does not keep the object alive.
#[derive(Debug)]
pub struct WeakHandle<T>(Weak<Object<T>>);

impl<T> WeakHandle<T> {
    pub fn new(handle: &Handle<T>) -> Self {
        Self(Arc::downgrade(&handle.0))
    }

    pub fn upgrade(&self) -> Option<Handle<T>> {
        self.0.upgrade().map(Handle)
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> PartialEq for Handle<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// Returns the name of the bound object, or zero, as a query of the binding does.
pub fn name_of<T>(binding: &Option<Handle<T>>) -> u32 {
    binding.as_ref().map_or(0, Handle::name)
}

/// Empties a binding if it holds `object`.
pub fn unbind<T>(binding: &mut Option<Handle<T>>, object: &Handle<T>) {
    binding.take_if(|bound| bound == object);
}

/// The namespace of one kind of object. Zero is never a name in it.
pub struct NameTable<T>(Mutex<Names<T>>);

struct Names<T> {
    /// A generated name has no object until it is first bound.
    objects: FxHashMap<u32, Option<Handle<T>>>,
    last_generated: u32,
}

impl<T> Default for NameTable<T> {
    fn default() -> Self {
        Self(Mutex::new(Names { objects: FxHashMap::default(), last_generated: 0 }))
    }
}

impl<T> Names<T> {
    /// Checks that there is memory for one more name and its object.
    fn reserve_object(&mut self) -> Result {
        /// An estimate of what a new object allocates besides itself, or may gain from small
        /// commands.
        const PARTS_BYTES: usize = 512;
        self.reserve_names(1)?;
        Ok(headroom::expect(size_of::<Object<T>>() + PARTS_BYTES)?)
    }

    fn reserve_names(&mut self, count: usize) -> std::result::Result<(), OutOfMemory> {
        let before = self.objects.capacity();
        self.objects.try_reserve(count).map_err(|_| OutOfMemory)?;
        match self.objects.capacity().saturating_sub(before) {
            0 => Ok(()),
            gained => headroom::check_after(gained * size_of::<(u32, Handle<T>)>()),
        }
    }

    fn insert(&mut self, name: u32, state: T) -> Handle<T> {
        let object = Handle::new(name, state);
        self.objects.insert(name, Some(object.clone()));
        object
    }

    fn generate_name(&mut self) -> u32 {
        loop {
            self.last_generated = self.last_generated.checked_add(1).unwrap_or(1);
            if !self.objects.contains_key(&self.last_generated) {
                self.objects.insert(self.last_generated, None);
                return self.last_generated;
            }
        }
    }
}

impl<T> NameTable<T> {
    /// Implements `glGen*`, which reserves names without creating objects.
    pub fn generate(&self, count: usize, generated: Output<u32>) -> Result {
        let mut names = self.0.lock();
        let reserved = names.reserve_names(count);
        ensure!(reserved.is_ok(), OutOfMemory, "there is no memory for {count} names");
        generated.write_all((0..count).map(|_| names.generate_name()));
        Ok(())
    }

    /// Creates an object under a new name, as `glCreate*` does.
    pub fn create(&self, state: T) -> Result<Handle<T>> {
        let mut names = self.0.lock();
        names.reserve_object()?;
        let name = names.generate_name();
        Ok(names.insert(name, state))
    }

    pub fn get(&self, name: u32) -> Option<Handle<T>> {
        self.0.lock().objects.get(&name)?.clone()
    }

    /// Looks up or creates an object of a kind whose names need not be generated. Zero gives
    /// `None`.
    pub fn get_or_create(
        &self,
        name: u32,
        create: impl FnOnce() -> T,
    ) -> Result<Option<Handle<T>>> {
        let mut names = self.0.lock();
        match names.objects.get(&name) {
            Some(Some(object)) => Ok(Some(object.clone())),
            _ if name == 0 => Ok(None),
            _ => names.reserve_object().map(|()| Some(names.insert(name, create()))),
        }
    }

    /// Looks up or creates an object of a kind whose names must be generated. A name that was not
    /// generated gives `None`.
    pub fn get_generated(
        &self,
        name: u32,
        create: impl FnOnce() -> T,
    ) -> Result<Option<Handle<T>>> {
        let mut names = self.0.lock();
        match names.objects.get(&name) {
            Some(None) => names.reserve_object().map(|()| Some(names.insert(name, create()))),
            found => Ok(found.cloned().flatten()),
        }
    }

    /// Gives a generated name its first object. Returns `false` for any other name.
    pub fn fill_generated(&self, name: u32, state: T) -> Result<bool> {
        let mut names = self.0.lock();
        let is_empty = matches!(names.objects.get(&name), Some(None));
        if is_empty {
            names.reserve_object()?;
            names.insert(name, state);
        }
        Ok(is_empty)
    }

    pub fn remove(&self, name: u32) -> Option<Handle<T>> {
        self.0.lock().objects.remove(&name)?
    }

    /// Implements `glDelete*`. Returns the objects that lost their names, for the caller to unbind.
    pub fn delete(&self, count: usize, names: Input<u32>) -> Result<Vec<Handle<T>>> {
        Ok(names.slice(count)?.iter().filter_map(|&name| self.remove(name)).collect())
    }

    /// Does the same as [`Self::delete`], but deletes nothing unless `check` accepts every object.
    pub fn delete_if(
        &self,
        count: usize,
        names: Input<u32>,
        check: impl Fn(&Handle<T>) -> Result,
    ) -> Result<Vec<Handle<T>>> {
        names
            .slice(count)?
            .iter()
            .filter_map(|&name| self.get(name))
            .try_for_each(|it| check(&it))?;
        self.delete(count, names)
    }
}

/// The vertex arrays or transform feedback objects of a context. One is always bound.
pub struct ContainerObjects<T> {
    pub names: NameTable<T>,
    pub bound: Handle<T>,
    /// The default object, whose name is zero.
    default: Handle<T>,
}

impl<T: Default> Default for ContainerObjects<T> {
    fn default() -> Self {
        let default = Handle::new(0, T::default());
        Self { names: NameTable::default(), bound: default.clone(), default }
    }
}

impl<T: Default> ContainerObjects<T> {
    pub fn bind(&mut self, name: u32) -> Result {
        self.bound = match self.names.get_generated(name, T::default)? {
            Some(object) => object,
            None if name == 0 => self.default.clone(),
            None => bail!(InvalidOperation, "the name {name} was not generated, or was deleted"),
        };
        Ok(())
    }

    pub fn delete(&mut self, count: usize, names: Input<u32>) -> Result {
        if self.names.delete(count, names)?.contains(&self.bound) {
            self.bound = self.default.clone();
        }
        Ok(())
    }
}
