//! Which elements of a draw form which primitive (ES 3.2 section 10.1).

use super::draw::Topology;
use std::ops::Range;

/// The type of a rasterized primitive. The discriminant is its number of corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PrimitiveType {
    Point = 1,
    Line = 2,
    Triangle = 3,
}

impl Topology {
    /// The topology of the same primitives when they share no element.
    pub(crate) fn as_list(self) -> Self {
        match self {
            Self::LineLoop | Self::LineStrip => Self::Lines,
            Self::TriangleStrip | Self::TriangleFan => Self::Triangles,
            Self::LineStripAdjacency => Self::LinesAdjacency,
            Self::TriangleStripAdjacency => Self::TrianglesAdjacency,
            list => list,
        }
    }

    /// The type of the primitives. It means nothing for patches, which are not rasterized as they
    /// are.
    pub(crate) fn primitive_type(self) -> PrimitiveType {
        match self.as_list() {
            Self::Lines | Self::LinesAdjacency => PrimitiveType::Line,
            Self::Triangles | Self::TrianglesAdjacency => PrimitiveType::Triangle,
            _ => PrimitiveType::Point,
        }
    }

    /// Whether a primitive has more vertices than corners.
    pub(crate) fn has_extra_vertices(self) -> bool {
        matches!(self.as_list(), Self::LinesAdjacency | Self::TrianglesAdjacency | Self::Patches(_))
    }

    /// The number of vertices in one primitive.
    pub(crate) fn size(self) -> u32 {
        match self {
            Self::Patches(size) => size.into(),
            _ => self.primitive_type() as u32 * if self.has_extra_vertices() { 2 } else { 1 },
        }
    }

    pub(crate) fn primitives(self, vertices: u32) -> u32 {
        match self {
            Self::LineLoop if vertices >= 2 => vertices,
            Self::TriangleStripAdjacency => vertices.saturating_sub(4) / 2,
            _ if self == self.as_list() => vertices / self.size(),
            _ => vertices.saturating_sub(self.size() - 1),
        }
    }

    /// The elements of each of some primitives in turn, in the order that a geometry shader sees.
    pub(crate) fn members(self, primitives: Range<u32>, count: u32) -> impl Iterator<Item = u32> {
        let member = move |primitive: u32, index: u32| match self {
            Self::LineLoop => (primitive + index) % count,
            Self::LineStrip | Self::LineStripAdjacency => primitive + index,
            Self::TriangleStrip if primitive % 2 == 1 && index < 2 => primitive + 1 - index,
            Self::TriangleFan if index == 0 => 0,
            Self::TriangleStrip | Self::TriangleFan => primitive + index,
            Self::TriangleStripAdjacency => {
                let first = 2 * primitive;
                let before = if primitive == 0 { 1 } else { first - 2 };
                let after = first + if primitive + 1 == self.primitives(count) { 5 } else { 6 };
                [
                    [first, before, first + 2, after, first + 4, first + 3],
                    [first + 2, before, first, first + 3, first + 4, after],
                ][primitive as usize % 2][index as usize]
            }
            _ => primitive * self.size() + index,
        };
        primitives
            .flat_map(move |primitive| (0..self.size()).map(move |index| member(primitive, index)))
    }

    /// The elements that some primitives use, in the order that [`Topology::join`] expects. `None`
    /// where it expects their [`Topology::members`] and those are no range.
    pub(crate) fn elements(
        self,
        Range { start, end }: Range<u32>,
        count: u32,
    ) -> Option<[Range<u32>; 2]> {
        let size = self.size();
        Some(match self {
            Self::LineStripAdjacency | Self::TriangleStripAdjacency => return None,
            Self::LineLoop if end == count => [start..end, 0..1],
            Self::TriangleFan => [0..1, start + 1..end + 2],
            Self::LineLoop | Self::LineStrip | Self::TriangleStrip => [start..end + size - 1, 0..0],
            _ => [start * size..end * size, 0..0],
        })
    }

    /// Appends the corners of the primitives that `elements` form. `first` is the number of the
    /// first primitive, which decides the winding in a strip.
    pub(crate) fn join(self, elements: &[u32], first: u32, corners: &mut Vec<[u32; 3]>) {
        let line = |ends: &[u32]| [ends[0], ends[1], ends[1]];
        match self {
            Self::Points => corners.extend(elements.iter().map(|&vertex| [vertex; 3])),
            Self::Lines => corners.extend(elements.chunks_exact(2).map(line)),
            Self::LineLoop | Self::LineStrip => corners.extend(elements.windows(2).map(line)),
            Self::Triangles => corners.extend(elements.as_chunks().0),
            Self::TriangleStrip => {
                corners.extend(elements.windows(3).zip(first..).map(|(v, number)| {
                    if number % 2 == 0 { [v[0], v[1], v[2]] } else { [v[1], v[0], v[2]] }
                }))
            }
            Self::TriangleFan => {
                corners.extend(elements[1..].windows(2).map(|rim| [elements[0], rim[0], rim[1]]));
            }
            Self::LinesAdjacency | Self::LineStripAdjacency => {
                corners.extend(elements.chunks_exact(4).map(|members| line(&members[1..])));
            }
            Self::TrianglesAdjacency | Self::TriangleStripAdjacency => {
                corners.extend(elements.chunks_exact(6).map(|v| [v[0], v[2], v[4]]));
            }
            Self::Patches(_) => {}
        }
    }
}
