//! Collects the vertices and the strips that the lanes of a geometry shader emit.
//!
//! Vertices are kept as if they were further batches of registers, a varying slot for each output,
//! so whatever takes a vertex shader's results takes these too.

use super::code::Slot;
use super::{BATCH_LANES, BATCH_VECTORS, LaneSet};
use crate::base::Grow;
use crate::simd::{LANES, Vector, set_bits};

/// The strip that one lane is emitting.
#[derive(Clone, Copy, Default)]
struct Strip {
    /// The number of vertices that the lane has emitted, in all its strips.
    emitted: u32,
    len: u32,
    /// The strip's last two vertices, older first.
    latest: [u32; 2],
}

#[derive(Default)]
pub(crate) struct VertexEmitter {
    /// The number of vertices in a primitive.
    corners: u32,
    /// The most vertices that a lane may emit.
    max_vertices: u32,
    batch_vectors: usize,
    registers: Vec<Vector>,
    /// The number of vertices so far, counting the gaps among them.
    vertices: usize,
    strips: Vec<Strip>,
    /// The lane and the vertices of each finished primitive.
    primitives: Vec<(u8, [u32; 3])>,
}

impl VertexEmitter {
    /// Returns the slot that keeps output `index`. The first slot stays zero, as in any register
    /// file.
    pub(super) const fn slot(index: usize) -> Slot {
        Slot::varying(((1 + index) * BATCH_VECTORS) as u32)
    }

    /// Forgets all vertices.
    pub fn begin(&mut self, outputs: usize, corners: u32, max_vertices: u32) {
        (self.corners, self.max_vertices, self.vertices) = (corners, max_vertices, 0);
        self.batch_vectors = Self::slot(outputs).at(0);
        self.registers.clear();
        self.strips.resize(BATCH_LANES, Strip::default());
    }

    /// Returns the primitives of the batch that has just run, ordered by lane and then by time.
    pub fn finish_batch(&mut self) -> impl Iterator<Item = [u32; 3]> {
        self.strips.fill(Strip::default());
        self.primitives.sort_by_key(|&(lane, _)| lane);
        self.primitives.drain(..).map(|(_, corners)| corners)
    }

    /// Returns the registers of each batch of vertices, and how many vertices that batch has.
    pub fn batches(&self) -> impl Iterator<Item = (&[Vector], usize)> {
        let counts = (0..self.vertices)
            .step_by(BATCH_LANES)
            .map(|first| (self.vertices - first).min(BATCH_LANES));
        self.registers.chunks(self.batch_vectors).zip(counts)
    }

    pub(super) fn end_strips(&mut self, lanes: &LaneSet) {
        for (strips, &lanes) in self.strips.chunks_mut(LANES).zip(&lanes.0) {
            set_bits(lanes.into()).for_each(|lane| strips[lane].len = 0);
        }
    }

    #[inline(always)]
    pub(super) fn emit(&mut self, outputs: &[Slot], source: &[Vector], vector: usize, lanes: u16) {
        let mut lanes = u32::from(lanes);
        for lane in set_bits(lanes) {
            lanes ^=
                u32::from(self.strips[vector * LANES + lane].emitted == self.max_vertices) << lane;
        }
        // Copying whole vectors is much quicker, and worth the gaps if most lanes count.
        if lanes.count_ones() as usize > LANES / 2 {
            self.vertices = self.vertices.next_multiple_of(LANES);
            let (first, place) = self.reserve(LANES);
            for (index, slot) in outputs.iter().enumerate() {
                self.registers[Self::slot(index).at(0) + place] = source[slot.at(vector)];
            }
            set_bits(lanes).for_each(|lane| self.extend_strip(vector * LANES + lane, first + lane));
            return;
        }
        for lane in set_bits(lanes) {
            let (vertex, place) = self.reserve(1);
            for (index, slot) in outputs.iter().enumerate() {
                self.registers[Self::slot(index).at(0) + place].0[vertex % LANES] =
                    source[slot.at(vector)].0[lane];
            }
            self.extend_strip(vector * LANES + lane, vertex);
        }
    }

    /// Makes room for `count` vertices in one vector. Returns the number of the first vertex, and
    /// the offset of that vector from a slot's start.
    #[inline]
    fn reserve(&mut self, count: usize) -> (usize, usize) {
        let (first, batch) = (self.vertices, self.vertices / BATCH_LANES);
        self.vertices += count;
        if self.registers.len() == batch * self.batch_vectors {
            self.registers.grow_to((batch + 1) * self.batch_vectors, Vector::ZERO);
        }
        (first, batch * self.batch_vectors + first / LANES % BATCH_VECTORS)
    }

    #[inline]
    fn extend_strip(&mut self, lane: usize, vertex: usize) {
        let (strip, vertex) = (&mut self.strips[lane], vertex as u32);
        let [older, newer] = strip.latest;
        *strip = Strip { emitted: strip.emitted + 1, len: strip.len + 1, latest: [newer, vertex] };
        let corners = match self.corners {
            corners if strip.len < corners => return,
            1 => [vertex; 3],
            2 => [newer, vertex, vertex],
            _ if strip.len % 2 == 1 => [older, newer, vertex],
            _ => [newer, older, vertex],
        };
        self.primitives.push((lane as u8, corners));
    }
}
