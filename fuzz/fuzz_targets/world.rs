//! The reader of the files that `--world` takes.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| drop(tandem_runtime::Script::parse("world", text)));
