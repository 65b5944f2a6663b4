//! How a texture's bits become the components of a result.

use crate::format::{Channel, Encoding, Format, FormatInfo};
use crate::resource::Swizzle;

/// Where a component of the result comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ComponentSource {
    Channel(usize),
    Constant(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Decoding {
    /// The format, with its channels in the order that [`ComponentSource::Channel`] counts them.
    pub format: FormatInfo,
    pub family: FormatFamily,
}

/// Formats that share their kernels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormatFamily {
    Unorm8,
    Srgb8,
    Red,
    OneWord,
    TwoWords,
    /// The formats that have no specialised kernel.
    General,
}

impl FormatFamily {
    fn of(format: &FormatInfo) -> Self {
        match (format.encoding, format.channels.map(|channel| channel.bits), format.bytes) {
            (Encoding::Unorm, [8, ..], _) => Self::Unorm8,
            (Encoding::Srgb, ..) => Self::Srgb8,
            (Encoding::Unorm, [_, 0, ..], _) | (Encoding::Float, [32, 0, ..], 4) => Self::Red,
            (.., ..=4) => Self::OneWord,
            (.., 8) => Self::TwoWords,
            _ => Self::General,
        }
    }
}

/// Returns the format, or its stencil as a format of one integer channel.
pub fn sampled_aspect(format: Format, reads_stencil: bool) -> FormatInfo {
    let mut info = *format.info();
    if info.stencil.bits != 0 && (reads_stencil || !info.is_depth) {
        (info.channels[0], info.encoding, info.is_depth) = (info.stencil, Encoding::Uint, false);
    }
    info
}

impl Decoding {
    /// Returns the decoding of a format, and the source of each component after `swizzle`.
    pub fn new(stored: FormatInfo, swizzle: [Swizzle; 4]) -> (Self, [ComponentSource; 4]) {
        let mut decoding = Self { format: stored, family: FormatFamily::of(&stored) };
        // In the order of memory, BGRA needs no kernel of its own.
        if decoding.family == FormatFamily::Unorm8 {
            decoding.format.channels.sort_by_key(|channel| (channel.bits == 0, channel.offset));
        }
        let sources = swizzle.map(|swizzle| {
            let channel = stored.channels.get(swizzle as usize).filter(|channel| channel.bits != 0);
            match decoding.format.channels.iter().position(|ours| Some(ours) == channel) {
                Some(position) => ComponentSource::Channel(position),
                None if matches!(swizzle, Swizzle::Alpha | Swizzle::One) => {
                    ComponentSource::Constant(stored.one())
                }
                None => ComponentSource::Constant(0),
            }
        });
        (decoding, sources)
    }

    pub fn without_srgb(self) -> Self {
        if self.family != FormatFamily::Srgb8 {
            return self;
        }
        Self {
            format: FormatInfo { encoding: Encoding::Unorm, ..self.format },
            family: FormatFamily::Unorm8,
        }
    }

    /// Puts a border colour into this decoding's order of channels, and clamps it to their range
    /// (section 8.14.2).
    pub fn clamp_border(&self, stored: &FormatInfo, color: [u32; 4]) -> [u32; 4] {
        self.format.channels.map(|channel| {
            let component = stored.channels.iter().position(|&theirs| theirs == channel);
            clamp(stored.encoding, channel, component.map_or(0, |component| color[component]))
        })
    }
}

fn clamp(encoding: Encoding, channel: Channel, bits: u32) -> u32 {
    let signed_max = (channel.max() >> 1) as i32;
    let (low, high) = match (encoding, channel.bits) {
        (Encoding::Uint, _) => return bits.min(channel.max()),
        (Encoding::Sint, _) => return (bits as i32).clamp(-signed_max - 1, signed_max) as u32,
        (Encoding::Unorm | Encoding::Srgb, _) => (0.0, 1.0),
        (Encoding::Snorm, _) => (-1.0, 1.0),
        (Encoding::SharedExponent, _) => (0.0, 65408.0),
        (Encoding::Float, 10) => (0.0, 64512.0),
        (Encoding::Float, 11) => (0.0, 65024.0),
        (Encoding::Float, 16) => (-65504.0, 65504.0),
        (Encoding::Float, _) => return bits,
    };
    f32::from_bits(bits).max(low).min(high).to_bits()
}
