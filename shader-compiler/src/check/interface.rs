//! Inputs and outputs: GLSL ES 3.20, sections 4.3.4, 4.3.6 and 4.8.

use super::emit::ensure_fits;
use super::qualifiers::{Qualifier as Q, Qualifiers};
use super::scope::Symbol;
use super::{Checker, Result, ensure};
use crate::builtins::{self, BuiltIn};
use crate::limits::{MAX_DRAW_BUFFERS, MAX_PATCH_VERTICES, MAX_VERTEX_ATTRIBUTES};
use crate::module::{Global, Primitive};
use crate::options::{Stage, Version};
use crate::types::{Decorations, Storage, Type, UNSIZED};

impl Checker<'_> {
    /// Declares a global variable that has a storage qualifier other than `const`.
    pub(super) fn interface_variable(
        &mut self,
        name: &str,
        ty: Type,
        qualifiers: &Qualifiers,
    ) -> Result {
        let storage = self.interface_storage(qualifiers)?;
        let precision = self.precision(&ty, qualifiers)?;
        let decorations =
            Decorations { precision, fetches: qualifiers.has(Q::InOut), ..qualifiers.decorations };
        let mut global = Global::new(name, ty, storage, decorations);
        self.size_per_vertex(&mut global)?;
        let ty = &global.ty;
        ensure!(!ty.is_unsized(), "`{name}` needs a size");
        ensure_fits(ty)?;
        ensure!(
            storage == Storage::Uniform || !ty.contents().opaque,
            "`{name}` is of an opaque type, so it must be a uniform"
        );
        match (storage, self.stage) {
            (Storage::Uniform, _) => self.check_uniform(&mut global, qualifiers)?,
            (Storage::Shared, _) => {
                qualifiers.permit(
                    &[Q::Shared, Q::Precision, Q::Precise, Q::Memory],
                    "a shared variable",
                )?;
            }
            (Storage::Input, Stage::Vertex) => self.check_attribute(ty, qualifiers)?,
            (Storage::Output, Stage::Fragment) => self.check_fragment_output(ty, qualifiers)?,
            _ => {
                self.check_varying(ty, qualifiers, storage)?;
                let nesting = ty.contents().depth - u32::from(global.per_vertex);
                let is_allowed = nesting <= 1 && !(self.is_es100() && ty.as_struct().is_some());
                ensure!(is_allowed, "a varying cannot be `{ty}`");
            }
        }
        // An `inout` output is always active: if nothing writes it, it keeps its value on entry.
        global.active = decorations.fetches;
        let global = self.add_global(global);
        self.scopes.declare(name, Symbol::Global(global))
    }

    fn interface_storage(&self, qualifiers: &Qualifiers) -> Result<Storage> {
        let vertex = self.stage == Stage::Vertex;
        ensure!(
            !qualifiers.has(Q::Buffer) && !qualifiers.has(Q::PixelLocal),
            "buffer variables and pixel local variables must be members of a block"
        );
        if qualifiers.has(Q::Uniform) {
            return Ok(Storage::Uniform);
        }
        if qualifiers.has(Q::Shared) {
            ensure!(self.stage == Stage::Compute, "only a compute shader has `shared` variables");
            return Ok(Storage::Shared);
        }
        if qualifiers.has(Q::Attribute) {
            ensure!(vertex, "only a vertex shader has attributes");
            return Ok(Storage::Input);
        }
        if qualifiers.has(Q::Varying) {
            return Ok(if vertex { Storage::Output } else { Storage::Input });
        }
        self.require(Version::Es300, "a global `in`, `out` or `inout`")?;
        ensure!(
            self.stage != Stage::Compute,
            "a compute shader has no inputs or outputs of its own"
        );
        if qualifiers.has(Q::InOut) {
            self.ensure_available(builtins::FETCH, "a global `inout`")?;
        }
        Ok(if qualifiers.has(Q::In) { Storage::Input } else { Storage::Output })
    }

    /// Returns how many vertices the inputs or outputs of this stage cover. The count is `None` if
    /// they are not arrays, and [`UNSIZED`] if the layout that gives it is missing.
    fn vertex_count(&self, storage: Storage) -> Option<u32> {
        let layout = &self.module.layout;
        match (self.stage, storage) {
            (Stage::TessControl | Stage::TessEvaluation, Storage::Input) => {
                Some(MAX_PATCH_VERTICES)
            }
            (Stage::TessControl, Storage::Output) => {
                Some(layout.output_vertices.unwrap_or(UNSIZED))
            }
            (Stage::Geometry, Storage::Input) => {
                Some(layout.input.map_or(UNSIZED, Primitive::vertices))
            }
            _ => None,
        }
    }

    /// Checks or fills in the outermost size, if the variable has one element for each vertex.
    pub(super) fn size_per_vertex(&self, global: &mut Global) -> Result {
        let Some(count) = self.vertex_count(global.storage).filter(|_| !global.decorations.patch)
        else {
            return Ok(());
        };
        let name = &global.name;
        let Type::Array(element, declared) = &global.ty else {
            return Err(format!("`{name}` must be an array, with an element for each vertex"));
        };
        let length = match (*declared, count) {
            // The linker refuses a shader without the layout.
            (UNSIZED, UNSIZED) => MAX_PATCH_VERTICES,
            (UNSIZED, length) | (length, UNSIZED) => length,
            (declared, _) => {
                ensure!(
                    declared == count,
                    "`{name}` must have {count} elements, one for each vertex"
                );
                count
            }
        };
        (global.ty, global.per_vertex) = (Type::Array(element.clone(), length), true);
        Ok(())
    }

    fn check_attribute(&self, ty: &Type, qualifiers: &Qualifiers) -> Result {
        let permitted = [Q::Attribute, Q::In, Q::Precision, Q::Precise, Q::Location];
        qualifiers.permit(&permitted, "a vertex input")?;
        let contents = ty.contents();
        let is_allowed = !(contents.booleans || (contents.integers && self.is_es100()));
        let Some(shape) = ty.shape().filter(|_| is_allowed) else {
            return Err(format!("a vertex input cannot be `{ty}`"));
        };
        ensure_locations(qualifiers, shape.columns.into(), MAX_VERTEX_ATTRIBUTES)
    }

    /// Checks a variable, or a member of a block, that goes from one stage to the next.
    pub(super) fn check_varying(
        &self,
        ty: &Type,
        qualifiers: &Qualifiers,
        storage: Storage,
    ) -> Result {
        self.permit_on_varying(qualifiers, storage)?;
        let contents = ty.contents();
        ensure!(
            !(contents.booleans || contents.opaque || (contents.integers && self.is_es100())),
            "a varying cannot be `{ty}`"
        );
        let must_be_flat = self.stage == Stage::Fragment || self.version == Version::Es300;
        ensure!(
            !(contents.integers && must_be_flat) || qualifiers.decorations.flat,
            "a varying that holds integers must be `flat`"
        );
        Ok(())
    }

    pub(super) fn permit_on_varying(&self, qualifiers: &Qualifiers, storage: Storage) -> Result {
        let is_input = storage == Storage::Input;
        let side = if is_input { Q::In } else { Q::Out };
        let mut permitted =
            vec![side, Q::Varying, Q::Precision, Q::Precise, Q::Interpolation, Q::Sampling];
        if !is_input || self.is_es100() {
            permitted.push(Q::Invariant);
        }
        if self.version >= Version::Es310 {
            permitted.push(Q::Location);
        }
        if self.stage == if is_input { Stage::TessEvaluation } else { Stage::TessControl } {
            permitted.push(Q::Patch);
        }
        qualifiers.permit(&permitted, if is_input { "an input" } else { "an output" })
    }

    fn check_fragment_output(&self, ty: &Type, qualifiers: &Qualifiers) -> Result {
        let mut permitted =
            vec![Q::Out, Q::InOut, Q::Precision, Q::Precise, Q::Location, Q::Index, Q::Invariant];
        if qualifiers.has(Q::InOut) {
            permitted.push(Q::NonCoherent);
            if !qualifiers.has(Q::NonCoherent) {
                self.ensure_available(builtins::COHERENT_FETCH, "`inout` without `noncoherent`")?;
            }
        }
        if self.has(builtins::LOCAL_STORAGE2) {
            permitted.push(Q::Format);
        }
        qualifiers.permit(&permitted, "a fragment output")?;
        let is_vector = ty.innermost().shape().is_some_and(|shape| !shape.is_matrix());
        let contents = ty.contents();
        ensure!(
            is_vector && contents.depth <= 1 && !contents.booleans,
            "a fragment output cannot be `{ty}`"
        );
        ensure!(
            qualifiers.has(Q::Location) || !qualifiers.has(Q::Index),
            "`index` needs a `location`"
        );
        ensure_locations(qualifiers, ty.elements(), MAX_DRAW_BUFFERS)
    }

    /// Checks the declaration `invariant name;`.
    pub(super) fn make_invariant(&mut self, name: &str) -> Result {
        let global = match self.scopes.find(name) {
            Some(Symbol::Global(global)) => Some(*global),
            Some(_) => None,
            None => self.built_in_variable(name),
        };
        let global = global.ok_or_else(|| format!("`{name}` is not a declared output"))?;
        let inputs_too = self.is_es100() && self.stage == Stage::Fragment;
        let global = &mut self.module.globals[global.index()];
        let allowed = match global.storage {
            Storage::Input => inputs_too && global.built_in != Some(BuiltIn::FrontFacing),
            storage => storage == Storage::Output,
        };
        ensure!(allowed, "`{name}` cannot be invariant");
        ensure!(!global.referenced, "`{name}` must be made invariant before it is used");
        global.decorations.invariant = true;
        Ok(())
    }

    /// Returns the outputs that a fragment shader declares itself.
    pub(super) fn declared_colors(&self) -> impl Iterator<Item = &Global> + Clone {
        let outputs = self.module.variables(Storage::Output).map(|(_, output)| output);
        outputs.filter(|output| self.stage == Stage::Fragment && output.built_in.is_none())
    }

    /// Checks the rules that apply to a fragment shader as a whole.
    pub(super) fn check_fragment_shader(&self) -> Result {
        let uses =
            |variable| self.module.built_in(variable).is_some_and(|found| found.1.referenced);
        let uses_color = uses(BuiltIn::FragColor) || uses(BuiltIn::SecondaryFragColor);
        let uses_data = uses(BuiltIn::FragData) || uses(BuiltIn::SecondaryFragData);
        ensure!(
            !(uses_color && uses_data),
            "a shader cannot use both `gl_FragColor` and `gl_FragData`, or their secondary colours"
        );
        ensure!(
            !self.parsed.invariant_all || self.is_es100(),
            "`#pragma STDGL invariant(all)` is not allowed in a fragment shader"
        );
        let reads_depth_stencil = uses(BuiltIn::LastFragDepth) || uses(BuiltIn::LastFragStencil);
        ensure!(
            !(reads_depth_stencil && self.module.layout.early_fragment_tests),
            "a shader with `early_fragment_tests` cannot read the last depth or stencil"
        );
        let linker_places = self.declared_colors().count() == 1 || self.has(builtins::DUAL_SOURCE);
        let mut taken = [[false; MAX_DRAW_BUFFERS as usize]; 2];
        for Global { name, ty, decorations, .. } in self.declared_colors() {
            let Some(first) = decorations.location else {
                ensure!(linker_places, "`{name}` needs a location, as it is not the only output");
                continue;
            };
            let taken = &mut taken[decorations.index.unwrap_or(0) as usize];
            for location in first..first + ty.elements() {
                let was_taken = std::mem::replace(&mut taken[location as usize], true);
                ensure!(!was_taken, "`{name}` shares location {location} with another output");
            }
        }
        self.check_local_storage()
    }
}

fn ensure_locations(qualifiers: &Qualifiers, count: u32, limit: u32) -> Result {
    let end = qualifiers.decorations.location.unwrap_or(0).saturating_add(count);
    ensure!(end <= limit, "location {} is past the limit of {limit} locations", end - 1);
    Ok(())
}
