//! The shape of a framebuffer without attachments (ES 3.2, section 9.2.1), and sample positions.

use super::{Framebuffer, FramebufferTarget};
use crate::boundary::Output;
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::images::storage::MAX_SAMPLES;
use crate::images::texture::MAX_ARRAY_LAYERS;
use tegula_raster::{MAX_EXTENT, sample_position};

/// The `GL_FRAMEBUFFER_DEFAULT_*` parameters.
#[derive(Clone, Copy, Debug, Default)]
pub struct DefaultParameters {
    pub width: u32,
    pub height: u32,
    pub layers: u32,
    pub samples: u32,
    /// This flag is only reported, since sample locations never vary.
    fixed_sample_locations: u32,
}

impl Framebuffer {
    /// Returns the field of a parameter, and the largest value that it accepts.
    fn parameter(&mut self, name: u32) -> Result<(&mut u32, u32)> {
        let defaults = &mut self.defaults;
        let found = match name {
            gl::FRAMEBUFFER_DEFAULT_WIDTH => (&mut defaults.width, MAX_EXTENT),
            gl::FRAMEBUFFER_DEFAULT_HEIGHT => (&mut defaults.height, MAX_EXTENT),
            gl::FRAMEBUFFER_DEFAULT_LAYERS => (&mut defaults.layers, MAX_ARRAY_LAYERS),
            gl::FRAMEBUFFER_DEFAULT_SAMPLES => (&mut defaults.samples, MAX_SAMPLES),
            gl::FRAMEBUFFER_DEFAULT_FIXED_SAMPLE_LOCATIONS => {
                (&mut defaults.fixed_sample_locations, 1)
            }
            _ => bail!(InvalidEnum, "{} is not a parameter of framebuffers", Name(name)),
        };
        ensure!(!self.is_default, InvalidOperation, "the default framebuffer is bound");
        Ok(found)
    }
}

impl Context {
    pub fn framebuffer_parameteri(
        &mut self,
        target: FramebufferTarget,
        name: u32,
        value: i32,
    ) -> Result {
        self.check_framebuffer_can_change(self.images.framebuffers.bound(target))?;
        let mut framebuffer = self.images.framebuffers.bound(target).lock();
        let (parameter, max) = framebuffer.parameter(name)?;
        let is_flag = name == gl::FRAMEBUFFER_DEFAULT_FIXED_SAMPLE_LOCATIONS;
        let stored = if is_flag { (value != 0).into() } else { value.cast_unsigned() };
        ensure!(stored <= max, InvalidValue, "{} is {value}, not from 0 to {max}", Name(name));
        *parameter = stored;
        framebuffer.status.expire();
        Ok(())
    }

    pub fn get_framebuffer_parameteriv(
        &mut self,
        target: FramebufferTarget,
        name: u32,
        value: Output<i32>,
    ) -> Result {
        let mut framebuffer = self.images.framebuffers.bound(target).lock();
        let (parameter, _max) = framebuffer.parameter(name)?;
        value.write(*parameter as i32);
        Ok(())
    }

    pub fn get_multisamplefv(&mut self, name: u32, index: u32, values: Output<f32>) -> Result {
        ensure!(
            name == gl::SAMPLE_POSITION,
            InvalidEnum,
            "{} is not GL_SAMPLE_POSITION",
            Name(name)
        );
        let samples = self.images.framebuffers.bound(FramebufferTarget::Draw).lock().samples();
        let Some(position) = sample_position(samples, index).filter(|_| samples != 0) else {
            bail!(InvalidValue, "sample {index} is not below {samples}");
        };
        values.write_all(position);
        Ok(())
    }
}
