//! Sampling parameters, and the sampler objects that override those of textures.

use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::object::{Handle, unbind};
use crate::typed_enum::GlEnum;
use crate::value::{FromNumber, Number, Value};
use tegula_raster::{Compare, Filter, MAX_ANISOTROPY, Sampler, Wrap};

gl_enum!(impl Filter { Nearest = NEAREST, Linear = LINEAR });
gl_enum!(impl Wrap {
    Repeat = REPEAT,
    MirroredRepeat = MIRRORED_REPEAT,
    ClampToEdge = CLAMP_TO_EDGE,
    ClampToBorder = CLAMP_TO_BORDER,
});

gl_enum! {
    enum MinFilter {
        Nearest = NEAREST,
        Linear = LINEAR,
        NearestMipmapNearest = NEAREST_MIPMAP_NEAREST,
        LinearMipmapNearest = LINEAR_MIPMAP_NEAREST,
        NearestMipmapLinear = NEAREST_MIPMAP_LINEAR,
        LinearMipmapLinear = LINEAR_MIPMAP_LINEAR,
    }
}

impl MinFilter {
    /// Returns the filter within a level, and the filter between levels if mipmaps are used.
    fn split(self) -> (Filter, Option<Filter>) {
        use Filter::{Linear, Nearest};
        match self {
            Self::Nearest => (Nearest, None),
            Self::Linear => (Linear, None),
            Self::NearestMipmapNearest => (Nearest, Some(Nearest)),
            Self::LinearMipmapNearest => (Linear, Some(Nearest)),
            Self::NearestMipmapLinear => (Nearest, Some(Linear)),
            Self::LinearMipmapLinear => (Linear, Some(Linear)),
        }
    }
}

gl_enum! {
    enum CompareMode { Off = NONE, ReferenceToTexture = COMPARE_REF_TO_TEXTURE }
}

gl_enum! {
    enum SrgbDecode { Decode = DECODE_EXT, Skip = SKIP_DECODE_EXT }
}

/// The values that a `*Parameter*` command passes. Only the parameter's name says how many.
#[derive(Clone, Copy)]
pub enum ParameterValue {
    Scalar(Number),
    Integers(Input<i32>),
    Floats(Input<f32>),
    /// The values of `*ParameterIiv`, whose border colours are not normalised.
    Signed(Input<i32>),
    Unsigned(Input<u32>),
}

impl ParameterValue {
    pub fn scalar_of(value: impl Into<Number>) -> Self {
        Self::Scalar(value.into())
    }

    pub fn scalar<T: FromNumber>(self) -> Result<T> {
        Ok(T::from_number(match self {
            Self::Scalar(number) => number,
            Self::Unsigned(values) => values.array::<1>()?[0].into(),
            Self::Integers(values) | Self::Signed(values) => values.array::<1>()?[0].into(),
            Self::Floats(values) => values.array::<1>()?[0].into(),
        }))
    }

    /// Returns the bits of a border colour's four floats or integers.
    fn color(self) -> Result<[u32; 4]> {
        let normalize = |value: i32| (f64::from(value) / f64::from(i32::MAX)).max(-1.0) as f32;
        Ok(match self {
            Self::Scalar(_) => bail!(InvalidEnum, "a colour has four components, not one"),
            Self::Integers(values) => values.array()?.map(normalize).map(f32::to_bits),
            Self::Floats(values) => values.array()?.map(f32::to_bits),
            Self::Signed(values) => values.array()?.map(i32::cast_unsigned),
            Self::Unsigned(values) => values.array()?,
        })
    }

    /// Parses the value as an enum. `what` names it in the error message.
    pub fn to_enum<E: GlEnum>(self, what: &str) -> Result<E> {
        E::parse(self.scalar::<i32>()? as u32, what)
    }
}

/// The type as which a query returns the bits of the border colour.
#[derive(Clone, Copy, Debug)]
pub enum BorderColorType {
    Float,
    Signed,
    Unsigned,
}

/// The state of a sampler object, which every texture also has.
#[derive(Clone, Copy, Debug)]
pub struct SamplerState {
    min_filter: MinFilter,
    mag_filter: Filter,
    wrap: [Wrap; 3],
    min_lod: f32,
    max_lod: f32,
    max_anisotropy: f32,
    compare_mode: CompareMode,
    compare: Compare,
    border: [u32; 4],
    srgb: SrgbDecode,
}

impl Default for SamplerState {
    fn default() -> Self {
        Self {
            min_filter: MinFilter::NearestMipmapLinear,
            mag_filter: Filter::Linear,
            wrap: [Wrap::Repeat; 3],
            min_lod: -1000.0,
            max_lod: 1000.0,
            max_anisotropy: 1.0,
            compare_mode: CompareMode::Off,
            compare: Compare::LessEqual,
            border: [0; 4],
            srgb: SrgbDecode::Decode,
        }
    }
}

impl SamplerState {
    /// The initial state of an external texture.
    pub fn external() -> Self {
        Self { min_filter: MinFilter::Linear, wrap: [Wrap::ClampToEdge; 3], ..Self::default() }
    }

    /// The initial state of a multisample texture.
    pub fn nearest() -> Self {
        Self { min_filter: MinFilter::Nearest, mag_filter: Filter::Nearest, ..Self::default() }
    }

    pub fn suits_external_texture(&self) -> bool {
        self.min_filter.split().1.is_none() && self.wrap[..2] == [Wrap::ClampToEdge; 2]
    }

    /// Sets one parameter, for `glSamplerParameter*` or `glTexParameter*`.
    pub fn set(&mut self, name: u32, value: ParameterValue) -> Result {
        match name {
            gl::TEXTURE_MIN_FILTER => self.min_filter = value.to_enum("minification filter")?,
            gl::TEXTURE_MAG_FILTER => self.mag_filter = value.to_enum("magnification filter")?,
            gl::TEXTURE_WRAP_S => self.wrap[0] = value.to_enum("wrap mode")?,
            gl::TEXTURE_WRAP_T => self.wrap[1] = value.to_enum("wrap mode")?,
            gl::TEXTURE_WRAP_R => self.wrap[2] = value.to_enum("wrap mode")?,
            gl::TEXTURE_MIN_LOD => self.min_lod = value.scalar()?,
            gl::TEXTURE_MAX_LOD => self.max_lod = value.scalar()?,
            gl::TEXTURE_COMPARE_MODE => self.compare_mode = value.to_enum("comparison mode")?,
            gl::TEXTURE_COMPARE_FUNC => self.compare = value.to_enum("comparison function")?,
            gl::TEXTURE_BORDER_COLOR => self.border = value.color()?,
            gl::TEXTURE_SRGB_DECODE_EXT => self.srgb = value.to_enum("sRGB decoding mode")?,
            gl::TEXTURE_MAX_ANISOTROPY_EXT => {
                let limit: f32 = value.scalar()?;
                ensure!(limit >= 1.0, InvalidValue, "anisotropy {limit} is less than 1");
                self.max_anisotropy = limit;
            }
            _ => bail!(InvalidEnum, "{} is not a parameter that can be set", Name(name)),
        }
        Ok(())
    }

    pub fn get(&self, name: u32, color: BorderColorType) -> Result<Value> {
        Ok(match name {
            gl::TEXTURE_MIN_FILTER => self.min_filter.into(),
            gl::TEXTURE_MAG_FILTER => self.mag_filter.into(),
            gl::TEXTURE_WRAP_S => self.wrap[0].into(),
            gl::TEXTURE_WRAP_T => self.wrap[1].into(),
            gl::TEXTURE_WRAP_R => self.wrap[2].into(),
            gl::TEXTURE_MIN_LOD => self.min_lod.into(),
            gl::TEXTURE_MAX_LOD => self.max_lod.into(),
            gl::TEXTURE_COMPARE_MODE => self.compare_mode.into(),
            gl::TEXTURE_COMPARE_FUNC => self.compare.into(),
            gl::TEXTURE_MAX_ANISOTROPY_EXT => self.max_anisotropy.into(),
            gl::TEXTURE_SRGB_DECODE_EXT => self.srgb.into(),
            gl::TEXTURE_BORDER_COLOR => match color {
                BorderColorType::Float => Value::normalized(self.border.map(f32::from_bits)),
                BorderColorType::Signed => self.border.map(u32::cast_signed).into(),
                BorderColorType::Unsigned => self.border.into(),
            },
            _ => bail!(InvalidEnum, "{} is not a parameter of this object", Name(name)),
        })
    }

    #[inline]
    pub fn to_raster(self) -> Sampler {
        let (minify, mipmap) = self.min_filter.split();
        Sampler {
            magnify: self.mag_filter,
            minify,
            mipmap,
            wrap: self.wrap,
            min_lod: self.min_lod,
            max_lod: self.max_lod,
            max_anisotropy: self.max_anisotropy.min(MAX_ANISOTROPY),
            compare: (self.compare_mode != CompareMode::Off).then_some(self.compare),
            border: self.border,
            skips_srgb_decode: self.srgb == SrgbDecode::Skip,
        }
    }
}

impl Context {
    pub(super) fn find_sampler(&self, name: u32) -> Result<Handle<SamplerState>> {
        let sampler = self.shared.images.samplers.get_generated(name, SamplerState::default)?;
        sampler.ok_or_else(|| error!(InvalidOperation, "{name} is not the name of a sampler"))
    }

    pub fn gen_samplers(&mut self, count: usize, names: Output<u32>) -> Result {
        self.shared.images.samplers.generate(count, names)
    }

    pub fn delete_samplers(&mut self, count: usize, names: Input<u32>) -> Result {
        for sampler in self.shared.images.samplers.delete(count, names)? {
            self.images.units.all.iter_mut().for_each(|unit| unbind(&mut unit.sampler, &sampler));
        }
        Ok(())
    }

    pub fn is_sampler(&mut self, name: u32) -> bool {
        self.find_sampler(name).is_ok()
    }

    pub fn bind_sampler(&mut self, unit: u32, name: u32) -> Result {
        let units = self.images.units.all.len();
        ensure!((unit as usize) < units, InvalidValue, "unit {unit} is not below {units}");
        let sampler = (name != 0).then(|| self.find_sampler(name)).transpose()?;
        self.images.units.all[unit as usize].sampler = sampler;
        Ok(())
    }
}
