//! Inputs, outputs and uniforms: GLSL ES 3.00, sections 4.3.4 to 4.3.6 and 4.6.

use super::emit::ensure_fits;
use super::qualifiers::{Qualifier as Q, Qualifiers};
use super::scope::Symbol;
use super::{Checker, Result, ensure};
use crate::builtins::Variable;
use crate::limits::{MAX_DRAW_BUFFERS, MAX_VERTEX_ATTRIBUTES};
use crate::module::{Decorations, Global, Storage};
use crate::types::{Precision, Type};
use crate::{Stage, Version};

impl Checker<'_> {
    pub(super) fn interface_variable(
        &mut self,
        name: &str,
        ty: Type,
        qualifiers: &Qualifiers,
        precision: Option<Precision>,
    ) -> Result {
        ensure!(!ty.is_unsized(), "`{name}` needs a size");
        ensure_fits(&ty)?;
        let storage = self.interface_storage(qualifiers)?;
        let contents = ty.contents();
        ensure!(
            storage == Storage::Uniform || !(contents.opaque || contents.booleans),
            "an input or output cannot be `{ty}`"
        );
        match (storage, self.stage) {
            (Storage::Uniform, _) => qualifiers.permit(&[Q::Uniform, Q::Precision], "a uniform")?,
            (Storage::Input, Stage::Vertex) => self.check_attribute(&ty, qualifiers)?,
            (Storage::Output, Stage::Fragment) => check_fragment_output(&ty, qualifiers)?,
            _ => self.check_varying(&ty, qualifiers, storage)?,
        }
        let decorations = Decorations {
            precision,
            flat: qualifiers.has(Q::Flat),
            centroid: qualifiers.has(Q::Centroid),
            invariant: qualifiers.has(Q::Invariant),
            location: qualifiers.location,
            ..Decorations::default()
        };
        let global = self.add_global(Global::new(name, ty, storage, decorations));
        self.scopes.declare(name, Symbol::Global(global))
    }

    fn interface_storage(&self, qualifiers: &Qualifiers) -> Result<Storage> {
        let vertex = self.stage == Stage::Vertex;
        if qualifiers.has(Q::Uniform) {
            return Ok(Storage::Uniform);
        }
        if qualifiers.has(Q::Attribute) {
            ensure!(vertex, "only a vertex shader has attributes");
            return Ok(Storage::Input);
        }
        if qualifiers.has(Q::Varying) {
            return Ok(if vertex { Storage::Output } else { Storage::Input });
        }
        ensure!(!qualifiers.has(Q::InOut), "`inout` can qualify only a parameter");
        self.require(Version::Es300, "a global `in` or `out`")?;
        Ok(if qualifiers.has(Q::In) { Storage::Input } else { Storage::Output })
    }

    fn check_attribute(&self, ty: &Type, qualifiers: &Qualifiers) -> Result {
        qualifiers.permit(&[Q::Attribute, Q::In, Q::Precision, Q::Location], "a vertex input")?;
        let Some(shape) = ty.shape().filter(|shape| !(self.is_es100() && shape.is_integer()))
        else {
            return Err(format!("a vertex input cannot be `{ty}`"));
        };
        ensure_locations(qualifiers, shape.columns.into(), MAX_VERTEX_ATTRIBUTES)
    }

    fn check_varying(&self, ty: &Type, qualifiers: &Qualifiers, storage: Storage) -> Result {
        let mut permitted =
            vec![Q::Varying, Q::In, Q::Out, Q::Precision, Q::Smooth, Q::Flat, Q::Centroid];
        if storage == Storage::Output || self.is_es100() {
            permitted.push(Q::Invariant);
        }
        qualifiers
            .permit(&permitted, if storage == Storage::Input { "an input" } else { "an output" })?;
        let contents = ty.contents();
        let allowed = contents.depth <= 1
            && !(self.is_es100() && (contents.integers || ty.as_struct().is_some()));
        ensure!(allowed, "a varying cannot be `{ty}`");
        ensure!(
            !contents.integers || qualifiers.has(Q::Flat),
            "a varying that holds integers must be `flat`"
        );
        Ok(())
    }

    /// `invariant name;`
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
            Storage::Input => inputs_too && global.built_in != Some(Variable::FrontFacing),
            storage => storage == Storage::Output,
        };
        ensure!(allowed, "`{name}` cannot be invariant");
        ensure!(!global.referenced, "`{name}` must be made invariant before it is used");
        global.decorations.invariant = true;
        Ok(())
    }

    /// GLSL ES 3.00, section 4.3.8.2.
    pub(super) fn check_fragment_outputs(&self) -> Result {
        if self.stage != Stage::Fragment {
            return Ok(());
        }
        let outputs = self.module.variables(Storage::Output).map(|(_, output)| output);
        let outputs: Vec<&Global> = outputs.filter(|output| output.built_in.is_none()).collect();
        let mut taken = [false; MAX_DRAW_BUFFERS as usize];
        for Global { name, ty, decorations, .. } in &outputs {
            ensure!(
                decorations.location.is_some() || outputs.len() == 1,
                "`{name}` needs a location, as it is not the only output"
            );
            let first = decorations.location.unwrap_or(0);
            for location in first..first + ty.array_length().unwrap_or(1) {
                let was_taken = std::mem::replace(&mut taken[location as usize], true);
                ensure!(!was_taken, "`{name}` shares location {location} with another output");
            }
        }
        Ok(())
    }
}

fn check_fragment_output(ty: &Type, qualifiers: &Qualifiers) -> Result {
    qualifiers.permit(&[Q::Out, Q::Precision, Q::Location, Q::Invariant], "a fragment output")?;
    let vector = ty.innermost().shape().is_some_and(|shape| !shape.is_matrix());
    ensure!(vector && ty.contents().depth <= 1, "a fragment output cannot be `{ty}`");
    ensure_locations(qualifiers, ty.array_length().unwrap_or(1), MAX_DRAW_BUFFERS)
}

fn ensure_locations(qualifiers: &Qualifiers, count: u32, limit: u32) -> Result {
    let end = qualifiers.location.unwrap_or(0).saturating_add(count);
    ensure!(end <= limit, "location {} is past the limit of {limit} locations", end - 1);
    Ok(())
}
