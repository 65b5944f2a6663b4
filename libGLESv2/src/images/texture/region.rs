//! The part of a texture that a command writes.

use super::{ImageTarget, TextureType};
use crate::error::Result;
use crate::images::storage::Storage;

/// A box of texels in one level and face of a texture.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    pub ty: TextureType,
    pub face: u32,
    pub level: u32,
    pub origin: [u32; 3],
    pub extent: [u32; 3],
}

impl Region {
    /// Validates the target and level of a command that ends in `2D`.
    pub fn of_2d(
        target: ImageTarget,
        level: u32,
        [x, y]: [u32; 2],
        size: [u32; 2],
    ) -> Result<Self> {
        let [width, height] = size;
        target.ty.check_2d_command()?;
        Self::new(target, level, [x, y, 0], [width, height, 1])
    }

    /// Validates the target and level of a command that ends in `3D`.
    pub fn of_3d(
        target: ImageTarget,
        level: u32,
        origin: [u32; 3],
        extent: [u32; 3],
    ) -> Result<Self> {
        target.ty.check_3d_command()?;
        Self::new(target, level, origin, extent)
    }

    fn new(
        ImageTarget { ty, face }: ImageTarget,
        level: u32,
        origin: [u32; 3],
        extent: [u32; 3],
    ) -> Result<Self> {
        ty.check_level(level)?;
        Ok(Self { ty, face, level, origin, extent })
    }

    /// Checks that the region can be a whole new image.
    pub fn check_new_image(&self, border: i32) -> Result {
        ensure!(border == 0, InvalidValue, "border is {border}, not 0");
        self.ty.check_extent(self.level, self.extent)
    }

    /// Checks that the region lies in the image, and splits compressed blocks only at the image's
    /// edges.
    pub fn check_inside(&self, storage: &Storage) -> Result {
        let (Self { origin, extent, .. }, image) = (self, storage.extent());
        let end = |axis: usize| origin[axis].saturating_add(extent[axis]);
        let fits = (0..3).all(|axis| end(axis) <= image[axis]);
        ensure!(
            fits,
            InvalidValue,
            "{extent:?} texels at {origin:?} overrun an image of {image:?}"
        );
        let Some(block) = storage.format.block_format().map(|it| it.block_extent()) else {
            return Ok(());
        };
        let is_aligned = (0..3).all(|axis| {
            origin[axis].is_multiple_of(block[axis])
                && (end(axis).is_multiple_of(block[axis]) || end(axis) == image[axis])
        });
        ensure!(
            is_aligned,
            InvalidOperation,
            "{extent:?} texels at {origin:?} are not whole blocks of {block:?}"
        );
        Ok(())
    }
}
