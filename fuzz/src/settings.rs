//! The SIMD levels and tiers, which must all give the same bits.

use tegula_raster::Tier;
use tegula_raster::simd::Level;

/// Does `work` at each, and gives its words. A difference is reported with `subject`.
pub fn same_at_all(subject: &str, work: impl Fn() -> Vec<u32>) -> Vec<u32> {
    let work_at = |level: Level, tier: Tier| {
        level.select();
        tier.select();
        work()
    };
    let portable = work_at(Level::Portable, Tier::Interpreter);
    for level in Level::supported().filter(|&level| level != Level::Portable) {
        for tier in [Tier::Interpreter, Tier::Native] {
            let words = work_at(level, tier);
            assert_eq!(words.len(), portable.len(), "with {level:?} {tier:?}, in {subject}");
            if let Some(at) = (0..words.len()).find(|&at| words[at] != portable[at]) {
                let (word, expected) = (words[at], portable[at]);
                panic!(
                    "word {at} is {word:#x}, not {expected:#x}, with {level:?} {tier:?}, in {subject}"
                );
            }
        }
    }
    portable
}
