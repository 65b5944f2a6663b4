//! EXT_clear_texture.

use super::{Texture, TextureType};
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::gl::Name;
use crate::images::format::{ClientFormat, InternalFormat};
use crate::images::storage::Storage;
use crate::object::Handle;
use tegula_raster::transfer::{Pixels, PixelsMut, convert};
use tegula_raster::{Rect, Swizzle};

/// The bytes of the largest texel.
type Texel = [u8; 16];

/// Converts the clear value at `data` to a texel of `storage`. A null pointer gives zeros.
fn texel(storage: &Storage, pixels: ClientFormat, data: &Input<u8>) -> Result<Texel> {
    let (format, name) = (storage.format, Name(storage.format.name));
    ensure!(format.compression.is_none(), InvalidOperation, "{name} is compressed");
    let (from, to) = (pixels.texels()?, storage.image.layout().format);
    let kind = |texels: tegula_raster::Format| {
        (texels.is_integer(), texels.depth_bits() != 0, texels.stencil_bits() != 0)
    };
    ensure!(kind(from) == kind(to), InvalidOperation, "{name} cannot be cleared to {pixels}");
    let mut texel = Texel::default();
    if !data.is_null() {
        // Alpha and luminance lie in the application's pixels as they do in images.
        let source = InternalFormat::uncompressed(pixels.format).filter(InternalFormat::is_color);
        let rgba = source.map_or(Swizzle::IDENTITY, |source| source.sampling_swizzle());
        let swizzle = format
            .storing_swizzle()
            .map(|choice| super::select_component(choice, rgba).unwrap_or(choice));
        let target = PixelsMut::packed(&mut texel, to, 1, 1);
        data.bytes(from.texel_bytes())?
            .read(|bytes| convert(Pixels::packed(bytes, from, 1, 1), target, swizzle));
    }
    Ok(texel)
}

impl Texture {
    fn defined_image(&self, face: u32, level: u32) -> Result<&Storage> {
        let image = self.image(face, level);
        image.ok_or_else(|| error!(InvalidOperation, "level {level} of the texture is not defined"))
    }

    /// Returns the images that hold `count` layers from `first` on, each cut down to those layers.
    /// The faces of a cube map count as layers, though they may differ in size and format.
    fn layers_of(&self, level: u32, first: i32, count: u32) -> Result<Vec<Storage>> {
        let overrun = || error!(InvalidOperation, "{count} layers from {first} overrun the image");
        let first = u32::try_from(first).map_err(|_| overrun())?;
        if self.ty != TextureType::Cube {
            return Ok(vec![
                self.defined_image(0, level)?.slice(first, count).ok_or_else(overrun)?,
            ]);
        }
        let end = first.checked_add(count).filter(|&end| end <= 6).ok_or_else(overrun)?;
        (first..end).map(|face| self.defined_image(face, level).cloned()).collect()
    }
}

impl Context {
    fn texture_to_clear(&self, name: u32) -> Result<Handle<Texture>> {
        let Some(texture) = self.shared.images.textures.get(name) else {
            bail!(InvalidOperation, "{name} is not the name of a texture");
        };
        let is_buffer = texture.lock().ty == TextureType::Buffer;
        ensure!(!is_buffer, InvalidOperation, "texture {name} is a buffer texture");
        Ok(texture)
    }

    /// Clears `area` of each image, or the whole image if `area` is `None`.
    fn clear_images(
        &mut self,
        images: &[Storage],
        area: Option<Rect>,
        pixels: ClientFormat,
        data: &Input<u8>,
    ) -> Result {
        let check = |storage: &Storage| {
            let bounds = storage.image.layout().bounds();
            let (area, extent) = (area.unwrap_or(bounds), storage.extent());
            ensure!(bounds.contains(&area), InvalidOperation, "the region overruns {extent:?}");
            Ok((area, texel(storage, pixels, data)?))
        };
        let fills = images.iter().map(check).collect::<Result<Vec<_>>>()?;
        (images.iter().zip(fills))
            .try_for_each(|(storage, (area, texel))| storage.fill(&mut self.renderer, area, &texel))
    }

    pub fn clear_tex_image(
        &mut self,
        name: u32,
        level: u32,
        format: u32,
        ty: u32,
        data: Input<u8>,
    ) -> Result {
        let texture = self.texture_to_clear(name)?;
        let texture = texture.lock();
        let faces = (0..texture.ty.faces()).map(|face| texture.defined_image(face, level).cloned());
        let images = faces.collect::<Result<Vec<_>>>()?;
        self.clear_images(&images, None, ClientFormat::parse(format, ty)?, &data)
    }

    pub fn clear_tex_sub_image(
        &mut self,
        name: u32,
        level: u32,
        x: i32,
        y: i32,
        z: i32,
        width: u32,
        height: u32,
        depth: u32,
        format: u32,
        ty: u32,
        data: Input<u8>,
    ) -> Result {
        let images = self.texture_to_clear(name)?.lock().layers_of(level, z, depth)?;
        let area = Rect::sized(x, y, width, height);
        self.clear_images(&images, Some(area), ClientFormat::parse(format, ty)?, &data)
    }
}
