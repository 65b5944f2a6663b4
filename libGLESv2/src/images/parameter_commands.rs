//! The typed variants of the commands that set and get parameters of textures and samplers.

use super::sampler::{BorderColorType, ParameterValue};
use super::texture::TextureType;
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;

macro_rules! setters {
    ($($texture:ident, $sampler:ident: $value:ty => $setting:expr;)+) => {
        impl Context {$(
            pub fn $texture(&mut self, ty: TextureType, name: u32, value: $value) -> Result {
                let mut texture = self.images.units.bound(ty).lock();
                texture.set_parameter(name, $setting(value))
            }

            pub fn $sampler(&mut self, sampler: u32, name: u32, value: $value) -> Result {
                self.find_sampler(sampler)?.lock().set(name, $setting(value))
            }
        )+}
    };
}

setters! {
    tex_parameteri, sampler_parameteri: i32 => ParameterValue::scalar_of;
    tex_parameterf, sampler_parameterf: f32 => ParameterValue::scalar_of;
    tex_parameteriv, sampler_parameteriv: Input<i32> => ParameterValue::Integers;
    tex_parameterfv, sampler_parameterfv: Input<f32> => ParameterValue::Floats;
    tex_parameter_iiv, sampler_parameter_iiv: Input<i32> => ParameterValue::Signed;
    tex_parameter_iuiv, sampler_parameter_iuiv: Input<u32> => ParameterValue::Unsigned;
}

macro_rules! getters {
    ($($texture:ident, $sampler:ident: $value:ty, $color:ident;)+) => {
        impl Context {$(
            pub fn $texture(&mut self, ty: TextureType, name: u32, out: Output<$value>) -> Result {
                let texture = self.images.units.bound(ty).lock();
                texture.parameter(name, BorderColorType::$color)?.write(&out);
                Ok(())
            }

            pub fn $sampler(&mut self, sampler: u32, name: u32, out: Output<$value>) -> Result {
                self.find_sampler(sampler)?.lock().get(name, BorderColorType::$color)?.write(&out);
                Ok(())
            }
        )+}
    };
}

getters! {
    get_tex_parameteriv, get_sampler_parameteriv: i32, Float;
    get_tex_parameterfv, get_sampler_parameterfv: f32, Float;
    get_tex_parameter_iiv, get_sampler_parameter_iiv: i32, Signed;
    get_tex_parameter_iuiv, get_sampler_parameter_iuiv: u32, Unsigned;
}
