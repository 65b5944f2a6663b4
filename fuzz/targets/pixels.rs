#![no_main]

use tegula_fuzz::{pixels, plant};

libfuzzer_sys::fuzz_target!(init: plant(pixels::seeds()), |input: &[u8]| {
    _ = pixels::run(input);
});
