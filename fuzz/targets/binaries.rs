#![no_main]

use tegula_fuzz::{binaries, plant};

libfuzzer_sys::fuzz_target!(init: plant(binaries::seeds()), |input: &[u8]| {
    _ = binaries::run(input);
});
