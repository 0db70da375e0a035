//! The reader of object files, executables and archives.

#![no_main]

// Only this module is wanted, without the code generators that its crate brings.
#[allow(dead_code)]
#[path = "../../driver/src/objects.rs"]
mod objects;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(objects::read(bytes)));
