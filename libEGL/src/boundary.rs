//! The program's memory, as entry points receive it.
//!
//! Each of these has the layout of a C pointer. Making one is the unsafe act: the caller of an
//! entry point vouches that a pointer is null or as EGL describes it.

use crate::egl::{self, Attrib, Int};
use crate::error::{Result, require};
use std::ffi::{CStr, c_char};

/// A pointer to the program's memory for one result, or for an array of them.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Output<T>(*mut T);

impl<T: Copy> Output<T> {
    /// # Safety
    /// `place` must outlive the result.
    pub(crate) unsafe fn of(place: &mut T) -> Self {
        Self(place)
    }

    pub(crate) fn is_null(&self) -> bool {
        self.0.is_null()
    }

    pub(crate) fn set_if_given(self, value: T) {
        self.fill(1, [value]).ok();
    }

    pub(crate) fn set(self, value: T) -> Result<()> {
        self.fill(1, [value]).map(drop)
    }

    /// Writes at most `capacity` values, the length that the program gave, and counts them.
    pub(crate) fn fill(self, capacity: Int, values: impl IntoIterator<Item = T>) -> Result<Int> {
        require(!self.is_null(), egl::BAD_PARAMETER, "the pointer for the result is null")?;
        let mut count = 0;
        for value in values.into_iter().take(capacity.max(0) as usize) {
            // SAFETY: the program's array has `capacity` elements.
            unsafe { self.0.add(count).write_unaligned(value) };
            count += 1;
        }
        Ok(count as Int)
    }
}

/// An array that the program passes.
#[repr(transparent)]
pub struct Input<T>(*const T);

impl<T: Copy> Input<T> {
    /// `count` is the length that the program gave.
    pub(crate) fn read(self, count: Int) -> Result<Vec<T>> {
        require(count >= 0, egl::BAD_PARAMETER, "the count is negative")?;
        require(count == 0 || !self.0.is_null(), egl::BAD_PARAMETER, "the array is null")?;
        // SAFETY: the program's array has `count` elements.
        Ok((0..count as usize).map(|index| unsafe { self.0.add(index).read_unaligned() }).collect())
    }
}

/// `EGLint` or `EGLAttrib`: many functions exist once for each.
pub trait Word: Copy {
    fn from_int(value: Int) -> Self;

    /// A value that does not fit becomes one that no attribute accepts.
    fn to_int(self) -> Int;
}

impl Word for Int {
    fn from_int(value: Int) -> Self {
        value
    }

    fn to_int(self) -> Int {
        self
    }
}

impl Word for Attrib {
    fn from_int(value: Int) -> Self {
        value as Self
    }

    fn to_int(self) -> Int {
        self.try_into().unwrap_or(Int::MIN)
    }
}

/// Names and values in turn, up to a name that ends the list. Null is an empty list.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct AttributeList<T>(*const T);

impl<T: Word> AttributeList<T> {
    /// # Safety
    /// `list` must outlive the result, and end as its reader expects.
    pub(crate) unsafe fn of(list: &[T]) -> Self {
        Self(list.as_ptr())
    }

    /// Reads a list of EGL's, which ends with `EGL_NONE`.
    pub(crate) fn read(self) -> Vec<(Int, Int)> {
        self.read_until(egl::NONE, |_| false)
    }

    /// A name for which `is_flag` holds has no value in the list, and is given the value 1.
    pub(crate) fn read_until(self, end: Int, is_flag: fn(Int) -> bool) -> Vec<(Int, Int)> {
        // SAFETY: no word is read past the name that ends the list.
        let word = |index| unsafe { self.0.add(index).read_unaligned() }.to_int();
        let (mut pairs, mut next) = (Vec::new(), 0);
        while !self.0.is_null() && word(next) != end {
            let name = word(next);
            pairs.push((name, if is_flag(name) { 1 } else { word(next + 1) }));
            next += if is_flag(name) { 1 } else { 2 };
        }
        pairs
    }
}

/// A C string or null.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub struct CText(*const c_char);

impl CText {
    pub(crate) fn as_str(&self) -> Option<&str> {
        // SAFETY: a pointer that is not null is to a C string.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) })?.to_str().ok()
    }
}

impl From<&'static CStr> for CText {
    fn from(text: &'static CStr) -> Self {
        Self(text.as_ptr())
    }
}

impl From<Option<&'static CStr>> for CText {
    fn from(text: Option<&'static CStr>) -> Self {
        text.map(Self::from).unwrap_or_default()
    }
}

/// `EGLBoolean`, as the result of a function: true if it succeeded.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub struct Success(Int);

impl Success {
    pub(crate) fn is_true(self) -> bool {
        self.0 != egl::FALSE
    }
}

impl From<()> for Success {
    fn from((): ()) -> Self {
        Self(egl::TRUE)
    }
}
