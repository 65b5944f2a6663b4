//! The part of a texture that a command writes.

use super::{ImageTarget, TextureType};
use crate::error::Result;

#[derive(Clone, Copy, Debug)]
pub struct Region {
    pub ty: TextureType,
    pub face: u32,
    pub level: u32,
    pub origin: [u32; 3],
    pub extent: [u32; 3],
}

impl Region {
    /// From the arguments of a command that ends in `2D`.
    pub fn flat(target: ImageTarget, level: u32, [x, y]: [u32; 2], size: [u32; 2]) -> Result<Self> {
        Self::new(target, false, level, [x, y, 0], [size[0], size[1], 1])
    }

    /// From the arguments of a command that ends in `3D`.
    pub fn layered(
        target: ImageTarget,
        level: u32,
        origin: [u32; 3],
        extent: [u32; 3],
    ) -> Result<Self> {
        Self::new(target, true, level, origin, extent)
    }

    fn new(
        ImageTarget { ty, face }: ImageTarget,
        is_layered: bool,
        level: u32,
        origin: [u32; 3],
        extent: [u32; 3],
    ) -> Result<Self> {
        ty.check_layered(is_layered)?;
        ty.check_level(level)?;
        Ok(Self { ty, face, level, origin, extent })
    }

    /// Checks that the region can be a whole new image.
    pub fn check_new_image(&self, border: i32) -> Result {
        ensure!(border == 0, InvalidValue, "border is {border}, not 0");
        self.ty.check_extent(self.level, self.extent)
    }

    pub fn check_inside(&self, image: [u32; 3]) -> Result {
        let Self { origin, extent, .. } = self;
        let fits = (0..3).all(|axis| origin[axis].saturating_add(extent[axis]) <= image[axis]);
        ensure!(
            fits,
            InvalidValue,
            "{extent:?} texels at {origin:?} overrun an image of {image:?}"
        );
        Ok(())
    }
}
