#![no_main]

use tegula_fuzz::{calls, plant};

libfuzzer_sys::fuzz_target!(init: plant(calls::seeds()), |input: &[u8]| {
    _ = calls::run(input);
});
