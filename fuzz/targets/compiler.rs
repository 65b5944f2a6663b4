#![no_main]

use tegula_fuzz::{compiler, plant};

libfuzzer_sys::fuzz_target!(init: plant(compiler::seeds()), |input: &[u8]| {
    _ = compiler::run(input);
});
