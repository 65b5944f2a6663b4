//! Lowers the texture functions to the IR's lookups.

use super::Definition;
use crate::builder::{Argument, Builder, Word, Words, float};
use crate::ir::{Dimension, Expression, Lod, Lookup, Sample, Statement};
use crate::limits::{MAX_GATHER_OFFSET, MIN_GATHER_OFFSET};
use crate::options::Stage;
use crate::reflection::BasicType;
use crate::types::Type;

/// The arguments that follow the coordinates and choose the level of detail.
#[derive(Clone, Copy, Debug)]
pub enum LodArgument {
    /// The function has no such argument, except for an optional bias after the offset.
    Implicit,
    Explicit,
    Gradient,
    Fetch,
}

/// Whether the coordinates are divided, as the `Proj` functions ask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Projection {
    None,
    ByLastCoordinate,
}

#[derive(Clone, Copy, Debug)]
pub struct LookupForm {
    lod: LodArgument,
    projection: Projection,
}

pub const fn plain(lod: LodArgument) -> Definition {
    Definition::Texture(LookupForm { lod, projection: Projection::None })
}

pub const fn projective(lod: LodArgument) -> Definition {
    Definition::Texture(LookupForm { lod, projection: Projection::ByLastCoordinate })
}

/// Extends a list to three words by repeating the first.
fn padded<'b>(words: &[Word<'b>]) -> [Word<'b>; 3] {
    [0, 1, 2].map(|index| *words.get(index).unwrap_or(&words[0]))
}

/// A call whose sampler and coordinates have been read. `rest` holds the remaining arguments.
struct LookupCall<'a, 'b> {
    slot: Word<'b>,
    lookup: Lookup<Word<'b>>,
    rest: &'a [Argument<'b>],
}

impl<'a, 'b> LookupCall<'a, 'b> {
    fn read(arguments: &'a [Argument<'b>], projection: Projection) -> Option<Self> {
        let [texture, position, rest @ ..] = arguments else { return None };
        let Type::Basic(BasicType::Sampler(sampler)) = texture.ty else { return None };
        let (mut position, mut rest) = (position.words.clone(), rest);
        if projection == Projection::ByLastCoordinate {
            let scale = float(1.0) / position.pop()?;
            position.iter_mut().for_each(|coordinate| *coordinate = *coordinate * scale);
        }
        let count = match sampler.dimension {
            Dimension::Buffer => 1,
            Dimension::D2 | Dimension::D2Multisample => 2,
            Dimension::CubeArray => 4,
            _ => 3,
        };
        // The reference follows the coordinates, in their vector or as the next argument.
        if sampler.shadow && position.len() == count {
            position.push(rest.split_off_first()?.at(0));
        }
        let lookup = Lookup {
            dimension: sampler.dimension,
            coordinates: padded(&position[..count]),
            layer: (count == 4).then(|| position[3]),
            lod: Lod::Implicit,
            reference: sampler.shadow.then(|| position[count]),
            offset: [0; 3],
        };
        Some(Self { slot: texture.at(0), lookup, rest })
    }

    /// Takes the last argument, if it has this type.
    fn take_last(&mut self, ty: &Type) -> Option<Word<'b>> {
        self.rest.last().filter(|last| last.ty == *ty)?;
        Some(self.rest.split_off_last()?.at(0))
    }

    fn sample(&self, builder: &'b Builder, components: usize) -> Words<'b> {
        let results =
            [0, 1, 2, 3].map(|component| (component < components).then(|| builder.new_value()));
        let (slot, lookup) =
            (builder.value(self.slot), self.lookup.map(|word| builder.value(word)));
        builder.push(Statement::Sample(Box::new(Sample { slot, lookup, results })));
        results.into_iter().flatten().map(|value| Word::Value(builder, value)).collect()
    }
}

impl LookupForm {
    pub fn lower<'b>(
        self,
        builder: &'b Builder,
        stage: Stage,
        arguments: &[Argument<'b>],
    ) -> Option<Words<'b>> {
        let mut call = LookupCall::read(arguments, self.projection)?;
        call.lookup.lod = match self.lod {
            LodArgument::Implicit if stage != Stage::Fragment => Lod::Explicit(Word::ZERO),
            LodArgument::Implicit => call.take_last(&Type::FLOAT).map_or(Lod::Implicit, Lod::Bias),
            LodArgument::Explicit => Lod::Explicit(call.rest.split_off_first()?.at(0)),
            LodArgument::Fetch => {
                Lod::Fetch(call.rest.split_off_first().map_or(Word::ZERO, |level| level.at(0)))
            }
            LodArgument::Gradient => {
                let (x, y) = (call.rest.split_off_first()?, call.rest.split_off_first()?);
                Lod::Gradient { x: padded(&x.words), y: padded(&y.words) }
            }
        };
        for (texels, word) in
            call.lookup.offset.iter_mut().zip(call.rest.iter().flat_map(|last| &last.words))
        {
            *texels = word.constant()? as i8;
        }
        Some(call.sample(builder, if call.lookup.reference.is_some() { 1 } else { 4 }))
    }
}

pub fn gather<'b>(builder: &'b Builder, arguments: &[Argument<'b>]) -> Option<Words<'b>> {
    let mut call = LookupCall::read(arguments, Projection::None)?;
    let component = call.take_last(&Type::INT).unwrap_or(Word::ZERO).constant()? as u8;
    let offsets = call.rest.first().map_or(&[Word::ZERO; 2][..], |offsets| &offsets.words);
    let mut gather = |offset: &[Word<'b>; 2]| {
        let range = MIN_GATHER_OFFSET..=MAX_GATHER_OFFSET;
        let small =
            offset.map(|word| word.constant().map(u32::cast_signed).filter(|x| range.contains(x)));
        (call.lookup.offset, call.lookup.lod) = match small {
            [Some(x), Some(y)] => ([x as i8, y as i8, 0], Lod::Gather { component, offset: None }),
            _ => ([0; 3], Lod::Gather { component, offset: Some(*offset) }),
        };
        call.sample(builder, 4)
    };
    Some(match offsets.as_chunks().0 {
        [only] => gather(only),
        // Each offset gives the texel (i0, j0), which a gather returns last.
        several => several.iter().map(|offset| gather(offset)[3]).collect(),
    })
}

/// Returns three extents, of which the caller takes as many as its result type has.
pub fn size<'b>(builder: &'b Builder, arguments: &[Argument<'b>]) -> Option<Words<'b>> {
    let slot = builder.value(arguments.first()?.at(0));
    let level = builder.value(arguments.get(1).map_or(Word::ZERO, |level| level.at(0)));
    let size = |component| builder.compute(Expression::TextureSize { slot, level, component });
    Some((0..3).map(size).collect())
}
