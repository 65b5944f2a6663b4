//! Uniform blocks. Every one is laid out as `std140`.

use rustc_hash::FxHashMap;

use super::matching::same_type;
use super::{Result, Unit};
use crate::layout::{Layout, Leaf, Packing};
use crate::limits::{
    MAX_COMBINED_UNIFORM_BLOCKS, MAX_UNIFORM_BLOCK_BYTES, MAX_UNIFORM_BLOCKS_PER_STAGE,
};
use crate::lower::Binding;
use crate::module::{BlockPacking, Global, Storage};
use crate::reflection::{Reflection, Uniform, UniformBlock, UniformStorage};
use crate::types::Type;

const LAYOUT: Layout = Layout::new(Packing::Std140);

fn instances(block: &Global) -> u32 {
    block.ty.array_length().unwrap_or(1)
}

pub(super) fn link(units: &mut [Unit], reflection: &mut Reflection) -> Result {
    let mut declared: FxHashMap<String, &Global> = FxHashMap::default();
    let mut placed: FxHashMap<String, u32> = FxHashMap::default();
    for Unit { module, interface } in units {
        let mut count = 0_u32;
        for (index, block) in module.variables(Storage::UniformBlock) {
            let name = block.ty.innermost().to_string();
            if declared.insert(name.clone(), block).is_some_and(|other| !same_block(block, other)) {
                return Err(format!("block `{name}` is declared differently in different shaders"));
            }
            // OpenGL ES 3.0, section 2.12.6: only a packed block needs a use to be active.
            if !block.active && block.decorations.packing == BlockPacking::Packed {
                continue;
            }
            count = count.saturating_add(instances(block));
            if count > MAX_UNIFORM_BLOCKS_PER_STAGE {
                return Err(format!(
                    "the {} shader exceeds the limit of {MAX_UNIFORM_BLOCKS_PER_STAGE} uniform blocks",
                    module.stage.name()
                ));
            }
            let first = match placed.get(&name) {
                Some(&first) => first,
                None => place(&name, block, reflection)?,
            };
            placed.insert(name, first);
            interface.bindings[index] = Binding::UniformBlock(first);
            if block.active {
                let elements = &mut reflection.uniform_blocks[first as usize..];
                for element in &mut elements[..instances(block) as usize] {
                    element.referenced_by.push(module.stage);
                }
            }
        }
    }
    let uses: usize = reflection.uniform_blocks.iter().map(|block| block.referenced_by.len()).sum();
    if uses > MAX_COMBINED_UNIFORM_BLOCKS as usize {
        return Err(format!(
            "the program exceeds the limit of {MAX_COMBINED_UNIFORM_BLOCKS} uniform blocks"
        ));
    }
    Ok(())
}

fn same_block(a: &Global, b: &Global) -> bool {
    a.decorations.packing == b.decorations.packing
        && a.name.is_empty() == b.name.is_empty()
        && same_type(&a.ty, &b.ty, false)
}

/// Adds the block, or each of an array of blocks, and returns the index of the first.
fn place(name: &str, block: &Global, reflection: &mut Reflection) -> Result<u32> {
    let ty = block.ty.innermost();
    let size_in_bytes = LAYOUT.size(ty).saturating_mul(4);
    if size_in_bytes > MAX_UNIFORM_BLOCK_BYTES {
        return Err(format!("block `{name}` exceeds the limit of {MAX_UNIFORM_BLOCK_BYTES} bytes"));
    }
    let first = reflection.uniform_blocks.len() as u32;
    let first_member = reflection.uniforms.len() as u32;
    let leaves = LAYOUT.leaves(if block.name.is_empty() { "" } else { name }, ty, None);
    reflection.uniforms.extend(leaves.iter().map(|leaf| member(leaf, first)));
    let members: Vec<u32> = (first_member..reflection.uniforms.len() as u32).collect();
    for element in 0..instances(block) {
        reflection.uniform_blocks.push(UniformBlock {
            name: if block.ty.is_array() { format!("{name}[{element}]") } else { name.to_owned() },
            size_in_bytes,
            members: members.clone(),
            referenced_by: Vec::new(),
        });
    }
    Ok(first)
}

fn member(leaf: &Leaf, block: u32) -> Uniform {
    let element = Type::Basic(leaf.ty);
    let matrix = element.shape().filter(|shape| shape.is_matrix());
    let storage = UniformStorage::Block {
        block,
        offset: leaf.offset * 4,
        array_stride: leaf.array_length.map_or(0, |_| leaf.layout.array_stride(&element) * 4),
        matrix_stride: matrix.map_or(0, |matrix| leaf.layout.matrix_stride(matrix) * 4),
        row_major: matrix.is_some() && leaf.layout.row_major,
    };
    Uniform { resource: leaf.into(), storage }
}
