//! The SIMD levels and tiers, which must all give the same bits.

use tegula_raster::Tier;
use tegula_raster::simd::SimdLevel;

/// Does `work` at each available level and tier, and returns its words. A difference is reported
/// with `subject`. The levels that are not available are reported on standard error.
pub fn same_at_all(subject: &str, work: impl Fn() -> Vec<u32>) -> Vec<u32> {
    let work_at = |(level, tier): (SimdLevel, Tier)| {
        level.select();
        tier.select();
        work()
    };
    // Portable code has only the interpreter.
    let mut settings = SimdLevel::for_tests()
        .flat_map(|level| [(level, Tier::Interpreter), (level, Tier::Native)])
        .filter(|&setting| setting != (SimdLevel::Portable, Tier::Native));
    let reference = work_at(settings.next().expect("some SIMD level is available"));
    for setting in settings {
        let words = work_at(setting);
        assert_eq!(words.len(), reference.len(), "with {setting:?}, in {subject}");
        if let Some(at) = (0..words.len()).find(|&at| words[at] != reference[at]) {
            let (word, expected) = (words[at], reference[at]);
            panic!("word {at} is {word:#x}, not {expected:#x}, with {setting:?}, in {subject}");
        }
    }
    reference
}
