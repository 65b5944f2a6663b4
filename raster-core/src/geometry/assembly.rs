//! Primitive assembly: which vertices to shade, and which of them each primitive joins.

use crate::scene::{InputAssembly, Vertices};
use crate::simd::LANES;
use std::ops::Range;

/// The number of entries in the table that finds repeated indices.
const REUSE_ENTRIES: usize = 2048;

/// The vertices that some primitives need shaded, and the way in which the primitives use them.
#[derive(Default)]
pub(super) struct AssembledPrimitives {
    /// `gl_VertexID` and `gl_InstanceID` of the vertices to shade, padded to whole vectors.
    pub ids: Vec<u32>,
    pub instances: Vec<u32>,
    /// The number of vertices, without the padding.
    pub vertices: usize,
    /// The corners of each primitive, as indices into `ids`. The provoking vertex is last, and
    /// points and lines repeat it.
    pub corners: Vec<[u32; 3]>,
    /// All the vertices of each patch or primitive with adjacency, as indices into `ids`.
    pub members: Vec<u32>,
    /// The `gl_PrimitiveID` of each primitive. The list is empty after a geometry shader.
    pub primitive_ids: Vec<u32>,
    /// The vertex index, and later the index into `ids`, of each element of the instance at hand.
    elements: Vec<u32>,
    /// A table from the low bits of an index to the first element that has them.
    reuse: Vec<u32>,
    /// For each element, the element whose vertex it shares, and its own place in `ids` in case
    /// that element is itself.
    shares: Vec<[u32; 2]>,
}

impl InputAssembly {
    pub(super) fn assemble(&self, primitives: Range<u64>, out: &mut AssembledPrimitives) {
        out.clear();
        let per_instance = u64::from(self.per_instance);
        let mut next = primitives.start;
        while next < primitives.end {
            let (instance, first) = (next / per_instance, next % per_instance);
            let count = (per_instance - first).min(primitives.end - next);
            self.assemble_run(first as u32..(first + count) as u32, out);
            out.instances.resize(out.ids.len(), instance as u32);
            out.primitive_ids.extend(first as u32..(first + count) as u32);
            next += count;
        }
        out.pad();
    }

    /// Assembles primitives of one instance.
    fn assemble_run(&self, primitives: Range<u32>, out: &mut AssembledPrimitives) {
        let Vertices { topology, base, count, ref indices, .. } = self.vertices;
        let first_vertex = out.ids.len();
        out.elements.clear();
        let mut read = |elements: Range<u32>| match indices {
            Some(indices) => indices.read(elements, &mut out.elements),
            None => out.elements.extend(elements),
        };
        match topology.elements(primitives.clone(), count) {
            Some(ranges) => ranges.into_iter().for_each(read),
            None => topology.members(primitives.clone(), count).for_each(|at| read(at..at + 1)),
        }
        if indices.is_some() || (topology.has_extra_vertices() && topology != topology.as_list()) {
            out.add_distinct_vertices(base);
        } else {
            out.ids.extend(out.elements.iter().map(|id| id.wrapping_add_signed(base)));
            out.elements
                .iter_mut()
                .zip(first_vertex as u32..)
                .for_each(|(element, at)| *element = at);
        }
        topology.join(&out.elements, primitives.start, &mut out.corners);
        if topology.has_extra_vertices() {
            out.members.extend_from_slice(&out.elements);
        }
    }
}

impl AssembledPrimitives {
    pub fn clear(&mut self) {
        self.ids.clear();
        self.instances.clear();
        self.corners.clear();
        self.members.clear();
        self.primitive_ids.clear();
    }

    /// All the vertices of a primitive, which has `size` of them.
    pub fn members_of(&self, primitive: usize, size: usize) -> &[u32] {
        if self.members.is_empty() {
            &self.corners[primitive][..size]
        } else {
            &self.members[primitive * size..][..size]
        }
    }

    /// Turns `elements` from indices into places in `ids`. Whether an index repeats is as good as
    /// random, so the loop has no branch on it.
    fn add_distinct_vertices(&mut self, base: i32) {
        self.reuse.resize(REUSE_ENTRIES, 0);
        let first = self.ids.len();
        self.ids.resize(first + self.elements.len(), 0);
        self.shares.resize(self.elements.len(), [0; 2]);
        let (ids, reuse) = (&mut self.ids[first..], &mut self.reuse[..REUSE_ENTRIES]);
        let (elements, shares) = (&mut self.elements[..], &mut self.shares[..]);
        // The work is split into three loops, so that no round waits for a load of the round
        // before.
        for (position, &index) in elements.iter().enumerate().rev() {
            reuse[index as usize % REUSE_ENTRIES] = position as u32;
        }
        let mut distinct = 0;
        for (position, &index) in elements.iter().enumerate() {
            let (share, position) = (&mut shares[position], position as u32);
            let guess = reuse[index as usize % REUSE_ENTRIES];
            let owner =
                std::hint::select_unpredictable(elements[guess as usize] == index, guess, position);
            *share = [owner, distinct];
            ids[distinct as usize] = index.wrapping_add_signed(base);
            distinct += u32::from(owner == position);
        }
        for (element, &[owner, _]) in elements.iter_mut().zip(&*shares) {
            *element = first as u32 + shares[owner as usize][1];
        }
        self.ids.truncate(first + distinct as usize);
    }

    /// Repeats the last vertex, so that spare lanes do nothing that a real one does not.
    fn pad(&mut self) {
        self.vertices = self.ids.len();
        for words in [&mut self.ids, &mut self.instances] {
            words.resize(words.len().next_multiple_of(LANES), words.last().copied().unwrap_or(0));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::resource::Buffer;
    use crate::scene::{IndexType, Indices, Topology};

    fn indexed(topology: Topology, indices: &[u8], instances: u32) -> InputAssembly {
        let buffer = Buffer::copy_of(indices).unwrap().view(0..indices.len());
        let (count, indices) = (99, Some(Indices { buffer, ty: IndexType::U8, restart: true }));
        InputAssembly::new(&Vertices { topology, base: 0, count, indices, instances }).unwrap()
    }

    fn ids(assembly: &InputAssembly, primitives: Range<u64>) -> Vec<[u32; 3]> {
        let mut out = AssembledPrimitives::default();
        assembly.assemble(primitives, &mut out);
        out.corners.iter().map(|corners| corners.map(|at| out.ids[at as usize])).collect()
    }

    #[test]
    fn a_strip_keeps_its_winding_when_entered_midway() {
        let strip = indexed(Topology::TriangleStrip, &[5, 6, 7, 8, 9], 1);
        assert_eq!(ids(&strip, 1..3), [[7, 6, 8], [7, 8, 9]]);
    }

    #[test]
    fn a_restart_closes_a_loop_and_starts_a_fan() {
        let lines = indexed(Topology::LineLoop, &[1, 2, 3, 255, 4, 255], 1);
        assert_eq!(ids(&lines, 0..lines.primitives()), [[1, 2, 2], [2, 3, 3], [3, 1, 1]]);
        let fans = indexed(Topology::TriangleFan, &[1, 2, 3, 255, 4, 5, 6, 7], 1);
        assert_eq!(ids(&fans, 0..fans.primitives()), [[1, 2, 3], [4, 5, 6], [4, 6, 7]]);
    }

    #[test]
    fn a_strip_with_adjacency_follows_the_table_of_the_specification() {
        let members = |count: u8| {
            let strip = indexed(Topology::TriangleStripAdjacency, &Vec::from_iter(1..=count), 1);
            let mut out = AssembledPrimitives::default();
            strip.assemble(0..strip.primitives(), &mut out);
            Vec::from_iter(out.members.iter().map(|&at| out.ids[at as usize]))
        };
        assert_eq!(members(7), [1, 2, 3, 6, 5, 4]);
        assert_eq!(
            members(10),
            [[1, 2, 3, 7, 5, 4], [5, 1, 3, 6, 7, 9], [5, 3, 7, 10, 9, 8]].concat()
        );
    }

    #[test]
    fn adjacent_vertices_are_not_drawn() {
        let lines = indexed(Topology::LineStripAdjacency, &[1, 2, 3, 4, 5, 255, 6, 7, 8, 9], 1);
        assert_eq!(ids(&lines, 0..lines.primitives()), [[2, 3, 3], [3, 4, 4], [7, 8, 8]]);
    }

    #[test]
    fn a_vertex_is_shaded_once_in_each_instance() {
        let mut out = AssembledPrimitives::default();
        indexed(Topology::Triangles, &[0, 1, 2, 2, 1, 3], 2).assemble(0..4, &mut out);
        assert_eq!(out.ids[..8], [0, 1, 2, 3, 0, 1, 2, 3]);
        assert_eq!(out.instances[..8], [0, 0, 0, 0, 1, 1, 1, 1]);
    }
}
