//! The reader of object files, executables and archives.

#![no_main]

// The module is private to the root crate, and only its reader is wanted.
#[allow(dead_code)]
#[path = "../../src/objects.rs"]
mod objects;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(objects::read(bytes)));
