//! Guards that set the driver's floating-point mode, whatever the host has chosen for its threads.

use std::cell::Cell;

/// A guard that sets the thread's floating-point mode, and restores the old mode when dropped.
#[derive(Debug)]
pub struct FloatMode {
    host: control::Register,
    /// The mode belongs to the thread.
    _not_send: std::marker::PhantomData<*const ()>,
}

impl FloatMode {
    /// Enters the pipeline's mode, which rounds to nearest, masks every exception and flushes
    /// subnormals. GLSL allows the flush, and some processors are a hundred times slower without
    /// it.
    #[inline]
    pub fn enter() -> Self {
        Self::set(control::PIPELINE)
    }

    /// Enters the mode in which the host called the driver, for calling the host back.
    pub fn of_host() -> Self {
        Self::set(HOST.get())
    }

    #[inline]
    fn set(mode: control::Register) -> Self {
        let host = control::read();
        control::write(mode);
        Self { host, _not_send: std::marker::PhantomData }
    }
}

impl Drop for FloatMode {
    #[inline]
    fn drop(&mut self) {
        control::write(self.host);
    }
}

thread_local! {
    static HOST: Cell<control::Register> = const { Cell::new(control::STANDARD) };
}

/// A guard under which the thread computes as a C program does at its start. Nearly every host does
/// so already, and then the guard only reads the mode.
#[derive(Debug)]
pub struct EntryMode {
    _switched: Option<Switched>,
}

#[derive(Debug)]
struct Switched {
    _mode: FloatMode,
    outer_host: control::Register,
}

impl EntryMode {
    /// Switches to the standard mode if the thread is in another. Every entry point calls this.
    #[inline]
    pub fn enter() -> Self {
        let is_standard = control::read() & !control::FLAGS == control::STANDARD;
        Self { _switched: (!is_standard).then(Switched::new) }
    }
}

impl Switched {
    #[cold]
    #[inline(never)]
    fn new() -> Self {
        let mode = FloatMode::set(control::STANDARD);
        Self { outer_host: HOST.replace(mode.host), _mode: mode }
    }
}

impl Drop for Switched {
    #[cold]
    #[inline(never)]
    fn drop(&mut self) {
        HOST.set(self.outer_host);
    }
}

#[cfg(target_arch = "x86_64")]
mod control {
    use std::arch::asm;

    pub type Register = u32;
    /// MXCSR: flush to zero, all exceptions masked, denormals are zero.
    pub const PIPELINE: Register = 0x9fc0;
    pub const STANDARD: Register = 0x1f80;
    /// The exceptions that have occurred, which are no part of the mode.
    pub const FLAGS: Register = 0x3f;

    #[inline]
    pub fn read() -> Register {
        let mut value: Register = 0;
        // SAFETY: stores four bytes into `value`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut value, options(nostack)) };
        value
    }

    #[inline]
    pub fn write(value: Register) {
        // SAFETY: loads a value that `read` gave, or a constant above; none has a reserved bit set.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const value, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod control {
    use std::arch::asm;

    pub type Register = u64;
    /// FPCR: flush to zero.
    pub const PIPELINE: Register = 1 << 24;
    pub const STANDARD: Register = 0;
    pub const FLAGS: Register = 0;

    #[inline]
    pub fn read() -> Register {
        let value: Register;
        // SAFETY: reads a register that user code may read.
        unsafe { asm!("mrs {}, fpcr", out(reg) value, options(nostack)) };
        value
    }

    #[inline]
    pub fn write(value: Register) {
        // SAFETY: writes a value that `read` gave, or a constant above.
        unsafe { asm!("msr fpcr, {}", in(reg) value, options(nostack)) };
    }
}
