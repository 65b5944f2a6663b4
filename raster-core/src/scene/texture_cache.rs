//! Prepares each texture for sampling once in a pass, rather than once in each draw.

use crate::resource::{Image, Sampler, Texture, TextureBinding};
use crate::sampling::BoundTexture;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct TextureCache {
    /// The entries are found by the texture's address, which an entry keeps from being reused.
    prepared: FxHashMap<usize, (Arc<Texture>, Sampler, Arc<BoundTexture>)>,
    /// The value of [`Image::replacements`] when the entries were made.
    replacements: u64,
}

impl TextureCache {
    pub fn bind(&mut self, binding: &TextureBinding) -> Arc<BoundTexture> {
        let TextureBinding::Complete { texture, sampler } = binding else {
            return Arc::new(BoundTexture::new(binding));
        };
        let replacements = Image::replacements();
        if std::mem::replace(&mut self.replacements, replacements) != replacements {
            self.prepared.clear();
        }
        let address = Arc::as_ptr(texture).addr();
        if let Some((_, prepared_for, bound)) = self.prepared.get(&address)
            && prepared_for == sampler
        {
            return Arc::clone(bound);
        }
        let bound = Arc::new(BoundTexture::new(binding));
        self.prepared.insert(address, (Arc::clone(texture), *sampler, Arc::clone(&bound)));
        bound
    }
}
