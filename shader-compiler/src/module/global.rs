//! The variables that a shader declares outside its functions, and the built-in ones that it uses.

use std::sync::Arc;

use crate::builtins::{BuiltIn, DISTANCES, VariableEntry};
use crate::limits::{MAX_DISTANCES, MAX_DRAW_BUFFERS, MAX_DUAL_SOURCE_DRAW_BUFFERS, MAX_SAMPLES};
use crate::reflection::Scalar;
use crate::types::{Decorations, Member, Precision, Storage, Struct, Type, UNSIZED};

/// A variable that is declared outside any function, or an interface block.
#[derive(Clone, Debug)]
pub struct Global {
    /// The variable's name. For a block this is the instance name, which may be empty, and the type
    /// carries the block's name.
    pub name: String,
    pub ty: Type,
    pub storage: Storage,
    pub decorations: Decorations,
    pub built_in: Option<BuiltIn>,
    /// Whether the variable is an interface block, or an array of them.
    pub is_block: bool,
    /// Whether the outermost array has one element for each vertex. That holds for the inputs of
    /// tessellation and geometry shaders and the outputs of control shaders, unless they are
    /// `patch`.
    pub per_vertex: bool,
    pub initial: Option<Arc<[u32]>>,
    /// Whether the shader names the variable anywhere, which the specification calls static use.
    pub referenced: bool,
    /// Whether code that `main` can reach names the variable.
    pub active: bool,
    /// Whether the variable is indexed at run time.
    pub indexed: bool,
    /// Whether the shader assigns to the variable anywhere.
    pub written: bool,
}

impl Global {
    /// Returns the size in words of a pixel local block.
    pub fn local_storage_words(&self) -> u32 {
        let Some(block) = self.ty.innermost().as_struct() else { return 0 };
        let sizes = block.members.iter().filter_map(|member| {
            let format = member.decorations.format?;
            Some(format.words().saturating_mul(member.ty.elements()))
        });
        sizes.fold(0, u32::saturating_add).saturating_mul(self.ty.elements())
    }

    pub fn new(name: &str, ty: Type, storage: Storage, decorations: Decorations) -> Self {
        Self {
            name: name.to_owned(),
            ty,
            storage,
            decorations,
            built_in: None,
            is_block: false,
            per_vertex: false,
            initial: None,
            referenced: false,
            active: false,
            indexed: false,
            written: false,
        }
    }

    /// Creates the global for a built-in variable. `gl_in` and `gl_out` have no size yet.
    /// `has_distances` says whether they include the clip and cull distances.
    pub fn of_built_in(entry: &VariableEntry, has_distances: bool) -> Global {
        let ty = Type::named(entry.type_name).unwrap_or(Type::Void);
        let distances = Type::FLOAT.array(MAX_DISTANCES);
        let structure = |members: Vec<(Type, &str)>| {
            let members = members.into_iter().map(|(ty, name)| Member {
                name: name.to_owned(),
                ty,
                decorations: Decorations {
                    precision: Some(Precision::High),
                    ..Decorations::default()
                },
            });
            Type::Struct(Arc::new(Struct::new(entry.type_name.to_owned(), members.collect())))
        };
        let ty = match entry.variable {
            BuiltIn::FragData | BuiltIn::LastFragData => ty.array(MAX_DRAW_BUFFERS),
            BuiltIn::SecondaryFragData => ty.array(MAX_DUAL_SOURCE_DRAW_BUFFERS),
            BuiltIn::SampleMask | BuiltIn::SampleMaskIn => ty.array(MAX_SAMPLES.div_ceil(32)),
            BuiltIn::TessLevelOuter => ty.array(4),
            BuiltIn::TessLevelInner | BuiltIn::BoundingBox => ty.array(2),
            BuiltIn::DepthRange => {
                structure(["near", "far", "diff"].map(|name| (Type::FLOAT, name)).into())
            }
            BuiltIn::ClipDistance | BuiltIn::CullDistance => distances,
            BuiltIn::PerVertex => {
                let position = Type::vector(Scalar::Float, 4);
                let mut members = vec![(position, "gl_Position"), (Type::FLOAT, "gl_PointSize")];
                if has_distances {
                    members.extend(DISTANCES.map(|(_, name)| (distances.clone(), name)));
                }
                structure(members).array(UNSIZED)
            }
            _ => ty,
        };
        let patch = matches!(
            entry.variable,
            BuiltIn::TessLevelOuter | BuiltIn::TessLevelInner | BuiltIn::BoundingBox
        );
        let decorations =
            Decorations { precision: Some(entry.precision), patch, ..Decorations::default() };
        Global {
            built_in: Some(entry.variable),
            is_block: entry.variable == BuiltIn::PerVertex,
            ..Global::new(entry.name, ty, entry.storage, decorations)
        }
    }
}
