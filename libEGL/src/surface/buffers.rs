//! The images behind a surface.

use crate::config::Config;
use crate::error::Result;
use crate::platform::{Drawable, Presentation, Size};
use tegula_raster::transfer::{Aspect, Blit, blit, convert};
use tegula_raster::{Attachment, Filter, Format, Image, ImageLayout, ImageReader, Rect, Swizzle};

pub struct Buffers {
    color: Image,
    depth_stencil: Option<Image>,
    /// The resolve target of a multisampled colour buffer, which is made for its first
    /// presentation.
    resolved: Option<Image>,
}

impl Buffers {
    pub fn new(config: &Config, color: Format, [width, height]: Size) -> Result<Self> {
        let samples = config.samples;
        let image = |format| Image::new(ImageLayout { format, width, height, layers: 1, samples });
        let depth_stencil = config.depth_stencil.map(image).transpose()?;
        let buffers = Self { color: image(color)?, depth_stencil, resolved: None };
        buffers.poison_color()?;
        buffers.poison_depth_stencil()?;
        Ok(buffers)
    }

    /// Under `TEGULA_POISON`, shows that the colour buffer is undefined.
    pub fn poison_color(&self) -> Result<()> {
        poison(&self.color)
    }

    /// Under `TEGULA_POISON`, shows that depth and stencil are undefined.
    pub fn poison_depth_stencil(&self) -> Result<()> {
        self.depth_stencil.iter().try_for_each(poison)
    }

    pub fn size(&self) -> Size {
        [self.color.layout().width, self.color.layout().height]
    }

    pub fn color(&self) -> &Image {
        &self.color
    }

    pub fn for_rendering(&self) -> tegula_gles::Surface {
        tegula_gles::Surface {
            color: self.color.clone(),
            depth_stencil: self.depth_stencil.clone(),
        }
    }

    /// Buffers of another size, with these contents at the same window coordinates.
    pub fn resized(&self, config: &Config, size: Size) -> Result<Self> {
        let new = Self::new(config, self.color.layout().format, size)?;
        let depth_stencil = self.depth_stencil.iter().zip(&new.depth_stencil);
        for (from, to) in depth_stencil.chain([(&self.color, &new.color)]) {
            let (from, mut to) = (from.read(), to.write()?);
            for sample in 0..config.samples {
                convert(from.plane(0, sample), to.plane(0, sample), Swizzle::IDENTITY);
            }
        }
        Ok(new)
    }

    pub fn present(
        &mut self,
        drawable: &mut dyn Drawable,
        damage: Option<&[Rect]>,
        how: Presentation,
    ) -> Result<()> {
        let bounds = self.color.layout().bounds();
        let clipped = |damage: &[Rect]| -> Vec<Rect> {
            let rects = damage.iter().map(|rect| rect.intersection(&bounds));
            rects.filter(|rect| !rect.is_empty()).collect()
        };
        drawable.present(&self.frame()?.resolve()?, damage.map(clipped).as_deref(), how)
    }

    /// Presents the colour buffer once the current context's rendering is done, without waiting for
    /// that. Returns whether the drawable could take the frame so early.
    pub fn present_early(
        &mut self,
        drawable: &mut dyn Drawable,
        how: Presentation,
    ) -> Result<bool> {
        let frame = self.frame()?;
        let Some(sink) = drawable.present_early(self.size(), how)? else { return Ok(false) };
        // Without the memory to resolve it, the window keeps the frame before.
        let read = move || {
            if let Ok(image) = frame.resolve() {
                sink(&image);
            }
        };
        tegula_gles::present(self.color.clone(), Box::new(read));
        Ok(true)
    }

    fn frame(&mut self) -> Result<SwappedImages> {
        let layout = *self.color.layout();
        if layout.samples > 1 && self.resolved.is_none() {
            self.resolved = Some(Image::new(ImageLayout { samples: 1, ..layout })?);
        }
        Ok(SwappedImages { color: self.color.clone(), resolved: self.resolved.clone() })
    }
}

/// The images that one swap reads.
struct SwappedImages {
    color: Image,
    resolved: Option<Image>,
}

impl SwappedImages {
    fn resolve(&self) -> Result<ImageReader> {
        if let Some(resolved) = &self.resolved {
            resolve(&self.color, resolved)?;
        }
        Ok(self.resolved.as_ref().unwrap_or(&self.color).read())
    }
}

fn poison(image: &Image) -> Result<()> {
    if tegula_gles::settings().poison {
        tegula_raster::poison::layers(image, 0..1)?;
    }
    Ok(())
}

fn resolve(source: &Image, target: &Image) -> Result<()> {
    let clip = source.layout().bounds();
    let [source, target] = [source, target].map(|it| Attachment { image: it.clone(), layer: 0 });
    let corners = [clip.left, clip.bottom, clip.right, clip.top];
    let resolve = Blit {
        source: corners,
        target: corners,
        clip,
        filter: Filter::Nearest,
        aspect: Aspect::Color,
        convert_srgb: true,
    };
    Ok(blit(&source, &target, &resolve)?)
}
