//! The current attribute values, which an attribute reads while its array is disabled.

use super::attribute_index;
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::value::{Number, Value, Word};
use tegula_shader::reflection::Scalar;

#[derive(Clone, Copy)]
pub struct CurrentValue {
    pub words: [u32; 4],
    scalar: Scalar,
}

impl Default for CurrentValue {
    fn default() -> Self {
        Self::new::<f32>(&[])
    }
}

impl CurrentValue {
    /// Takes the components that are not given from (0, 0, 0, 1).
    fn new<T: Word>(given: &[T]) -> Self {
        let component = |n| given.get(n).copied().unwrap_or(T::from(n == 3)).to_word();
        Self { words: std::array::from_fn(component), scalar: T::SCALAR }
    }

    pub fn value(self) -> Value {
        self.words.map(|word| Number::from_word(word, self.scalar)).into()
    }
}

macro_rules! setters {
    ($($by_value:ident($($component:ident),+), $by_pointer:ident: [$ty:ty; $count:literal];)+) => {$(
        pub fn $by_value(&mut self, index: u32, $($component: $ty),+) -> Result {
            self.set_current_value(index, &[$($component),+])
        }

        pub fn $by_pointer(&mut self, index: u32, components: Input<$ty>) -> Result {
            self.set_current_value(index, &components.array::<$count>()?)
        }
    )+};
}

impl Context {
    setters! {
        vertex_attrib_1f(x), vertex_attrib_1fv: [f32; 1];
        vertex_attrib_2f(x, y), vertex_attrib_2fv: [f32; 2];
        vertex_attrib_3f(x, y, z), vertex_attrib_3fv: [f32; 3];
        vertex_attrib_4f(x, y, z, w), vertex_attrib_4fv: [f32; 4];
        vertex_attrib_i_4i(x, y, z, w), vertex_attrib_i_4iv: [i32; 4];
        vertex_attrib_i_4ui(x, y, z, w), vertex_attrib_i_4uiv: [u32; 4];
    }

    fn set_current_value<T: Word>(&mut self, index: u32, components: &[T]) -> Result {
        self.current_values[attribute_index(index)?] = CurrentValue::new(components);
        Ok(())
    }
}
