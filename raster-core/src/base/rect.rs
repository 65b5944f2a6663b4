//! Rectangles of pixels.

/// The pixels with `left <= x < right` and `bottom <= y < top`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    /// The first column.
    pub left: i32,
    /// The first row.
    pub bottom: i32,
    /// The column after the last.
    pub right: i32,
    /// The row after the last.
    pub top: i32,
}

impl Rect {
    /// Makes a rectangle from its corner and its size. The right and top edges saturate.
    pub fn sized(left: i32, bottom: i32, width: u32, height: u32) -> Self {
        let right = left.saturating_add_unsigned(width);
        Self { left, bottom, right, top: bottom.saturating_add_unsigned(height) }
    }

    /// The number of columns, which is zero if the sides are crossed.
    #[inline]
    pub fn width(&self) -> u32 {
        self.right.max(self.left).abs_diff(self.left)
    }

    /// The number of rows, which is zero if the sides are crossed.
    #[inline]
    pub fn height(&self) -> u32 {
        self.top.max(self.bottom).abs_diff(self.bottom)
    }

    /// Whether the rectangle has no pixel.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.left >= self.right || self.bottom >= self.top
    }

    /// The pixels in both rectangles. If there are none, the result's sides may be crossed.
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

    /// Whether no side of `other` lies outside this rectangle.
    #[inline]
    pub fn contains(&self, other: &Self) -> bool {
        self.intersection(other) == *other
    }
}
