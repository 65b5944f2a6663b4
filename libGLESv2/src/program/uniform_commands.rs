//! `glUniform*` and `glGetUniform*`.

use super::Executable;
use super::uniforms::{UniformShape, Uniforms};
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::object::Handle;
use std::borrow::Cow;

const fn vector(rows: u8) -> UniformShape {
    UniformShape { columns: 1, rows, is_transposed: false }
}

/// Declares a `glUniform*` command and the `glProgramUniform*` command that matches it.
macro_rules! command_pair {
    ($active:ident, $named:ident($($argument:ident: $ty:ty),+) => |$uniforms:ident| $set:expr) => {
        pub fn $active(&mut self, $($argument: $ty),+) -> Result {
            self.with_active_uniforms(|$uniforms| $set)
        }

        pub fn $named(&mut self, program: u32, $($argument: $ty),+) -> Result {
            self.with_linked(program, |Executable { uniforms: $uniforms, .. }| $set)
        }
    };
}

macro_rules! vectors {
    ($($active:ident, $named:ident($($component:ident),+): [$ty:ty; $rows:literal];)+) => {$(
        command_pair!($active, $named(location: i32, $($component: $ty),+) => |uniforms| {
            let values = [$($component),+];
            uniforms.set(location, vector($rows), 1, |_| Ok(Cow::Borrowed(&values[..])))
        });
    )+};
}

macro_rules! vector_arrays {
    ($($active:ident, $named:ident: [$ty:ty; $rows:literal];)+) => {$(
        command_pair!($active, $named(location: i32, count: usize, values: Input<$ty>) => |uniforms| {
            uniforms.set(location, vector($rows), count, |words| values.slice(words))
        });
    )+};
}

macro_rules! matrices {
    ($($active:ident, $named:ident: $columns:literal x $rows:literal;)+) => {$(
        command_pair!(
            $active, $named(location: i32, count: usize, is_transposed: bool, values: Input<f32>)
            => |uniforms| {
                let shape = UniformShape { columns: $columns, rows: $rows, is_transposed };
                uniforms.set(location, shape, count, |words| values.slice(words))
            }
        );
    )+};
}

macro_rules! getters {
    ($($method:ident, $bounded:ident: $ty:ty;)+) => {$(
        pub fn $method(&mut self, program: u32, location: i32, data: Output<$ty>) -> Result {
            self.$bounded(program, location, i32::MAX, data)
        }

        pub fn $bounded(
            &mut self,
            program: u32,
            location: i32,
            capacity: i32,
            data: Output<$ty>,
        ) -> Result {
            let value = self.with_linked(program, |linked| linked.uniforms.get(location))?;
            value.map_or(Ok(()), |value| value.write_bounded(capacity, &data))
        }
    )+};
}

impl Context {
    vectors! {
        uniform_1f, program_uniform_1f(x): [f32; 1];
        uniform_2f, program_uniform_2f(x, y): [f32; 2];
        uniform_3f, program_uniform_3f(x, y, z): [f32; 3];
        uniform_4f, program_uniform_4f(x, y, z, w): [f32; 4];
        uniform_1i, program_uniform_1i(x): [i32; 1];
        uniform_2i, program_uniform_2i(x, y): [i32; 2];
        uniform_3i, program_uniform_3i(x, y, z): [i32; 3];
        uniform_4i, program_uniform_4i(x, y, z, w): [i32; 4];
        uniform_1ui, program_uniform_1ui(x): [u32; 1];
        uniform_2ui, program_uniform_2ui(x, y): [u32; 2];
        uniform_3ui, program_uniform_3ui(x, y, z): [u32; 3];
        uniform_4ui, program_uniform_4ui(x, y, z, w): [u32; 4];
    }

    vector_arrays! {
        uniform_1fv, program_uniform_1fv: [f32; 1];
        uniform_2fv, program_uniform_2fv: [f32; 2];
        uniform_3fv, program_uniform_3fv: [f32; 3];
        uniform_4fv, program_uniform_4fv: [f32; 4];
        uniform_1iv, program_uniform_1iv: [i32; 1];
        uniform_2iv, program_uniform_2iv: [i32; 2];
        uniform_3iv, program_uniform_3iv: [i32; 3];
        uniform_4iv, program_uniform_4iv: [i32; 4];
        uniform_1uiv, program_uniform_1uiv: [u32; 1];
        uniform_2uiv, program_uniform_2uiv: [u32; 2];
        uniform_3uiv, program_uniform_3uiv: [u32; 3];
        uniform_4uiv, program_uniform_4uiv: [u32; 4];
    }

    matrices! {
        uniform_matrix_2fv, program_uniform_matrix_2fv: 2 x 2;
        uniform_matrix_2x3fv, program_uniform_matrix_2x3fv: 2 x 3;
        uniform_matrix_2x4fv, program_uniform_matrix_2x4fv: 2 x 4;
        uniform_matrix_3x2fv, program_uniform_matrix_3x2fv: 3 x 2;
        uniform_matrix_3fv, program_uniform_matrix_3fv: 3 x 3;
        uniform_matrix_3x4fv, program_uniform_matrix_3x4fv: 3 x 4;
        uniform_matrix_4x2fv, program_uniform_matrix_4x2fv: 4 x 2;
        uniform_matrix_4x3fv, program_uniform_matrix_4x3fv: 4 x 3;
        uniform_matrix_4fv, program_uniform_matrix_4fv: 4 x 4;
    }

    getters! {
        get_uniformfv, getn_uniformfv: f32;
        get_uniformiv, getn_uniformiv: i32;
        get_uniformuiv, getn_uniformuiv: u32;
    }

    #[inline]
    fn with_active_uniforms(&self, action: impl FnOnce(&mut Uniforms) -> Result) -> Result {
        let of_pipeline;
        let program = match &self.program {
            Some(program) => Some(&**program),
            None => {
                let pipeline = self.pipelines.bound.as_ref();
                of_pipeline =
                    pipeline.and_then(|pipeline| pipeline.lock().active.as_deref().cloned());
                of_pipeline.as_ref()
            }
        };
        let mut program = program.map(Handle::lock);
        match program.as_mut().and_then(|program| program.executable.as_mut()) {
            Some(executable) => action(&mut executable.uniforms),
            None => bail!(InvalidOperation, "no program is in use"),
        }
    }
}
