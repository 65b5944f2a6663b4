#![no_main]

use tegula_fuzz::{decoders, plant};

libfuzzer_sys::fuzz_target!(init: plant(decoders::seeds()), |input: &[u8]| {
    _ = decoders::run(input);
});
