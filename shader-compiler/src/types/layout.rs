//! The memory layouts of values. Sizes and offsets count 32-bit words, and saturate.

use smallvec::SmallVec;

use crate::headroom;
use crate::reflection::BasicType;

use super::{BlockPacking, Member, Shape, Struct, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// No padding, as in private memory and the default uniform block.
    Tight,
    /// The standard uniform block layout of OpenGL ES 3.0, section 2.12.6.4.
    Std140,
    /// As `Std140`, but arrays and structures are not rounded up to four words.
    Std430,
}

/// The rules by which a value, or a part of one, is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    packing: Packing,
    pub row_major: bool,
    /// The distance between a vector's components: more than one in a row-major matrix's column.
    component_stride: u32,
}

/// A basic type or a one-dimensional array of one, inside a variable.
#[derive(Clone, Debug)]
pub struct Leaf {
    /// The name as the API spells it, such as `lights[1].color`.
    pub name: String,
    pub ty: BasicType,
    pub array_length: Option<u32>,

    pub offset: u32,
    pub layout: Layout,
}

impl Leaf {
    pub fn elements(&self) -> u32 {
        self.array_length.unwrap_or(1)
    }
}

/// The size of the list that [`Layout::leaves`] returns. Both counts saturate.
#[derive(Clone, Copy, Debug, Default)]
pub struct ListingSize {
    pub variables: usize,
    /// The total length of the names, with each subscript counted as the longest of its array.
    pub name_bytes: usize,
}

impl ListingSize {
    /// Measures the list for a variable of type `ty` whose own name has `name_bytes` bytes.
    pub fn of(name_bytes: usize, ty: &Type) -> Self {
        match ty {
            Type::Array(element, length) if !matches!(**element, Type::Basic(_)) => {
                let digits = length.checked_ilog10().unwrap_or(0) as usize + 1;
                let each = Self::of(name_bytes + "[]".len() + digits, element);
                Self {
                    variables: each.variables.saturating_mul(*length as usize),
                    name_bytes: each.name_bytes.saturating_mul(*length as usize),
                }
            }
            Type::Struct(structure) => {
                let of = |it: &Member| Self::of(name_bytes + ".".len() + it.name.len(), &it.ty);
                structure.members.iter().map(of).sum()
            }
            _ => Self { variables: 1, name_bytes },
        }
    }
}

impl std::iter::Sum for ListingSize {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            variables: sum.variables.saturating_add(part.variables),
            name_bytes: sum.name_bytes.saturating_add(part.name_bytes),
        })
    }
}

/// The offsets of a structure's members, for each packing and matrix order. They are computed once,
/// so that an access costs the same in a structure of any size.
#[derive(Debug)]
pub struct Placements([[Placement; 2]; 3]);

#[derive(Debug)]
struct Placement {
    offsets: SmallVec<[u32; 4]>,
    size: u32,
    alignment: u32,
}

impl Placements {
    pub fn new(members: &[Member]) -> Self {
        Self([Packing::Tight, Packing::Std140, Packing::Std430].map(|packing| {
            [false, true]
                .map(|row_major| Layout { row_major, ..Layout::new(packing) }.place(members))
        }))
    }
}

fn round_up(size: u32, alignment: u32) -> u32 {
    size.div_ceil(alignment).saturating_mul(alignment)
}

impl Layout {
    pub const TIGHT: Layout = Layout::new(Packing::Tight);

    pub const fn new(packing: Packing) -> Self {
        Self { packing, row_major: false, component_stride: 1 }
    }

    /// `shared` and `packed` are laid out as `std140`.
    pub fn of_block(packing: BlockPacking) -> Self {
        Self::new(if packing == BlockPacking::Std430 { Packing::Std430 } else { Packing::Std140 })
    }

    fn of_member(self, member: &Member) -> Self {
        Self { row_major: member.decorations.row_major.unwrap_or(self.row_major), ..self }
    }

    /// Views a matrix as an array of vectors, and returns their count and their size.
    fn vectors(self, matrix: Shape) -> (u32, u32) {
        let (columns, rows) = (matrix.columns.into(), matrix.rows.into());
        if self.row_major { (rows, columns) } else { (columns, rows) }
    }

    fn alignment(self, ty: &Type) -> u32 {
        match (self.packing, ty.shape()) {
            (Packing::Tight, _) => 1,
            (_, Some(shape)) if !shape.is_matrix() => shape.rows.next_power_of_two().into(),
            (Packing::Std140, _) => 4,
            (Packing::Std430, Some(matrix)) => self.matrix_stride(matrix),
            (Packing::Std430, None) => match ty {
                Type::Array(element, _) => self.alignment(element),
                Type::Struct(structure) => self.placement(structure).alignment,
                _ => 1,
            },
        }
    }

    pub fn size(self, ty: &Type) -> u32 {
        match (ty, ty.shape()) {
            _ if self.packing == Packing::Tight => ty.words(),
            (Type::Array(element, length), _) => self.array_stride(element).saturating_mul(*length),
            (Type::Struct(structure), _) => self.placement(structure).size,
            (_, Some(shape)) if shape.is_matrix() => {
                self.vectors(shape).0 * self.matrix_stride(shape)
            }
            _ => ty.words(),
        }
    }

    pub fn array_stride(self, element: &Type) -> u32 {
        match self.packing {
            Packing::Tight => element.words(),
            Packing::Std140 => round_up(self.size(element), 4),
            Packing::Std430 => round_up(self.size(element), self.alignment(element)),
        }
    }

    pub fn matrix_stride(self, matrix: Shape) -> u32 {
        match self.packing {
            Packing::Tight => self.vectors(matrix).1,
            Packing::Std140 => 4,
            Packing::Std430 => self.vectors(matrix).1.next_power_of_two(),
        }
    }

    /// Returns each member, with its offset and its own layout.
    pub fn members(self, structure: &Struct) -> impl Iterator<Item = (&Member, u32, Layout)> {
        let members = structure.members.iter().zip(&self.placement(structure).offsets);
        members.map(move |(member, &offset)| (member, offset, self.of_member(member)))
    }

    fn placement(self, structure: &Struct) -> &Placement {
        &structure.placements.0[self.packing as usize][usize::from(self.row_major)]
    }

    fn place(self, members: &[Member]) -> Placement {
        let mut alignment = if self.packing == Packing::Std140 { 4 } else { 1 };
        let mut end = 0;
        let offsets = members.iter().map(|member| {
            let layout = self.of_member(member);
            let offset = round_up(end, layout.alignment(&member.ty));
            alignment = alignment.max(layout.alignment(&member.ty));
            end = offset.saturating_add(layout.size(&member.ty));
            offset
        });
        Placement { offsets: offsets.collect(), size: round_up(end, alignment), alignment }
    }

    /// Returns the stride and the layout of an array's elements, a matrix's columns or a vector's
    /// components.
    pub fn elements(self, ty: &Type) -> (u32, Layout) {
        match (ty, ty.shape()) {
            (Type::Array(element, _), _) => (self.array_stride(element), self),
            (_, Some(shape)) if shape.is_matrix() && self.row_major => {
                (1, Self { component_stride: self.matrix_stride(shape), ..self })
            }
            (_, Some(shape)) if shape.is_matrix() => (self.matrix_stride(shape), self),
            _ => (self.component_stride, self),
        }
    }

    /// Returns the offset and the layout of a member, element, column or component.
    pub fn part(self, ty: &Type, index: u32) -> (u32, Layout) {
        if let Type::Struct(structure) = ty {
            let member = structure.members.get(index as usize);
            let offset = || self.placement(structure).offsets[index as usize];
            return member.map_or((0, self), |member| (offset(), self.of_member(member)));
        }
        let (stride, layout) = self.elements(ty);
        (stride.saturating_mul(index), layout)
    }

    /// Returns the offset of each word of a value that starts at `start`, in the order in which a
    /// tightly packed value has them.
    pub fn word_offsets(self, ty: &Type, start: u32) -> Vec<u32> {
        if self.packing == Packing::Tight {
            return (0..ty.words()).map(|word| start.saturating_add(word)).collect();
        }
        if let Type::Struct(structure) = ty {
            let offsets = |(member, offset, layout): (&Member, u32, Layout)| {
                layout.word_offsets(&member.ty, start.saturating_add(offset))
            };
            return self.members(structure).flat_map(offsets).collect();
        }
        let Some((element, count)) = ty.element() else { return vec![start] };
        let (stride, layout) = self.elements(ty);
        let starts = (0..count).map(|index| start.saturating_add(stride.saturating_mul(index)));
        starts.flat_map(|start| layout.word_offsets(&element, start)).collect()
    }

    /// Flattens a variable as the API does. An empty name leaves its members unqualified.
    pub fn leaves(self, name: &str, ty: &Type) -> Vec<Leaf> {
        let ListingSize { variables, name_bytes } = ListingSize::of(name.len(), ty);
        headroom::expect_named(variables, headroom::LISTED_VARIABLE, name_bytes);
        let mut leaves = Vec::new();
        self.collect_leaves(name.to_owned(), ty, 0, &mut leaves);
        leaves
    }

    fn collect_leaves(self, name: String, ty: &Type, offset: u32, leaves: &mut Vec<Leaf>) {
        let leaf = |name, ty, array_length| Leaf { name, ty, array_length, offset, layout: self };
        match ty {
            Type::Void => {}
            Type::Basic(basic) => leaves.push(leaf(name, *basic, None)),
            Type::Array(element, length) => {
                if let Type::Basic(basic) = **element {
                    return leaves.push(leaf(name, basic, Some(*length)));
                }
                let stride = self.array_stride(element);
                for index in 0..*length {
                    let start = offset.saturating_add(stride.saturating_mul(index));
                    let name = format!("{name}[{index}]");
                    self.collect_leaves(name, element, start, leaves);
                }
            }
            Type::Struct(structure) => {
                let dot = if name.is_empty() { "" } else { "." };
                for (member, start, layout) in self.members(structure) {
                    let name = format!("{name}{dot}{}", member.name);
                    let start = offset.saturating_add(start);
                    layout.collect_leaves(name, &member.ty, start, leaves);
                }
            }
        }
    }
}
