#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| whitted_fuzz::open("pov", bytes));
