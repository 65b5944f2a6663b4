//! Column-major transforms.

use std::array;
use std::ops::Mul;

#[derive(Clone, Copy)]
pub struct Matrix(pub [f32; 16]);

impl Matrix {
    /// Scales, then moves.
    pub fn place([x, y, z]: [f32; 3], scale: f32) -> Self {
        let s = scale;
        Self([s, 0.0, 0.0, 0.0, 0.0, s, 0.0, 0.0, 0.0, 0.0, s, 0.0, x, y, z, 1.0])
    }

    /// About the axis with this index.
    pub fn turn(axis: usize, radians: f32) -> Self {
        let (a, b, (sin, cos)) = ((axis + 1) % 3, (axis + 2) % 3, libm::sincosf(radians));
        let mut matrix = Self::place([0.0; 3], 1.0);
        for (column, row, value) in [(a, a, cos), (a, b, sin), (b, a, -sin), (b, b, cos)] {
            matrix.0[4 * column + row] = value;
        }
        matrix
    }

    /// A frustum from distance 0.5 to 100, whose sides are at `1 / focus` a unit of distance.
    pub fn perspective([x, y]: [f32; 2]) -> Self {
        let (near, far) = (0.5, 100.0);
        let (z, w) = ((far + near) / (near - far), 2.0 * far * near / (near - far));
        Self([x, 0.0, 0.0, 0.0, 0.0, y, 0.0, 0.0, 0.0, 0.0, z, -1.0, 0.0, 0.0, w, 0.0])
    }
}

impl Mul for Matrix {
    type Output = Self;

    fn mul(self, right: Self) -> Self {
        let element =
            |i: usize| (0..4).map(|k| self.0[4 * k + i % 4] * right.0[i / 4 * 4 + k]).sum();
        Self(array::from_fn(element))
    }
}
