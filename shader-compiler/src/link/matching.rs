//! Whether declarations in two shaders agree.

use crate::types::{Member, Type};

/// Structures of different shaders match by their name and their members.
pub fn same_type(a: &Type, b: &Type, with_precision: bool) -> bool {
    let same_member = |(a, b): (&Member, &Member)| {
        a.name == b.name
            && (a.decorations.precision == b.decorations.precision || !with_precision)
            && (a.decorations.row_major == b.decorations.row_major || !holds_matrix(&a.ty))
            && same_type(&a.ty, &b.ty, with_precision)
    };
    match (a, b) {
        (Type::Array(a, a_length), Type::Array(b, b_length)) => {
            a_length == b_length && same_type(a, b, with_precision)
        }
        (Type::Struct(a), Type::Struct(b)) => {
            a.name == b.name
                && a.members.len() == b.members.len()
                && a.members.iter().zip(&b.members).all(same_member)
        }
        _ => a == b,
    }
}

fn holds_matrix(ty: &Type) -> bool {
    match ty.innermost() {
        Type::Struct(structure) => structure.members.iter().any(|member| holds_matrix(&member.ty)),
        ty => ty.shape().is_some_and(|shape| shape.is_matrix()),
    }
}
