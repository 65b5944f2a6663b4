//! A draw's snapshot of everything that its shaders read.

use super::draw::{Attribute, Draw};
use super::input_assembly::InputAssembly;
use super::program::Program;
use super::sample_positions::sample_position;
use super::texture_cache::TextureCache;
use crate::resource::{BoundMemory, BufferView, Bytes};
use crate::sampling::BoundTexture;
use crate::shading::{Code, PerGroup, Resources};
use smallvec::SmallVec;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use tegula_host::OutOfMemory;
use tegula_shader::ir::DrawValue;

/// A draw's inputs as they were when it was made. Later updates copy what this still holds.
pub(crate) struct RecordedDraw {
    pub program: Arc<Program>,
    pub assembly: InputAssembly,
    /// The source of each attribute that the vertex stage reads.
    pub attributes: SmallVec<[Attribute; 3]>,
    /// The results of the vertex shader's preamble. The next four fields are those of the other
    /// stages.
    pub vertex_uniforms: Box<[u32]>,
    pub control_uniforms: Box<[u32]>,
    pub evaluation_uniforms: Box<[u32]>,
    pub geometry_uniforms: Box<[u32]>,
    pub fragment_uniforms: Box<[u32]>,
    pub generated: Option<Arc<AtomicU64>>,
    pub occlusion: Option<Arc<AtomicU64>>,
    /// The uniforms that are in no block. The list is empty unless a shader indexes them at run
    /// time.
    default_uniforms: Box<[u32]>,
    uniform_blocks: Box<[Option<BufferView>]>,
    textures: SmallVec<[Arc<BoundTexture>; 2]>,
    pub memory: BoundMemory,
}

impl RecordedDraw {
    pub fn new(
        draw: &Draw,
        samples: u32,
        bound: &mut TextureCache,
        scratch: &mut Vec<u32>,
    ) -> Result<Self, OutOfMemory> {
        let program = draw.program;
        let textures: SmallVec<_> =
            draw.textures.iter().map(|texture| bound.bind(texture)).collect();
        let memory = BoundMemory::new(draw.storage, draw.images, program.writes_memory())?;
        let [
            vertex_uniforms,
            control_uniforms,
            evaluation_uniforms,
            geometry_uniforms,
            fragment_uniforms,
        ] = program.stages().map(|code| {
            let Some(code) = code else { return Box::default() };
            let Draw { default_uniforms, uniform_blocks, .. } = *draw;
            let resources = Resources {
                code,
                default_uniforms,
                uniform_blocks,
                textures: &textures,
                memory: &memory,
                shared: PerGroup::NONE,
                stage_input: PerGroup::NONE,
            };
            code.preamble.evaluate(&resources, |value| draw_value(draw, samples, value), scratch)
        });
        let attribute = |&(location, _): &(u8, _)| {
            draw.attributes
                .get(usize::from(location))
                .cloned()
                .unwrap_or(Attribute::Constant([0; 4]))
        };
        let is_indexed =
            program.stages().iter().flatten().any(|code| code.indexes_default_uniforms);
        Ok(Self {
            program: Arc::clone(program),
            assembly: InputAssembly::new(draw.vertices)?,
            attributes: program.vertex.attributes.iter().map(attribute).collect(),
            vertex_uniforms,
            control_uniforms,
            evaluation_uniforms,
            geometry_uniforms,
            fragment_uniforms,
            generated: draw.generated.cloned(),
            occlusion: draw.occlusion.cloned(),
            default_uniforms: if is_indexed {
                draw.default_uniforms.into()
            } else {
                Box::default()
            },
            uniform_blocks: draw.uniform_blocks.into(),
            textures,
            memory,
        })
    }

    #[inline]
    pub fn resources<'a>(&'a self, code: &'a Code) -> Resources<'a> {
        Resources {
            code,
            default_uniforms: &self.default_uniforms,
            uniform_blocks: &self.uniform_blocks,
            textures: &self.textures,
            memory: &self.memory,
            shared: PerGroup::NONE,
            stage_input: PerGroup::NONE,
        }
    }

    /// The identity of the texture in each slot. Within a pass, draws that sample a texture in the
    /// same way have the same address.
    pub fn texture_addresses(&self) -> impl Iterator<Item = usize> {
        self.textures.iter().map(|texture| Arc::as_ptr(texture).addr())
    }

    pub fn count_generated(&self, primitives: u64) {
        if let Some(generated) = &self.generated {
            generated.fetch_add(primitives, Ordering::Relaxed);
        }
    }

    /// An estimate of the memory that the snapshot itself takes.
    pub fn own_bytes(&self) -> usize {
        let words = [
            &self.vertex_uniforms,
            &self.control_uniforms,
            &self.evaluation_uniforms,
            &self.geometry_uniforms,
            &self.fragment_uniforms,
            &self.default_uniforms,
        ];
        size_of::<Self>() + words.iter().map(|words| size_of_val(&words[..])).sum::<usize>()
    }

    /// The buffers and images that the snapshot keeps alive.
    pub fn allocations(&self) -> impl Iterator<Item = &Arc<Bytes>> {
        let arrays = self.attributes.iter().filter_map(|attribute| match attribute {
            Attribute::Array(array) => Some(&array.buffer),
            Attribute::Constant(_) => None,
        });
        let views =
            arrays.chain(self.assembly.index_buffer()).chain(self.uniform_blocks.iter().flatten());
        let images = self.textures.iter().flat_map(|texture| texture.allocations());
        views.map(BufferView::allocation).chain(images).chain(self.memory.allocations())
    }
}

fn draw_value(draw: &Draw, samples: u32, value: DrawValue) -> u32 {
    match value {
        DrawValue::DepthNear => draw.state.viewport.near.to_bits(),
        DrawValue::DepthFar => draw.state.viewport.far.to_bits(),
        DrawValue::SampleCount => samples,
        DrawValue::SampleOffset { sample, axis } => sample_position(samples, sample.into())
            .map_or(0.0, |at| at[axis as usize] - 0.5)
            .to_bits(),
        DrawValue::PatchVertices => draw.vertices.topology.size(),
        DrawValue::NumWorkGroups(_) => 0,
    }
}
