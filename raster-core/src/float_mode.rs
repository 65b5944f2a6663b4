//! Our own floating-point mode, whatever the host has chosen for its threads.

/// While this lives, the thread rounds to nearest, masks every exception and flushes subnormals,
/// which GLSL allows and which some processors compute a hundred times slower.
#[derive(Debug)]
pub struct FloatMode {
    host: control::Register,
    /// The mode belongs to the thread.
    _not_send: std::marker::PhantomData<*const ()>,
}

impl FloatMode {
    #[inline]
    pub fn enter() -> Self {
        let host = control::read();
        control::write(control::PIPELINE);
        Self { host, _not_send: std::marker::PhantomData }
    }
}

impl Drop for FloatMode {
    #[inline]
    fn drop(&mut self) {
        control::write(self.host);
    }
}

#[cfg(target_arch = "x86_64")]
mod control {
    use std::arch::asm;

    pub type Register = u32;
    /// MXCSR: flush to zero, all exceptions masked, denormals are zero.
    pub const PIPELINE: Register = 0x9fc0;

    #[inline]
    pub fn read() -> Register {
        let mut value: Register = 0;
        // SAFETY: stores four bytes into `value`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut value, options(nostack)) };
        value
    }

    #[inline]
    pub fn write(value: Register) {
        // SAFETY: loads a value that `read` gave, or `PIPELINE`; neither has a reserved bit set.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const value, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod control {
    use std::arch::asm;

    pub type Register = u64;
    /// FPCR: flush to zero.
    pub const PIPELINE: Register = 1 << 24;

    #[inline]
    pub fn read() -> Register {
        let value: Register;
        // SAFETY: reads a register that user code may read.
        unsafe { asm!("mrs {}, fpcr", out(reg) value, options(nostack)) };
        value
    }

    #[inline]
    pub fn write(value: Register) {
        // SAFETY: writes a value that `read` gave, or `PIPELINE`.
        unsafe { asm!("msr fpcr, {}", in(reg) value, options(nostack)) };
    }
}
