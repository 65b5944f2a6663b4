//! Random textures and batches, and a way to sample them.

use crate::base::FloatMode;
use crate::format::Encoding;
use crate::format::Format;
use crate::resource::{
    Dimension, Filter, Image, ImageLayout, Sampler, Swizzle, Texture, TextureBinding, Wrap,
};
use crate::sampling::batch::{BatchWords, ZEROS};
use crate::sampling::{BoundTexture, sample};
use crate::simd::{Kernel, Simd, SimdLevel, Vector, kernel_entry};
use std::sync::Arc;
use tegula_shader::ir::{Lod, Lookup};

pub const BATCH_LANES: usize = 256;
pub const DIMENSIONS: [Dimension; 5] =
    [Dimension::D2, Dimension::D2Array, Dimension::D3, Dimension::Cube, Dimension::CubeArray];
const FILTERS: [Filter; 2] = [Filter::Nearest, Filter::Linear];

pub const BILINEAR: Sampler = Sampler {
    magnify: Filter::Linear,
    minify: Filter::Linear,
    mipmap: None,
    wrap: [Wrap::Repeat; 3],
    min_lod: -1000.0,
    max_lod: 1000.0,
    max_anisotropy: 1.0,
    compare: None,
    border: [0; 4],
    skips_srgb_decode: false,
};

/// The formats that a texture can have.
pub fn formats() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|&format| {
        format.texel_bytes().is_power_of_two()
            && ![Format::Depth32, Format::Stencil8].contains(&format)
    })
}

pub struct Random(pub u64);

impl Random {
    pub fn bits(&mut self) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 32) as u32
    }

    pub fn below(&mut self, limit: u32) -> u32 {
        ((u64::from(self.bits()) * u64::from(limit)) >> 32) as u32
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * (self.bits() >> 8) as f32 / 16_777_216.0
    }

    pub fn choose<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    pub fn sampler(&mut self) -> Sampler {
        let wraps = [Wrap::Repeat, Wrap::MirroredRepeat, Wrap::ClampToEdge, Wrap::ClampToBorder];
        Sampler {
            magnify: self.choose(&FILTERS),
            minify: self.choose(&FILTERS),
            mipmap: self.choose(&[None, Some(Filter::Nearest), Some(Filter::Linear)]),
            wrap: [(); 3].map(|()| self.choose(&wraps)),
            min_lod: self.choose(&[-1000.0, -1000.0, 0.25]),
            max_lod: self.choose(&[1000.0, 1000.0, 1.75]),
            border: [(); 4].map(|()| self.between(0.0, 1.0).to_bits()),
            ..BILINEAR
        }
    }

    /// A whole chain of levels, with no texel infinite or NaN.
    pub fn texture(&mut self, dimension: Dimension, format: Format, size: [u32; 3]) -> Texture {
        let [width, height, depth] = size;
        let is_float = format.info().encoding == Encoding::Float;
        let mask = match format {
            Format::Rg11B10Float => !(1 << 10 | 1 << 21 | 1 << 31),
            _ if is_float => 0xbfff_bfff,
            _ => u32::MAX,
        };
        let levels = (0..=width.max(height).ilog2()).map(|level| {
            let [width, halved_height, halved_depth] = size.map(|texels| (texels >> level).max(1));
            let (height, layers) = match dimension {
                Dimension::D2 => (halved_height, 1),
                Dimension::D3 => (halved_height, halved_depth),
                Dimension::Cube => (width, 6),
                Dimension::CubeArray => (width, 6 * depth),
                _ => (halved_height, depth),
            };
            let image =
                Image::new(ImageLayout { format, width, height, layers, samples: 1 }).unwrap();
            for word in image.write().unwrap().bytes_mut().chunks_mut(4) {
                word.copy_from_slice(&(self.bits() & mask).to_le_bytes()[..word.len()]);
            }
            image
        });
        Texture {
            dimension,
            levels: levels.collect(),
            swizzle: Swizzle::IDENTITY,
            layers: 0..u32::MAX,
            reads_stencil: false,
        }
    }

    pub fn small_texture(&mut self, dimension: Dimension, format: Format) -> Texture {
        let size = [self.choose(&[1, 5, 16, 19]), self.choose(&[1, 8, 13]), 1 + self.below(4)];
        self.texture(dimension, format, size)
    }
}

pub fn words(mut word: impl FnMut(usize) -> u32) -> BatchWords {
    std::array::from_fn(|index| Vector(std::array::from_fn(|lane| word(index * 16 + lane))))
}

pub fn floats(mut value: impl FnMut(usize) -> f32) -> BatchWords {
    words(|lane| value(lane).to_bits())
}

pub fn word(batch: &BatchWords, lane: usize) -> u32 {
    batch[lane / 16].0[lane % 16]
}

pub fn float(batch: &BatchWords, lane: usize) -> f64 {
    f32::from_bits(word(batch, lane)).into()
}

/// A lane's pixel, when the batch is a square of 4x4 blocks.
pub fn pixel(lane: usize) -> [f32; 2] {
    let spread = |bits: usize| (bits & 1 | bits >> 1 & 2 | bits >> 2 & 4 | bits >> 3 & 8) as f32;
    [spread(lane), spread(lane >> 1)]
}

pub fn lookup(
    dimension: Dimension,
    coordinates: [BatchWords; 3],
    lod: Lod<BatchWords>,
) -> Lookup<BatchWords> {
    let layer = (dimension == Dimension::CubeArray).then_some(coordinates[1]);
    Lookup { dimension, coordinates, layer, lod, reference: None, offset: [0; 3] }
}

pub fn bind(texture: &Texture, sampler: Sampler) -> BoundTexture {
    let (levels, layers) = (texture.levels.clone(), texture.layers.clone());
    let texture = Arc::new(Texture { levels, layers, ..*texture });
    BoundTexture::new(&TextureBinding::Complete { texture, sampler })
}

#[derive(Clone, Copy)]
pub struct Sampling<'a> {
    pub texture: &'a BoundTexture,
    pub lookup: &'a Lookup<BatchWords>,
    pub live: u32,
    pub active: [u16; 16],
    pub wanted: [bool; 4],
}

impl<'a> Sampling<'a> {
    pub fn of(texture: &'a BoundTexture, lookup: &'a Lookup<BatchWords>) -> Self {
        Self { texture, lookup, live: 0xffff, active: [u16::MAX; 16], wanted: [true; 4] }
    }

    pub fn results(self) -> [BatchWords; 4] {
        SimdLevel::current().run(self)
    }
}

impl Kernel for Sampling<'_> {
    type Output = [BatchWords; 4];

    kernel_entry!();

    fn run<S: Simd>(self) -> [BatchWords; 4] {
        let _mode = FloatMode::enter();
        let mut operands = Vec::new();
        let numbered = self.lookup.map(|operand| {
            operands.push(operand);
            operands.len() - 1
        });
        let lookup = numbered.map(|number| &operands[number][..]);
        let mut results = [ZEROS.map(|_| Vector([0xdead_beef; 16])); 4];
        let mut wanted = self.wanted.into_iter();
        let slices =
            results.each_mut().map(|result| wanted.next().unwrap().then_some(&mut result[..]));
        sample::<S>(self.texture, &lookup, self.live, &self.active, slices);
        results
    }
}
