//! Reads a fuzzer's bytes as a series of decisions. Past their end, every choice is the first.

pub struct Choices<'a>(pub &'a [u8]);

impl Choices<'_> {
    pub fn is_spent(&self) -> bool {
        self.0.is_empty()
    }

    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn word(&mut self) -> u32 {
        u32::from_le_bytes(std::array::from_fn(|_| self.byte()))
    }

    pub fn below(&mut self, count: usize) -> usize {
        let high = if count > 64 { self.byte() } else { 0 };
        usize::from(u16::from_be_bytes([high, self.byte()])) % count
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// Chooses one of the words in a list that spaces separate.
    pub fn among<'w>(&mut self, words: &'w str) -> &'w str {
        self.pick(&Vec::from_iter(words.split_ascii_whitespace()))
    }

    /// Mostly a small fraction, and otherwise a number at an edge of the format.
    pub fn float(&mut self) -> f32 {
        const EDGES: [f32; 8] =
            [-0.0, 1e-40, 1e-30, 16_777_216.0, -2_147_483_648.0, f32::MAX, f32::INFINITY, f32::NAN];
        if self.one_in(6) { self.pick(&EDGES) } else { f32::from(self.byte() as i8) / 32.0 }
    }
}

/// Bytes that depend on the seed alone.
pub fn noise(seed: u64, length: usize) -> Vec<u8> {
    let next = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    let states = std::iter::successors(Some(seed), next).skip(3);
    states.map(|state| (state >> 48) as u8).take(length).collect()
}
