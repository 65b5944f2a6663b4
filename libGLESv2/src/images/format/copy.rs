//! Which formats `glCopyTex*` converts between (ES 3.2, section 8.6).

use super::InternalFormat;
use crate::error::Result;
use crate::gl::Name;
use std::iter::zip;

impl InternalFormat {
    /// Returns the effective format of a new image that is requested as `self` and copied from
    /// `source`.
    pub fn for_copy_of(self, source: &Self) -> Result<Self> {
        self.check_copy_from(source)?;
        let has_sizes = |format: &Self, fit: fn(u8, u8) -> bool| {
            zip(format.color_bits(), source.color_bits())
                .all(|(bits, source_bits)| bits == 0 || fit(bits, source_bits))
        };
        let format = if self.is_sized() {
            Some(self).filter(|format| has_sizes(format, |bits, source| bits == source))
        } else {
            Self::effective_formats(self.name)
                .map(|(_, format)| format)
                .filter(|_| source.color_bits().iter().all(|&bits| bits <= 8))
                .find(|format| has_sizes(format, |bits, source| bits >= source))
        };
        format.ok_or_else(|| {
            let (target, source) = (Name(self.name), Name(source.sized));
            error!(InvalidOperation, "{target} does not have the component sizes of {source}")
        })
    }

    pub fn check_copy_from(&self, source: &Self) -> Result {
        let adds_component = zip(self.color_bits(), source.color_bits())
            .any(|(bits, source_bits)| bits != 0 && source_bits == 0);
        let obstacle = if self.compression.is_some() {
            "it is compressed"
        } else if !self.is_color() {
            "it is not a colour format"
        } else if adds_component {
            "it has a component that the source lacks"
        } else if self.texels.info().encoding != source.texels.info().encoding {
            "their components are encoded differently"
        } else {
            return Ok(());
        };
        let (target, source) = (Name(self.name), Name(source.sized));
        bail!(InvalidOperation, "{target} cannot be copied from {source}: {obstacle}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl;

    fn copy(target: u32, source: u32) -> Option<u32> {
        let [target, source] = [target, source].map(|n| InternalFormat::uncompressed(n).unwrap());
        target.for_copy_of(&source).ok().map(|format| format.sized)
    }

    #[test]
    fn an_unsized_copy_takes_the_smallest_format_that_loses_nothing() {
        assert_eq!(copy(gl::RGB, gl::RGBA4), Some(gl::RGB565));
        assert_eq!(copy(gl::RGBA, gl::RGB5_A1), Some(gl::RGB5_A1));
        assert_eq!(copy(gl::LUMINANCE, gl::RGB565), Some(gl::LUMINANCE8_EXT));
        assert_eq!(copy(gl::RGB, gl::RGB10_A2), None);
        assert_eq!(copy(gl::ALPHA, gl::RGB10_A2), None);
    }

    #[test]
    fn a_copy_may_drop_components_and_change_nothing_else() {
        assert_eq!(copy(gl::RG8, gl::RGBA8), Some(gl::RG8));
        assert_eq!(copy(gl::ALPHA, gl::RGB8), None);
        assert_eq!(copy(gl::RGBA4, gl::RGBA8), None);
        assert_eq!(copy(gl::RGBA8, gl::SRGB8_ALPHA8), None);
        assert_eq!(copy(gl::R8I, gl::R8UI), None);
    }
}
