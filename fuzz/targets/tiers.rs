#![no_main]

use tegula_fuzz::{plant, tiers};

libfuzzer_sys::fuzz_target!(init: plant(tiers::seeds()), |input: &[u8]| {
    _ = tiers::run(input);
});
