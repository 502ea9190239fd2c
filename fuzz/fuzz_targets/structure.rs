#![no_main]

libfuzzer_sys::fuzz_target!(|text: &[u8]| texcalc::fuzzing::structure(text));
