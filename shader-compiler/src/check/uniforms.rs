//! Uniforms of the default block, with the rules for images and atomic counters: GLSL ES 3.20,
//! sections 4.4.5 to 4.4.7.

use std::ops::Range;

use super::qualifiers::{Qualifier as Q, Qualifiers};
use super::{Checker, Result, ensure};
use crate::limits::{
    MAX_ATOMIC_COUNTER_BINDINGS, MAX_ATOMIC_COUNTER_BUFFER_BYTES, MAX_COMBINED_TEXTURES,
    MAX_IMAGE_UNITS,
};
use crate::module::Global;
use crate::options::Version;
use crate::reflection::{BasicType, SamplerType};
use crate::types::formats::usage;
use crate::types::{Decorations, Type};

/// The byte ranges of the atomic counters that have been declared at one binding.
#[derive(Clone, Default)]
pub struct CounterBinding {
    next_offset: u32,
    taken: Vec<Range<u32>>,
}

/// Checks a binding against `limit`. An array takes one binding for each of its `count` elements.
pub fn ensure_bindings(decorations: &Decorations, count: u32, limit: u32) -> Result {
    let end = decorations.binding.map_or(0, |first| first.saturating_add(count));
    ensure!(end <= limit, "binding {} is past the limit of {limit} bindings", end - 1);
    Ok(())
}

impl Checker<'_> {
    pub(super) fn check_uniform(
        &mut self,
        uniform: &mut Global,
        qualifiers: &Qualifiers,
    ) -> Result {
        let count = uniform.ty.elements();
        let (more, subject): (&[Q], _) = match *uniform.ty.innermost() {
            Type::Basic(BasicType::AtomicCounter) => {
                uniform.decorations.offset = Some(self.place_counters(qualifiers, count)?);
                return Ok(());
            }
            Type::Basic(BasicType::Sampler(_)) => {
                ensure_bindings(&uniform.decorations, count, MAX_COMBINED_TEXTURES)?;
                (&[Q::Binding], "a sampler")
            }
            Type::Basic(BasicType::Image(image)) => {
                ensure_bindings(&uniform.decorations, count, MAX_IMAGE_UNITS)?;
                check_image(uniform, image)?;
                (&[Q::Binding, Q::Format, Q::Memory], "an image")
            }
            _ => (&[], "a uniform"),
        };
        if qualifiers.has(Q::Location) {
            self.require(Version::Es310, "the location of a uniform")?;
        }
        qualifiers
            .permit(&[&[Q::Uniform, Q::Precision, Q::Precise, Q::Location], more].concat(), subject)
    }

    /// Places `count` atomic counters, and returns the offset of the first. A declaration without a
    /// name has no counters, and only sets the offset of the next.
    pub(super) fn place_counters(&mut self, qualifiers: &Qualifiers, count: u32) -> Result<u32> {
        qualifiers
            .permit(&[Q::Uniform, Q::Precision, Q::Binding, Q::Offset], "an atomic counter")?;
        let decorations = &qualifiers.decorations;
        let binding = decorations.binding.ok_or("an atomic counter needs a binding")?;
        ensure_bindings(decorations, 1, MAX_ATOMIC_COUNTER_BINDINGS)?;
        let CounterBinding { next_offset, taken } = self.counters.entry(binding).or_default();
        let start = decorations.offset.unwrap_or(*next_offset);
        let end = start.saturating_add(count * 4);
        ensure!(start.is_multiple_of(4), "the offset of an atomic counter must be a multiple of 4");
        ensure!(
            end <= MAX_ATOMIC_COUNTER_BUFFER_BYTES,
            "atomic counters exceed the limit of {MAX_ATOMIC_COUNTER_BUFFER_BYTES} bytes in a buffer"
        );
        if count > 0 {
            let overlaps = taken.iter().any(|other| other.start < end && start < other.end);
            ensure!(!overlaps, "atomic counters overlap at binding {binding}");
            taken.push(start..end);
        }
        *next_offset = end;
        Ok(start)
    }
}

fn check_image(Global { name, ty, decorations, .. }: &Global, image: SamplerType) -> Result {
    let format = decorations.format.ok_or_else(|| format!("image `{name}` needs a format"))?;
    ensure!(
        format.usage & usage::IMAGE != 0 && format.scalar() == image.result,
        "`{}` is not a format for `{ty}`",
        format.name
    );
    ensure!(
        format.bits == [32] || decorations.access.read_only || decorations.access.write_only,
        "an image of format `{}` must be `readonly` or `writeonly`",
        format.name
    );
    Ok(())
}
