//! A loud chequer pattern, for contents that the specification leaves undefined.

use crate::base::Rect;
use crate::format::{Channel, Encoding, Format};
use crate::resource::{Image, ImageRegion, Swizzle};
use crate::scene::{Attachment, AttachmentSet, Framebuffer};
use crate::transfer::{Aspect, Pixels, PixelsMut, convert};
use std::ops::Range;
use tegula_host::OutOfMemory;

/// The side of a square, in texels.
const SQUARE: usize = 8;
/// The colours of the squares: magenta and green.
const COLORS: [[f32; 4]; 2] = [[1.0, 0.0, 1.0, 1.0], [0.0, 1.0, 0.0, 1.0]];
/// The squares' value in every byte of an integer or a stencil index.
const BYTES: [u8; 2] = [0xa5, 0x5a];

/// The texels of the two kinds of square, and which of their bits to write.
#[derive(Clone, Copy)]
struct Chequer {
    texels: [u128; 2],
    aspect: Aspect,
}

fn bits_of(channel: Channel) -> u128 {
    ((1 << channel.bits) - 1) << channel.offset
}

impl Chequer {
    fn of(format: Format) -> Self {
        let info = format.info();
        let texel = |kind: usize| {
            let integers = u128::from_le_bytes([BYTES[kind]; 16]);
            if info.is_depth {
                // The nearest depth fails what the farthest passes, whichever way the test goes.
                let is_float = info.encoding == Encoding::Float;
                let far =
                    if is_float { 1.0_f32.to_bits().into() } else { bits_of(info.channels[0]) };
                return (kind as u128 * far) | (integers & bits_of(info.stencil));
            }
            if format.is_integer() {
                return integers;
            }
            let (color, mut texel) = (bytemuck::bytes_of(&COLORS[kind]), [0; 16]);
            let target = PixelsMut::packed(&mut texel[..format.texel_bytes()], format, 1, 1);
            convert(Pixels::packed(color, Format::Rgba32Float, 1, 1), target, Swizzle::IDENTITY);
            u128::from_le_bytes(texel)
        };
        Self { texels: [texel(0), texel(1)], aspect: Aspect::Color }
    }

    /// Writes the pattern, except where `is_spared` holds for a texel's column, row and layer.
    fn write(
        self,
        image: &Image,
        layers: Range<u32>,
        rect: Rect,
        is_spared: impl Fn(usize, usize, u32) -> bool,
    ) -> Result<(), OutOfMemory> {
        let Self { texels, aspect } = self;
        let mut writer =
            image.write_within(ImageRegion { rect, layers: layers.clone(), aspect })?;
        let layout = writer.layout;
        let (rect, size) = (rect.intersection(&layout.bounds()), layout.format.texel_bytes());
        if rect.is_empty() {
            return Ok(());
        }
        let mask = match aspect {
            Aspect::Color | Aspect::DepthStencil => !0,
            Aspect::Depth => !bits_of(layout.format.info().stencil),
            Aspect::Stencil => bits_of(layout.format.info().stencil),
        };
        let (texels, mask) = (texels.map(u128::to_le_bytes), mask.to_le_bytes());
        let layers = layers.start..layers.end.min(layout.layers);
        for (layer, sample) in layers.flat_map(|it| (0..layout.samples).map(move |n| (it, n))) {
            let plane = &mut writer.bytes_mut()[layout.plane_offset(layer, sample)..];
            for y in rect.bottom as usize..rect.top as usize {
                let columns = rect.left as usize..rect.right as usize;
                for x in columns.filter(|&x| !is_spared(x, y, layer)) {
                    let old = &mut plane[y * layout.row_bytes() + x * size..][..size];
                    let new = texels[(x / SQUARE + y / SQUARE) % 2];
                    for ((old, new), mask) in old.iter_mut().zip(new).zip(mask) {
                        *old = (*old & !mask) | (new & mask);
                    }
                }
            }
        }
        Ok(())
    }
}

/// Fills whole layers with the pattern. No pending render pass may use the image.
pub fn layers(image: &Image, layers: Range<u32>) -> Result<(), OutOfMemory> {
    let layout = image.layout();
    Chequer::of(layout.format).write(image, layers, layout.bounds(), |_, _, _| false)
}

/// Fills `rect` of the `chosen` attachments with the pattern. No pending render pass may use them.
pub fn attachments(
    framebuffer: &Framebuffer,
    chosen: AttachmentSet,
    rect: Rect,
) -> Result<(), OutOfMemory> {
    let rect = rect.intersection(&framebuffer.bounds());
    let write = |attachment: &Option<Attachment>, is_chosen: bool, aspect: Aspect| {
        let Some(Attachment { image, layer }) = attachment.as_ref().filter(|_| is_chosen) else {
            return Ok(());
        };
        let format = image.layout().format;
        let layers = *layer..layer + framebuffer.layers.count();
        Chequer { aspect, ..Chequer::of(format) }.write(image, layers, rect, |_, _, _| false)
    };
    for (index, color) in framebuffer.colors.iter().enumerate() {
        write(color, chosen.colors >> index & 1 != 0, Aspect::Color)?;
    }
    write(&framebuffer.depth, chosen.depth, Aspect::Depth)?;
    write(&framebuffer.stencil, chosen.stencil, Aspect::Stencil)
}

/// Fills each word of pixel local storage so that it reads as the pattern in `rgba8`. The pixels
/// whose colour is zero in `except` are left alone.
pub(crate) fn local_storage(
    words: &[Image],
    except: Option<&Attachment>,
) -> Result<(), OutOfMemory> {
    let color = except.map(|attachment| (attachment.image.read(), attachment.layer));
    let is_zero = |x: usize, y: usize, layer: u32| {
        color.as_ref().is_some_and(|(color, first_layer)| {
            let (layout, mut texel) = (color.layout, [0; 16]);
            let size = layout.format.texel_bytes();
            let start =
                layout.plane_offset(first_layer + layer, 0) + y * layout.row_bytes() + x * size;
            texel[..size].copy_from_slice(&color.bytes()[start..][..size]);
            let channels = layout.format.info().channels;
            channels.iter().all(|&channel| u128::from_le_bytes(texel) & bits_of(channel) == 0)
        })
    };
    words.iter().try_for_each(|word| {
        let layout = word.layout();
        Chequer::of(Format::Rgba8Unorm).write(word, 0..layout.layers, layout.bounds(), is_zero)
    })
}
