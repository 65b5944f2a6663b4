//! The result of a link, with the state that a link resets.

use super::binary::Recipe;
use super::shader::Compiled;
use super::types::{element_count, words_of};
use super::uniforms::Uniforms;
use crate::error::Result;
use crate::limits::MAX_COMBINED_TEXTURES;
use std::ops::Range;
use std::sync::Arc;
use tegula_raster::FloatMode;
use tegula_shader::reflection::{BasicType, Reflection};
use tegula_shader::{LinkRequest, LinkedProgram};

gl_enum! {
    #[derive(Default)]
    pub enum CaptureMode {
        #[default]
        Interleaved = INTERLEAVED_ATTRIBS,
        Separate = SEPARATE_ATTRIBS,
    }
}

/// What the application sets before a link.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LinkSettings {
    pub attribute_bindings: Vec<(String, u32)>,
    pub captures: Vec<String>,
    pub capture_mode: CaptureMode,
}

pub struct Executable {
    pub code: Arc<tegula_raster::Program>,
    pub reflection: Reflection,
    /// One bit for each location that the vertex shader reads.
    pub attribute_mask: u32,
    /// For each transform feedback buffer, the words of a vertex's record that go there.
    pub capture_layout: Vec<Range<u32>>,
    pub uniforms: Uniforms,
    /// The binding point of each uniform block.
    pub block_bindings: Vec<u32>,
    pub(super) recipe: Recipe,
}

impl Executable {
    /// The error is the info log.
    pub(super) fn link(
        shaders: &[Arc<Compiled>],
        settings: &LinkSettings,
    ) -> std::result::Result<Self, String> {
        let _mode = FloatMode::enter();
        let LinkedProgram { code, reflection } = tegula_shader::link(&LinkRequest {
            shaders: &Vec::from_iter(shaders.iter().map(|shader| &shader.module)),
            attribute_bindings: &settings.attribute_bindings,
            captures: &settings.captures,
            separate_captures: settings.capture_mode == CaptureMode::Separate,
            separable: false,
        })?;
        let executable = code.graphics().ok_or("error: the program cannot draw\n")?;
        // A binary pins the locations that the linker chose, whatever a later linker would choose.
        let attribute_bindings = (reflection.attributes.iter())
            .filter_map(|attribute| Some((attribute.resource.name.clone(), attribute.location?)))
            .collect();
        let recipe = Recipe {
            sources: shaders.iter().map(|s| (s.module.stage(), Arc::clone(&s.source))).collect(),
            settings: LinkSettings { attribute_bindings, ..settings.clone() },
        };
        Ok(Self {
            code: Arc::new(tegula_raster::Program::new(executable)),
            attribute_mask: attribute_mask(&reflection),
            capture_layout: capture_layout(&reflection, settings.capture_mode),
            uniforms: Uniforms::new(&reflection),
            block_bindings: vec![0; reflection.uniform_blocks.len()],
            reflection,
            recipe,
        })
    }

    /// Samplers of different types must not share a texture unit (ES 3.2, section 7.9).
    #[inline]
    pub fn check_samplers(&mut self) -> Result {
        if self.uniforms.units_are_checked {
            return Ok(());
        }
        let mut types = [None; MAX_COMBINED_TEXTURES as usize];
        for (&unit, &ty) in self.uniforms.texture_units.iter().zip(&self.reflection.texture_slots) {
            ensure!(
                *types[unit as usize].get_or_insert(ty) == ty,
                InvalidOperation,
                "samplers of different types use texture unit {unit}"
            );
        }
        self.uniforms.units_are_checked = true;
        Ok(())
    }
}

fn attribute_mask(reflection: &Reflection) -> u32 {
    let mut mask = 0;
    for attribute in &reflection.attributes {
        if let (Some(first), BasicType::Numeric { columns, .. }) =
            (attribute.location, attribute.resource.ty)
        {
            mask |= ((1 << columns) - 1) << first;
        }
    }
    mask
}

fn capture_layout(reflection: &Reflection, mode: CaptureMode) -> Vec<Range<u32>> {
    let mut layout: Vec<Range<u32>> = Vec::new();
    for capture in &reflection.captures {
        let start = layout.last().map_or(0, |words| words.end);
        let end = start + words_of(capture.ty) * element_count(capture);
        match layout.last_mut() {
            Some(words) if mode == CaptureMode::Interleaved => words.end = end,
            _ => layout.push(start..end),
        }
    }
    layout
}
