//! `glTexImage*` and `glTexSubImage*`.

use super::define::Initialization;
use super::{ImageTarget, Region};
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::gl::Name;
use crate::images::format::{ClientFormat, InternalFormat};
use crate::images::pixel_store::{PixelLayout, UnpackSource};
use crate::images::storage::Storage;
use tegula_raster::compressed::encode;
use tegula_raster::transfer::{Pixels, PixelsMut, convert};
use tegula_raster::{Bytes, Image, ImageRegion, OutOfMemory, Rect, Renderer, Swizzle};

/// Converts each of `images` into a layer, from the given origin on. The caller must first flush
/// the rendering that uses `image`.
pub fn write_layers<'a>(
    image: &Image,
    [x, y, z]: [u32; 3],
    images: impl IntoIterator<Item = Pixels<'a>>,
    swizzle: [Swizzle; 4],
) -> Result {
    let mut images = images.into_iter().peekable();
    let Some(first) = images.peek() else { return Ok(()) };
    let layout = image.layout();
    let is_whole = (first.width, first.height, 1) == (layout.width, layout.height, layout.layers);
    for (pixels, layer) in images.zip(z..) {
        let rect = Rect::sized(x as i32, y as i32, pixels.width, pixels.height);
        let region = ImageRegion::new(rect, layer..layer + 1);
        let mut writer = if is_whole { image.overwrite() } else { image.write_within(region) }?;
        convert(pixels, writer.plane(layer, 0).crop(rect), swizzle);
    }
    Ok(())
}

/// Pixels that have been checked against the unpack state.
struct PixelUpload<'a> {
    layout: PixelLayout,
    source: Option<UnpackSource<'a>>,
}

impl PixelUpload<'_> {
    fn write(&self, renderer: &mut Renderer, storage: &Storage, region: &Region) -> Result {
        let Some(source) = &self.source else { return Ok(()) };
        let Some(compression) = storage.format.block_format() else {
            let (image, origin) = (&storage.image, storage.locate(region.origin));
            // The flush comes before `read`, inside which a render pass would run on one thread
            // only.
            renderer.flush_image(image)?;
            return source.read(|bytes| {
                write_layers(image, origin, self.layout.images(bytes), Swizzle::IDENTITY)
            });
        };
        let mut blocks = Bytes::zeroed(compression.data_bytes(region.extent).ok_or(OutOfMemory)?)?;
        let layer_bytes = blocks.len() / region.extent[2].max(1) as usize;
        // Encoding is slow enough to pay for a copy that the workers may read.
        let ([width, height, depth], format) = (region.extent, compression.decoded_format());
        let mut staging = Bytes::zeroed(width as usize * height as usize * format.texel_bytes())?;
        for layer in 0..depth as usize {
            let target = PixelsMut::packed(&mut staging, format, width, height);
            source.read(|bytes| {
                if let Some(pixels) = self.layout.images(bytes).nth(layer) {
                    convert(pixels, target, Swizzle::IDENTITY);
                }
            });
            let pixels = Pixels::packed(&staging, format, width, height);
            encode(compression, pixels, &mut blocks[layer * layer_bytes..][..layer_bytes]);
        }
        storage.write_blocks(region.origin, region.extent, &blocks)
    }
}

impl Context {
    fn upload<'a>(
        &self,
        region: &Region,
        pixels: ClientFormat,
        data: &'a Input<u8>,
    ) -> Result<PixelUpload<'a>> {
        let packing = self.images.pixel_store.unpack;
        let packing = if region.ty.has_layers() { packing } else { packing.for_2d() };
        let layout = packing.layout(pixels, region.extent)?;
        Ok(PixelUpload { source: self.unpack_pixels(data, &layout)?, layout })
    }

    fn tex_image(
        &mut self,
        region: Region,
        internal_format: u32,
        border: i32,
        pixels: ClientFormat,
        data: Input<u8>,
    ) -> Result {
        region.check_new_image(border)?;
        let format = InternalFormat::for_upload(internal_format, pixels)?;
        region.ty.check_format(&format)?;
        let upload = self.upload(&region, pixels, &data)?;
        self.check_bound_texture_can_change(region.ty, Some(region.level))?;
        let mut texture = self.images.units.bound(region.ty).lock();
        let initialization = Initialization::full_if(upload.source.is_some());
        texture.define(&mut self.renderer, &region, format, initialization, |renderer, storage| {
            upload.write(renderer, storage, &region)
        })
    }

    fn tex_sub_image(&mut self, region: Region, pixels: ClientFormat, data: Input<u8>) -> Result {
        let storage = self.images.units.bound(region.ty).lock().image_containing(&region)?.clone();
        let name = Name(storage.format.name);
        ensure!(storage.format.accepts(pixels), InvalidOperation, "{name} cannot take {pixels}");
        self.upload(&region, pixels, &data)?.write(&mut self.renderer, &storage, &region)?;
        self.poison_tile_memory_if_attached(&storage.image)
    }

    pub fn tex_image_2d(
        &mut self,
        target: ImageTarget,
        level: u32,
        internal_format: u32,
        width: u32,
        height: u32,
        border: i32,
        format: u32,
        ty: u32,
        data: Input<u8>,
    ) -> Result {
        let region = Region::of_2d(target, level, [0; 2], [width, height])?;
        self.tex_image(region, internal_format, border, ClientFormat::parse(format, ty)?, data)
    }

    pub fn tex_image_3d(
        &mut self,
        target: ImageTarget,
        level: u32,
        internal_format: u32,
        width: u32,
        height: u32,
        depth: u32,
        border: i32,
        format: u32,
        ty: u32,
        data: Input<u8>,
    ) -> Result {
        let region = Region::of_3d(target, level, [0; 3], [width, height, depth])?;
        self.tex_image(region, internal_format, border, ClientFormat::parse(format, ty)?, data)
    }

    pub fn tex_sub_image_2d(
        &mut self,
        target: ImageTarget,
        level: u32,
        x: u32,
        y: u32,
        width: u32,
        height: u32,
        format: u32,
        ty: u32,
        data: Input<u8>,
    ) -> Result {
        let region = Region::of_2d(target, level, [x, y], [width, height])?;
        self.tex_sub_image(region, ClientFormat::parse(format, ty)?, data)
    }

    pub fn tex_sub_image_3d(
        &mut self,
        target: ImageTarget,
        level: u32,
        x: u32,
        y: u32,
        z: u32,
        width: u32,
        height: u32,
        depth: u32,
        format: u32,
        ty: u32,
        data: Input<u8>,
    ) -> Result {
        let region = Region::of_3d(target, level, [x, y, z], [width, height, depth])?;
        self.tex_sub_image(region, ClientFormat::parse(format, ty)?, data)
    }
}
