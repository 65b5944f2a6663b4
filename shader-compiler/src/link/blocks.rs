//! Uniform blocks and storage blocks: OpenGL ES 3.2, sections 7.6.2 and 7.8.

use rustc_hash::FxHashMap;

use super::matching::{Precisions, merge, same_type};
use super::{Declaration, LinkedShader, ResourceCounter, Result, resource};
use crate::headroom;
use crate::limits::*;
use crate::lower::Binding;
use crate::module::Global;
use crate::options::Stage;
use crate::reflection::{Block, BufferVariable, Reflection, Uniform, UniformStorage};
use crate::types::layout::{Layout, Leaf, ListingSize};
use crate::types::{BlockPacking, Storage, Struct, Type, UNSIZED};

/// The differences between uniform blocks and storage blocks, which are otherwise linked alike.
pub(super) struct BlockClass {
    storage: Storage,
    plural: &'static str,
    stage_limit: u32,
    program_limit: u32,
    max_bytes: u32,
    binding: fn(u32) -> Binding,
    blocks: fn(&mut Reflection) -> &mut Vec<Block>,
    /// Adds the block's members to the reflection, and returns their indices.
    list_members: fn(&DeclaredBlock, u32, &mut Reflection) -> Vec<u32>,
}

pub(super) const UNIFORM: BlockClass = BlockClass {
    storage: Storage::UniformBlock,
    plural: "uniform blocks",
    stage_limit: MAX_UNIFORM_BLOCKS_PER_STAGE,
    program_limit: MAX_COMBINED_UNIFORM_BLOCKS,
    max_bytes: MAX_UNIFORM_BLOCK_BYTES,
    binding: Binding::UniformBlock,
    blocks: |reflection| &mut reflection.uniform_blocks,
    list_members: list_uniforms,
};

pub(super) const STORAGE: BlockClass = BlockClass {
    storage: Storage::BufferBlock,
    plural: "storage blocks",
    stage_limit: MAX_STORAGE_BLOCKS_PER_STAGE,
    program_limit: MAX_COMBINED_STORAGE_BLOCKS,
    max_bytes: MAX_STORAGE_BLOCK_BYTES,
    binding: Binding::StorageBlock,
    blocks: |reflection| &mut reflection.storage_blocks,
    list_members: list_buffer_variables,
};

/// The merged declarations of one block, or one array of blocks, from all the stages.
struct DeclaredBlock<'a> {
    global: &'a Global,
    block: &'a Struct,
    binding: Option<u32>,
    referenced_by: Vec<Stage>,
    /// The declarations that are active.
    users: Vec<Declaration>,
}

impl DeclaredBlock<'_> {
    fn layout(&self) -> Layout {
        Layout::of_block(self.global.decorations.packing)
    }

    fn prefix(&self) -> &str {
        if self.global.name.is_empty() { "" } else { &self.block.name }
    }

    /// Returns the block's size. An unsized array counts as one element.
    fn size_in_bytes(&self) -> u32 {
        let mut members = self.block.members.clone();
        if let Some(Type::Array(_, length @ UNSIZED)) = members.last_mut().map(|it| &mut it.ty) {
            *length = 1;
        }
        let sized = Type::Struct(Struct::new(String::new(), members).into());
        self.layout().size(&sized).saturating_mul(4)
    }
}

/// Links the blocks of one class, which take the slots from `base` on.
pub(super) fn link(
    class: &BlockClass,
    shaders: &mut [LinkedShader],
    base: u32,
    reflection: &mut Reflection,
) -> Result {
    let mut listed_count = 0;
    for declared in gather(class, shaders)?.iter().filter(|declared| !declared.users.is_empty()) {
        let size_in_bytes = declared.size_in_bytes();
        if size_in_bytes > class.max_bytes {
            let (name, limit) = (&declared.block.name, class.max_bytes);
            return Err(format!("block `{name}` exceeds the limit of {limit} bytes"));
        }
        let members = declared.block.members.iter();
        let listed =
            members.map(|member| ListingSize::of(0, listed_type(class.storage, &member.ty)));
        listed_count = listed.sum::<ListingSize>().variables.saturating_add(listed_count);
        if listed_count > MAX_BLOCK_VARIABLES as usize {
            let what = class.plural;
            return Err(format!(
                "the {what} exceed the limit of {MAX_BLOCK_VARIABLES} active variables"
            ));
        }
        let first = (class.blocks)(reflection).len() as u32;
        let members = (class.list_members)(declared, first, reflection);
        let names = element_names(declared.block.name.clone(), &declared.global.ty);
        headroom::expect_memory(names.len() * size_of_val(&members[..]));
        (class.blocks)(reflection).extend(names.into_iter().zip(0..).map(|(name, element)| {
            Block {
                name,
                size_in_bytes,
                binding: declared.binding.map_or(0, |first| first + element),
                members: members.clone(),
                referenced_by: declared.referenced_by.clone(),
            }
        }));
        for &Declaration { shader, global } in &declared.users {
            shaders[shader].interface.bindings[global] = (class.binding)(base + first);
        }
    }
    Ok(())
}

fn gather<'a>(class: &BlockClass, shaders: &[LinkedShader<'a>]) -> Result<Vec<DeclaredBlock<'a>>> {
    let mut counter = ResourceCounter::new(class.plural, class.stage_limit, class.program_limit);
    let mut all = Vec::new();
    let mut positions = FxHashMap::default();
    for (shader, &LinkedShader { module, .. }) in shaders.iter().enumerate() {
        for (index, global) in module.variables(class.storage) {
            let Some(block) = global.ty.innermost().as_struct() else { continue };
            let name = &block.name;
            let position = *positions.entry(name).or_insert_with(|| {
                let (referenced_by, users) = Default::default();
                all.push(DeclaredBlock { global, block, binding: None, referenced_by, users });
                all.len() - 1
            });
            let declared = &mut all[position];
            if !same_block(global, declared.global) {
                return Err(format!("block `{name}` is declared differently in different shaders"));
            }
            merge(&mut declared.binding, global.decorations.binding, "binding", name)?;
            // Only a packed block needs a use to be active.
            if global.active || global.decorations.packing != BlockPacking::Packed {
                counter.add(module.stage, global.ty.elements())?;
                declared.users.push(Declaration { shader, global: index });
                declared.referenced_by.extend(global.active.then_some(module.stage));
            }
        }
    }
    Ok(all)
}

fn same_block(a: &Global, b: &Global) -> bool {
    a.decorations.packing == b.decorations.packing
        && a.name.is_empty() == b.name.is_empty()
        && same_type(&a.ty, &b.ty, Precisions::Ignore)
}

/// Returns the part of a member's type that the API lists.
pub(super) fn listed_type(storage: Storage, member: &Type) -> &Type {
    match member {
        Type::Array(element, _) if storage == Storage::BufferBlock => element,
        _ => member,
    }
}

fn element_names(name: String, ty: &Type) -> Vec<String> {
    match ty {
        Type::Array(element, length) => (0..*length)
            .flat_map(|index| element_names(format!("{name}[{index}]"), element))
            .collect(),
        _ => vec![name],
    }
}

fn list_uniforms(declared: &DeclaredBlock, block: u32, reflection: &mut Reflection) -> Vec<u32> {
    let first = reflection.uniforms.len() as u32;
    let leaves = declared.layout().leaves(declared.prefix(), declared.global.ty.innermost());
    reflection.uniforms.extend(leaves.iter().map(|leaf| Uniform {
        resource: resource(leaf, &declared.referenced_by),
        storage: storage(leaf, block, 0),
        location: None,
    }));
    (first..reflection.uniforms.len() as u32).collect()
}

fn list_buffer_variables(
    declared: &DeclaredBlock,
    block: u32,
    reflection: &mut Reflection,
) -> Vec<u32> {
    let first = reflection.buffer_variables.len() as u32;
    let dot = if declared.prefix().is_empty() { "" } else { "." };
    for (member, start, layout) in declared.layout().members(declared.block) {
        let name = format!("{}{dot}{}", declared.prefix(), member.name);
        let (leaves, top_level_array_size, stride) = match &member.ty {
            Type::Array(element, length) if !matches!(**element, Type::Basic(_)) => {
                let leaves = layout.leaves(&format!("{name}[0]"), element);
                (leaves, *length, layout.array_stride(element))
            }
            ty => (layout.leaves(&name, ty), 1, 0),
        };
        reflection.buffer_variables.extend(leaves.iter().map(|leaf| BufferVariable {
            resource: resource(leaf, &declared.referenced_by),
            storage: storage(leaf, block, start),
            top_level_array_size,
            top_level_array_stride: stride * 4,
        }));
    }
    (first..reflection.buffer_variables.len() as u32).collect()
}

fn storage(leaf: &Leaf, block: u32, start: u32) -> UniformStorage {
    let element = Type::Basic(leaf.ty);
    let matrix = element.shape().filter(|shape| shape.is_matrix());
    UniformStorage::Block {
        block,
        offset: (start + leaf.offset) * 4,
        array_stride: leaf.array_length.map_or(0, |_| leaf.layout.array_stride(&element) * 4),
        matrix_stride: matrix.map_or(0, |matrix| leaf.layout.matrix_stride(matrix) * 4),
        row_major: matrix.is_some() && leaf.layout.row_major,
    }
}
