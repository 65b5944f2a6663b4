//! Growth of the pipeline's working memory.

use super::fault::Fault;
use tegula_host::headroom::check_after;

/// Growth of a vector that raises [`Fault::OutOfMemory`] where `Vec` would abort the process.
pub(crate) trait Grow<T> {
    fn reserve_or_fault(&mut self, additional: usize);

    /// Lengthens the vector with copies of `value`, unless it is this long already.
    fn grow_to(&mut self, len: usize, value: T)
    where
        T: Clone;
}

impl<T> Grow<T> for Vec<T> {
    #[inline(always)]
    fn reserve_or_fault(&mut self, additional: usize) {
        #[cold]
        #[inline(never)]
        fn reserve<T>(items: &mut Vec<T>, additional: usize) {
            let before = items.capacity();
            if items.try_reserve(additional).is_err()
                || check_after((items.capacity() - before) * size_of::<T>()).is_err()
            {
                Fault::OutOfMemory.raise();
            }
        }
        if self.capacity() - self.len() < additional {
            reserve(self, additional);
        }
    }

    #[inline]
    fn grow_to(&mut self, len: usize, value: T)
    where
        T: Clone,
    {
        if self.len() < len {
            self.reserve_or_fault(len - self.len());
            self.resize(len, value);
        }
    }
}
