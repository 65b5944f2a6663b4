//! Sync objects. Making a fence starts all pending rendering.

use crate::boundary::Output;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::object::Handle;
use std::time::Duration;
use tegula_raster::Completion;

/// A sync object. Its `GLsync` is its name, cast to a pointer.
pub struct Fence(Completion);

impl Context {
    pub fn fence_sync(&mut self, condition: u32, flags: u32) -> Result<*mut u8> {
        let is_known = condition == gl::SYNC_GPU_COMMANDS_COMPLETE;
        ensure!(is_known, InvalidEnum, "{} is not a condition", gl::Name(condition));
        check_flags(flags, 0)?;
        let fence = Fence(self.renderer.flush()?);
        Ok(std::ptr::without_provenance_mut(self.shared.fences.create(fence)?.name() as usize))
    }

    pub fn is_sync(&mut self, sync: usize) -> bool {
        self.fence(sync).is_ok()
    }

    pub fn delete_sync(&mut self, sync: usize) -> Result {
        if sync != 0 {
            self.shared.fences.remove(self.fence(sync)?.name());
        }
        Ok(())
    }

    pub fn client_wait_sync(&mut self, sync: usize, flags: u32, timeout: u64) -> Result<u32> {
        let completion = self.fence(sync)?.lock().0.clone();
        check_flags(flags, gl::SYNC_FLUSH_COMMANDS_BIT)?;
        self.poison_tile_memory()?;
        Ok(if completion.is_done() {
            gl::ALREADY_SIGNALED
        } else if completion.wait_for(Duration::from_nanos(timeout)) {
            gl::CONDITION_SATISFIED
        } else {
            gl::TIMEOUT_EXPIRED
        })
    }

    pub fn wait_sync(&mut self, sync: usize, flags: u32, timeout: u64) -> Result {
        let completion = self.fence(sync)?.lock().0.clone();
        ensure!(timeout == gl::TIMEOUT_IGNORED, InvalidValue, "timeout is not GL_TIMEOUT_IGNORED");
        check_flags(flags, 0).map(|()| completion.wait())
    }

    pub fn get_synciv(
        &mut self,
        sync: usize,
        name: u32,
        capacity: usize,
        length: Output<i32>,
        values: Output<i32>,
    ) -> Result {
        if name == gl::SYNC_STATUS && capacity > 0 && self.check_not_lost().is_err() {
            values.write(gl::SIGNALED as i32);
        }
        self.check_not_lost()?;
        let is_done = self.fence(sync)?.lock().0.is_done();
        let value = match name {
            gl::OBJECT_TYPE => gl::SYNC_FENCE,
            gl::SYNC_STATUS if is_done => gl::SIGNALED,
            gl::SYNC_STATUS => gl::UNSIGNALED,
            gl::SYNC_CONDITION => gl::SYNC_GPU_COMMANDS_COMPLETE,
            gl::SYNC_FLAGS => 0,
            _ => bail!(InvalidEnum, "{} is not a parameter of sync objects", gl::Name(name)),
        };
        values.write_all((capacity > 0).then_some(value as i32));
        length.write((capacity > 0).into());
        Ok(())
    }

    pub fn fence(&self, sync: usize) -> Result<Handle<Fence>> {
        let fence = u32::try_from(sync).ok().and_then(|name| self.shared.fences.get(name));
        fence.ok_or_else(|| error!(InvalidValue, "{sync:#x} is not a sync object"))
    }
}

fn check_flags(flags: u32, known: u32) -> Result {
    ensure!(flags & !known == 0, InvalidValue, "flags has unknown bits ({:#x})", flags & !known);
    Ok(())
}
