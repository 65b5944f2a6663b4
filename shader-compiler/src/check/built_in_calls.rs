//! The rules for calls to built-in functions that go beyond the types of the arguments.

use super::{Checker, Operand, OperandKind, Place, Result, Root, ensure};
use crate::builtins::{Definition, Direction, Effect, Overload};
use crate::limits::{MAX_TEXEL_OFFSET, MIN_TEXEL_OFFSET};
use crate::module::Global;
use crate::options::Stage;
use crate::types::{Decorations, Storage, Type};

impl Checker<'_> {
    pub(super) fn check_built_in_call(
        &self,
        name: &str,
        overload: &Overload,
        arguments: &[&Operand],
    ) -> Result {
        self.ensure_available(overload.availability, format_args!("`{name}`"))?;
        for (argument, (direction, ty)) in arguments.iter().zip(&overload.parameters) {
            if *direction == Direction::Constant {
                check_constant(name, overload.definition, argument, ty)?;
            }
        }
        let &Definition::Effect(effect) = overload.definition else { return Ok(()) };
        let place = arguments.first().and_then(|first| first.place());
        let storage = place.and_then(|place| self.global_of(place)).map(|global| global.storage);
        let Decorations { access, format, .. } =
            place.map(|place| place.decorations).unwrap_or_default();
        match effect {
            Effect::ImageAtomic(_) => {
                let is_word = format.is_none_or(|format| format.bits == [32]);
                ensure!(is_word, "`{name}` needs an image of format `r32i`, `r32ui` or `r32f`");
            }
            Effect::Atomic(_) => {
                let is_memory = matches!(storage, Some(Storage::BufferBlock | Storage::Shared));
                ensure!(is_memory, "`{name}` needs a buffer variable or a shared variable");
            }
            Effect::Interpolate(_) => {
                let is_whole = place.is_some_and(|place| !place.is_selected);
                ensure!(
                    storage == Some(Storage::Input) && is_whole,
                    "`{name}` needs an input, or an element of an array of inputs"
                );
            }
            Effect::Barrier if self.stage == Stage::TessControl => {
                ensure!(
                    self.function.is_unconditional_in_main(),
                    "a control shader can call `barrier` only in `main`, outside control flow and before `return`"
                );
            }
            _ => {}
        }
        let is_atomic = matches!(effect, Effect::Atomic(_) | Effect::ImageAtomic(_));
        let reads = is_atomic || matches!(effect, Effect::ImageLoad);
        let writes = is_atomic || matches!(effect, Effect::ImageStore);
        ensure!(!(reads && access.write_only), "`{name}` reads what is `writeonly`");
        ensure!(!(writes && access.read_only), "`{name}` writes what is `readonly`");
        Ok(())
    }

    pub(super) fn global_of(&self, place: &Place) -> Option<&Global> {
        match place.root {
            Root::Global(global) => Some(&self.module.globals[global.index()]),
            Root::Local(_) => None,
        }
    }
}

impl Operand {
    pub(super) fn place(&self) -> Option<&Place> {
        match &self.kind {
            OperandKind::Place(place) => Some(place),
            _ => None,
        }
    }
}

/// Checks a constant argument, which is a texel offset or the component that is gathered.
fn check_constant(name: &str, definition: &Definition, argument: &Operand, ty: &Type) -> Result {
    let (what, range) = match definition {
        _ if *ty == Type::INT => ("component", 0..=3),
        // Past the limits only the result is undefined (ES 3.2, section 8.14.1).
        Definition::Gather => ("offset", i32::MIN..=i32::MAX),
        _ => ("offset", MIN_TEXEL_OFFSET..=MAX_TEXEL_OFFSET),
    };
    let Some(words) = argument.words() else {
        return Err(format!("the {what} of `{name}` must be a constant expression"));
    };
    ensure!(
        words.iter().all(|word| range.contains(&word.cast_signed())),
        "the {what} of `{name}` must be from {} to {}",
        range.start(),
        range.end()
    );
    Ok(())
}
