//! `glGet*` and `glGetString*`. Each module answers for its own state.

use crate::boundary::Output;
use crate::context::Context;
use crate::error::Result;
use crate::value::Value;
use crate::{active_profile, gl, limits};
use tegula_host::Lazy;

/// The results of `glGetString*`, which are null-terminated and live as long as the library.
struct Strings {
    version: String,
    language_version: String,
    all_extensions: String,
    extensions: Vec<String>,
}

static STRINGS: Lazy<Strings> = Lazy::new(|| {
    let (major, minor) = active_profile().version;
    Strings {
        version: format!("OpenGL ES {major}.{minor} Tegula {}\0", env!("CARGO_PKG_VERSION")),
        language_version: format!("OpenGL ES GLSL ES {major}.{minor}0\0"),
        all_extensions: active_profile().extensions.join(" ") + "\0",
        extensions: active_profile().extensions.iter().map(|name| format!("{name}\0")).collect(),
    }
});

macro_rules! getters {
    ($($method:ident($($index:ident)?) -> $ty:ty = $source:ident;)+) => {$(
        pub fn $method(&mut self, name: u32, $($index: u32,)? data: Output<$ty>) -> Result {
            self.$source(name $(, $index)?).map(|value| value.write(&data))
        }
    )+};
}

impl Context {
    getters! {
        get_booleanv() -> u8 = parameter;
        get_floatv() -> f32 = parameter;
        get_integerv() -> i32 = parameter;
        get_integer_64v() -> i64 = parameter;
        get_booleani_v(index) -> u8 = indexed_parameter;
        get_integeri_v(index) -> i32 = indexed_parameter;
        get_integer_64i_v(index) -> i64 = indexed_parameter;
    }

    pub fn get_string(&mut self, name: u32) -> Result<*const u8> {
        let text = match name {
            gl::VENDOR => "The Tegula project\0",
            gl::RENDERER => "Tegula\0",
            gl::VERSION => &STRINGS.version,
            gl::SHADING_LANGUAGE_VERSION => &STRINGS.language_version,
            gl::EXTENSIONS => &STRINGS.all_extensions,
            _ => bail!(InvalidEnum, "{} names no string", gl::Name(name)),
        };
        Ok(text.as_ptr())
    }

    pub fn get_stringi(&mut self, name: u32, index: u32) -> Result<*const u8> {
        ensure!(name == gl::EXTENSIONS, InvalidEnum, "{} names no list of strings", gl::Name(name));
        let index =
            limits::index_below(index, active_profile().extensions.len() as u32, "extension")?;
        Ok(STRINGS.extensions[index].as_ptr())
    }

    /// Answers a `glGet*` query by asking each module in turn.
    fn parameter(&mut self, name: u32) -> Result<Value> {
        (self.state.parameter(name))
            .or_else(|| self.enabled_parameter(name))
            .or_else(|| self.buffer_binding_parameter(name))
            .or_else(|| self.program_parameter(name))
            .or_else(|| self.transform_feedback_parameter(name))
            .or_else(|| self.debug.parameter(name))
            .or_else(|| self.context_parameter(name))
            .or_else(|| limits::parameter(name))
            .map_or_else(|| self.image_parameter(name), |value| Ok(Some(value)))?
            .ok_or_else(|| error!(InvalidEnum, "{} names no state", gl::Name(name)))
    }

    /// Answers a `glGet*i_v` query by asking each module.
    fn indexed_parameter(&mut self, name: u32, index: u32) -> Result<Value> {
        let answers = [
            self.indexed_buffer_parameter(name, index)?,
            self.vertex_binding_parameter(name, index)?,
            self.state.indexed_parameter(name, index)?,
            limits::indexed_parameter(name, index)?,
            self.image_indexed_parameter(name, index)?,
        ];
        let answer = answers.into_iter().flatten().next();
        answer.ok_or_else(|| error!(InvalidEnum, "{} names no indexed state", gl::Name(name)))
    }

    fn context_parameter(&self, name: u32) -> Option<Value> {
        let flag = |is_set: bool, bit: u32| if is_set { bit } else { 0 };
        Some(match name {
            gl::MAJOR_VERSION => active_profile().version.0.into(),
            gl::MINOR_VERSION => active_profile().version.1.into(),
            gl::NUM_EXTENSIONS => active_profile().extensions.len().into(),
            gl::CONTEXT_FLAGS => (flag(self.attributes.debug, gl::CONTEXT_FLAG_DEBUG_BIT)
                | flag(self.attributes.no_error, gl::CONTEXT_FLAG_NO_ERROR_BIT_KHR)
                | flag(self.attributes.robust_access, gl::CONTEXT_FLAG_ROBUST_ACCESS_BIT))
            .into(),
            gl::CONTEXT_ROBUST_ACCESS_EXT => self.attributes.robust_access.into(),
            gl::RESET_NOTIFICATION_STRATEGY if self.attributes.lose_context_on_reset => {
                gl::LOSE_CONTEXT_ON_RESET.into()
            }
            gl::RESET_NOTIFICATION_STRATEGY => gl::NO_RESET_NOTIFICATION.into(),
            gl::TIMESTAMP_EXT => crate::query::timestamp().into(),
            gl::GPU_DISJOINT_EXT => false.into(),
            gl::VERTEX_ARRAY_BINDING => self.vertex_arrays.bound.name().into(),
            _ => return None,
        })
    }
}
