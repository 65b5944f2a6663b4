#![no_main]

use tegula_fuzz::{egl, plant};

libfuzzer_sys::fuzz_target!(init: plant(egl::seeds()), |input: &[u8]| {
    _ = egl::run(input);
});
