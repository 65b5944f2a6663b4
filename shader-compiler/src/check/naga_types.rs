//! Converts GLSL's types to naga's. An opaque type becomes a `u32` handle.

use std::num::NonZeroU32;

use naga::{Handle, TypeInner, VectorSize};

use super::Checker;
use crate::builtins::Direction;
use crate::reflection::Scalar;
use crate::types::Type;

pub fn scalar(scalar: Scalar) -> naga::Scalar {
    match scalar {
        Scalar::Float => naga::Scalar::F32,
        Scalar::Int => naga::Scalar::I32,
        Scalar::Uint => naga::Scalar::U32,
        Scalar::Bool => naga::Scalar::BOOL,
    }
}

pub fn vector_size(size: u8) -> VectorSize {
    match size {
        2 => VectorSize::Bi,
        3 => VectorSize::Tri,
        _ => VectorSize::Quad,
    }
}

/// Returns a size in bytes that is large enough for naga's layout of the type. Only naga's
/// validator reads these sizes and offsets.
fn span(ty: &Type) -> u32 {
    match ty {
        _ if !ty.contents().open_ended => ty.words().saturating_mul(16),
        Type::Array(element, length) => span(element).saturating_mul((*length).max(1)),
        Type::Struct(structure) => {
            structure.members.iter().fold(0, |sum, member| sum.saturating_add(span(&member.ty)))
        }
        _ => ty.words() * 16,
    }
}

impl Checker<'_> {
    /// Runs naga's validator. A failure is a fault of the checker, never of the shader.
    pub(super) fn assert_valid(&self) {
        use naga::valid::{Capabilities, ValidationFlags as Flags, Validator};
        // A block or an unused array can be larger than any type that naga accepts.
        if self.naga_types.keys().any(|ty| span(ty) > naga::valid::MAX_TYPE_SIZE) {
            return;
        }
        let flags = Flags::EXPRESSIONS | Flags::BLOCKS | Flags::CONSTANTS;
        if let Err(error) = Validator::new(flags, Capabilities::empty()).validate(&self.module.naga)
        {
            panic!("the checker built an invalid module: {error:?}");
        }
    }

    pub(super) fn naga_type(&mut self, ty: &Type) -> Handle<naga::Type> {
        if let Some(&handle) = self.naga_types.get(ty) {
            return handle;
        }
        let inner = match (ty, ty.shape()) {
            (Type::Array(element, length), _) => TypeInner::Array {
                base: self.naga_type(element),
                size: naga::ArraySize::Constant(
                    NonZeroU32::new(*length).unwrap_or(NonZeroU32::MIN),
                ),
                stride: span(element),
            },
            (Type::Struct(structure), _) => {
                let mut end = 0_u32;
                let members = structure.members.iter().map(|member| {
                    let offset = end;
                    end = end.saturating_add(span(&member.ty));
                    let (name, ty) = (Some(member.name.clone()), self.naga_type(&member.ty));
                    naga::StructMember { name, ty, binding: None, offset }
                });
                TypeInner::Struct { members: members.collect(), span: end }
            }
            (_, Some(shape)) if shape.is_matrix() => TypeInner::Matrix {
                columns: vector_size(shape.columns),
                rows: vector_size(shape.rows),
                scalar: scalar(shape.scalar),
            },
            (_, Some(shape)) if shape.is_scalar() => TypeInner::Scalar(scalar(shape.scalar)),
            (_, Some(shape)) => {
                TypeInner::Vector { size: vector_size(shape.rows), scalar: scalar(shape.scalar) }
            }
            (_, None) => TypeInner::Scalar(naga::Scalar::U32),
        };
        let name = ty.as_struct().map(|structure| structure.name.clone());
        let handle = self.add_naga_type(name, inner);
        self.naga_types.insert(ty.clone(), handle);
        handle
    }

    /// Returns naga's form of a parameter. One that the function writes, or takes by reference, is
    /// a pointer.
    pub(super) fn naga_parameter(
        &mut self,
        ty: &Type,
        direction: Direction,
    ) -> naga::FunctionArgument {
        let mut ty = self.naga_type(ty);
        let space = match direction {
            Direction::In | Direction::Constant => None,
            Direction::Out | Direction::InOut => Some(naga::AddressSpace::Function),
            Direction::InPlace => Some(naga::AddressSpace::Private),
        };
        if let Some(space) = space {
            ty = self.add_naga_type(None, TypeInner::Pointer { base: ty, space });
        }
        naga::FunctionArgument { name: None, ty, binding: None }
    }

    pub(super) fn naga_result(&mut self, ty: &Type) -> Option<naga::FunctionResult> {
        (*ty != Type::Void).then(|| naga::FunctionResult { ty: self.naga_type(ty), binding: None })
    }

    fn add_naga_type(&mut self, name: Option<String>, inner: TypeInner) -> Handle<naga::Type> {
        self.module.naga.types.insert(naga::Type { name, inner }, naga::Span::UNDEFINED)
    }
}
