//! Built-in variables and constants: their first use, and the redeclarations that are allowed.

use glsl_lang::ast;
use naga::Handle;

use super::qualifiers::{Qualifier as Q, Qualifiers};
use super::{Checker, Operand, Result, distances, ensure};
use crate::builtins::{self, BuiltIn, CONSTANTS, VARIABLES};
use crate::module::Global;
use crate::options::Stage;
use crate::reflection::Scalar;
use crate::types::{Precision, Storage, Type};

const PER_VERTEX_MEMBERS: [&str; 4] =
    ["gl_Position", "gl_PointSize", "gl_ClipDistance", "gl_CullDistance"];

impl Checker<'_> {
    /// Resolves a name that no scope of the shader declares, which must then be a built-in one.
    pub(super) fn built_in(&mut self, name: &str) -> Result<Operand> {
        let mut constants = CONSTANTS.iter();
        if let Some(&(_, _, words)) =
            constants.find(|&&(availability, known, _)| known == name && self.has(availability))
        {
            let local_storage = [self.parsed.options().local_storage_bytes];
            let is_local_storage = name.starts_with("gl_MaxShaderPixelLocalStorage");
            let words = if is_local_storage { &local_storage } else { words };
            return Ok(Operand::constant(Type::vector(Scalar::Int, words.len() as u8), words));
        }
        if name == "gl_WorkGroupSize" && self.stage == Stage::Compute {
            let size = self.module.layout.local_size;
            let size =
                size.ok_or("`gl_WorkGroupSize` cannot be used before the local size is declared")?;
            return Ok(Operand::constant(Type::vector(Scalar::Uint, 3), size));
        }
        let entries = VARIABLES.iter().filter(|entry| entry.name == name);
        if let Some(entry) = entries.max_by_key(|entry| entry.availability.has_stage(self.stage)) {
            self.ensure_available(entry.availability, format_args!("`{name}`"))?;
        }
        let global =
            self.built_in_variable(name).ok_or_else(|| format!("`{name}` is not declared"))?;
        self.ensure_per_vertex_member(Storage::Output, name)?;
        if name == "gl_LastFragData" && !self.fetch_is_noncoherent {
            self.ensure_available(
                builtins::COHERENT_FETCH,
                "`gl_LastFragData` without `noncoherent`",
            )?;
        }
        let (storage, operand) =
            (self.module.globals[global.index()].storage, self.global_place(global));
        // GLSL ES 1.00 makes these two variables `mediump` (sections 7.1 and 7.2).
        let is_medium = self.is_es100() && matches!(name, "gl_FragCoord" | "gl_PointSize");
        let precision = if is_medium { Some(Precision::Medium) } else { operand.precision };
        Ok(self.as_declared(operand.with_precision(precision), storage, name))
    }

    /// Returns a built-in variable, and declares it when it is first named.
    pub(super) fn built_in_variable(&mut self, name: &str) -> Option<Handle<naga::GlobalVariable>> {
        if let Some(&global) = self.built_in_variables.get(name) {
            return Some(global);
        }
        let entry =
            VARIABLES.iter().find(|entry| entry.name == name && self.has(entry.availability))?;
        // A variable can have two names, as `gl_BoundingBoxEXT` and `gl_BoundingBoxOES` do.
        let mut known = self.built_in_variables.values().copied();
        let same = known.find(|known| {
            let known = &self.module.globals[known.index()];
            (known.built_in, known.storage) == (Some(entry.variable), entry.storage)
        });
        let mut global = Global::of_built_in(entry, self.has(builtins::CLIP_CULL_DISTANCE));
        if entry.variable == BuiltIn::PerVertex {
            self.size_per_vertex(&mut global).ok()?;
        }
        let global = same.unwrap_or_else(|| self.add_global(global));
        self.built_in_variables.insert(entry.name, global);
        Some(global)
    }

    /// Fails for a member of `gl_PerVertex` that needs an extension, or that a redeclaration omits.
    pub(super) fn ensure_per_vertex_member(&self, storage: Storage, name: &str) -> Result {
        ensure!(
            !self.omitted_members.contains(&(storage, name)),
            "`{name}` is missing from the redeclaration of `gl_PerVertex`"
        );
        match self.stage {
            _ if name != "gl_PointSize" => Ok(()),
            Stage::Vertex => Ok(()),
            Stage::Geometry => {
                self.ensure_available(builtins::GEOMETRY_POINT_SIZE, "`gl_PointSize`")
            }
            _ => self.ensure_available(builtins::TESSELLATION_POINT_SIZE, "`gl_PointSize`"),
        }
    }

    /// Checks a global declaration of a name that starts with `gl_`.
    pub(super) fn redeclare(&mut self, name: &str, ty: &Type, qualifiers: &Qualifiers) -> Result {
        if let Some(which) = distances::find(name) {
            let (side, storage) = match self.stage {
                Stage::Fragment => (Q::In, Storage::Input),
                _ => (Q::Out, Storage::Output),
            };
            ensure!(qualifiers.has(side), "`{name}` must keep its storage qualifier");
            qualifiers
                .permit(&[side, Q::Precision, Q::Precise, Q::Invariant], &format!("`{name}`"))?;
            return self.redeclare_distances((which, ty), storage, None);
        }
        let reserved = || format!("`{name}` is reserved, as it starts with `gl_`");
        let index = self.built_in_variable(name).ok_or_else(reserved)?.index();
        let global = &self.module.globals[index];
        let permitted: &[Q] = match global.built_in {
            Some(BuiltIn::LastFragData) => &[Q::Precision, Q::NonCoherent],
            Some(BuiltIn::LastFragColor | BuiltIn::LastFragDepth | BuiltIn::LastFragStencil) => {
                &[Q::Precision]
            }
            Some(BuiltIn::FragDepth)
                if qualifiers.has(Q::Out) && self.has(builtins::CONSERVATIVE_DEPTH) =>
            {
                ensure!(!global.referenced, "`{name}` must be redeclared before it is used");
                &[Q::Precision, Q::Out, Q::DepthRange]
            }
            _ => return Err(reserved()),
        };
        qualifiers.permit(permitted, &format!("`{name}`"))?;
        ensure!(global.ty == *ty, "`{name}` must keep its type, `{}`", global.ty);
        let precision = &mut self.module.globals[index].decorations.precision;
        *precision = qualifiers.decorations.precision.or(*precision);
        self.fetch_is_noncoherent |= qualifiers.has(Q::NonCoherent);
        Ok(())
    }

    /// Checks a redeclaration of `gl_PerVertex` (GLSL ES 3.20, section 7.4.1). The variables keep
    /// their types.
    pub(super) fn redeclare_per_vertex(&mut self, block: &ast::Block, storage: Storage) -> Result {
        let expected = match (self.stage, storage) {
            (Stage::Vertex | Stage::TessEvaluation | Stage::Geometry, Storage::Output) => None,
            (Stage::TessControl, Storage::Output) => Some("gl_out"),
            (Stage::TessControl | Stage::TessEvaluation | Stage::Geometry, Storage::Input) => {
                Some("gl_in")
            }
            _ => return Err("this shader has no such `gl_PerVertex` to redeclare".into()),
        };
        let instance = block.identifier.as_ref();
        ensure!(
            instance.map(|instance| &*instance.ident.0) == expected,
            "a redeclaration of `gl_PerVertex` must keep its instance name"
        );
        ensure!(
            !self.redeclared_per_vertex.contains(&storage),
            "`gl_PerVertex` is already redeclared"
        );
        self.redeclared_per_vertex.push(storage);
        if let Some(instance) = instance {
            let ty = self.arrayed(Type::FLOAT, instance.array_spec.as_ref())?;
            self.size_per_vertex(&mut Global::new(
                &instance.ident.0,
                ty,
                storage,
                Default::default(),
            ))?;
        }
        for name in expected.as_ref().map_or(&PER_VERTEX_MEMBERS[..], std::slice::from_ref) {
            let is_used = self
                .built_in_variable(name)
                .is_some_and(|x| self.module.globals[x.index()].referenced);
            ensure!(!is_used, "`gl_PerVertex` must be redeclared before `{name}` is used");
        }
        let mut omitted = Vec::from(PER_VERTEX_MEMBERS);
        for field in &block.fields {
            let qualifiers = self.qualifiers(field.qualifier.as_ref())?;
            qualifiers.permit(
                &[Q::In, Q::Out, Q::Invariant, Q::Precise, Q::Precision],
                "a member of `gl_PerVertex`",
            )?;
            let ty = self.specified_type(&field.ty)?;
            for member in &field.identifiers {
                let name = &*member.ident.0;
                let ty = self.arrayed(ty.clone(), member.array_spec.as_ref())?;
                let size = if name == "gl_Position" { 4 } else { 1 };
                let is_same = match distances::find(name) {
                    Some(which) => {
                        self.redeclare_distances((which, &ty), storage, expected).map(|()| true)?
                    }
                    None => ty == Type::vector(Scalar::Float, size),
                };
                ensure!(
                    omitted.contains(&name) && is_same,
                    "`gl_PerVertex` has no such member `{name}`"
                );
                omitted.retain(|&other| other != name);
                if qualifiers.has(Q::Invariant)
                    && expected.is_none()
                    && self.built_in_variable(name).is_some()
                {
                    self.make_invariant(name)?;
                }
            }
        }
        self.omitted_members.extend(omitted.into_iter().map(|name| (storage, name)));
        Ok(())
    }
}
