//! Primitive assembly: which vertices to shade, and which of them each primitive joins.

use super::topology::Kind;
use crate::resource::{Buffer, BufferView};
use crate::scene::{IndexType, Indices, Vertices};
use crate::simd::LANES;
use std::ops::Range;
use tegula_host::OutOfMemory;

/// Entries in the table that finds repeated indices.
const REUSE_ENTRIES: usize = 2048;

/// A draw's vertices, with primitive restart resolved.
pub(crate) struct Assembly {
    vertices: Vertices,
    per_instance: u32,
}

#[derive(Default)]
pub(super) struct Assembled {
    /// `gl_VertexID` and `gl_InstanceID` of the vertices to shade, padded to whole vectors.
    pub ids: Vec<u32>,
    pub instances: Vec<u32>,
    /// Without the padding.
    pub vertices: usize,
    /// Indices into `ids`. The provoking vertex is last, and points and lines repeat it.
    pub corners: Vec<[u32; 3]>,
    /// The same for all the vertices of each primitive with adjacency, and of each patch.
    pub members: Vec<u32>,
    /// `gl_PrimitiveID`. After a geometry shader there are none.
    pub primitive_ids: Vec<u32>,
    /// The same for each element of the run at hand.
    elements: Vec<u32>,
    /// By the low bits of an index, the first element that has them.
    reuse: Vec<u32>,
    /// For each element, the one whose vertex it shares, and its own place in `ids` if that is itself.
    shares: Vec<[u32; 2]>,
}

impl Assembly {
    pub fn new(vertices: &Vertices) -> Result<Self, OutOfMemory> {
        let mut vertices = vertices.clone();
        if let Some(indices) = &vertices.indices {
            let available = indices.buffer.bytes().len() / indices.ty.bytes();
            vertices.count = (vertices.count as usize).min(available) as u32;
            if indices.restart && indices.has_restart(vertices.count) {
                vertices = without_restarts(&vertices, indices)?;
            }
        }
        Ok(Self { per_instance: vertices.topology.primitives(vertices.count), vertices })
    }

    /// Of all instances together.
    pub fn primitives(&self) -> u64 {
        u64::from(self.per_instance) * u64::from(self.vertices.instances)
    }

    pub fn index_buffer(&self) -> Option<&BufferView> {
        self.vertices.indices.as_ref().map(|indices| &indices.buffer)
    }

    /// The number within its instance of one of [`Assembly::primitives`].
    pub(super) fn primitive_id(&self, primitive: u64) -> u32 {
        (primitive % u64::from(self.per_instance)) as u32
    }

    /// The vertices of one primitive.
    pub(super) fn size(&self) -> u32 {
        self.vertices.topology.size()
    }

    pub(super) fn kind(&self) -> Kind {
        self.vertices.topology.kind()
    }

    pub(super) fn assemble(&self, primitives: Range<u64>, out: &mut Assembled) {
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
    fn assemble_run(&self, primitives: Range<u32>, out: &mut Assembled) {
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
        if indices.is_some() || (topology.is_wide() && topology != topology.as_list()) {
            out.add_distinct_vertices(base);
        } else {
            out.ids.extend(out.elements.iter().map(|id| id.wrapping_add_signed(base)));
            out.elements
                .iter_mut()
                .zip(first_vertex as u32..)
                .for_each(|(element, at)| *element = at);
        }
        topology.join(&out.elements, primitives.start, &mut out.corners);
        if topology.is_wide() {
            out.members.extend_from_slice(&out.elements);
        }
    }
}

impl Assembled {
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
        // In three loops, no round waits for a load of the round before.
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

impl Indices {
    fn read(&self, elements: Range<u32>, out: &mut Vec<u32>) {
        let size = self.ty.bytes();
        let bytes =
            &self.buffer.bytes()[elements.start as usize * size..elements.end as usize * size];
        match self.ty {
            IndexType::U8 => out.extend(bytes.iter().map(|&index| u32::from(index))),
            IndexType::U16 => {
                out.extend(
                    bytes.as_chunks().0.iter().map(|&index| u32::from(u16::from_le_bytes(index))),
                );
            }
            IndexType::U32 => {
                out.extend(bytes.as_chunks().0.iter().map(|&index| u32::from_le_bytes(index)))
            }
        }
    }

    fn has_restart(&self, count: u32) -> bool {
        fn any_all_ones<const SIZE: usize>(bytes: &[u8]) -> bool {
            bytes.as_chunks().0.iter().fold(false, |found, index| found | (*index == [0xff; SIZE]))
        }
        let bytes = &self.buffer.bytes()[..count as usize * self.ty.bytes()];
        match self.ty {
            IndexType::U8 => any_all_ones::<1>(bytes),
            IndexType::U16 => any_all_ones::<2>(bytes),
            IndexType::U32 => any_all_ones::<4>(bytes),
        }
    }
}

/// The same primitives as a plain list, which a job can enter anywhere.
fn without_restarts(vertices: &Vertices, indices: &Indices) -> Result<Vertices, OutOfMemory> {
    let (topology, mut all) = (vertices.topology, Vec::new());
    all.try_reserve_exact(vertices.count as usize).map_err(|_| OutOfMemory)?;
    indices.read(0..vertices.count, &mut all);

    let restart = u32::MAX >> (32 - 8 * indices.ty.bytes());
    let runs = all
        .split(|&index| index == restart)
        .map(|run| (run, topology.primitives(run.len() as u32)));
    let primitives: u32 = runs.clone().map(|(_, primitives)| primitives).sum();
    let count = primitives.checked_mul(topology.size()).ok_or(OutOfMemory)?;
    let len = count as usize * size_of::<u32>();
    let mut buffer = Buffer::zeroed(len)?;
    let mut list = buffer.write(0..len)?.as_chunks_mut().0.iter_mut();
    for (run, primitives) in runs {
        for (element, bytes) in topology.members(0..primitives, run.len() as u32).zip(&mut list) {
            *bytes = run[element as usize].to_le_bytes();
        }
    }
    let indices = Some(Indices { buffer: buffer.view(0..len), ty: IndexType::U32, restart: false });
    Ok(Vertices { topology: topology.as_list(), count, indices, ..*vertices })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Topology;

    fn indexed(topology: Topology, indices: &[u8], instances: u32) -> Assembly {
        let buffer = Buffer::copy_of(indices).unwrap().view(0..indices.len());
        let (count, indices) = (99, Some(Indices { buffer, ty: IndexType::U8, restart: true }));
        Assembly::new(&Vertices { topology, base: 0, count, indices, instances }).unwrap()
    }

    fn ids(assembly: &Assembly, primitives: Range<u64>) -> Vec<[u32; 3]> {
        let mut out = Assembled::default();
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
            let mut out = Assembled::default();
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
        let mut out = Assembled::default();
        indexed(Topology::Triangles, &[0, 1, 2, 2, 1, 3], 2).assemble(0..4, &mut out);
        assert_eq!(out.ids[..8], [0, 1, 2, 3, 0, 1, 2, 3]);
        assert_eq!(out.instances[..8], [0, 0, 0, 0, 1, 1, 1, 1]);
    }
}
