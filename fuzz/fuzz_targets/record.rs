#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| freqplan::fuzz::record(input));
