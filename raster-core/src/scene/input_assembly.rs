//! The vertices that a draw takes, in a form that a geometry job can enter at any primitive.

use super::draw::{IndexType, Indices, Vertices};
use super::topology::PrimitiveType;
use crate::resource::{Buffer, BufferView};
use std::ops::Range;
use tegula_host::OutOfMemory;

/// A draw's vertices, with primitive restart resolved.
pub(crate) struct InputAssembly {
    pub vertices: Vertices,
    /// The number of primitives in one instance.
    pub per_instance: u32,
}

impl InputAssembly {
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

    /// The number of primitives in all instances together.
    pub fn primitives(&self) -> u64 {
        u64::from(self.per_instance) * u64::from(self.vertices.instances)
    }

    pub fn index_buffer(&self) -> Option<&BufferView> {
        self.vertices.indices.as_ref().map(|indices| &indices.buffer)
    }

    /// The `gl_PrimitiveID` of a primitive that is numbered through all instances.
    pub fn primitive_id(&self, primitive: u64) -> u32 {
        (primitive % u64::from(self.per_instance)) as u32
    }

    /// The number of vertices in one primitive.
    pub fn size(&self) -> u32 {
        self.vertices.topology.size()
    }

    pub fn primitive_type(&self) -> PrimitiveType {
        self.vertices.topology.primitive_type()
    }
}

impl Indices {
    pub(crate) fn read(&self, elements: Range<u32>, out: &mut Vec<u32>) {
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
