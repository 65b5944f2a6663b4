//! Immutable data stores, which keep their size and say how they may be used (EXT_buffer_storage).

use super::{Buffer, BufferTarget, Usage, storage_of};
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::gl;

const READ_OR_WRITE: u32 = gl::MAP_READ_BIT | gl::MAP_WRITE_BIT;
/// The access bits that a mapping can have only if the data store has them too.
const MAP_FLAGS: u32 = READ_OR_WRITE | gl::MAP_PERSISTENT_BIT_EXT | gl::MAP_COHERENT_BIT_EXT;
const ALL_FLAGS: u32 = MAP_FLAGS | gl::DYNAMIC_STORAGE_BIT_EXT | gl::CLIENT_STORAGE_BIT_EXT;
const MUTABLE_FLAGS: u32 = READ_OR_WRITE | gl::DYNAMIC_STORAGE_BIT_EXT;

/// Which command made a buffer's data store.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StoreKind {
    Initial,
    Mutable,
    Immutable { flags: u32 },
}

impl StoreKind {
    pub fn is_immutable(self) -> bool {
        matches!(self, Self::Immutable { .. })
    }

    /// Returns `GL_BUFFER_STORAGE_FLAGS_EXT`.
    pub fn flags(self) -> u32 {
        if self == Self::Initial { 0 } else { self.permissions() }
    }

    fn permissions(self) -> u32 {
        if let Self::Immutable { flags } = self { flags } else { MUTABLE_FLAGS }
    }

    pub fn check_mutable(self) -> Result {
        ensure!(!self.is_immutable(), InvalidOperation, "the buffer's storage is immutable");
        Ok(())
    }

    pub fn check_dynamic(self) -> Result {
        ensure!(
            self.permissions() & gl::DYNAMIC_STORAGE_BIT_EXT != 0,
            InvalidOperation,
            "the buffer's storage was made without GL_DYNAMIC_STORAGE_BIT_EXT"
        );
        Ok(())
    }

    pub fn check_mappable(self, access: u32) -> Result {
        let missing = access & MAP_FLAGS & !self.permissions();
        ensure!(missing == 0, InvalidOperation, "the buffer's storage flags lack {missing:#x}");
        Ok(())
    }
}

fn check_flags(flags: u32) -> Result {
    let has = |bits| flags & bits != 0;
    ensure!(!has(!ALL_FLAGS), InvalidValue, "flags has unknown bits ({:#x})", flags & !ALL_FLAGS);
    ensure!(
        has(READ_OR_WRITE) || !has(gl::MAP_PERSISTENT_BIT_EXT),
        InvalidValue,
        "persistent storage must be mappable for reading or for writing"
    );
    ensure!(
        has(gl::MAP_PERSISTENT_BIT_EXT) || !has(gl::MAP_COHERENT_BIT_EXT),
        InvalidValue,
        "coherent storage must be persistent"
    );
    Ok(())
}

impl Context {
    pub fn buffer_storage(
        &mut self,
        target: BufferTarget,
        size: usize,
        data: Input<u8>,
        flags: u32,
    ) -> Result {
        let buffer = self.bound_buffer(target)?;
        ensure!(size > 0, InvalidValue, "size is zero");
        check_flags(flags)?;
        buffer.lock().store_kind.check_mutable()?;
        *buffer.lock() = Buffer {
            storage: storage_of(size, data)?,
            store_kind: StoreKind::Immutable { flags },
            usage: Usage::DynamicDraw,
            mapping: None,
            is_streamed: false,
        };
        Ok(())
    }
}
