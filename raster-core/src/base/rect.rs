//! Rectangles of pixels.

/// The pixels with `left <= x < right` and `bottom <= y < top`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub left: i32,
    pub bottom: i32,
    pub right: i32,
    pub top: i32,
}

impl Rect {
    /// The far edges saturate.
    pub fn sized(left: i32, bottom: i32, width: u32, height: u32) -> Self {
        let right = left.saturating_add_unsigned(width);
        Self { left, bottom, right, top: bottom.saturating_add_unsigned(height) }
    }

    #[inline]
    pub fn width(&self) -> u32 {
        self.right.max(self.left).abs_diff(self.left)
    }

    #[inline]
    pub fn height(&self) -> u32 {
        self.top.max(self.bottom).abs_diff(self.bottom)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.left >= self.right || self.bottom >= self.top
    }

    #[inline]
    pub fn intersection(&self, other: &Self) -> Self {
        Self {
            left: self.left.max(other.left),
            bottom: self.bottom.max(other.bottom),
            right: self.right.min(other.right),
            top: self.top.min(other.top),
        }
    }

    /// The smallest rectangle around both, neither of which may be empty.
    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        Self {
            left: self.left.min(other.left),
            bottom: self.bottom.min(other.bottom),
            right: self.right.max(other.right),
            top: self.top.max(other.top),
        }
    }

    #[inline]
    pub fn contains(&self, other: &Self) -> bool {
        self.intersection(other) == *other
    }
}
