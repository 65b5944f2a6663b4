//! The values and locations of the uniforms outside blocks.

use super::types::{element_count, type_enum, words_of};
use crate::error::Result;
use crate::gl;
use crate::limits::MAX_COMBINED_TEXTURES;
use crate::value::{Number, Value, Word};
use std::borrow::Cow;
use std::ops::Range;
use tegula_shader::reflection::{BasicType, Reflection, Scalar, Uniform, UniformStorage};

/// What one location stands for: a uniform, or one element of an array.
#[derive(Clone, Copy)]
struct Location {
    ty: BasicType,
    /// The index into `words`, or for a sampler into `texture_units`. For an image it is the image
    /// unit itself.
    offset: u32,
    /// The number of elements from this one to the array's end, or `None` outside arrays.
    elements_left: Option<u32>,
}

/// The shape of the values that a command sets.
#[derive(Clone, Copy)]
pub struct UniformShape {
    pub columns: u8,
    pub rows: u8,
    pub is_transposed: bool,
}

/// The values of a program's default uniform block.
pub struct Uniforms {
    pub words: Vec<u32>,
    /// The unit of each texture slot.
    pub texture_units: Vec<u32>,
    /// Whether `texture_units` has been validated since a unit last changed.
    pub(super) units_are_checked: bool,
    locations: Vec<Option<Location>>,
    inactive_locations: Vec<Range<u32>>,
}

impl Uniforms {
    pub(super) fn new(reflection: &Reflection) -> Self {
        let mut locations = Vec::new();
        for Uniform { resource, storage, location } in &reflection.uniforms {
            let Some(first) = location.map(|first| first as usize) else { continue };
            let count = element_count(resource);
            locations.resize(locations.len().max(first + count as usize), None);
            for (element, location) in (0..count).zip(&mut locations[first..]) {
                let offset = match *storage {
                    UniformStorage::Default { first_word } => {
                        first_word + element * words_of(resource.ty)
                    }
                    UniformStorage::Texture { first_slot } => first_slot + element,
                    UniformStorage::Image { first_slot } => {
                        reflection.image_units[(first_slot + element) as usize]
                    }
                    _ => continue,
                };
                let elements_left = resource.array_length.map(|length| length - element);
                *location = Some(Location { ty: resource.ty, offset, elements_left });
            }
        }
        Self {
            locations,
            inactive_locations: reflection.inactive_locations.clone(),
            words: vec![0; reflection.default_uniform_words as usize],
            texture_units: reflection.texture_units.clone(),
            units_are_checked: false,
        }
    }

    /// Looks up a location, and returns `None` if it is the explicit location of an inactive
    /// uniform. An application that declares its locations never asks which are active, so commands
    /// ignore those without an error, as on Mesa.
    #[inline]
    fn location(&self, location: i32) -> Result<Option<Location>> {
        let index = location.cast_unsigned();
        let found = self.locations.get(index as usize).copied().flatten();
        let is_declared =
            found.is_some() || self.inactive_locations.iter().any(|span| span.contains(&index));
        ensure!(is_declared, InvalidOperation, "no uniform is at location {location}");
        Ok(found)
    }

    /// Sets up to `count` elements. `read(n)` returns the first `n` components that the command
    /// passed.
    #[inline]
    pub(super) fn set<'a, T: Word>(
        &mut self,
        location: i32,
        shape: UniformShape,
        count: usize,
        read: impl FnOnce(usize) -> Result<Cow<'a, [T]>>,
    ) -> Result {
        if location == -1 {
            return Ok(());
        }
        let Some(Location { ty, offset, elements_left }) = self.location(location)? else {
            return Ok(());
        };
        ensure!(
            accepts(ty, T::SCALAR, shape),
            InvalidOperation,
            "the command does not fit a uniform of type {}",
            gl::Name(type_enum(ty))
        );
        let is_array = elements_left.is_some();
        ensure!(count <= 1 || is_array, InvalidOperation, "count is {count}, for what is no array");
        let values = read(count.min(elements_left.unwrap_or(1) as usize) * words_of(ty) as usize)?;
        let place = offset as usize..offset as usize + values.len();
        match ty {
            BasicType::Sampler(_) => self.set_units(place.start, bytemuck::cast_slice(&values))?,
            BasicType::Numeric { scalar: Scalar::Bool, .. } => {
                for (word, &value) in self.words[place].iter_mut().zip(values.iter()) {
                    *word = u32::from(value != T::from(false));
                }
            }
            _ if shape.is_transposed => {
                transpose(&mut self.words[place], bytemuck::cast_slice(&values), shape);
            }
            _ => self.words[place].copy_from_slice(bytemuck::cast_slice(&values)),
        }
        Ok(())
    }

    fn set_units(&mut self, first_slot: usize, units: &[u32]) -> Result {
        if let Some(unit) = units.iter().find(|&&unit| unit >= MAX_COMBINED_TEXTURES) {
            bail!(InvalidValue, "there is no texture unit {}", unit.cast_signed());
        }
        let slots = &mut self.texture_units[first_slot..][..units.len()];
        self.units_are_checked &= slots == units;
        slots.copy_from_slice(units);
        Ok(())
    }

    /// Returns the value at `location`, or `None` for an inactive uniform.
    pub(super) fn get(&self, location: i32) -> Result<Option<Value>> {
        Ok(self.location(location)?.map(|Location { ty, offset, .. }| match ty {
            BasicType::Sampler(_) => self.texture_units[offset as usize].into(),
            BasicType::Image(_) | BasicType::AtomicCounter => offset.into(),
            BasicType::Numeric { scalar, .. } => {
                let words = &self.words[offset as usize..][..words_of(ty) as usize];
                words.iter().map(|&word| Number::from_word(word, scalar)).collect()
            }
        }))
    }
}

/// Whether values of some shape and kind may be given to a uniform (ES 3.2, section 7.6.1).
#[inline]
fn accepts(ty: BasicType, given: Scalar, shape: UniformShape) -> bool {
    let (scalar, columns, rows) = match ty {
        BasicType::Numeric { scalar, columns, rows } => (scalar, columns, rows),
        BasicType::Sampler(_) => (Scalar::Int, 1, 1),
        BasicType::Image(_) | BasicType::AtomicCounter => return false,
    };
    (columns, rows) == (shape.columns, shape.rows) && (scalar == given || scalar == Scalar::Bool)
}

/// Copies row-major matrices to column-major ones.
fn transpose(target: &mut [u32], source: &[u32], shape: UniformShape) {
    let (columns, rows) = (usize::from(shape.columns), usize::from(shape.rows));
    for (target, source) in target.chunks_mut(columns * rows).zip(source.chunks(columns * rows)) {
        for (index, word) in target.iter_mut().enumerate() {
            *word = source[index % rows * columns + index / rows];
        }
    }
}
