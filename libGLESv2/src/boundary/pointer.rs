//! Pointers to the application's memory.
//!
//! Only an entry point makes these types. The application has promised the extent that the
//! specification gives for the command, so a method must ask for that extent and no more.
//!
//! Only the calling thread may touch that memory, since hosts repair faults in it with signal
//! handlers that look at the thread's own state. No type here can be sent to another thread, and
//! bytes in bulk are lent only to a closure, during which the workers take no work from this
//! thread.

use crate::error::Result;
use std::borrow::Cow;
use std::ffi::CStr;
use std::marker::PhantomData;
use std::slice;
use tegula_host::threads::confine;
use tegula_raster::{Bytes, OutOfMemory, headroom};

/// A string up to this many bytes is copied without first checking for spare memory.
const SHORT_STRING: usize = 1024;

/// A pointer that the command reads through, at any alignment.
#[derive(Clone, Copy, Debug)]
pub struct Input<T> {
    pub(super) pointer: *const T,
    pub(super) name: &'static str,
}

/// A pointer that the command writes through, at any alignment.
#[derive(Debug)]
pub struct Output<T> {
    pub(super) pointer: *mut T,
    pub(super) name: &'static str,
}

#[inline]
fn check_extent<T>(pointer: *const T, count: usize, name: &str) -> Result {
    ensure!(!pointer.is_null(), InvalidValue, "{name} is null");
    let fits = count <= isize::MAX as usize / size_of::<T>();
    ensure!(fits, InvalidValue, "{name} cannot hold {count} elements");
    Ok(())
}

impl<T: Copy> Input<T> {
    pub fn is_null(&self) -> bool {
        self.pointer.is_null()
    }

    /// Returns the pointer's value, for a command that takes it as an offset into a buffer.
    pub fn offset(&self) -> usize {
        self.pointer.expose_provenance()
    }

    /// Borrows the elements, or copies them if they are misaligned.
    #[inline]
    pub fn slice(&self, count: usize) -> Result<Cow<'_, [T]>> {
        if count == 0 {
            return Ok(Cow::Borrowed(&[]));
        }
        check_extent(self.pointer, count, self.name)?;
        // SAFETY: the application provides `count` elements, and does not change them meanwhile.
        Ok(unsafe {
            if self.pointer.is_aligned() {
                Cow::Borrowed(slice::from_raw_parts(self.pointer, count))
            } else {
                headroom::expect(count * size_of::<T>())?;
                (0..count).map(|index| self.pointer.add(index).read_unaligned()).collect()
            }
        })
    }

    /// Converts all the elements, or fails with the first that does not convert.
    pub fn convert<U>(&self, count: usize, convert: impl Fn(T) -> Result<U>) -> Result<Vec<U>> {
        let (elements, mut converted) = (self.slice(count)?, Vec::new());
        converted.try_reserve_exact(count).map_err(|_| OutOfMemory)?;
        for &element in &*elements {
            converted.push(convert(element)?);
        }
        Ok(converted)
    }

    /// Reads the first `N` elements.
    #[inline]
    pub fn array<const N: usize>(&self) -> Result<[T; N]> {
        check_extent(self.pointer, N, self.name)?;
        // SAFETY: the application provides `N` elements.
        Ok(unsafe { self.pointer.cast::<[T; N]>().read_unaligned() })
    }
}

/// A run of bytes in the application's memory, whose extent has been checked.
#[derive(Clone, Copy)]
pub struct ClientBytes<'a> {
    bytes: &'a [u8],
    not_send: PhantomData<*const u8>,
}

impl ClientBytes<'_> {
    /// Lends the bytes to `read`. Any work that `read` starts runs on this thread alone, so the
    /// caller should end render passes beforehand.
    #[inline]
    pub fn read<R>(self, read: impl FnOnce(&[u8]) -> R) -> R {
        confine(|| read(self.bytes))
    }

    /// Copies the bytes into the driver's memory, where any thread may read them.
    pub fn copy_to_staging(self) -> Result<Bytes> {
        Ok(Bytes::copy_of(self.bytes)?)
    }
}

impl Input<u8> {
    #[inline]
    pub fn bytes(&self, count: usize) -> Result<ClientBytes<'_>> {
        Ok(ClientBytes { bytes: self.borrow(count)?, not_send: PhantomData })
    }

    #[inline]
    fn borrow(&self, count: usize) -> Result<&[u8]> {
        match self.slice(count)? {
            Cow::Borrowed(bytes) => Ok(bytes),
            Cow::Owned(_) => unreachable!("bytes are always aligned"),
        }
    }

    /// Returns `length` bytes, or the bytes before the terminator if `length` is negative.
    pub fn text(&self, length: i32) -> Result<&[u8]> {
        if let Ok(length) = usize::try_from(length) {
            return self.borrow(length);
        }
        check_extent(self.pointer, 1, self.name)?;
        // SAFETY: the application provides a terminated string.
        Ok(unsafe { CStr::from_ptr(self.pointer.cast()) }.to_bytes())
    }

    /// Reads a null-terminated string, and replaces what is not UTF-8.
    pub fn string(&self) -> Result<Cow<'_, str>> {
        let text = self.text(-1)?;
        // The text may be copied, with three bytes for each byte that is not UTF-8.
        if text.len() > SHORT_STRING {
            headroom::expect(text.len().saturating_mul(6))?;
        }
        Ok(String::from_utf8_lossy(text))
    }
}

impl Input<*const u8> {
    /// Reads an array of `count` pointers, to strings or to index arrays.
    pub fn pointers(&self, count: usize) -> Result<Vec<Input<u8>>> {
        self.convert(count, |pointer| Ok(Input { pointer, name: self.name }))
    }
}

impl<T: Copy> Output<T> {
    pub fn is_null(&self) -> bool {
        self.pointer.is_null()
    }

    /// Returns the pointer's value, for a command that takes it as an offset into a buffer.
    pub fn offset(&self) -> usize {
        self.pointer.addr()
    }

    /// Writes one value, unless the pointer is null, which is how an optional result is declined.
    pub fn write(&self, value: T) {
        self.write_all([value]);
    }

    /// Writes consecutive values, unless the pointer is null.
    pub fn write_all(&self, values: impl IntoIterator<Item = T>) {
        if !self.is_null() {
            for (index, value) in values.into_iter().enumerate() {
                // SAFETY: the application provides room for all that the command returns.
                unsafe { self.pointer.add(index).write_unaligned(value) };
            }
        }
    }
}

impl Output<u8> {
    /// Lends `count` bytes to `fill`, unless `count` is zero. Any work that `fill` starts runs on
    /// this thread alone.
    pub fn fill(&mut self, count: usize, fill: impl FnOnce(&mut [u8])) -> Result {
        if count > 0 {
            check_extent(self.pointer, count, self.name)?;
            // SAFETY: the application provides `count` bytes, and leaves them alone meanwhile.
            confine(|| fill(unsafe { slice::from_raw_parts_mut(self.pointer, count) }));
        }
        Ok(())
    }

    /// Writes as much of `text` as fits in `capacity` bytes with a terminator. `length` receives
    /// the number of bytes written, without the terminator.
    pub fn write_text(&self, text: impl AsRef<[u8]>, capacity: usize, length: &Output<i32>) {
        let text = text.as_ref();
        let written = &text[..text.len().min(capacity.saturating_sub(1))];
        self.write_all(written.iter().copied().chain([0]).take(capacity));
        length.write(written.len() as i32);
    }
}

/// A client-side vertex array. The application promises each draw the elements that the draw uses.
#[derive(Clone, Copy, Debug)]
pub struct ClientArray {
    address: usize,
}

impl ClientArray {
    pub fn new(pointer: Input<u8>) -> Option<Self> {
        (!pointer.is_null()).then(|| Self { address: pointer.offset() })
    }

    /// Returns a pointer `offset` bytes into the array.
    pub fn at(&self, offset: usize) -> Input<u8> {
        let pointer = std::ptr::with_exposed_provenance(self.address.wrapping_add(offset));
        Input { pointer, name: "a client-side vertex array" }
    }
}
