//! `glUniform*` and `glGetUniform*`.

use super::uniforms::{Shape, Uniforms};
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use std::borrow::Cow;

const fn vector(rows: u8) -> Shape {
    Shape { columns: 1, rows, is_transposed: false }
}

macro_rules! vectors {
    ($($by_value:ident($($component:ident),+), $by_pointer:ident: [$ty:ty; $rows:literal];)+) => {$(
        pub fn $by_value(&mut self, location: i32, $($component: $ty),+) -> Result {
            let values = [$($component),+];
            let read = |_| Ok(Cow::Borrowed(&values[..]));
            self.with_uniforms(|uniforms| uniforms.set(location, vector($rows), 1, read))
        }

        pub fn $by_pointer(&mut self, location: i32, count: usize, values: Input<$ty>) -> Result {
            let read = |words| values.slice(words);
            self.with_uniforms(|uniforms| uniforms.set(location, vector($rows), count, read))
        }
    )+};
}

macro_rules! matrices {
    ($($method:ident: $columns:literal x $rows:literal;)+) => {$(
        pub fn $method(
            &mut self,
            location: i32,
            count: usize,
            is_transposed: bool,
            values: Input<f32>,
        ) -> Result {
            let shape = Shape { columns: $columns, rows: $rows, is_transposed };
            self.with_uniforms(|uniforms| uniforms.set(location, shape, count, |n| values.slice(n)))
        }
    )+};
}

macro_rules! getters {
    ($($method:ident, $bounded:ident: $ty:ty;)+) => {$(
        pub fn $method(&mut self, program: u32, location: i32, data: Output<$ty>) -> Result {
            self.$bounded(program, location, i32::MAX, data)
        }

        pub fn $bounded(&mut self, program: u32, location: i32, room: i32, data: Output<$ty>) -> Result {
            self.with_linked(program, |linked| linked.uniforms.get(location))?.write_bounded(room, &data)
        }
    )+};
}

impl Context {
    vectors! {
        uniform_1f(x), uniform_1fv: [f32; 1];
        uniform_2f(x, y), uniform_2fv: [f32; 2];
        uniform_3f(x, y, z), uniform_3fv: [f32; 3];
        uniform_4f(x, y, z, w), uniform_4fv: [f32; 4];
        uniform_1i(x), uniform_1iv: [i32; 1];
        uniform_2i(x, y), uniform_2iv: [i32; 2];
        uniform_3i(x, y, z), uniform_3iv: [i32; 3];
        uniform_4i(x, y, z, w), uniform_4iv: [i32; 4];
        uniform_1ui(x), uniform_1uiv: [u32; 1];
        uniform_2ui(x, y), uniform_2uiv: [u32; 2];
        uniform_3ui(x, y, z), uniform_3uiv: [u32; 3];
        uniform_4ui(x, y, z, w), uniform_4uiv: [u32; 4];
    }

    matrices! {
        uniform_matrix_2fv: 2 x 2;
        uniform_matrix_2x3fv: 2 x 3;
        uniform_matrix_2x4fv: 2 x 4;
        uniform_matrix_3x2fv: 3 x 2;
        uniform_matrix_3fv: 3 x 3;
        uniform_matrix_3x4fv: 3 x 4;
        uniform_matrix_4x2fv: 4 x 2;
        uniform_matrix_4x3fv: 4 x 3;
        uniform_matrix_4fv: 4 x 4;
    }

    getters! {
        get_uniformfv, getn_uniformfv: f32;
        get_uniformiv, getn_uniformiv: i32;
        get_uniformuiv, getn_uniformuiv: u32;
    }

    #[inline]
    fn with_uniforms(&self, action: impl FnOnce(&mut Uniforms) -> Result) -> Result {
        let mut program = self.program.as_ref().map(|program| program.lock());
        match program.as_mut().and_then(|program| program.executable.as_mut()) {
            Some(executable) => action(&mut executable.uniforms),
            None => bail!(InvalidOperation, "no program is in use"),
        }
    }
}
