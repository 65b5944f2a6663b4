//! The namespace that shaders and programs share. A deleted object keeps its name while it is in
//! use.

use super::Program;
use super::shader::Shader;
use crate::error::Result;
use crate::object::{Handle, NameTable};
use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

#[derive(Default)]
pub struct ProgramNames {
    pub(super) shaders: Arc<NameTable<Shader>>,
    pub(super) programs: Arc<NameTable<Program>>,
    last_name: AtomicU32,
}

impl ProgramNames {
    pub(super) fn unused_name(&self) -> u32 {
        loop {
            let name = self.last_name.fetch_add(1, Ordering::Relaxed).wrapping_add(1);
            if name != 0 && self.shaders.get(name).is_none() && self.programs.get(name).is_none() {
                return name;
            }
        }
    }

    pub fn shader(&self, name: u32) -> Result<Handle<Shader>> {
        find(&self.shaders, &self.programs, name, "shader")
    }

    pub fn program(&self, name: u32) -> Result<Handle<Program>> {
        find(&self.programs, &self.shaders, name, "program")
    }
}

fn find<T, U>(
    table: &NameTable<T>,
    other: &NameTable<U>,
    name: u32,
    what: &str,
) -> Result<Handle<T>> {
    table.get(name).ok_or_else(|| match other.get(name) {
        Some(_) => error!(InvalidOperation, "object {name} is not a {what}"),
        None => error!(InvalidValue, "there is no {what} named {name}"),
    })
}

/// The state that defers the deletion of a shader or a program.
#[derive(Default)]
pub struct Lifetime {
    users: usize,
    pub is_deleted: bool,
}

impl Lifetime {
    pub fn is_in_use(&self) -> bool {
        self.users > 0
    }
}

/// Flags an object as deleted. Its name is freed when its last [`InUse`] is dropped.
pub fn delete<T: AsMut<Lifetime>>(object: Handle<T>, table: &Arc<NameTable<T>>) {
    InUse::new(object, table).lock().as_mut().is_deleted = true;
}

/// A reference that keeps an attached shader or a current program from being deleted. Do not create
/// or drop one while the object is locked.
pub struct InUse<T: AsMut<Lifetime>> {
    object: Handle<T>,
    table: Arc<NameTable<T>>,
}

impl<T: AsMut<Lifetime>> InUse<T> {
    pub fn new(object: Handle<T>, table: &Arc<NameTable<T>>) -> Self {
        object.lock().as_mut().users += 1;
        Self { object, table: Arc::clone(table) }
    }
}

impl<T: AsMut<Lifetime>> Deref for InUse<T> {
    type Target = Handle<T>;

    fn deref(&self) -> &Handle<T> {
        &self.object
    }
}

impl<T: AsMut<Lifetime>> Drop for InUse<T> {
    fn drop(&mut self) {
        let mut object = self.object.lock();
        let lifetime = object.as_mut();
        lifetime.users -= 1;
        if lifetime.is_deleted && !lifetime.is_in_use() {
            self.table.remove(self.object.name());
        }
    }
}
