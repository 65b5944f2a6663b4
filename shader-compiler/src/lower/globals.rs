//! Gives each global variable its memory and its value on entry.

use std::rc::Rc;

use super::local_storage::LocalBlock;
use super::pointer::{AddressSpace, Indexing, OuterArray, Pointer};
use super::{Binding, Lowering};
use crate::builder::{Word, Words};
use crate::builtins::BuiltIn;
use crate::ir::{DrawValue, Expression, Input, Op, Space};
use crate::module::Global;
use crate::types::Storage;
use crate::types::layout::Layout;

impl<'a> Lowering<'a> {
    pub(super) fn bind(&mut self, global: &Global, binding: &Binding) -> Pointer<'a> {
        let block = |memory| {
            let outer = global.ty.is_array().then_some(OuterArray::Blocks);
            Pointer::with_layout(memory, Layout::of_block(global.decorations.packing), 0, outer)
        };
        let record = |memory, first_word, stride| {
            let outer = global.per_vertex.then_some(OuterArray::Vertices(stride));
            Pointer::with_layout(memory, Layout::TIGHT, first_word, outer)
        };
        match *binding {
            Binding::Uniform { first_word, ref handles } => {
                Pointer::new(AddressSpace::Uniform { first_word, handles: handles.clone() })
            }
            Binding::UniformBlock(first) => block(AddressSpace::UniformBlock(first)),
            Binding::StorageBlock(first) => block(AddressSpace::Writable(Space::Storage(first))),
            Binding::StageInput { first_word, stride } => {
                record(AddressSpace::StageInput, first_word, stride)
            }
            Binding::PatchMemory { first_word, stride } => {
                record(AddressSpace::Writable(Space::Shared), first_word, stride)
            }
            Binding::Inputs(ref words) => self.inputs(global, words),
            Binding::FetchedColors { first_target } => {
                let colors = last_colors(global, first_target).into_iter();
                self.private(global, &Vec::from_iter(colors.map(|it| self.builder.compute(it))))
            }
            _ => self.bind_by_storage(global),
        }
    }

    fn bind_by_storage(&mut self, global: &Global) -> Pointer<'a> {
        match (global.storage, &global.initial, global.built_in) {
            (Storage::Constant, Some(words), _) => {
                Pointer::new(AddressSpace::Constants(words.clone()))
            }
            (Storage::Shared, ..) => {
                let start = self.shared_words;
                self.shared_words = start.saturating_add(global.ty.words());
                Pointer::with_layout(
                    AddressSpace::Writable(Space::Shared),
                    Layout::TIGHT,
                    start,
                    None,
                )
            }
            (Storage::PixelLocal, ..) => Pointer::new(AddressSpace::PixelLocal(Rc::new(
                LocalBlock::new(self.builder, global),
            ))),
            (Storage::Input | Storage::Uniform, _, Some(variable)) => {
                match system_value(variable, global) {
                    Some(words) => self.inputs(global, &words),
                    None => self.private(global, &self.computed_value(variable)),
                }
            }
            (_, initial, _) => {
                let words = initial.iter().flat_map(|words| words.iter().map(|&bits| bits.into()));
                self.private(global, &Vec::from_iter(words))
            }
        }
    }

    /// Allocates private memory for a variable. The words that `initial` leaves out are zero.
    fn private(&self, global: &Global, initial: &[Word<'a>]) -> Pointer<'a> {
        let pointer =
            Pointer::allocate(self.builder, &global.ty, Indexing::dynamic_if(global.indexed));
        pointer.store(self.builder, &global.ty, initial);
        pointer
    }

    fn inputs(&self, global: &Global, words: &[Expression]) -> Pointer<'a> {
        let compute = |&word: &Expression| self.builder.compute(word);
        let copy = global
            .indexed
            .then(|| self.private(global, &Vec::from_iter(words.iter().map(compute))));
        let copy = copy.and_then(|copy| match copy.memory {
            AddressSpace::Array(array) => Some(array),
            _ => None,
        });
        Pointer::new(AddressSpace::Inputs { words: words.into(), copy })
    }

    /// Computes a built-in input that is derived from others. Any other input returns no words, and
    /// so starts as zero.
    fn computed_value(&self, variable: BuiltIn) -> Words<'a> {
        let input = |input| self.builder.compute(Expression::Input(input));
        let size = self.module.layout.local_size.unwrap_or([1; 3]);
        let local_id = || {
            let mut rest = input(Input::LocalInvocationIndex);
            let [x, y] = [size[0], size[1]].map(|size| {
                let quotient = match size.is_power_of_two() {
                    true => rest >> size.ilog2(),
                    false => Word::apply(Op::UDiv, &[rest, size.into()]),
                };
                let remainder = rest.isub(quotient.imul(size));
                rest = quotient;
                remainder
            });
            vec![x, y, rest]
        };
        match variable {
            BuiltIn::DepthRange => {
                let [near, far] = [DrawValue::DepthNear, DrawValue::DepthFar]
                    .map(|value| self.builder.compute(Expression::DrawValue(value)));
                vec![near, far, far - near]
            }
            BuiltIn::LocalInvocationId => local_id(),
            BuiltIn::GlobalInvocationId => {
                let axes = (0..).zip(size).zip(local_id());
                axes.map(|((axis, size), local)| {
                    input(Input::WorkGroupId(axis)).imul(size).iadd(local)
                })
                .collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Returns the words of a built-in variable that the pipeline supplies directly.
fn system_value(variable: BuiltIn, global: &Global) -> Option<Vec<Expression>> {
    let word = |component: u8| {
        Some(Expression::Input(match variable {
            BuiltIn::VertexId => Input::VertexId,
            BuiltIn::InstanceId => Input::InstanceId,
            BuiltIn::ViewId => Input::ViewId,
            BuiltIn::PrimitiveId | BuiltIn::PrimitiveIdIn => Input::PrimitiveId,
            BuiltIn::InvocationId => Input::InvocationId,
            BuiltIn::TessCoord => Input::TessCoord(component),
            BuiltIn::FragCoord => Input::FragCoord(component),
            BuiltIn::PointCoord => Input::PointCoord(component),
            BuiltIn::FrontFacing => Input::FrontFacing,
            BuiltIn::HelperInvocation => Input::HelperInvocation,
            BuiltIn::SampleId => Input::SampleId,
            BuiltIn::SamplePosition => Input::SamplePosition(component),
            BuiltIn::SampleMaskIn => Input::SampleMask,
            BuiltIn::LastFragDepth => Input::LastDepth,
            BuiltIn::LastFragStencil => Input::LastStencil,
            BuiltIn::LocalInvocationIndex => Input::LocalInvocationIndex,
            BuiltIn::WorkGroupId => Input::WorkGroupId(component),
            BuiltIn::NumSamples => return Some(Expression::DrawValue(DrawValue::SampleCount)),
            BuiltIn::PatchVertices => {
                return Some(Expression::DrawValue(DrawValue::PatchVertices));
            }
            BuiltIn::NumWorkGroups => {
                return Some(Expression::DrawValue(DrawValue::NumWorkGroups(component)));
            }
            _ => return None,
        }))
    };
    match variable {
        BuiltIn::LastFragData | BuiltIn::LastFragColor => Some(last_colors(global, 0)),
        _ => (0..global.ty.words()).map(|component| word(component as u8)).collect(),
    }
}

/// Returns the framebuffer's colours at the locations that the variable covers, from `first` on.
fn last_colors(global: &Global, first: u32) -> Vec<Expression> {
    let size = global.ty.innermost().words();
    let color = |word: u32| Input::LastColor {
        target: (first + word / size) as u8,
        component: (word % size) as u8,
    };
    (0..global.ty.words()).map(|word| Expression::Input(color(word))).collect()
}
