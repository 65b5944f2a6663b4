//! The slots in which a fragment shader takes its inputs and leaves its outputs.

use super::helper_invocations::differentiates;
use super::local_storage::LOCAL_STORAGE_WORDS;
use crate::base::MAX_COLOR_TARGETS;
use crate::shading::{Code, Slot};
use std::array::from_fn;
use tegula_shader::ir::{Executable, Input, Interpolation, Output};

#[derive(Debug)]
pub(crate) struct FragmentStage {
    pub code: Code,
    pub varyings: Vec<(Interpolation, [Option<Slot>; 4])>,
    pub frag_coord: [Option<Slot>; 4],
    /// The other inputs that follow from the primitive and the pixel.
    pub built_ins: Vec<(Input, Slot)>,
    /// The inputs that come from tile memory.
    pub fetches: Vec<(Input, Slot)>,
    /// The outputs for each colour target, or `None` for a target that the shader never writes.
    pub colors: [Option<[Slot; 4]>; MAX_COLOR_TARGETS],
    pub second_color: [Slot; 4],
    pub local_storage: [Option<Slot>; LOCAL_STORAGE_WORDS],
    pub depth: Option<Slot>,
    pub sample_mask: Option<Slot>,
    pub uses_centroid: bool,
    pub reads_frag_coord: bool,
    /// Whether the shader takes derivatives of what it fetches, or of `gl_HelperInvocation`.
    pub sees_helpers: bool,

    pub early_tests: bool,
    pub per_sample: bool,
}

impl FragmentStage {
    pub fn new(executable: &Executable) -> Self {
        let code = Code::new(&executable.fragment);
        let varying = |(group, &interpolation)| {
            (interpolation, from_fn(|at| code.input(Input::Varying((group * 4 + at) as u32))))
        };
        let color = |target: usize| {
            let output = |at: usize| Output::Color { target: target as u8, component: at as u8 };
            let slots: [_; 4] = from_fn(|at| code.output(output(at)));
            (slots != [None; 4]).then(|| slots.map(|slot| slot.unwrap_or(Slot::ZERO)))
        };
        let others = code
            .inputs
            .iter()
            .filter(|(input, _)| !matches!(input, Input::Varying(_) | Input::FragCoord(_)));
        let (fetches, built_ins) = others.partition(|(input, _)| is_fetched(*input));
        let differs_in_helpers = |input| is_fetched(input) || input == Input::HelperInvocation;
        let sees_helpers = code.inputs.iter().any(|&(input, _)| differs_in_helpers(input))
            && differentiates(&executable.fragment, differs_in_helpers);
        Self {
            varyings: executable.varyings.iter().enumerate().map(varying).collect(),
            frag_coord: from_fn(|at| code.input(Input::FragCoord(at as u8))),
            built_ins,
            fetches,
            colors: from_fn(color),
            second_color: from_fn(|at| code.output_or_zero(Output::SecondColor(at as u8))),
            local_storage: from_fn(|word| code.output(Output::LocalStorage(word as u8))),
            depth: code.output(Output::Depth).filter(|_| !executable.early_fragment_tests),
            sample_mask: code.output(Output::SampleMask),
            reads_frag_coord: code
                .inputs
                .iter()
                .any(|(input, _)| matches!(input, Input::FragCoord(_))),
            sees_helpers,
            uses_centroid: executable.varyings.contains(&Interpolation::Centroid),

            early_tests: executable.early_fragment_tests,
            per_sample: executable.per_sample,
            code,
        }
    }

    pub fn fetches_depth_or_stencil(&self) -> bool {
        self.reads(Input::LastDepth) || self.reads(Input::LastStencil)
    }

    pub fn reads(&self, input: Input) -> bool {
        self.code.input(input).is_some()
    }
}

fn is_fetched(input: Input) -> bool {
    use Input::*;
    matches!(input, LastColor { .. } | LastDepth | LastStencil | LocalStorage(_))
}
