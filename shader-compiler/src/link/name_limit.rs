//! Bounds the names in a program's reflection. The API lists every member of every element by its
//! whole path, so a short shader could have gigabytes of names.

use super::Result;
use super::blocks::listed_type;
use crate::limits::MAX_BLOCK_VARIABLES;
use crate::module::{Global, Module};
use crate::types::layout::ListingSize;
use crate::types::{BlockPacking, Storage};

pub(super) fn check_size(module: &Module) -> Result {
    let listings = module.globals.iter().filter(|global| may_be_listed(global)).map(listing);
    // A global with more variables than this fails another limit before it is listed.
    let listings = listings.filter(|listing| listing.variables <= MAX_BLOCK_VARIABLES as usize);
    let bytes = listings.sum::<ListingSize>().name_bytes;
    let limit = module.policy.max_listed_name_bytes;
    if bytes > limit {
        let stage = module.stage.name();
        return Err(format!(
            "the names that the {stage} shader lists exceed the limit of {limit} bytes"
        ));
    }
    Ok(())
}

fn may_be_listed(global: &Global) -> bool {
    match global.storage {
        Storage::UniformBlock | Storage::BufferBlock => {
            global.active || global.decorations.packing != BlockPacking::Packed
        }
        Storage::Uniform | Storage::Input => global.active,
        storage => storage == Storage::Output,
    }
}

fn listing(global: &Global) -> ListingSize {
    let Some(block) = global.ty.innermost().as_struct().filter(|_| global.is_block) else {
        return ListingSize::of(global.name.len(), &global.ty);
    };
    let members = block.members.iter().map(|member| {
        let listed = listed_type(global.storage, &member.ty);
        ListingSize::of(block.name.len() + ".".len() + member.name.len(), listed)
    });
    members.sum()
}
